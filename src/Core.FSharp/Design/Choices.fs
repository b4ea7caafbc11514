namespace Inference.Core

/// What a unit needs beside its own intercept: an intercept for its combinations with some factors, or a slope.
type internal ErrorTerm =
    { Unit: string list
      Within: string list
      Slope: string list }

    member this.Grouping: string list = this.Unit @ this.Within

    member this.AsWritten: string =
        "("
        + (if this.Slope.IsEmpty then "1" else String.concat ":" this.Slope)
        + "|"
        + String.concat ":" this.Grouping
        + ")"

/// How the errors of some units were chosen.
[<NoComparison>]
type internal ErrorChoice =
    {
        /// As it was fitted.
        Formula: Formula
        Units: string list list
        Kept: ErrorTerm list
        /// The terms that could not be estimated.
        Lost: ErrorTerm list
        /// The factor at each of whose levels a subject has one row, if there is one.
        Visit: string option
        /// Whether an unstructured covariance over it was tried, and failed.
        IsSimplified: bool
        /// A term whose units may be numbered afresh within each level of its factor.
        MayRestart: ErrorTerm option
    }

[<RequireQualifiedAccess>]
type internal DispersionChoice =
    /// t on the residual df, since a negative binomial's θ is estimated.
    | ForTheta of df: float
    | OfRows of df: float
    | One

[<RequireQualifiedAccess>]
type internal VarianceChoice =
    | PooledForGroupOfOne
    /// With Bartlett's p.
    | Pooled of p: float
    | Separate of p: float
    | SeparateForConstant of level: string

[<RequireQualifiedAccess>]
type internal ControlChoice =
    | ByName
    | ByAmount
    | ByOrder

/// What settles the default method.
[<RequireQualifiedAccess>]
type internal MethodChoice =
    | TypedContrast
    | OneSide
    | AllPairs
    | Control
    | FixedList
    | TwoLevels

/// Something that was decided from the data and the request, with what decided it.
[<RequireQualifiedAccess; NoComparison>]
type internal Chosen =
    | ErrorTerms of ErrorChoice
    /// A reader was told that a pattern in its table means nothing. The setting would take it as one of units.
    | IndependentErrors of why: string * otherwise: Setting
    | Binomial
    | Dispersion of DispersionChoice
    | Variances of VarianceChoice
    | OwnSlopes of column: string * parallelModel: string
    | StraightLine of column: string
    /// The factor is named where it need not be the compared one.
    | Order of levels: string[] * OrderSource * factor: string option
    | Scores of levels: string[]
    | Control of level: string * ControlChoice
    | Method of name: string * MethodChoice
