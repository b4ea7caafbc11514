/// Shapiro and Wilk's test of normality, by Royston's (1992, 1995) approximations.
module internal Inference.Core.ShapiroWilk

open System
open Inference.Distributions
open Inference.Numerics

/// The approximation of p holds up to this many values.
let mostValues: int = 5000

let private polynomial (x: float) (coefficients: float list) : float =
    List.foldBack (fun coefficient higher -> coefficient + x * higher) coefficients 0.0

/// The weights of the gaps between the extremes, the next two, and so on.
let private weightsOf (n: int) : float[] =
    let scores = Array.init (n / 2) (fun i -> Normal.upperQuantile ((float i + 0.625) / (float n + 0.25)))
    let length, u = sqrt (2.0 * Linear.dot scores scores), 1.0 / sqrt (float n)
    let outer =
        [| scores[0] / length + polynomial u [ 0.0; 0.221157; -0.147981; -2.071190; 4.434685; -2.706056 ]
           if n > 5 then
               scores[1] / length + polynomial u [ 0.0; 0.042981; -0.293762; -1.752461; 5.682633; -3.582633 ] |]
    let inner = scores[outer.Length ..]
    let scale = sqrt ((0.5 - Linear.dot outer outer) / Linear.dot inner inner)
    Array.append outer (inner |> Array.map ((*) scale))

let private weights: int -> float[] = Memo.bounded 100 weightsOf

let private tail (n: float) (w: float) : float =
    let logGap = log (max 1e-300 (1.0 - w))
    let upper (y: float) (mean: float) (logSd: float) = Normal.upperTail ((y - mean) / exp logSd)
    if n = 3.0 then
        Math.Clamp(6.0 / Math.PI * asin (sqrt w) - 2.0, 0.0, 1.0)
    elif n <= 11.0 then
        upper
            -(log (max 1e-300 (0.459 * n - 2.273 - logGap)))
            (polynomial n [ 0.544; -0.39978; 0.025054; -0.0006714 ])
            (polynomial n [ 1.3822; -0.77857; 0.062767; -0.0020322 ])
    else
        upper
            logGap
            (polynomial (log n) [ -1.5861; -0.31082; -0.083751; 0.0038915 ])
            (polynomial (log n) [ -0.4803; -0.082676; 0.0030302 ])

/// None for fewer than 3 values or more than 5,000, and for values that are all alike.
let p (values: float[]) : float option =
    let n = values.Length
    let sorted = if n <= mostValues then Array.sort values else [||]
    if sorted.Length < 3 || sorted[0] = sorted[n - 1] then
        None
    else
        let scaled = sorted |> Array.map (fun value -> (value - sorted[0]) / (sorted[n - 1] - sorted[0]))
        let gaps = Array.init (n / 2) (fun i -> scaled[n - 1 - i] - scaled[i])
        let slope = Linear.dot gaps (if n = 3 then [| sqrt 0.5 |] else weights n)
        Some(tail (float n) (min 1.0 (slope * slope / (GroupSummary.ofValues scaled).SumOfSquares)))
