/// The score test of a combination of independent proportions or rates (Miettinen and Nurminen 1985). Under a
/// constraint with the multiplier λ, a level with the weight c has the p that solves y − np = λ c p(1 − p).
module internal Inference.Core.Generalised.MeanScore

open Inference.Core
open Inference.Numerics

/// One level's weight in the combination, its proportion or rate, and its trials or exposure.
type Part = { Weight: float; Mean: float; Size: float }

let private constrained (lambda: float) (part: Part) : float =
    let pull, events = lambda * part.Weight, part.Mean * part.Size
    let sum = part.Size + pull
    let root = sqrt (max 0.0 (sum * sum - 4.0 * pull * events))
    min 1.0 (if sum > 0.0 then 2.0 * events / (sum + root) else (sum - root) / (2.0 * pull))

let private ofProportions (parts: Part[]) (spread: float) : (float -> float) * (float -> float) =
    let estimate, unit =
        parts |> Array.sumBy (fun part -> part.Weight * part.Mean),
        parts |> Array.map (fun part -> part.Size / abs part.Weight) |> Array.min
    // The combination and its statistic, along the path of the constrained estimates.
    let path (position: float) =
        let mutable value, variance = 0.0, 0.0
        for part in parts do
            let p = constrained (unit * sinh position) part
            value <- value + part.Weight * p
            variance <- variance + part.Weight * part.Weight * p * (1.0 - p) / part.Size
        value, variance
    let statistic (value: float) (variance: float) =
        if value = estimate then
            0.0
        else
            System.Math.Clamp((estimate - value) / (spread * sqrt variance), -1e6, 1e6)
    let solve (gap: float -> float) = System.Math.Clamp(Roots.ofDecreasing 1e-15 25.0 0.0 0.5 gap, -25.0, 25.0)
    let scale = abs (fst (path 1.1) - fst (path -1.1)) + 1e-300
    let at (value: float) =
        statistic value (snd (path (solve (fun position -> 1e3 * (fst (path position) - value) / scale))))
    let where (z: float) =
        match solve (fun position -> z - (path position ||> statistic)) with
        | position when abs position = 25.0 -> estimate
        | position -> fst (path position)
    at, where

/// `spread` multiplies the standard error. A rate is taken as a proportion of very many trials.
let test (isBinomial: bool) (parts: Part[]) (spread: float) (se: float) : InvertedTest =
    let trials =
        if isBinomial then
            1.0
        else
            1e7 * (parts |> Array.map (fun part -> part.Mean + 10.0 / part.Size) |> Array.max)
    let at, where =
        ofProportions
            [| for part in parts -> { part with Mean = part.Mean / trials; Size = part.Size * trials } |]
            spread
    let estimate = parts |> Array.sumBy (fun part -> part.Weight * part.Mean)
    InvertedTest.Create(
        estimate,
        (if se > 0.0 then se else nan),
        (fun value -> at (value / trials)),
        (fun z -> trials * where z)
    )
