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

type internal Source = { Name: string; Df: float; SumOfSquares: float }

/// A coefficient's estimate and its standard error in units of σ, if it is estimable.
type internal Slope = { Name: string; Value: (float * float) option }

/// A model of raw data or group summaries.
[<NoComparison; NoEquality>]
type internal Model =
    {
        Description: string
        Observations: int64
        Residual: Source
        /// About the mean, if there is an intercept.
        Total: Source
        HasIntercept: bool
        Terms: SumsOfSquares -> Source[]
        Coefficients: Coding -> Slope[]
        /// Fitted values and residuals, where the rows are in memory.
        Residuals: Lazy<(float * float)[] option>
    }

/// The levels that are compared. Their variance is a placeholder until the fit supplies σ.
[<NoComparison; NoEquality>]
type internal Compared =
    {
        Factor: string
        Estimates: Estimates
        /// Where each level is a group of its own, with nothing to adjust for.
        Groups: GroupSummary[] option
        /// Each group's observations less its origin, where they are in memory.
        Values: float[][] option
        Notes: string list
    }

/// What a linear model offers beyond its table.
[<NoComparison; NoEquality>]
type internal Terms =
    {
        /// The marginal means of some factors, optionally within each level of another.
        Means: string list -> string option -> Compared
        /// The marginal means of some factors followed by the slopes of the covariates.
        MeansAndSlopes: string list -> Estimates
        /// The named coefficients; with no names, the slopes.
        Coefficients: string list -> Estimates
        /// What to say wherever slopes are used.
        SlopeNotes: string list
        Chosen: string list
    }

[<NoComparison; NoEquality>]
type internal FitState =
    {
        Response: string
        Compared: Result<Compared, InferenceError>
        /// None for estimates that came with their covariance.
        Model: Model option
        Terms: Terms option
        Sigma: float option
        Dropped: int64
        Notes: string list
        Warnings: string list
    }

    /// The estimate of σ² and its df. Refuses data that cannot give one.
    member this.Error: float * float =
        match this.Sigma, this.Model with
        | Some sigma, _ -> sigma * sigma, infinity
        | None, None -> 1.0, (orFail this.Compared).Estimates.Design.Df
        | None, Some model when model.Residual.Df <= 0.0 ->
            refuse (InferenceError.NoErrorDf(model.Observations, int model.Observations))
        | None, Some model when model.Residual.SumOfSquares <= 0.0 -> refuse InferenceError.NoVariation
        | None, Some model -> model.Residual.SumOfSquares / model.Residual.Df, model.Residual.Df

    member this.SlopeNotes: string list = this.Terms |> Option.fold (fun _ terms -> terms.SlopeNotes) []

    member this.Scaled(estimates: Estimates) : Estimates = estimates.WithError this.Error

    member this.Estimates: Estimates = this.Scaled (orFail this.Compared).Estimates
