/// Integrals of smooth functions of one variable.
module internal Inference.Numerics.Quadrature

open System.Collections.Generic
open MathNet.Numerics.Integration
open Inference.Core

let private rule: Lazy<float[] * float[]> =
    lazy (let legendre = GaussLegendreRule(-1.0, 1.0, 8) in legendre.Abscissas, legendre.Weights)

let private gauss (f: float -> float) (low: float) (high: float) : float =
    let nodes, weights = rule.Value
    let middle, half = 0.5 * (low + high), 0.5 * (high - low)
    let mutable total = 0.0
    for i in 0 .. nodes.Length - 1 do
        total <- total + weights[i] * f (middle + half * nodes[i])
    total * half

/// Gauss-Legendre on the panels between the points, each halved until it meets either tolerance.
/// The points must include every kink, and the neighbourhood of every sharp feature.
let adaptive (relative: float) (absolute: float) (points: float[]) (f: float -> float) : float =
    let panels = points |> Array.sort |> Array.pairwise |> Array.filter (fun (low, high) -> high > low)
    let rough = panels |> Array.map (fun (low, high) -> gauss f low high)
    let tolerance = max absolute (relative * abs (Array.sum rough))
    let mutable budget = 200_000
    let mutable total = 0.0
    let pending = Stack(Array.map2 (fun (low, high) whole -> struct (low, high, whole)) panels rough)
    while pending.Count > 0 do
        let struct (low, high, whole) = pending.Pop()
        let middle = 0.5 * (low + high)
        let left, right = gauss f low middle, gauss f middle high
        budget <- budget - 1
        if abs (left + right - whole) <= max tolerance (relative * abs (left + right)) then
            total <- total + left + right
        elif budget < 0 then
            refuse (InferenceError.NotConverged "an integral")
        else
            pending.Push(struct (low, middle, left))
            pending.Push(struct (middle, high, right))
    total

/// The log of the integral of a unimodal function given by its log. The trapezoid rule converges geometrically for
/// an analytic integrand, so it marches out from the start until the terms no longer count. Below `geometricFrom`
/// the integrand is a multiple of exp(rate x), and the rest is summed in closed form.
let logTrapezoid (start: float) (step: float) (geometricFrom: float) (rate: float) (logF: float -> float) : float =
    let mutable scale = logF start
    let mutable total = 1.0
    if scale > -infinity then
        for side in 0..1 do
            let stride = if side = 0 then step else -step
            let mutable x = start
            let mutable count = 0.0
            let mutable marching = true
            while marching do
                count <- count + 1.0
                x <- start + count * stride
                let value = logF x
                if value > scale then
                    total <- total * exp (scale - value)
                    scale <- value
                let term = exp (value - scale)
                total <- total + term
                marching <- term > 2e-16 * total
                if side = 1 && x < geometricFrom then
                    total <- total + term / Special.expm1 (rate * step)
                    marching <- false
                elif count > 1e7 then
                    refuse (InferenceError.NotConverged "an integral")
    scale + log (total * step)
