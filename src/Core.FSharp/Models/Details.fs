namespace Inference.Core

open Inference

/// The sums of squares of a least-squares fit.
type internal Squares =
    {
        Observations: int64
        Residual: Source
        /// About the mean, if there is an intercept.
        Total: Source
        HasIntercept: bool
        /// Roughly the size of the largest response, which tells no variation from squares that underflowed.
        Magnitude: float
    }

/// The error variance that one level's rows show. It is 0 on 0 df where there are too few.
type internal LevelSpread = { Level: string; Size: float; Mean: float; Variance: float; Df: float }

[<NoComparison; NoEquality>]
type internal LinearDetails =
    {
        Squares: Squares
        KnownSigma: float option
        /// Splits the residual sum of squares among the combinations of some factors. None for plain groups, and once each
        /// level has its own variance.
        Spreads: (string list -> LevelSpread[]) option
        /// False once each level has its own variance. The sums of squares are then those of the pooled fit.
        IsPooled: bool
    }

/// Mauchly's (1940) test that all orthonormal contrasts of the visits have one variance and no correlation.
type internal Mauchly = { W: float; ChiSquared: float; Df: float; P: float }

/// How far complete repeated measures are from compound symmetry.
type internal Sphericity =
    {
        /// Greenhouse and Geisser's (1959) ε, which multiplies both df of an F test within subjects.
        Epsilon: float
        /// None where the subjects are too few for the contrasts to have a covariance of full rank.
        Mauchly: Mauchly option
    }

/// A covariance that is estimated on the edge of what is possible.
[<RequireQualifiedAccess>]
type internal Boundary =
    /// That of a random term's effects, with its rank.
    | Effects of RandomTerm * names: string[] * rank: int
    /// That of the errors, in one stratum or in all.
    | Errors of stratum: string


/// Pearson's χ² on its df.
type internal Pearson = { ChiSquared: float; Df: float }

[<NoComparison>]
type internal CountDetails =
    {
        Settings: ResponseSettings
        /// The factor on a count's variance, and its df, which are infinite if it is taken as known.
        Dispersion: float
        DispersionDf: float
        Pearson: Pearson option
        /// The negative binomial's, which is infinite where the counts vary no more than Poisson ones.
        Theta: float option
        /// Why some effects have no finite estimate, if they have none.
        Infinite: Message option
    }

[<NoComparison; NoEquality>]
type internal MixedDetails =
    {
        /// With the error terms that were fitted.
        Formula: Formula
        DfMethod: DfMethod
        /// The visits of repeated measures, in order.
        Visits: string[]
        /// Each grouping's name and number of levels.
        Units: (string * int) list
        Components: Lazy<VarianceRow list>
        Boundaries: Lazy<Boundary list>
        RemlCriterion: Lazy<float>
        Sphericity: Lazy<Sphericity option>
        /// None for normal errors.
        Counts: CountDetails option
    }

/// Kaplan and Meier's estimate for one level.
[<NoComparison>]
type internal SurvivalCurve =
    {
        Level: string
        Count: int
        Events: int
        /// Each time of an event, and last the longest time that was seen.
        Times: float[]
        /// The share that survives each.
        Shares: float[]
        /// With its 95% limits. Each is NaN where its curve stays above one half.
        Median: float
        Lower: float
        Upper: float
    }

/// The outcomes of each level as they were seen, adjusted for nothing.
[<RequireQualifiedAccess; NoComparison>]
type internal Tallies =
    /// The grades' names, and each level's number in each.
    | Grades of string[] * (string * float[])[]
    | Survival of SurvivalCurve[]

[<NoComparison; NoEquality>]
type internal ProportionalDetails =
    {
        Settings: ResponseSettings
        /// The p of the score test against effects that drift over the grades or the times.
        Proportionality: Lazy<float option>
        /// Below 1 where small blocks bias the estimates, and the limits and tests allow for it.
        Shrinkage: float
        /// Whether some effects have no finite estimate.
        HasInfinite: bool
        /// By the combinations of some factors.
        Tallies: string list -> Tallies
    }

/// The numbers that are particular to a family of models.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal ModelDetails =
    | Linear of LinearDetails
    | Mixed of MixedDetails
    | Counts of CountDetails
    | Proportional of ProportionalDetails
    | Ranks
    | Given
