/// Simulation and calibration on a fit, where the right answer is known.
module Core.Tests.CalibrationTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions
open Inference.Numerics

let private calibrated (runs: int) (procedure: Procedure) = Procedure.calibratedWith (Some runs) 1 procedure |> orFail
let private simulated runs procedure family fit =
    Simulate.ofComparison Options.defaults (Some runs) 1 procedure family fit |> orFail
let private keeps (level: float) (result: Simulation) (context: obj) =
    within (3.5 * result.StandardError) level result.Coverage context
let private ofSizes (sizes: int list) =
    OneWay.ofMoments [ for i, n in List.indexed sizes -> $"g{i}", n, 0.3 * float i, 1.0 ] |> orFail

/// Three levels in complete blocks that differ widely.
let private inBlocks (model: ResponseModel) (formula: string) (blocks: int) =
    let random, rows =
        Normals 5,
        [ for block in 1..blocks do
              for g in 1..3 -> g, block ]
    LinearModel.ofColumnsAs
        model
        formula
        [ "g", Variable.Factor [ for g, _ in rows -> $"g{g}" ]
          "block", Variable.Factor [ for _, block in rows -> $"b{block}" ]
          "y", Variable.Numeric [ for _, block in rows -> 20.0 * float block + random.Next() ] ]
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

let private exact =
    [ testCase "an exact method has its nominal level, counting every contrast that it claims" (fun () ->
          let one = Family.ofText [ "g0 - (g1 + g2)/2" ]
          for procedure, family in
              [ Procedure.tukey, one
                Procedure.scheffe, one
                Procedure.tukeyScheffe, one
                Procedure.modifiedScheffe, one
                Procedure.intermediate (basisOf "1:1,2:2"), one
                Procedure.dunnett, Family.unspecified ] do
              keeps 0.95 (simulated 20_000 procedure family (ofSizes [ 4; 4; 4; 4; 4 ])) procedure
          keeps 0.95 (simulated 20_000 Procedure.bonferroni one (ofSizes [ 4; 4; 4 ])) "one listed row")

      testCase "calibration returns the exact critical value, within its stated error" (fun () ->
          let less = { Options.defaults with Alternative = Alternative.Less }
          for procedure, options in
              [ Procedure.tukey, Options.defaults; Procedure.scheffe, Options.atLevel 0.9; Procedure.dunnett, less ] do
              let run (own: Procedure) =
                  Compare.runWith options own Family.unspecified (ofSizes [ 4; 4; 4; 4 ]) |> orFail
              let plain, own = run procedure, run (calibrated 40_000 procedure)
              within own.CriticalError.Value plain.Critical.Value own.Critical.Value procedure
              Expect.isLessThan own.CriticalError.Value 0.05 "a useful error"
              List.iter2
                  (fun (a: ComparisonRow) (b: ComparisonRow) -> within 0.01 a.P.Value b.P.Value a)
                  plain.Rows
                  own.Rows)

      testCase "mixed models that are classical analyses keep their level, and calibrate to their own value" (fun () ->
          let blocked = inBlocks ResponseModel.normal "y ~ g + (1|block)" 5
          keeps 0.95 (simulated 2_000 Procedure.tukey Family.pairwise blocked) "random blocks"
          let hotelling = inBlocks ResponseModel.normal "y ~ g + us(g|block)" 8
          let run (own: Procedure) = Compare.run own Family.pairwise hotelling |> orFail
          let own = run (calibrated 1_000 Procedure.scheffe)
          within
              own.CriticalError.Value
              (sqrt (2.0 * 7.0 / 6.0 * FisherF.upperQuantile 2.0 6.0 0.05))
              own.Critical.Value
              "T squared")

      testCase "large counts are normal" (fun () ->
          let fit =
              LinearModel.ofProportions [ for arm in [ "a"; "b"; "c" ] -> arm, 3_000_000L, 10_000_000L ] |> orFail
          keeps 0.95 (simulated 3_000 Procedure.tukey Family.pairwise fit) "binomial")

      testCase "permutations give the exact p of ranks" (fun () ->
          let apart =
              LinearModel.ofColumnsAs
                  ResponseModel.ranks
                  "y ~ g"
                  [ "g", Variable.Factor [ for i in 1..8 -> if i <= 4 then "a" else "b" ]
                    "y", Variable.Numeric [ 1.0 .. 8.0 ] ]
          let row =
              (apart |> Result.bind (Compare.run (calibrated 20_000 Procedure.steelDwass) Family.pairwise) |> orFail)
                  .Rows.Head
          sharesAgree (2.0 / 70.0) (int (20_000.0 * row.P.Value)) 20_000 "two of the 70 arrangements")

      testCase "drawn counts have their means and variances" (fun () ->
          let variates = Variates(1, 0)
          for mean, variance, draw in
              [ 3.0, 3.0, (fun () -> variates.Poisson 3.0)
                400.0, 400.0, (fun () -> variates.Poisson 400.0)
                10.0, 9.99, (fun () -> variates.Binomial(10_000.0, 0.001))
                70.0, 21.0, (fun () -> variates.Binomial(100.0, 0.7)) ] do
              let drawn = GroupSummary.ofValues [ for _ in 1..20_000 -> draw () ]
              within (4.0 * sqrt (variance / 20_000.0)) mean drawn.Mean "mean"
              relative 0.045 variance drawn.Variance.Value "variance") ]

let private approximate =
    [ testCase "Games-Howell on 10 groups of 3 is found short of its level, is warned of, and is restored" (fun () ->
          let fit = ofSizes (List.replicate 10 3)
          // From 1,500 data sets of an independent simulation, and so good to 0.024.
          within 0.024 0.896 (simulated 5_000 Procedure.gamesHowell Family.pairwise fit).Coverage "plain"
          Expect.isGreaterThan
              (simulated 400 (calibrated 199 Procedure.gamesHowell) Family.pairwise fit).Coverage
              0.935
              "calibrated"
          let warnings (procedure: Procedure) = (Compare.run procedure Family.pairwise fit |> orFail).Report.Warnings
          Expect.exists (warnings Procedure.gamesHowell) _.Contains("below its level") "a warning"
          Expect.isEmpty (warnings (calibrated 199 Procedure.gamesHowell)) "none once it is calibrated")

      testCase "a calibration is repeatable, reads back from its name, and can be cancelled" (fun () ->
          let fit, procedure = ofSizes [ 3; 9; 4 ], calibrated 2_000 Procedure.gamesHowell
          let rows (own: Procedure) = (Compare.run own Family.pairwise fit |> orFail).Rows
          Expect.equal (rows (Procedure.ofName (string procedure) |> orFail)) (rows procedure) "the same"
          Expect.notEqual
              (rows (Procedure.calibratedWith (Some 2_000) 2 Procedure.gamesHowell |> orFail))
              (rows procedure)
              "another seed"
          use source = new System.Threading.CancellationTokenSource()
          let stop =
              { new System.IProgress<float> with
                  member _.Report _ = source.Cancel() }
          Compare.runWith
              { Options.defaults with Cancellation = source.Token; Progress = Some stop }
              (calibrated 5_000_000 Procedure.gamesHowell)
              Family.pairwise
              fit
          |> refused "cancelled" "")

      testCase "what cannot be calibrated is refused by name" (fun () ->
          for procedure in [ Procedure.none; Procedure.holm; Procedure.tukeyScheffe ] do
              Procedure.calibrated procedure |> refused "not-applicable" "max-t"
          Compare.run (calibrated 150 Procedure.tukey) Family.pairwise (ofSizes [ 3; 3 ])
          |> refused "out-of-range" "from 199") ]

[<Tests>]
let tests = testList "calibration by simulation" (exact @ approximate)
