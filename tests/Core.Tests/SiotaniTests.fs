module Core.Tests.SiotaniTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private siotani alpha family design = criticalOf (atAlpha alpha) Procedure.siotani family design

[<Tests>]
let anyFamily =
    testList
        "Siotani's value for any family"
        [ everyLine "papers/hochberg1975-pairwise" (fun line ->
              let found = siotani line["alpha"] Family.pairwise (balanced (line.Int "k") line["nu"])
              within 1e-6 line["siotani"] found.Value line
              Expect.isAscending [ defaultArg found.LowerBound 0.0; line["exact"]; found.UpperBound.Value ] "bracket")
          testCase "a basis, listed row by row, gives the paper's value" (fun () ->
              for line in table "papers/hochberg1975-tableA1" |> List.filter (fun line -> line["k"] = 6.0) do
                  let found = siotani line["alpha"] (Family.basis (basisOf "1:1,1:2")) (balanced 6 line["nu"])
                  within 1e-6 line["recomputed"] found.Value line)
          testCase "for two rows the second-order value is exact, and repeats count once" (fun () ->
              let found = siotani 0.05 (Family.control "g1" |> Family.withText [ "2*g1 - 2*g2" ]) (sized [ 6; 4; 9 ])
              within
                  1e-8
                  (Dunnett.upperQuantile Alternative.TwoSided 6.0 [ 4.0; 9.0 ] 16.0 0.05)
                  found.LowerBound.Value
                  ""
              within 1e-10 (StudentT.upperQuantile 16.0 0.0125) found.UpperBound.Value "Bonferroni")
          testCase "independent rows with known sigma have closed forms" (fun () ->
              let found = siotani 0.05 Family.polynomial (balanced 6 infinity)
              within 1e-9 (Normal.upperQuantile ((0.05 + 10.0 * 0.01 * 0.01) / 10.0)) found.Value "Siotani"
              within 1e-9 (Normal.upperQuantile ((5.0 - sqrt 23.0) / 40.0)) found.LowerBound.Value "5p - 10p² = α")
          testCase "the grid of angles agrees with the sum over every pair" (fun () ->
              let sizes = [| 3; 4; 6; 7; 9; 12; 15; 19; 22; 30 |]
              let pairs =
                  [| for i in 0..9 do
                         for j in 0 .. i - 1 -> i, j |]
              let shared (a: int) (b: int) = if a = b then 1.0 / float sizes[a] else 0.0
              let covariance (a, b) (c, d) = shared a c + shared b d - shared a d - shared b c
              let point = StudentT.upperQuantile 117.0 (0.025 / 45.0)
              let delta =
                  List.sum
                      [ for i, x in Array.indexed pairs do
                            for y in Array.take i pairs ->
                                BivariateT.jointExceedance
                                    117.0
                                    (covariance x y / sqrt (covariance x x * covariance y y))
                                    point ]
              within
                  1e-6
                  (StudentT.upperQuantile 117.0 ((0.05 + delta) / 90.0))
                  (siotani 0.05 Family.pairwise (sized sizes)).Value
                  "")
          testCase "the intermediate procedure takes it for unequal sizes" (fun () ->
              let basis, design = basisOf "1:1,1:2", sized [ 4; 6; 8; 5 ]
              let procedure = Procedure.intermediateWith basis CalibrationKind.Siotani DecompositionKind.Optimal
              let found = criticalOf Options.defaults procedure Family.pairwise design
              within 1e-10 (siotani 0.05 (Family.basis basis) design).Value found.Value "the same family")
          testCase "it is two-sided" (fun () ->
              criticalWith
                  { Options.defaults with Alternative = Alternative.Less }
                  Procedure.siotani
                  Family.pairwise
                  (balanced 4 9.0)
              |> refused "not-applicable" "one-sided") ]
