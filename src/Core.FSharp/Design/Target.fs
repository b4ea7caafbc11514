namespace Inference.Core

/// How the levels of a factor become coefficients.
[<RequireQualifiedAccess>]
type Coding =
    /// Differences from a reference level; the first if none is named.
    | Dummy of reference: string option
    /// Differences from the plain average of the levels. One is left out; the last if none is named.
    | Effect of omitted: string option

/// What each term of an ANOVA table is adjusted for.
[<RequireQualifiedAccess>]
type SumsOfSquares =
    /// The terms before it.
    | TypeI
    /// Every term that does not contain it.
    | TypeII
    /// Every other term, under sum-to-zero coding.
    | TypeIII

/// Where marginal means are taken, if not with every covariate at its mean, and how their strata are compared.
type internal Holding =
    {
        /// Values of covariates, whose combinations are strata.
        At: (string * float[]) list
        /// The nodes of a curve, which are the outermost strata.
        Over: (string * float[]) option
        /// The covariate whose slopes take the place of the means.
        Slope: string option
        /// Whether the levels that are averaged over count by their rows, and not equally.
        ByRows: bool
        /// Whether each stratum is a family of its own.
        Apart: bool
    }

    static member AtMeans: Holding = { At = []; Over = None; Slope = None; ByRows = false; Apart = false }

/// What is to be estimated from a model.
[<RequireQualifiedAccess>]
type internal Target =
    /// The groups of a one-way layout, or the estimates that were given.
    | OwnLevels
    /// The marginal means of some factors, optionally within each level of another.
    | Means of factors: string list * by: string option
    /// The same at chosen values of covariates, or their slopes. With no factors, the average over all.
    | Held of factors: string list * by: string option * holding: Holding
    /// The marginal means of some factors, followed by the slopes of the covariates.
    | MeansAndSlopes of factors: string list
    /// The effects that have a direction: the slopes of the covariates, or the estimates that were given.
    | Slopes
    /// Coefficients by name; with no names, the slopes.
    | Coefficients of names: string list

    /// The factors whose cells are the compared levels.
    member this.Factors: string list =
        match this with
        | Means(factors, by)
        | Held(factors, by, _) -> factors @ Option.toList by
        | MeansAndSlopes factors -> factors
        | _ -> []
