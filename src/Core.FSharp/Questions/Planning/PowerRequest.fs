namespace Inference.Core

open Inference

/// What the experiment is to achieve. Proportions and rates are their own true means, so the list is then empty.
[<RequireQualifiedAccess; NoComparison>]
type PowerTarget =
    /// Finding one contrast, with the right sign.
    | Single
    /// Finding, by Scheffé's method, every contrast that is as large as the effect once scaled to the same standard
    /// error, when none is larger than maxEffect, which may be infinite.
    | All of maxEffect: float
    /// The F test rejecting, at these true means.
    | FTest of means: float list
    /// Finding at least one of the family's real differences, at these true means.
    | AnyPair of means: float list
    /// Finding all of the family's real differences, at these true means.
    | AllPairs of means: float list
    /// One contrast's interval having this expected half-width.
    | HalfWidth of halfWidth: float
    /// Leaving the level with the highest true mean, or the lowest, as the only one that can be the best.
    | Best of means: float list * lowest: bool
    /// Showing that every row of the family lies within the margins. With no means, all are equal.
    | Equivalence of means: float list * margin: Margin
    /// Rejecting every false hypothesis of a graph, or at least one. Each response has its true means, in units of the
    /// standard deviation, and any two responses have the correlation.
    | Graph of graph: Graph * responses: (string * float list) list * correlation: float * every: bool

    /// The name on the command line and in JSON.
    member this.Name: string =
        match this with
        | Single -> "single"
        | All _ -> "all"
        | FTest _ -> "f-test"
        | AnyPair _ -> "any-pair"
        | AllPairs _ -> "all-pairs"
        | HalfWidth _ -> "half-width"
        | Best _ -> "best"
        | Equivalence _ -> "equivalence"
        | Graph(_, _, _, every) -> if every then "all-pairs" else "any-pair"

    member internal this.TrueMeans: float list option =
        match this with
        | FTest means
        | AnyPair means
        | AllPairs means
        | Best(means, _)
        | Equivalence(means, _) -> Some means
        | _ -> None

[<RequireQualifiedAccess; NoComparison>]
type PowerDesign =
    /// Solve for the power or the effect.
    | Given of design: Design
    /// Solve for the smallest whole multiple of these sizes.
    | Allocation of groups: (string * int) list * knownSigma: bool

/// A question of power. Start from Power.request.
/// Of the sizes, the effect and the power, the one that is left out is solved for.
[<NoComparison; NoEquality>]
type PowerRequest =
    {
        Design: PowerDesign
        Study: Study
        Target: PowerTarget
        Options: Options
        /// None takes the method that a comparison of this family would, or Scheffé's for the target All.
        Procedure: Procedure option
        /// The family that will be analysed. Its first contrast of one's own is the one to find; with none, its first row.
        Family: Family
        /// The true value of the contrast, in the units of Deviation.
        Effect: float option
        Power: float option
        /// The planning value of σ.
        Deviation: float
        /// Whether the report has the power curve as a table.
        Curve: bool
        /// For a simulated power. Whole experiments are slower to analyse, and take a fifth as many.
        Runs: int
        Seed: int
    }
