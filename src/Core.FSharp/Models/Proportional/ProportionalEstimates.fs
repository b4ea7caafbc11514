namespace Inference.Core.Proportional

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath
open Inference.Core

/// The responses of a model of proportional odds or hazards. Each function takes the rows' columns, whose coefficients
/// are the first of the parameters.
[<NoComparison; NoEquality>]
type internal Outcomes =
    {
        Link: Link
        /// The observations that carry information: for times, the events.
        Informative: float
        Likelihood: float[][] -> Objective
        /// The weights on the parameters that give the origin of the means.
        Origin: float[][] -> float[]
        /// The likelihood at a point, with a further parameter for a drift in each coefficient, which is 0.
        Drifting: float[][] -> Point -> Evaluation
        /// The parameters beyond the coefficients, each with its name and weight.
        Thresholds: (string * float) list
        Draw: float[][] -> float[] -> Variates -> Outcomes
        Tallies: ModelSource -> string list -> Tallies
    }

[<NoComparison; NoEquality>]
type internal ProportionalFit =
    { Design: OrthonormalDesign; Outcomes: Outcomes; Objective: Objective; Start: Point; Best: Point }

/// The estimates of such a model. They have Wald's limits where they are finite, and else those of the score test.
module internal ProportionalEstimates =
    /// A mean is measured from the origin. A slope or a contrast has no share of the constant, and so none of the origin.
    let weights (fit: ProportionalFit) (origin: float[]) (estimand: Estimand) : float[] =
        let own = fit.Design.Weights estimand
        let all = Vectors.scaled -(Vectors.dot own fit.Design.Constant) origin
        Vectors.addScaledPart all 0 1.0 own 0 own.Length
        all

    /// A combination's part in each flat direction. It is rounded, so that the parts of two levels can cancel exactly.
    let private flatParts (point: Point) (size: float) (weights: float[]) : float[] =
        [| for value, axis in Array.zip point.Spectrum.Values point.Spectrum.Axes do
               if value <= Maximum.flat then
                   round (1e5 * Vectors.dot axis weights / size) |]

    let estimand (point: Point) (size: float) (aliased: float[]) (weights: float[]) : Estimand =
        let whitened (value: float) (axis: float[]) =
            if value > Maximum.flat then Vectors.dot axis weights / sqrt value else 0.0
        { Value = dd (Vectors.dot weights point.Parameters)
          Whitened = Sparse.ofDense (Array.map2 whitened point.Spectrum.Values point.Spectrum.Axes)
          NullSpace = Array.append aliased (flatParts point size weights) }

    let hasInfinite (fit: ProportionalFit) : bool = Maximum.rank fit.Best < Maximum.rank fit.Start

    /// A coefficient for each block of m grades makes the other estimates about m/(m − 1) times too large, however many blocks
    /// there are (Neyman and Scott 1948). This is the factor that undoes it, or 1 where it is near that. Cox's strata have
    /// no coefficients.
    let shrinkage (source: ModelSource) : float =
        let settings, data = source.Settings.Value, source.Data
        let share =
            if settings.Law.IsOrdinal && data.Factors.Length > 1 then
                float (Array.max (Array.map Array.length data.Levels) - 1) / float data.Count
            else
                0.0
        if share > 0.05 then 1.0 - share else 1.0

    /// Each limit is the outer of Wald's, and of Wald's about the shrunken estimate.
    let private widened (shrinkage: float) (value: float) (se: float) : InvertedTest =
        let centre, spread = shrinkage * value, sqrt shrinkage * se
        let at (tested: float) =
            let plain, shrunken = (value - tested) / se, (centre - tested) / spread
            if plain * shrunken <= 0.0 then 0.0
            elif abs plain < abs shrunken then plain
            else shrunken
        { Estimate = Lazy<float> value
          StandardError = se
          At = at
          Limit = fun side critical -> side * max (side * value + critical * se) (side * centre + critical * spread) }

    /// The test of a combination, where some have no finite estimate or all are biased.
    let private test (shrinkage: float) (fit: ProportionalFit) (weights: float[]) : InvertedTest =
        let found = estimand fit.Best (Linear.norm weights) [||] weights
        if Estimand.isEstimable found then
            widened shrinkage found.Value.Value (Linear.norm found.Whitened.Weight)
        else
            let at, unit = Maximum.scoreAt fit.Objective weights, Linear.norm weights * fit.Objective.Unit
            let far = 12.0 * unit
            let estimate () =
                match at -far > 1.0, at far < -1.0 with
                | true, false -> infinity
                | false, true -> -infinity
                | _ -> nan
            { Estimate = lazy estimate ()
              StandardError = nan
              At = at
              Limit =
                fun side critical ->
                    if side * at (side * far) > -critical then
                        side * infinity
                    else
                        Roots.between 1e-9 -far far (fun value -> at value + side * critical) }

    /// z is too short in small samples, so the df are the informative observations less the parameters. Wald's limits, where
    /// they are asked for, take z.
    let df (settings: ResponseSettings) (fit: ProportionalFit) : float =
        if settings.WaldLimits then
            infinity
        else
            max 1.0 (fit.Outcomes.Informative - float (Maximum.rank fit.Start))

    let at (source: ModelSource) (fit: ProportionalFit) (assumptions: Assumptions) (points: GridPoints) : Estimates =
        let plain = Estimands.at source.Data source.Terms fit.Design.Structure points
        let all = Array.map (weights fit (fit.Outcomes.Origin fit.Design.Columns)) plain
        let size = all |> Array.map Linear.norm |> Array.fold max 1e-300
        let estimandsAt (point: Point) = Array.map2 (fun (own: Estimand) -> estimand point size own.NullSpace) plain all
        let combined (vector: Sparse) =
            Matrix.apply (Matrix.transpose (Array.map (Array.get all) vector.Index)) vector.Weight
        let factor = if source.Settings.Value.WaldLimits then 1.0 else shrinkage source
        let found, degrees = estimandsAt fit.Best, df source.Settings.Value fit
        { Estimates.ofDesign (Estimand.design points.Layout degrees found) (Estimand.values found) 1.0 with
            Assumptions = assumptions
            Scale = if points.Layout.Sizes.IsSome then Link fit.Outcomes.Link else Identity
            Tests =
                if hasInfinite fit || factor < 1.0 then
                    Some
                        { Design =
                            Estimand.design
                                points.Layout
                                degrees
                                (if hasInfinite fit then estimandsAt fit.Start else found)
                          Of = combined >> test factor fit >> Ok >> Some }
                else
                    None }
