namespace Inference.Core

open Inference.Numerics

/// The F test of a space of combinations: Scale × (largest t² in it) / Rank is referred to F(Rank, Df).
type internal ScaledF = { Rank: int; Scale: float; Df: float }

/// The degrees of freedom of estimates' standard errors.
[<NoComparison; NoEquality>]
type internal Degrees =
    | Common of df: float
    /// The df of a combination, or why it has none; and the test of the space that independent combinations span.
    | PerContrast of dfOf: (Sparse -> Result<float, string>) * testOf: (Sparse[] -> Result<ScaledF, string>)

    member this.Of(vector: Sparse) : Result<float, string> =
        match this with
        | Common df -> Ok df
        | PerContrast(dfOf, _) -> dfOf vector

    member this.Shared: float option =
        match this with
        | Common df -> Some df
        | PerContrast _ -> None

    /// For the levels in another order, given each one's place in the old.
    member this.Reordered(order: int[]) : Degrees =
        let old = Sparse.reindex (Array.get order)
        match this with
        | Common _ -> this
        | PerContrast(dfOf, testOf) -> PerContrast(old >> dfOf, Array.map old >> testOf)

/// Evidence in the data against an assumption.
type internal Doubt =
    {
        /// For the top of a report, with the evidence and a remedy.
        Warning: string
        /// The sentence that follows the guarantee wherever that is stated.
        Caveat: string
    }

/// What a model can promise, and the words for it.
[<NoComparison; NoEquality>]
type internal Footing =
    {
        /// The strongest guarantee that any method can have on this model.
        Ceiling: Guarantee
        /// Completes "It assumes ...".
        Assumes: string
        /// Completes "It used ...": where the standard errors and the df come from.
        Uses: string
        /// Completes "Tukey's method, with ...", and its source, where the df are an approximation.
        Approximation: (string * string) option
        /// Completes "The level is exact, if ...", for an assumption that cannot be checked from the input.
        Condition: string option
        Doubts: Lazy<Doubt list>
    }

    /// The weaker of a method's guarantee and the ceiling.
    member this.Limit(guarantee: Guarantee) : Guarantee =
        match guarantee, this.Ceiling with
        | Guarantee.PerComparison, _
        | Guarantee.Approximate, _
        | _, Guarantee.Exact -> guarantee
        | _, ceiling -> ceiling

module internal Footing =
    /// The setting of the classical methods.
    let oneVariance (df: float) : Footing =
        { Ceiling = Guarantee.Exact
          Assumes = "independent normal errors of equal variance"
          Uses = if df = infinity then "a known error variance" else "an error variance on " + Wording.degrees df
          Approximation = None
          Condition = None
          Doubts = lazy [] }

/// The way back from the scale that is analysed to the response's own.
[<NoComparison; NoEquality>]
type internal Scale =
    | Identity
    | Link of name: string * inverse: (float -> float)
