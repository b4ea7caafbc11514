/// The same model in other parameters, where a first search has shown that those would serve better.
module internal Inference.Core.Mixed.Restate

open System
open Inference.Numerics

/// The information squares the condition number of a covariance, unless it is taken on the principal axes.
/// Up to this condition number, eight digits are left.
[<Literal>]
let private IllConditioned = 1e4

/// Each block of random effects on its principal axes, if any is ill-conditioned.
let private turnedEffects (problem: MixedProblem) (point: Point) : RandomDesign option =
    let design, axes = problem.Random, ResizeArray<Matrix>()
    let mutable start = 0
    let mutable isNeeded = false
    for block in design.Blocks do
        let size = block.Names.Length
        let spectrum = Frame.principal size point.Theta start
        let mutable least = infinity
        let mutable most = 0.0
        for value in spectrum.Values do
            least <- Math.Min(least, value)
            most <- Math.Max(most, value)
        // What the errors add to the variance of one level's estimated effects.
        let noise =
            point.Factorised.ErrorVariance * float design.Groupings[block.Grouping].Count
            / float problem.Rows.Data.Count
        isNeeded <- isNeeded || most + noise > IllConditioned * (least + noise)
        axes.Add spectrum.Axes
        start <- start + size * (size + 1) / 2
    if isNeeded then Some(RandomDesign.turned design (axes.ToArray())) else None

let onOwnAxes (problem: MixedProblem) (optimum: Optimum) : MixedProblem option =
    let point = optimum.Point
    match problem.Errors, problem.Specification.Repeated with
    | Some errors, Some repeated when
        repeated.Covariance.IsUnstructured && point.Factorised.Magnification > IllConditioned
        ->
        let spectrum = Frame.principal errors.Visits.Length point.Theta problem.Random.Pairs.Length
        let axis (variance: float) = Vectors.scaled (sqrt (Math.Max(variance, point.Factorised.ErrorVariance)))
        let model = ErrorModel.unstructured (Array.map2 axis spectrum.Values spectrum.Axes)
        Some { problem with Errors = Some { errors with Model = model } }
    | _ -> turnedEffects problem point |> Option.map (fun design -> { problem with Random = design })

/// A search over random effects may have failed because the error variance is 0, which Γ = G/σ² cannot express.
let withVanishingErrors (problem: MixedProblem) (optimum: Optimum) : MixedProblem option =
    if optimum.Converged || problem.Errors.IsSome || problem.Rows.AreSummaries then
        None
    else
        let errors = Errors.create problem.Specification problem.Rows
        if Patterns.areSmall errors.Layout problem.Random then
            Some { problem with Errors = Some errors }
        else
            None
