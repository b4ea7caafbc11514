namespace Inference.Core

/// How an adjustment over the responses works.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Adjusting =
    /// It tests, by adjusting each row's own p.
    | OfP of (float[] -> float[])
    | Bonferroni
    | MaxT

/// A way to hold one error rate over the comparisons of many responses.
[<Sealed>]
type Adjustment
    internal
    (name: string, title: string, citation: string, adjusting: Adjusting, bounds: Bound, notes: MethodNote list) =
    /// The name on the command line and in JSON.
    member _.Name: string = name

    member internal _.Title: string = title
    member internal _.Citation: string = citation
    member internal _.Adjusting: Adjusting = adjusting
    member internal _.Bounds: Bound = bounds
    member internal _.Notes: MethodNote list = notes
    /// Whether it bounds the chance of any false finding, and not their expected share.
    member internal _.IsFamilyWise: bool = not bounds.IsFalseDiscoveries
    member internal _.GivesLimits: bool = not adjusting.IsOfP

    member internal _.Adjust(p: float[]) : float[] =
        match adjusting with
        | Adjusting.OfP adjust -> adjust p
        | Adjusting.Bonferroni -> AdjustedP.bonferroni p
        | Adjusting.MaxT ->
            refuse (
                InferenceError.Declined(
                    name,
                    "over the responses it needs comparisons, and not tests of terms or plain p-values.",
                    "Compare the levels, or use holm."
                )
            )

    override _.ToString() : string = name

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Adjustment =
    let private like
        (entry: Entry)
        (title: string)
        (adjust: float[] -> float[])
        (bounds: Bound)
        (notes: MethodNote list)
        : Adjustment =
        Adjustment(entry.Name, title, entry.Citation, Adjusting.OfP adjust, bounds, notes)

    /// The Benjamini-Hochberg method: it bounds the expected share of false findings, and not the chance of any.
    let fdr: Adjustment = like Stepwise.fdr "the Benjamini-Hochberg method" AdjustedP.fdr Bound.FalseDiscoveries []

    /// Holm's method: it bounds the chance of any false finding.
    let holm: Adjustment = like Stepwise.holm "Holm's method" AdjustedP.holm Bound.JointLevel []

    /// Hochberg's method: the same bound with more power, if the tests are positively dependent.
    let hochberg: Adjustment =
        like
            Stepwise.hochberg
            "Hochberg's method"
            AdjustedP.hochberg
            Bound.JointLevel
            [ MethodNote.NeedsPositiveDependence ]

    /// Hommel's method: it rejects all that Hochberg's does, under the same condition.
    let hommel: Adjustment =
        like Stepwise.hommel "Hommel's method" AdjustedP.hommel Bound.JointLevel [ MethodNote.NeedsPositiveDependence ]

    /// The rows of the first response, then those of the next, each at the whole level, until one fails.
    let fixedSequence: Adjustment =
        like
            Stepwise.fixedSequence
            "the fixed-sequence method"
            AdjustedP.fixedSequence
            Bound.JointLevel
            [ MethodNote.InListedOrder ]

    /// Bonferroni's method: it bounds the chance of any false finding, and gives limits.
    let bonferroni: Adjustment =
        Adjustment("bonferroni", "Bonferroni's method", "Dunn 1961", Adjusting.Bonferroni, Bound.JointLevel, [])

    /// The max-t method: shorter limits than Bonferroni's, from the correlation of the responses. The fits must be of the
    /// same rows, in the same order.
    let maxT: Adjustment = Adjustment("max-t", "the max-t method", "Roy 1953", Adjusting.MaxT, Bound.JointLevel, [])

    /// The adjusted values of plain p-values, in their order.
    let apply (adjustment: Adjustment) (p: seq<float>) : Result<float list, InferenceError> =
        attempt (fun () ->
            let all = Seq.toArray p
            for own in all do
                if not (own >= 0.0 && own <= 1.0) then
                    refuse (InferenceError.OutOfRange("p-value", own, "from 0 to 1"))
            List.ofArray (adjustment.Adjust all))

/// An adjustment that was made, and the number of responses that it was over.
[<NoComparison; NoEquality>]
type internal Adjusted =
    {
        By: Adjustment
        Responses: int
        /// For a graph, its outcome, and the hypothesis of each of this response's rows.
        Graph: (GraphOutcome * int[]) option
    }
