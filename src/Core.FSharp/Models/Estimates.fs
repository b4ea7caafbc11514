namespace Inference.Core

open Inference.Numerics

/// Why data sets are drawn. To calibrate, a model may draw from parameters that are less favourable than its estimates.
type internal Purpose =
    | Measuring
    | Calibrating

/// A test of one combination whose limits come from inverting it, as a score test's and a rank test's do.
[<NoComparison; NoEquality>]
type internal InvertedTest =
    {
        /// It may be infinite, or NaN where the data say nothing.
        Estimate: Lazy<float>
        /// NaN where there is none.
        StandardError: float
        /// The statistic, which falls as the tested value rises.
        At: float -> float
        /// Given -1 or 1 and a critical value, the lower or the upper limit. NaN if the test gives none.
        Limit: float -> float -> float
    }

    /// `where` gives the value at which the statistic is a given one.
    static member Create(estimate: float, se: float, at: float -> float, where: float -> float) : InvertedTest =
        { Estimate = Lazy<float> estimate
          StandardError = se
          At = at
          Limit = fun side critical -> where (-side * critical) }

/// Tests that take the place of estimate over standard error.
[<NoComparison; NoEquality>]
type internal InvertedTests =
    {
        /// What can be tested, which may be more than what has a finite estimate, with a covariance for the critical value.
        Design: Design
        /// A combination's test, or why it has none. None where Wald's test stands in.
        Of: Sparse -> Result<InvertedTest, string> option
    }

/// What simulated data sets are drawn from.
[<RequireQualifiedAccess>]
type internal DrawnFrom =
    | NormalModel
    | NormalGroups
    | FittedModel
    | Counts of ResponseLaw * isOverdispersed: bool
    /// Within the levels of a factor, or of none.
    | Permutations of within: string option

/// What every model shrinks to, and all that a procedure sees: estimates with their uncertainty.
[<NoComparison; NoEquality>]
type internal Estimates =
    {
        /// What was known before the data: the levels, and which combinations are estimable.
        Design: Design
        Values: LevelValues
        /// The estimated covariance is Variance × Covariance. With one error variance, these are σ̂² and the design's.
        Variance: float
        Covariance: Covariance
        Degrees: Degrees
        Assumptions: Assumptions
        Scale: Scale
        /// None where the design tells all: the estimates are normal, with one variance on its df.
        Replicates: Replicates option
        Tests: InvertedTests option
    }

    /// The design on which a family of rows is laid out.
    member this.Testable: Design =
        match this.Tests with
        | Some tests -> tests.Design
        | None -> this.Design

    /// The covariance from which a family of rows gets its critical value.
    member this.TestedCovariance: Covariance = if this.Tests.IsSome then this.Testable.Covariance else this.Covariance

    /// None where the combination has no test of its own, or Wald's stands in.
    member this.InvertedTest(vector: Sparse) : Result<InvertedTest, string> option =
        this.Tests |> Option.filter _.Design.Supports(vector) |> Option.bind (fun tests -> tests.Of vector)

    /// Whether so many rows have variances of their own on too few df for a law that takes them to share one.
    member this.HasFewDf(rows: float) : bool =
        let costOf (level: int) = 1.0 / (this.Degrees.Of(Sparse.difference level 0) |> Result.defaultValue infinity)
        this.Assumptions.Errors.AreUnequal
        && Seq.averageBy costOf (seq { 1 .. this.Design.Count - 1 }) * 7.0 * sqrt rows > 1.0

    member this.Of(vector: Sparse) : float = this.Values.Of vector
    member this.StandardError(vector: Sparse) : float = sqrt this.Variance * this.Covariance.Deviation vector

    /// The largest t² in a space is its sum of squares over Variance.
    member this.LargestIn(space: Space) : Largest =
        this.Values.LargestIn(this.Design.WithCovariance this.Covariance, space)

    /// The test of the space that independent combinations span.
    member this.TestOf(vectors: Sparse[]) : Result<ScaledF, string> =
        match this.Degrees with
        | Common df -> Ok { Rank = vectors.Length; Scale = 1.0; Df = df }
        | PerContrast(_, testOf) -> testOf vectors

    member private this.On(ofDesign: Design -> Design, order: int[], again: Estimates -> Estimates) : Estimates =
        { this with
            Design = ofDesign this.Design
            Tests =
                this.Tests
                |> Option.map (fun tests ->
                    { Design = ofDesign tests.Design; Of = Sparse.reindex (Array.get order) >> tests.Of })
            Values = this.Values.Reordered order
            Covariance = this.Covariance.Restricted order
            Degrees = this.Degrees.Through(Sparse.reindex (Array.get order))
            Scale = this.Scale.Reordered order
            Replicates = this.Replicates |> Option.map _.Through(again) }

    member this.Reordered(order: int[], crossing: Crossing option) : Estimates =
        this.On(_.Reordered(order, crossing), order, _.Reordered(order, crossing))

    /// Those of some of the levels.
    member this.Part(places: int[]) : Estimates = this.On(_.Part(places), places, _.Part(places))

/// What else the data might have been, if the fitted model is true.
and [<NoComparison; NoEquality>] internal Replicates =
    {
        Source: DrawnFrom
        /// As many as take about a second on a small data set.
        UsualRuns: int
        /// The estimates from a new data set, less their true values. It refuses one that cannot be fitted.
        Draw: Purpose -> Variates -> Estimates
    }

    member this.Through(change: Estimates -> Estimates) : Replicates =
        { this with Draw = fun purpose -> this.Draw purpose >> change }

module internal Estimates =
    /// With one error variance, on the design's df.
    let ofDesign (design: Design) (values: LevelValues) (variance: float) : Estimates =
        { Design = design
          Values = values
          Variance = variance
          Covariance = design.Covariance
          Degrees = Common design.Df
          Assumptions = Assumptions.oneVariance design.Df
          Scale = Identity
          Replicates = None
          Tests = None }

    /// Some estimates with others added, each times a factor. A combination that those lack has no test.
    let plus (factor: float) (added: Estimates) (estimates: Estimates) : Estimates =
        let moved (by: float) (test: InvertedTest) =
            { test with
                Estimate = lazy (test.Estimate.Value + by)
                At = fun value -> test.At(value - by)
                Limit = fun side critical -> test.Limit side critical + by }
        let testOf (tests: InvertedTests) (vector: Sparse) =
            tests.Of vector
            |> Option.filter (fun _ -> added.Design.IsEstimable vector)
            |> Option.map (Result.map (moved (factor * added.Of vector)))
        { estimates with
            Values = estimates.Values.Plus(factor, added.Values)
            Tests = estimates.Tests |> Option.map (fun tests -> { tests with Of = testOf tests }) }
