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

    /// Of an approximation on too few data, which a calibration by simulation mends.
    static member OfSmallDesign(warning: string) : Doubt =
        { Warning = warning
          Caveat = "On a design as small as this, the real level may be well below that." }

    member this.IsOfSmallDesign: bool = this = Doubt.OfSmallDesign this.Warning

/// What a model takes its errors to be.
[<RequireQualifiedAccess>]
type internal ErrorLaw =
    /// Normal and independent, with one variance, beside any random effects.
    | OneVariance
    /// Normal and independent, with a variance for each compared level.
    | GroupVariances
    /// Normal, with a covariance that gives each comparison a variance of its own.
    | FreeCovariance
    /// Normal, with any other correlations.
    | Correlated
    | NotNormal

    member this.AreUnequal: bool = this.IsGroupVariances || this.IsFreeCovariance

/// What a model can promise, and the words for it.
[<NoComparison; NoEquality>]
type internal Footing =
    {
        /// The strongest guarantee that any method can have on this model.
        Ceiling: Guarantee
        Errors: ErrorLaw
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

    member this.Doubting(more: unit -> Doubt list) : Footing =
        { this with Doubts = lazy List.distinctBy _.Warning (this.Doubts.Value @ more ()) }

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
          Errors = ErrorLaw.OneVariance
          Assumes = "independent normal errors of equal variance"
          Uses = if df = infinity then "a known error variance" else "an error variance on " + Wording.degrees df
          Approximation = None
          Condition = None
          Doubts = lazy [] }

/// The ways back from the scale that is analysed.
[<NoComparison; NoEquality>]
type internal Link =
    {
        Name: string
        /// From the response's own scale.
        Apply: float -> float
        /// What a mean becomes, such as "geometric mean", and how.
        Back: (string * (float -> float)) option
        /// What a difference becomes, such as "odds ratio", and how. Square roots give none.
        Ratio: (string * (float -> float)) option
    }

/// What ranks say of one contrast.
[<NoComparison; NoEquality>]
type internal Ranked =
    {
        Z: float
        /// The largest |z| that the same values could give.
        Largest: float
        /// A pair's shift, and its limits at a critical value, in the units of the response.
        Shift: (Lazy<float> * (float -> float * float)) option
    }

/// Ranks of the levels, whose mean ranks are the estimates' values.
[<NoComparison; NoEquality>]
type internal RankScale =
    {
        AreWithinBlocks: bool
        /// Whether each pair is ranked by itself, and so has a shift.
        ArePairwise: bool
        Test: Sparse -> Result<Ranked, string>
        /// A level's median, and its limits at an error rate, if its values are enough.
        Median: int -> float -> float * (float * float) option
    }

/// The scale that is analysed.
[<NoComparison; NoEquality>]
type internal Scale =
    | Identity
    | Link of Link
    /// Means that were mapped back from a link. Given a mean and its half-width, the limits that stay in its range.
    | Mapped of limits: (float -> float -> float * float)
    | Ranks of RankScale

    /// For the levels in another order, given each one's place in the old.
    member this.Reordered(order: int[]) : Scale =
        match this with
        | Ranks ranks ->
            Ranks
                { ranks with
                    Test = Sparse.reindex (Array.get order) >> ranks.Test
                    Median = Array.get order >> ranks.Median }
        | _ -> this
