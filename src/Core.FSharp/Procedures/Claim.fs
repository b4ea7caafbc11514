namespace Inference.Core

open Inference

/// What follows from the listed rows of a max-t family.
[<RequireQualifiedAccess>]
type internal Reach =
    | Nothing
    | Span
    | NonNegativeCombinations

/// The combinations whose ratios are protected.
[<RequireQualifiedAccess>]
type internal RatioSpace =
    | Span of parts: string[]
    | AllCombinations of estimates: int

/// The family that a level covers.
[<RequireQualifiedAccess; NoComparison>]
type internal Protected =
    | EachComparison
    /// There are two levels, so there is nothing to adjust for.
    | OneComparison
    | Listed of count: int
    | ThroughListed of count: int * againstControl: bool * Reach
    | Pairs of levels: int
    /// All pairs, and through them every contrast.
    | ThroughPairs of levels: int
    | ThroughEstimablePairs of count: float
    | ThroughBasis of count: float * types: string
    /// A whole space, of so many levels in any strata.
    | Space of Space * levels: int * by: string option
    /// In each stratum apart. None where that differs between them.
    | Separately of Protected option * by: string
    | OfResponses of rows: int * responses: int
    /// Each level against the best, in any strata that matter.
    | Best of lowest: bool * Crossing option
    /// Over a range of a covariate, or everywhere.
    | Curves of count: int * areDifferences: bool * column: string * range: (float * float) option
    | EachRatio
    | ListedRatios of count: int
    | RatiosWithin of RatioSpace
    | Direction of isOriented: bool * effects: string[]

    static member Whole(design: Design, space: Space) : Protected =
        Space(space, design.Count, design.Layout.Strata |> Option.bind _.By)

/// Something that a reader of a method's results should know.
[<RequireQualifiedAccess>]
type internal MethodNote =
    /// One multiplier for all, from the F test of the space.
    | InvertsTest of ScaledF
    | AuthorsWord
    | NegativeCorrelations
    | IgnoresCorrelations
    | Disconnected of sets: int
    | Approximates
    | NotAllPairs
    | NoLimits
    | GatedTests of rank: int
    | NeedsAnEffect
    | JointRanks
    | NeedsPositiveDependence
    | InListedOrder
    /// The rows of several responses are in a fixed sequence, in this order of the responses.
    | InOrderOfResponses of responses: string[]
    /// How the joint law of several responses was found: by so many rotations of their residuals, or by none.
    | JointLaw of rotations: int
    /// These responses have no residuals to pair with the others'.
    | TakenAsIndependent of responses: string[]
    | CompatibleLimits
    /// Of a calibration by simulation: the runs that were made and fitted, and the error of the level.
    | Simulated of DrawnFrom * runs: int * fitted: int * levelError: float * sharesDf: bool
    /// The confidence coefficient of a rule that does not keep its level.
    | CoverageFalls of lowest: float
    | InvertsTestOfCurves of ScaledF
    | FewestDf of df: float
    | Tally of significant: int * rows: int

/// The error rate that a method bounds.
[<RequireQualifiedAccess>]
type internal Bound =
    | JointLevel
    | FalseDiscoveries
    | FalseEquivalence of rows: int

/// What a method promises. The guarantee is its own; a model's assumptions may weaken it.
[<NoComparison>]
type internal Claim =
    {
        /// The name that the literature gives it.
        Title: string
        Protects: Protected
        Guarantee: Guarantee
        Bounds: Bound
        /// The runs and the seed of a calibration by simulation.
        Calibration: (int * int) option
        Notes: MethodNote list
    }

    static member Of(title: string, protects: Protected, guarantee: Guarantee) : Claim =
        { Title = title
          Protects = protects
          Guarantee = guarantee
          Bounds = Bound.JointLevel
          Calibration = None
          Notes = [] }

    member this.Noting(note: MethodNote) : Claim = { this with Notes = this.Notes @ [ note ] }

/// A method on a model: all that an output says of its level.
[<NoComparison; NoEquality>]
type internal Statement =
    { Name: string
      Citation: string
      Claim: Claim
      Assumptions: Assumptions
      Options: Options }

    member this.Guarantee: Guarantee = this.Assumptions.Limit this.Claim.Guarantee
    member this.IsPerComparison: bool = this.Guarantee = Guarantee.PerComparison
