namespace Inference.Core

open Inference.Numerics

/// How much a method asks of an approximation.
type internal FamilySize = { Rows: float; LeastDf: float; CoversSpace: bool; IsConservative: bool }

/// Why data sets are drawn. To calibrate, a model may draw from parameters that are less favourable than its estimates.
type internal Purpose =
    | Measuring
    | Calibrating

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
        Footing: Footing
        Scale: Scale
        /// None where the design tells all: the estimates are normal, with one variance on its df.
        Replicates: Replicates option
    }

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

    member private this.On(design: Design, order: int[], again: Estimates -> Estimates) : Estimates =
        { this with
            Design = design
            Values = this.Values.Reordered order
            Covariance = this.Covariance.Restricted order
            Degrees = this.Degrees.Reordered order
            Scale = this.Scale.Reordered order
            Replicates = this.Replicates |> Option.map _.Through(again) }

    member this.Reordered(order: int[], crossing: Crossing option) : Estimates =
        this.On(this.Design.Reordered(order, crossing), order, _.Reordered(order, crossing))

    /// Those of some of the levels.
    member this.Part(places: int[]) : Estimates = this.On(this.Design.Part places, places, _.Part(places))

/// What else the data might have been, if the fitted model is true.
and [<NoComparison; NoEquality>] internal Replicates =
    {
        /// Completes "data sets drawn from ...".
        Source: string
        /// As many as take about a second on a small data set.
        UsualRuns: int
        /// Why the model's approximation is known to fail on a design like this, if it is.
        Risk: FamilySize -> string option
        /// False where a rare event's estimate can be too small to show the risk, so that a calibration may only lengthen.
        CanShorten: bool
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
          Footing = Footing.oneVariance design.Df
          Scale = Identity
          Replicates = None }
