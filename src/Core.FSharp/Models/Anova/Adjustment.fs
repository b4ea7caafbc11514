namespace Inference.Core

/// A way to hold one error rate over the p-values of many responses.
[<Sealed>]
type Adjustment
    internal
    (name: string, title: string, citation: string, isFamilyWise: bool, givesLimits: bool, adjust: float[] -> float[]) =
    /// The name on the command line and in JSON.
    member _.Name: string = name

    member internal _.Title: string = title
    member internal _.Citation: string = citation

    /// Whether it bounds the chance of any false finding, and not their expected share.
    member internal _.IsFamilyWise: bool = isFamilyWise

    member internal _.GivesLimits: bool = givesLimits
    member internal _.Adjust(p: float[]) : float[] = adjust p
    override _.ToString() : string = name

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Adjustment =
    /// Scales each p by its place in an order, and keeps a running extreme along it.
    let private stepwise
        (key: float -> float)
        (factor: float -> float)
        (extreme: float -> float -> float)
        (p: float[])
        : float[] =
        let order, adjusted = Array.init p.Length id |> Array.sortBy (fun i -> key p[i]), Array.zeroCreate p.Length
        for place, i in Array.indexed order do
            let own = min 1.0 (factor (float place) * p[i])
            adjusted[i] <- if place = 0 then own else extreme own adjusted[order[place - 1]]
        adjusted

    /// The Benjamini-Hochberg method: it bounds the expected share of false findings, and not the chance of any.
    let fdr: Adjustment =
        Adjustment(
            "fdr",
            "the Benjamini-Hochberg method",
            "Benjamini and Hochberg 1995",
            false,
            false,
            fun p -> stepwise (~-) (fun place -> float p.Length / (float p.Length - place)) min p
        )

    /// Holm's method: it bounds the chance of any false finding.
    let holm: Adjustment =
        Adjustment(
            "holm",
            "Holm's method",
            "Holm 1979",
            true,
            false,
            fun p -> stepwise id (fun place -> float p.Length - place) max p
        )

    /// Bonferroni's method: the same bound, with less power, and with limits.
    let bonferroni: Adjustment =
        Adjustment(
            "bonferroni",
            "Bonferroni's method",
            "Dunn 1961",
            true,
            true,
            fun p -> p |> Array.map (fun own -> min 1.0 (float p.Length * own))
        )

/// An adjustment that was made, and the number of responses that it was over.
[<NoComparison; NoEquality>]
type internal Adjusted = { By: Adjustment; Responses: int }

/// What a report says of an adjustment over responses.
module internal AdjustmentReport =
    let errorRate (adjustment: Adjustment) : string =
        if adjustment.IsFamilyWise then "family-wise" else "false-discovery"

    /// What the adjustment bounds: a sentence without its stop.
    let promise (alpha: float) (adjustment: Adjustment) : string =
        if adjustment.IsFamilyWise then
            "The chance of any false finding is at most " + Wording.percent alpha
        else
            "It controls the expected share of false findings among all findings, and not the chance of any. That share is at most "
            + Wording.percent alpha
            + " where the tests are valid, and independent or positively dependent"

    let fact (adjusted: Adjusted option) : Fact =
        Describe.fact "across" "" (adjusted |> Describe.optional (fun made -> Cell.Text made.By.Name))

    /// Adds each term's adjusted p to an analysis of variance.
    let extendAnova (alpha: float) (across: (Adjusted * float option[]) option) (report: Report) : Report =
        let withRate (rate: string) =
            Array.append report.Facts [| Describe.fact "errorRate" "" (Cell.Text rate); fact (Option.map fst across) |]
        match across with
        | None -> { report with Facts = withRate "per-comparison" }
        | Some(made, p) ->
            let statement =
                "Each term's p is adjusted over the "
                + Wording.plural made.Responses "response"
                + " by "
                + made.By.Title
                + " ("
                + made.By.Citation
                + "), with each term as a family of its own. "
                + promise alpha made.By
                + (if made.By.IsFamilyWise then " where the tests are valid." else ".")
            let cell (i: int) = p[i] |> Describe.optional (Describe.probability >> Describe.sided alpha)
            { report with
                Facts = withRate (errorRate made.By)
                Conclusion = statement
                Methods = report.Methods + " " + statement }
            |> Tables.update "anova" (Tables.withColumns [ "pAcross", "p across", cell ])
