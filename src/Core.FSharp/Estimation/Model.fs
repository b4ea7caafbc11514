namespace Inference.Core

open Inference.Distributions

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

/// An F statistic with its degrees of freedom and p-value.
type FTest = { F: float; Df1: float; Df2: float; P: float }

/// One line of an ANOVA table. Where the terms share one error, the last is "Residuals".
type AnovaRow =
    {
        Term: string
        Df: float
        SumOfSquares: float option
        MeanSquare: float option
        /// None for the residuals, and for a term that adds nothing to the others.
        Test: FTest option
    }

/// One coefficient of a model. The numbers are None if it is not estimable.
type CoefficientRow =
    { Term: string
      Estimate: float option
      StandardError: float option
      T: float option
      P: float option }

/// A source of variation.
type internal Source = { Name: string; Df: float; SumOfSquares: float }

/// The χ² statistic of each term, where it is not tested by a sum of squares.
type internal Statistics = { Key: string; Header: string; Values: float[] }

/// A model's tests of its terms.
[<NoComparison; NoEquality>]
type internal TermTests =
    {
        Title: string
        Terms: AnovaRow[]
        Statistics: Statistics option
        /// None where each term has error df of its own.
        Residual: AnovaRow option
        Total: Source option
        /// The sentence on the tests for a methods section.
        Method: string
        /// Why these stand in for the model's own tests, if they do.
        Obstacle: InferenceError option
    }

    member this.Rows: AnovaRow[] = Array.append this.Terms (Option.toArray this.Residual)

/// Where marginal means are taken, if not with every covariate at its mean, and how their strata are compared.
type internal Holding =
    {
        /// Values of covariates, whose combinations are strata.
        At: (string * float[]) list
        /// The nodes of a curve, which are the outermost strata.
        Over: (string * float[]) option
        /// The covariate whose slopes take the place of the means.
        Slope: string option
        /// Whether each stratum is a family of its own.
        Apart: bool
    }

    static member AtMeans: Holding = { At = []; Over = None; Slope = None; Apart = false }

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

/// Levels that are each a group of its own, with nothing to adjust for.
[<NoComparison; NoEquality>]
type internal Groups =
    {
        Summaries: GroupSummary[]
        /// Each group's observations less its origin, where they are in memory.
        Values: float[][] option
    }

/// A model's answer to a target.
[<NoComparison; NoEquality>]
type internal Compared =
    {
        Factor: string
        /// What a table calls the estimates, such as "Marginal means".
        Heading: string
        Layout: Layout
        /// An error where the data give no error variance, which a known σ can still supply.
        Estimates: Lazy<Result<Estimates, InferenceError>>
        Groups: Groups option
        Notes: string list
    }

    member this.Reordered(order: int[], crossing: Crossing option) : Compared =
        let pick (items: 'T[]) = order |> Array.map (Array.get items)
        let moved = this.Layout.Reordered order
        { this with
            Layout = { moved with Crossing = Option.orElse moved.Crossing crossing }
            Estimates = lazy (this.Estimates.Value |> Result.map _.Reordered(order, crossing))
            Groups =
                this.Groups |> Option.map (fun g -> { Summaries = pick g.Summaries; Values = Option.map pick g.Values }) }

/// What a model says of itself, whatever is estimated from it.
[<NoComparison; NoEquality>]
type internal ModelSummary =
    {
        /// The formula and the number of rows; None for estimates that came with their covariance.
        Formula: string option
        Observations: int64 option
        /// Whether it has coefficients beyond its own levels, and so a formula worth showing.
        HasCoefficients: bool
        KnownSigma: float option
        Total: Source option
        RSquared: float option
        /// Fitted values and residuals, where the rows are in memory.
        Residuals: Lazy<(float * float)[] option>
        /// The facts and tables on its errors, and remarks on the fit.
        Facts: Fact list
        Tables: Table list
        Notes: string list
        Warnings: string list
        /// What to say wherever slopes are used.
        SlopeNotes: string list
    }

/// All that the rest of the core knows of a model.
type internal IModel =
    abstract Estimate: target: Target -> Result<Compared, InferenceError>
    abstract TermTests: kind: SumsOfSquares * progress: (float -> unit) -> TermTests
    abstract Coefficients: coding: Coding * progress: (float -> unit) -> CoefficientRow[]
    abstract Summary: ModelSummary

    /// The same model with its error standard deviation known.
    abstract WithSigma: sigma: float -> Result<IModel, InferenceError>

/// A model whose fit can depend on the order of a factor's levels.
type internal IOrderedModel =
    abstract InOrder: factor: string * levels: string[] -> IModel

/// A model that can be fitted again with other terms of the same variables.
type internal IRefittable =
    abstract Refit: plain: Formula -> IModel

/// The rows that every model makes in the same way.
module internal ModelRows =
    let fTest (df1: float) (df2: float) (f: float) : FTest =
        { F = f; Df1 = df1; Df2 = df2; P = FisherF.upperTail df1 df2 f }

    /// A term tested by the largest t² in its space, with no sum of squares to show.
    let waldTest (term: string) (test: ScaledF) (largest: float) : AnovaRow =
        { Term = term
          Df = float test.Rank
          SumOfSquares = None
          MeanSquare = None
          Test =
            if test.Rank > 0 then
                Some(fTest (float test.Rank) test.Df (test.Scale * largest / float test.Rank))
            else
                None }

    /// A χ² over a dispersion that has the given df, which are infinite if it is known.
    let chiSquaredTest (term: string) (df: int) (dispersion: float) (errorDf: float) (statistic: float) : AnovaRow =
        waldTest term { Rank = df; Scale = 1.0 / dispersion; Df = errorDf } statistic

    let coefficient (name: string) (estimate: float) (se: float) (df: float) : CoefficientRow =
        { Term = name
          Estimate = Some estimate
          StandardError = Some se
          T = Some(estimate / se)
          P = Some(StudentT.sidedTail true df (abs (estimate / se))) }

    let notEstimable (name: string) : CoefficientRow =
        { Term = name; Estimate = None; StandardError = None; T = None; P = None }

    let kindName (kind: SumsOfSquares) : string =
        match kind with
        | SumsOfSquares.TypeI -> "Type I"
        | SumsOfSquares.TypeII -> "Type II"
        | SumsOfSquares.TypeIII -> "Type III"

    let needsLinearModel: InferenceError =
        InferenceError.InvalidRequest "This needs a linear model, not a one-way layout or given estimates."
