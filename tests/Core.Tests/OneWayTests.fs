/// One-way layouts from summaries and estimates, and with unequal variances.
module Core.Tests.OneWayTests

open Expecto
open Inference
open Inference.Core

let private rowsOf procedure family fit = (Compare.run procedure family fit |> orFail).Rows

[<Tests>]
let tests =
    testList
        "one-way layouts"
        [ testCase "estimates under a restriction give the one-way results" (fun () ->
              let covariance =
                  Array.init 3 (fun i ->
                      Array.init 3 (fun j -> 535.6 / 270.0 * ((if i = j then 1.0 else 0.0) - 1.0 / 3.0)))
              let fit =
                  Fit.ofEstimates
                      [ "fast"; "normal"; "slow" ]
                      [ for mean in [ 21.2; 27.4; 21.8 ] -> mean - 70.4 / 3.0 ]
                      covariance
                      27.0
                  |> orFail
              for procedure in [ Procedure.scheffe; Procedure.tukey ] do
                  List.iter2
                      (fun (a: ComparisonRow) (b: ComparisonRow) -> within 1e-10 a.Lower.Value b.Lower.Value procedure)
                      (rowsOf procedure Family.pairwise memory.Value)
                      (rowsOf procedure Family.pairwise fit))
          testCase "summaries merge and keep their digits under a large offset" (fun () ->
              let part values = GroupSummary.ofValues [ for x in values -> 4e15 + x ]
              let fit =
                  OneWay.ofSummaries [ "a", part [ 1.0; 2.0 ]; "b", part [ 4.0; 4.5; 7.0 ]; "a", part [ 4.0 ] ]
                  |> orFail
              relative
                  1e-14
                  (15.5 / 3.0 - 7.0 / 3.0)
                  (rowsOf Procedure.none Family.pairwise fit).Head.Estimate.Value
                  "difference"
              relative 1e-14 (14.0 / 3.0 + 31.0 / 6.0) (Anova.run fit |> orFail).Rows[1].SumOfSquares.Value "within")
          testCase "one-sided Šidák claims no guarantee under negative correlation" (fun () ->
              let guarantee family =
                  (Compare.runWith
                      { Options.defaults with Alternative = Alternative.Less }
                      Procedure.sidak
                      family
                      (orFail (Fit.withLevels [ "slow"; "normal"; "fast" ] memory.Value))
                   |> orFail)
                      .Guarantee
              Expect.equal
                  (guarantee (Family.control "fast"), guarantee Family.successive)
                  (Guarantee.Conservative, Guarantee.Approximate)
                  "guarantees")
          testCase "unequal variances: Welch-Satterthwaite rows, and a warning on pooling" (fun () ->
              let fit = OneWay.ofMoments [ "a", 4, 0.0, 6.0; "b", 20, 1.0, 1.0; "c", 25, 2.0, 2.0 ] |> orFail
              let result = Compare.run Procedure.gamesHowell (Family.ofText [ "a - (b + c)/2" ]) fit |> orFail
              relative
                  1e-12
                  (9.0525 ** 2.0 / (81.0 / 3.0 + 0.0125 ** 2.0 / 19.0 + 0.04 ** 2.0 / 24.0))
                  result.Rows.Head.Df.Value
                  "df"
              Expect.equal result.Guarantee Guarantee.Approximate "guarantee"
              Expect.stringContains
                  (Compare.run Procedure.tukey Family.pairwise fit |> orFail).Report.Warnings[0]
                  "Fit.withUnequalVariances"
                  "warning"
              Expect.isEmpty memory.Value.Report.Warnings "no warning for like spreads")
          testCase "Brown-Forsythe is the ANOVA of distances from the medians" (fun () ->
              // Distances 1, 0, 1 and 4, 0, 6: between 32/3, within 58/3 on 4 df.
              relative
                  1e-12
                  (32.0 * 4.0 / 58.0)
                  (OneWay.ofGroups [ "a", [ 1.0; 2.0; 3.0 ]; "b", [ 1.0; 5.0; 11.0 ] ]
                   |> Result.bind Anova.run
                   |> orFail)
                      .EqualVariances.Value.F
                  "F") ]
