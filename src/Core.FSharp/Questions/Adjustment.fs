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
