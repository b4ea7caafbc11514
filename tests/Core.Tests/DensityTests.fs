module Core.Tests.DensityTests

open System
open Expecto
open MathNet.Numerics.Integration
open Inference
open Inference.Core
open Inference.Distributions

/// On the scale of log x, or of asinh x where the interval holds 0, so that heavy tails are smooth.
let private integral (density: float -> float) (low: float) (high: float) =
    if low > 0.0 then
        GaussLegendreRule.Integrate((fun y -> density (exp y) * exp y), log low, log high, 64)
    else
        GaussLegendreRule.Integrate((fun y -> density (sinh y) * cosh y), Math.Asinh low, Math.Asinh high, 64)

/// Between quantiles in the body and in both tails, the density integrates to the probability.
let private agrees (name: string) (tolerance: float) density cdf quantile upperQuantile =
    testCase name (fun () ->
        for p in [ 1e-12; 1e-4; 0.3; 0.9 ] do
            relative tolerance p (cdf (quantile p)) ("cdf of quantile", p)
        for low, high, mass in
            [ quantile 1e-12, quantile 1e-9, 1e-9 - 1e-12
              quantile 1e-3, quantile 0.2, 0.199
              quantile 0.2, upperQuantile 0.1, 0.7
              upperQuantile 1e-9, upperQuantile 1e-12, 1e-9 - 1e-12 ] do
            relative tolerance mass (integral density low high) (low, high))

let private ofLaw (name: string) (law: MaxTDistribution) =
    agrees name 1e-9 law.Density law.Cdf law.Quantile law.UpperQuantile

let private equicorrelated (m: int) (rho: float) =
    Array.init m (fun i -> Array.init m (fun j -> if i = j then 1.0 else rho))

/// The correlations of all pairs of k equal means, which hide that the law is the range's.
let private ofPairs (k: int) =
    let pairs =
        [| for i in 0 .. k - 1 do
               for j in 0 .. i - 1 -> i, j |]
    let same (a: int) (b: int) = if a = b then 0.5 else 0.0
    pairs
    |> Array.map (fun (a, b) -> pairs |> Array.map (fun (c, d) -> same a c + same b d - same a d - same b c))

[<Tests>]
let densities =
    testList
        "densities"
        [ agrees "normal" 1e-11 Normal.density Normal.cdf Normal.quantile Normal.upperQuantile
          for df in [ 1.0; 2.5; 30.0; 1e6; infinity ] do
              let inline at f = f df
              agrees
                  $"t {df}"
                  1e-11
                  (at StudentT.density)
                  (at StudentT.cdf)
                  (at StudentT.quantile)
                  (at StudentT.upperQuantile)
              if df < infinity then
                  agrees
                      $"chi {df}"
                      1e-11
                      (at ChiSquared.density)
                      (at ChiSquared.cdf)
                      (at ChiSquared.quantile)
                      (at ChiSquared.upperQuantile)
              for df1 in [ 1.0; 7.0 ] do
                  let inline at f = f df1 df
                  agrees
                      $"F {df1} {df}"
                      1e-11
                      (at FisherF.density)
                      (at FisherF.cdf)
                      (at FisherF.quantile)
                      (at FisherF.upperQuantile)
              for ncp in [ 0.5; 20.0 ] do
                  let inline at f = f 3.0 df ncp
                  agrees
                      $"noncentral F {df} {ncp}"
                      1e-10
                      (at NoncentralF.density)
                      (at NoncentralF.cdf)
                      (at NoncentralF.quantile)
                      (at NoncentralF.upperQuantile)
              for ncp in [ -1.5; 4.0 ] do
                  let inline at f = f df ncp
                  agrees
                      $"noncentral t {df} {ncp}"
                      1e-10
                      (at NoncentralT.density)
                      (at NoncentralT.cdf)
                      (at NoncentralT.quantile)
                      (at NoncentralT.upperQuantile)
              for k in [ 2; 3; 10; 200 ] do
                  let inline at f = f k df
                  agrees
                      $"range {k} {df}"
                      1e-11
                      (at StudentizedRange.density)
                      (at StudentizedRange.cdf)
                      (at StudentizedRange.quantile)
                      (at StudentizedRange.upperQuantile)
              for side in [ Alternative.TwoSided; Alternative.Greater ] do
                  let inline at f = f side 8.0 (Seq.ofList [ 4.0; 4.0; 20.0 ]) df
                  agrees
                      $"Dunnett {side.Name} {df}"
                      1e-9
                      (at Dunnett.density)
                      (at Dunnett.cdf)
                      (at Dunnett.quantile)
                      (at Dunnett.upperQuantile)
          testCase "closed forms, and the ends of the support" (fun () ->
              for expected, actual in
                  [ 1.0 / (5.0 * Math.PI), StudentT.density 1.0 2.0
                    1.0 / Math.PI, NoncentralT.density 1.0 0.0 0.0
                    0.5 * exp -1.5, ChiSquared.density 2.0 3.0
                    0.5, ChiSquared.density 2.0 0.0
                    infinity, ChiSquared.density 1.0 0.0
                    1.0 / 16.0, FisherF.density 2.0 2.0 3.0
                    exp -1.5, NoncentralF.density 2.0 9.0 3.0 0.0
                    0.0, StudentizedRange.density 3 5.0 0.0
                    1.0 / Math.PI, Dunnett.density Alternative.Greater 1.0 [ 1.0 ] 1.0 0.0
                    Normal.density 1.0 * Normal.density 0.5 / 0.8, BivariateT.density infinity 0.6 1.0 1.0
                    1.0 / (2.0 * Math.PI * 27.0), BivariateT.density 1.0 0.0 2.0 2.0 ] do
                  relative 1e-12 expected actual expected)
          testCase "no argument gives NaN" (fun () ->
              for df in [ 0.1; 3.0; 1e12; infinity ] do
                  for x in [ -infinity; -1e300; -50.0; -1e-300; 0.0; 1e-300; 1e-20; 50.0; 1e160; 1e300; infinity ] do
                      [ StudentT.density df x
                        ChiSquared.density df x
                        FisherF.density df 4.0 x
                        FisherF.density 4.0 df x
                        NoncentralT.density df 2.0 x
                        NoncentralF.density 3.0 df 2.0 x
                        StudentizedRange.density 5 df x
                        BivariateT.density df 0.0 x x
                        for side in [ Alternative.TwoSided; Alternative.Greater ] do
                            Dunnett.density side 2.0 [ 1.0; 3.0 ] df x
                            Dunnett.cdf side 2.0 [ 1.0; 3.0 ] df x ]
                      |> List.iteri (fun i value -> Expect.isTrue (value >= 0.0) $"law {i} on {df} df at {x}: {value}")) ]

[<Tests>]
let maxT =
    testList
        "the max-t distribution"
        [ ofLaw "one variable" (MaxTDistribution([| [| 1.0 |] |], 7.0, true))
          ofLaw "pairs" (MaxTDistribution(Family.pairwise, balanced 4 12.0, true))
          ofLaw "equal correlations" (MaxTDistribution(equicorrelated 4 0.3, 12.0, false))
          testCase "orthant probabilities" (fun () ->
              within 1e-9 0.2 (MaxTDistribution(equicorrelated 4 0.5, 9.0, false).Cdf 0.0) "1/(m + 1)"
              let law = MaxTDistribution(equicorrelated 3 -0.3, 9.0, false)
              within (law.TailError 0.0) (0.125 + 3.0 * asin -0.3 / (4.0 * Math.PI)) (law.Cdf 0.0) "Sheppard")
          testCase "a sampled law is within its stated error of the range" (fun () ->
              for k, df in [ 3, 5.0; 5, 20.0; 8, infinity ] do
                  let law, root = MaxTDistribution(ofPairs k, df, true), sqrt 2.0
                  Expect.isTrue law.IsSampled "sampled"
                  for c in 0.25..0.25..5.0 do
                      within (law.TailError c) (StudentizedRange.upperTail k df (root * c)) (law.UpperTail c) (k, c)
                      within 5e-4 (root * StudentizedRange.density k df (root * c)) (law.Density c) ("density", k, c)
                  for alpha in [ 0.9; 0.05; 1e-4 ] do
                      let exact = StudentizedRange.upperQuantile k df alpha / root
                      within (law.UpperQuantileError alpha) exact (law.UpperQuantile alpha) (k, alpha)
                  within 1e-4 (law.Cdf 3.0 - law.Cdf 1.0) (integral law.Density 1.0 3.0) "integral")
          testCase "a matrix that is no correlation matrix is refused" (fun () ->
              for matrix in
                  [ equicorrelated 3 -0.9; [| [| 2.0 |] |]; [| [| 1.0; 0.0 |] |]; equicorrelated 2 nan; [||] ] do
                  Expect.throwsT<Inference.InferenceException>
                      (fun () -> MaxTDistribution(matrix, 5.0, true) |> ignore)
                      "refused") ]
