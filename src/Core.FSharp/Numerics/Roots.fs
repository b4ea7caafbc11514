/// Roots and maxima of functions of one variable.
module internal Inference.Numerics.Roots

open System
open MathNet.Numerics.RootFinding
open Inference.Core

/// The root in a bracket. Brent's method stops on a small value, so f must be well scaled: use logarithms of tails.
let between (accuracy: float) (low: float) (high: float) (f: float -> float) : float =
    let bounded (x: float) =
        let value = f x
        if Double.IsNaN value then
            refuse (InferenceError.NotConverged "a root")
        else
            Math.Clamp(value, -1e100, 1e100)
    let mutable root = 0.0
    // It also answers false on reaching the spacing of doubles, with the root found.
    Brent.TryFindRoot(Func<float, float> bounded, low, high, accuracy, 300, &root) |> ignore
    if root >= low && root <= high then root else refuse (InferenceError.NotConverged "a root")

/// The root of a decreasing function, or an infinity if it lies beyond the limit on either side.
let ofDecreasing (accuracy: float) (limit: float) (start: float) (step: float) (f: float -> float) : float =
    let rec widen (near: float) (atNear: float) (stride: float) =
        let far = Math.Clamp(near + stride, -limit, limit)
        let atFar = f far
        if atFar = 0.0 then
            far
        elif (atFar > 0.0) <> (atNear > 0.0) then
            // Dividing by a small slope keeps Brent's test on the value from stopping it early.
            let slope = min 1.0 (abs ((atFar - atNear) / (far - near)))
            between accuracy (min near far) (max near far) (fun x ->
                (if x = near then atNear
                 elif x = far then atFar
                 else f x)
                / slope)
        elif abs far >= limit then
            stride * infinity
        else
            widen far atFar (3.0 * stride)
    let first = Math.Clamp(start, -limit, limit)
    match f first with
    | 0.0 -> first
    | value -> widen first value (if value > 0.0 then step else -step)

/// Positive below the upper α point and negative above it, from whichever tail is smaller.
let tailGap (alpha: float) (tails: Tails) : float =
    if alpha <= 0.5 then tails.LogUpper - log alpha else log (1.0 - alpha) - tails.LogLower

/// The upper α point of a positive variable, searched on the log scale.
let positiveQuantile (tails: float -> Tails) (start: float) (step: float) (alpha: float) : float =
    if alpha = 0.0 then infinity
    elif alpha = 1.0 then 0.0
    else exp (ofDecreasing 1e-15 709.0 (log start) step (fun y -> tailGap alpha (tails (exp y))))

/// The lower p point of a positive variable: the reciprocal of the upper point of its reciprocal.
let positiveLowerQuantile (tails: float -> Tails) (start: float) (step: float) (p: float) : float =
    1.0 / positiveQuantile (fun y -> (tails (1.0 / y)).Mirrored) (1.0 / start) step p

/// The upper α point of a variable on the whole line, searched on the asinh scale.
let signedQuantile (tails: float -> Tails) (start: float) (step: float) (alpha: float) : float =
    if alpha = 0.0 then
        infinity
    elif alpha = 1.0 then
        -infinity
    else
        sinh (ofDecreasing 1e-15 709.0 (Math.Asinh start) step (fun y -> tailGap alpha (tails (sinh y))))

/// Where a unimodal function is largest in a bracket, by golden section.
let peakBetween (accuracy: float) (low: float) (high: float) (f: float -> float) : float =
    let rec narrow (a: float) (b: float) (inner: float) (atInner: float) =
        if b - a <= accuracy * (1.0 + abs inner) then
            inner
        else
            let probe = if inner - a > b - inner then inner - 0.381966 * (inner - a) else inner + 0.381966 * (b - inner)
            let atProbe = f probe
            match atProbe > atInner, probe < inner with
            | true, true -> narrow a inner probe atProbe
            | true, false -> narrow inner b probe atProbe
            | false, true -> narrow probe b inner atInner
            | false, false -> narrow a probe inner atInner
    let first = low + 0.381966 * (high - low)
    narrow low high first (f first)

/// Where a unimodal function is largest, walking uphill from a start at which it is finite.
let peak (accuracy: float) (start: float) (step: float) (f: float -> float) : float =
    let rec climb (behind: float) (here: float) (atHere: float) (stride: float) =
        let ahead = here + stride
        let atAhead = f ahead
        if atAhead > atHere then
            climb here ahead atAhead (2.0 * stride)
        else
            peakBetween accuracy (min behind ahead) (max behind ahead) f
    let atStart = f start
    if f (start + step) > atStart then
        climb (start - step) start atStart step
    else
        climb (start + step) start atStart -step
