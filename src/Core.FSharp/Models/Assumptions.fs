namespace Inference.Core

open Inference

/// Evidence in the data against an assumption.
[<RequireQualifiedAccess; NoComparison>]
type internal Doubt =
    /// One level's variance is this multiple of the pooled one.
    | UnequalVariances of level: string * ratio: float
    /// A method that pools the variances is simulated on unequal ones.
    | SimulatedUnequal
    | Binary
    | SmallCounts of zeros: int
    /// The residual SD in the lowest and the highest third of the fitted values.
    | GrowingSpread of low: float * high: float
    | NestedFactor of factor: string * within: string * term: string
    | WholePlot of term: string
    | SharedPlots of term: string * FTest
    | LacksErrorTerm of ErrorTerm * FTest
    /// A reader's advice on columns that the model leaves out.
    | LeftOut of advice: Message
    | NotSpherical of p: float
    | Overdispersed of ResponseLaw * ratio: float
    /// A covariate's line does not fit, and this formula would.
    | Bends of column: string * FTest * curve: string
    | SmallGroup of method: string * size: float
    | FewUnits of grouping: string * count: int
    /// An ordinal model has only so many observations for each coefficient.
    | FewRows of perCoefficient: float
    /// Each of so many strata is a family of its own, at this error rate.
    | SeparateStrata of count: int * alpha: float

    /// Whether it is about an approximation on too few data, which a calibration by simulation mends.
    member this.IsOfSmallDesign: bool = this.IsSmallGroup || this.IsFewUnits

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

/// Where a mixed model's df come from.
[<RequireQualifiedAccess>]
type internal DfMethod =
    | KenwardRoger
    | Satterthwaite

/// What is ranked together.
[<RequireQualifiedAccess>]
type internal Ranking =
    /// Each pair by itself, exactly if it is small.
    | Pairs
    /// The same by the normal approximation, as Steel and Dwass published it.
    | NormalPairs
    /// All the groups, or all the values of a block.
    | Together

/// Where standard errors and df come from, which settles what is assumed.
[<RequireQualifiedAccess; NoComparison>]
type internal Estimator =
    | OneVariance of df: float
    | GivenCovariance of df: float
    | GroupVariances
    /// Least squares, weighted by the residual variance of each combination of these factors.
    | Weighted of factors: string list
    | Reml of Formula * separateBy: string list * DfMethod
    /// The df are those of the dispersion.
    | Likelihood of Formula * df: float
    /// Proportions or counts with random terms.
    | Propagation of Formula * DfMethod * estimatesDispersion: bool
    /// Proportional odds or hazards.
    | Proportional of Formula
    | Ranks of withinBlocks: bool * Ranking

/// What a model can promise.
[<NoComparison; NoEquality>]
type internal Assumptions =
    {
        Estimator: Estimator
        Errors: ErrorLaw
        /// Whether the df are lowered for small groups.
        IsGuarded: bool
        /// Whether the means were mapped back from a transformation by the delta method.
        IsMappedBack: bool
        Doubts: Lazy<Doubt list>
    }

    member this.AreExact: bool =
        (this.Estimator.IsOneVariance || this.Estimator.IsGivenCovariance) && not this.IsMappedBack

    member this.Doubting(more: unit -> Doubt list) : Assumptions =
        { this with Doubts = lazy List.distinct (this.Doubts.Value @ more ()) }

    /// What is left of a method's guarantee on this model.
    member this.Limit(guarantee: Guarantee) : Guarantee =
        if this.AreExact || guarantee = Guarantee.PerComparison then guarantee else Guarantee.Approximate

module internal Assumptions =
    let create (estimator: Estimator) (errors: ErrorLaw) : Assumptions =
        { Estimator = estimator
          Errors = errors
          IsGuarded = false
          IsMappedBack = false
          Doubts = lazy [] }

    /// The setting of the classical methods.
    let oneVariance (df: float) : Assumptions = create (Estimator.OneVariance df) ErrorLaw.OneVariance
