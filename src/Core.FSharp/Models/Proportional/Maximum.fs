namespace Inference.Core.Proportional

open Inference.Numerics
open Inference.Core

/// A log likelihood with its gradient, and minus its Hessian.
[<NoComparison; NoEquality>]
type internal Evaluation = { Value: float; Gradient: float[]; Information: Matrix }

/// A concave log likelihood. Its parameters are scaled so that the information is that of an average observation.
[<NoComparison; NoEquality>]
type internal Objective =
    {
        Start: float[]
        /// The value is -infinity where the parameters are impossible.
        At: float[] -> Evaluation
        /// The length of a step that moves the linear predictors by about 1.
        Unit: float
    }

/// A point of a likelihood, with the axes of its information.
[<NoComparison; NoEquality>]
type internal Point = { Parameters: float[]; Evaluation: Evaluation; Spectrum: Spectrum }

/// Newton's method, for a likelihood that may be flat in some directions, or rise towards infinity.
module internal Maximum =
    /// With less information than this, a direction is flat: it was from the start, or the search has followed it so far.
    let flat: float = 1e-9

    let private mostSteps: int = 200

    let private notConverged () : 'T =
        refuse (InferenceError.NotConverged "the estimates, which can be infinite with too few rows for the terms,")

    /// Each row's linear predictor. The coefficients of the columns are the first of the parameters.
    let predictors (columns: float[][]) (parameters: float[]) : float[] =
        let etas = Vectors.zeros columns[0].Length
        for j in 0 .. columns.Length - 1 do
            Vectors.addScaled etas parameters[j] columns[j]
        etas

    let ofEvaluation (parameters: float[]) (found: Evaluation) : Point =
        { Parameters = parameters; Evaluation = found; Spectrum = Symmetric.spectrum found.Information }

    let start (objective: Objective) : Point = ofEvaluation objective.Start (objective.At objective.Start)

    let rank (point: Point) : int = point.Spectrum.Values |> Array.sumBy (fun value -> if value > flat then 1 else 0)

    /// Rao's statistic: the gradient's squared length in the metric of the information.
    let score (point: Point) : float =
        Array.map2
            (fun value axis -> Vectors.dot axis point.Evaluation.Gradient ** 2.0 / max flat value)
            point.Spectrum.Values
            point.Spectrum.Axes
        |> Array.sum

    /// Newton's step, and twice the rise that it promises. A flat direction is followed only if it clearly slopes.
    let private newton (objective: Objective) (point: Point) : float[] * float =
        let step = Vectors.zeros point.Parameters.Length
        for value, axis in Array.zip point.Spectrum.Values point.Spectrum.Axes do
            let slope = Vectors.dot axis point.Evaluation.Gradient
            if value > flat || abs slope > 1e-6 * objective.Unit then
                Vectors.addScaled step (slope / max flat value) axis
        Vectors.scaled (min 1.0 (3.0 * objective.Unit / Linear.norm step)) step,
        Vectors.dot step point.Evaluation.Gradient

    /// From a point, until Newton's step promises less than this.
    let climb (watch: float -> unit) (least: float) (objective: Objective) (first: Point) : Point =
        let rec along (from: Point) (step: float[]) (share: float) =
            let moved = Array.map2 (fun value change -> value + share * change) from.Parameters step
            let found, rounding = objective.At moved, 1e-12 * (1.0 + abs from.Evaluation.Value)
            if found.Value >= from.Evaluation.Value - rounding then ofEvaluation moved found
            elif share > 1e-9 then along from step (share / 2.0)
            else notConverged ()
        let rec improve (steps: int) (point: Point) =
            watch 0.0
            match newton objective point with
            | _, rise when rise < least -> point
            | step, _ when steps < mostSteps -> improve (steps + 1) (along point step 1.0)
            | _ -> notConverged ()
        improve 0 first

    let find (watch: float -> unit) (objective: Objective) (first: Point) : Point = climb watch 1e-13 objective first

    /// The greatest value alone can stop sooner, since the last rise is added to it.
    let greatest (watch: float -> unit) (objective: Objective) (first: Point) : float =
        let near = climb watch (max 1e-13 (1e-10 * abs first.Evaluation.Value)) objective first
        near.Evaluation.Value + 0.5 * snd (newton objective near)

    /// The score test's z for a value of weights·parameters. It falls as the value rises.
    let scoreAt (objective: Objective) (weights: float[]) (value: float) : float =
        let unit = Vectors.scaled (1.0 / Linear.norm weights) weights
        let across = Matrix.identity unit.Length
        Matrix.addDots across -1.0 (Matrix.transpose [| unit |]) (Matrix.transpose [| unit |])
        let start = Vectors.copy objective.Start
        Vectors.addScaled start ((value - Vectors.dot weights start) / Linear.norm weights) unit
        let held (parameters: float[]) =
            let free = objective.At parameters
            { free with
                Gradient = Matrix.apply across free.Gradient
                Information = Matrix.sandwich across free.Information }
        let best = (find ignore { objective with At = held } (ofEvaluation start (held start))).Parameters
        let point = ofEvaluation best (objective.At best)
        System.Math.CopySign(sqrt (score point), Vectors.dot unit point.Evaluation.Gradient)
