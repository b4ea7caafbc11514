namespace Inference.Core

open System
open Inference.Distributions
open Inference.Numerics

/// Siotani's second-order Bonferroni value for equal sizes (Hochberg and Rodríguez 1975, section 2.2).
[<RequireQualifiedAccess>]
module Siotani =
    /// Every way in which a K:L comparison can overlap a fixed I:J one: their inner product, and the count.
    let private overlaps (k: int) (i: int, j: int) (p: int, q: int) : (float * float) list =
        let rest, choose = k - i - j, Special.choose
        [ for a in 0 .. min i p do
              for b in 0 .. min (i - a) q do
                  for c in 0 .. min j (p - a) do
                      for d in 0 .. min (j - c) (q - b) do
                          let count =
                              choose i a
                              * choose (i - a) b
                              * choose j c
                              * choose (j - c) d
                              * choose rest (p - a - c)
                              * choose (rest - (p - a - c)) (q - b - d)
                          float (a * j * q - b * j * p - c * i * q + d * i * p)
                          / (float i * float j * float p * float q),
                          count ]

    /// The number of pairs of comparisons at each absolute correlation, in increasing order, for k equal groups.
    let correlationCounts (k: int) (basis: Basis) : (float * float) list =
        let order (i: int, j: int) = 1.0 / float i + 1.0 / float j
        let symmetry (i: int, j: int) = if i = j then 2.0 else 1.0
        [ for (i, j) as first in basis.Types do
              let firsts = Special.choose k i * Special.choose (k - i) j / symmetry first
              for second in basis.Types do
                  for inner, count in overlaps k first second do
                      abs inner / sqrt (order first * order second), firsts * count / symmetry second / 2.0 ]
        |> List.filter (fun (correlation, count) -> count > 0.0 && correlation < 1.0 - 1e-12)
        |> List.groupBy (fun (correlation, _) -> Math.Round(correlation, 11))
        |> List.map (fun (_, alike) -> fst alike.Head, List.sumBy snd alike)
        |> List.sort

    let internal law (options: Options) (k: int) (df: float) (basis: Basis) : Law =
        let members, counts = Basis.count k basis, correlationCounts k basis
        // Each comparison's level once δ of eq. 2.4 is added, at a Bonferroni point (eq. 2.5).
        let raisedLevel (point: float) =
            StudentT.sidedTail true df point
            + (counts |> List.sumBy (fun (rho, count) -> count * BivariateT.jointExceedance df rho point)) / members
        let critical () =
            match raisedLevel (StudentT.sidedQuantile true df (options.Alpha / members)) with
            | level when level <= options.Alpha * (1.0 + 1e-9) -> StudentT.sidedQuantile true df level
            | _ ->
                refuse (
                    InferenceError.NotApplicable(
                        "intermediate",
                        "Siotani's value falls below the unadjusted t here.",
                        "Use the exact calibration."
                    )
                )
        let tail (t: float) =
            match StudentT.sidedTail true df t with
            | own when own < 1e-290 -> members * own
            | _ when t <= 0.0 -> 1.0
            | own ->
                members
                * StudentT.sidedTail
                    true
                    df
                    (exp (Roots.ofDecreasing 1e-11 700.0 (log t) 0.1 (fun y -> log (raisedLevel (exp y) / own))))
        let fitted = Law.fitted 1e-8 (tail >> PValue.Of)
        Law.closedForm critical (fun t -> min 1.0 (fitted t).Value)
