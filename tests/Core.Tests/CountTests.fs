/// Binomial and count models, against closed forms and R's glm.
module Core.Tests.CountTests

open System.IO
open Expecto
open Inference
open Inference.Core

let private rowsOf (fit: Result<Fit, InferenceError>) =
    (fit |> Result.bind (Compare.run Procedure.bonferroni Family.pairwise) |> orFail)
let private arms = [ "a", 12L, 80L; "b", 30L, 95L; "c", 9L, 20L ]

let private fitAs (model: ResponseModel) (rows: (string * float * float) list) =
    LinearModel.ofColumnsAs
        model
        "y ~ g"
        [ "g", Variable.Factor [ for level, _, _ in rows -> level ]
          "y", Variable.Numeric [ for _, y, _ in rows -> y ]
          "n", Variable.Numeric [ for _, _, n in rows -> n ] ]

let private classical = ResponseModel.withFixedDispersion >> ResponseModel.withWaldLimits
let private ofTrials = ResponseModel.outOf "n" ResponseModel.binomial
let private counts = [ "a", 3.0, 2.0; "a", 9.0, 1.0; "b", 14.0, 4.0; "b", 2.0, 2.5; "b", 24.0, 3.5 ]

let private sloped (model: ResponseModel) (events: float list) =
    LinearModel.ofColumnsAs
        model
        "y ~ g + x"
        [ "g", Variable.Factor [ for i in 0..9 -> if i % 2 = 0 then "a" else "b" ]
          "x", Variable.Numeric [ 1.0 .. 10.0 ]
          "y", Variable.Numeric events ]

let private closedForms =
    [ testCase "a saturated binomial model gives Woolf's odds ratios and the G test" (fun () ->
          let fit = LinearModel.ofProportions arms
          let result = rowsOf fit
          relative 1e-10 (30.0 * 68.0 / (65.0 * 12.0)) result.Rows.Head.Ratio.Estimate.Value "odds ratio"
          relative
              1e-9
              (sqrt (1.0 / 12.0 + 1.0 / 68.0 + 1.0 / 30.0 + 1.0 / 65.0))
              result.Rows.Head.StandardError.Value
              "se"
          relative 1e-10 0.45 result.Means[2].Back.Estimate.Value "proportion"
          let part (seen: int64) (trials: int64) (share: float) =
              2.0 * float seen * log (float seen / float trials / share)
          let g = arms |> List.sumBy (fun (_, y, n) -> part y n (51.0 / 195.0) + part (n - y) n (144.0 / 195.0))
          relative 1e-9 g (fit |> Result.bind Anova.run |> orFail).Rows.Head.Statistic.Value "deviance")

      testCase "on the response scale, proportions have Wald's differences and limits within 0 and 1" (fun () ->
          let result = fitAs (ResponseModel.onResponseScale ofTrials) [ "a", 19.0, 20.0; "b", 10.0, 25.0 ] |> rowsOf
          relative 1e-10 -0.55 result.Rows.Head.Estimate.Value "difference"
          relative 1e-9 (sqrt (0.95 * 0.05 / 20.0 + 0.4 * 0.6 / 25.0)) result.Rows.Head.StandardError.Value "se"
          Expect.isLessThan result.Means.Head.Upper.Value 1.0 "a proportion")

      testCase "Poisson rates are totals over exposures, and a dispersion is Pearson's" (fun () ->
          let perUnit = ResponseModel.per "n" ResponseModel.poisson
          let plain, scaled =
              rowsOf (fitAs (classical perUnit) counts),
              rowsOf (fitAs (ResponseModel.withEstimatedDispersion perUnit) counts)
          within 1e-10 1.0 plain.Rows.Head.Ratio.Estimate.Value "both rates are 4"
          relative 1e-9 (sqrt (1.0 / 12.0 + 1.0 / 40.0)) plain.Rows.Head.StandardError.Value "se"
          let dispersion = (counts |> List.sumBy (fun (_, y, n) -> (y - 4.0 * n) ** 2.0 / (4.0 * n))) / 3.0
          relative
              1e-9
              (sqrt (dispersion * (1.0 / 12.0 + 1.0 / 40.0)))
              scaled.Rows.Head.StandardError.Value
              "scaled se"
          Expect.equal scaled.Rows.Head.Df (present 3.0) "df"
          Expect.exists plain.Report.Warnings _.Contains("overdispersed") "a warning"
          Expect.isEmpty
              (scaled.Report.Warnings |> Array.filter _.Contains("overdispersed"))
              "none once it is estimated")

      testCase "Firth's penalty adds half an event and half a failure to each group" (fun () ->
          let result = fitAs (ResponseModel.withFirth ofTrials) [ "a", 0.0, 20.0; "b", 6.0, 25.0 ] |> rowsOf
          relative 1e-8 (6.5 / 19.5 / (0.5 / 20.5)) result.Rows.Head.Ratio.Estimate.Value "odds ratio")

      forSeeds "grouped and ungrouped binomial data agree" 15 (fun random ->
          let cells =
              [ for g in 1..3 do
                    for x in 1..3 -> $"g{g}", float x, 1 + random.Uniform.Next 6, 8 + random.Uniform.Next 4 ]
          let fit (model: ResponseModel) (rows: (string * float * int * int) list) =
              LinearModel.ofColumnsAs
                  model
                  "y ~ g + x"
                  [ "g", Variable.Factor [ for g, _, _, _ in rows -> g ]
                    "x", Variable.Numeric [ for _, x, _, _ in rows -> x ]
                    "y", Variable.Numeric [ for _, _, y, _ in rows -> float y ]
                    "n", Variable.Numeric [ for _, _, _, n in rows -> float n ] ]
          let grouped = fit (ResponseModel.withFixedDispersion ofTrials) cells
          let single =
              fit
                  ResponseModel.binomial
                  [ for g, x, y, n in cells do
                        for i in 1..n -> g, x, (if i <= y then 1 else 0), 1 ]
          for a, b in List.zip (rowsOf grouped).Rows (rowsOf single).Rows do
              within 1e-8 a.Lower.Value b.Lower.Value a
          let deviances = Result.bind Anova.run >> orFail >> statistics
          List.iter2 (fun a b -> within 1e-8 a b "deviance") (deviances grouped) (deviances single)) ]

let private peers =
    [ testCase "a logistic model with a covariate agrees with R's glm and drop1" (fun () ->
          let table = sloped ResponseModel.binomial [ 0; 0; 1; 0; 0; 1; 0; 1; 1; 1 ] |> Result.bind Anova.run |> orFail
          relative 1e-8 0.700167350718 table.Coefficients[1].Estimate.Value "b"
          relative 1e-6 0.344662382795 table.Coefficients[2].StandardError.Value "se of x"
          List.iter2 (fun a b -> within 1e-8 a b "deviance") [ 0.195292592; 3.772365965 ] (statistics table))

      testCase "the negative binomial agrees with R's glm.nb" (fun () ->
          let lines = readCsv (Path.Combine(root, "examples", "sprays.csv"))
          let row =
              fitAs
                  (classical ResponseModel.negativeBinomial)
                  [ for line in lines -> line.Text "spray", line["count"], 1.0 ]
              |> rowsOf
              |> rowOf "C - A"
          relative 1e-9 -1.94017947435 row.Estimate.Value "estimate"
          relative 1e-6 0.227328899553 row.StandardError.Value "se") ]

let private faults =
    [ testCase "under Wald's limits a level with no events is undefined, and the other rows stand" (fun () ->
          let result =
              fitAs (classical ofTrials) [ for arm, y, n in ("none", 0L, 40L) :: arms -> arm, float y, float n ]
              |> rowsOf
          Expect.equal (rowOf "a - none" result).Decision Decision.Undefined "no finite estimate"
          relative 1e-9 (log (30.0 * 68.0 / (65.0 * 12.0))) (rowOf "b - a" result).Estimate.Value "the others"
          Expect.exists result.Report.Warnings _.Contains("Firth") "the remedy")

      testCase "separation by a covariate is detected, and Firth's penalty fits it" (fun () ->
          let events = [ for x in 1..10 -> if x > 5 then 1.0 else 0.0 ]
          sloped (classical ResponseModel.binomial) events |> refused "invalid-data" "separate"
          Expect.isTrue
              (sloped (ResponseModel.withFirth ResponseModel.binomial) events |> rowsOf).Rows.Head.Upper.HasValue
              "finite")

      testCase "a value that is no count names its row and column" (fun () ->
          let second (model: ResponseModel) (y: float) (n: float) = fitAs model [ "a", 1.0, 5.0; "b", y, n ]
          second ResponseModel.poisson -1.0 5.0 |> refused "invalid-data" "Row 2, column 'y': -1 is negative"
          second ResponseModel.poisson 1.5 5.0 |> refused "invalid-data" "not a whole number"
          second ofTrials 6.0 5.0 |> refused "invalid-data" "more events than the 5 trials"
          second ResponseModel.binomial 2.0 5.0 |> refused "invalid-data" "neither 0 nor 1"
          second (ResponseModel.per "n" ResponseModel.poisson) 1.0 0.0 |> refused "invalid-data" "Row 2, column 'n'"
          LinearModel.ofColumnsAs
              (ResponseModel.withEvent "yes" ResponseModel.binomial)
              "y ~ g"
              [ "g", Variable.Factor [ "a"; "a"; "b" ]; "y", Variable.Factor [ "no"; "yes"; "maybe" ] ]
          |> refused "invalid-data" "Row 3, column 'y': 'maybe' is a third level")

      testCase "a covariance over repeated measures is refused" (fun () ->
          Formula.parse "y ~ g + us(g|block)"
          |> Result.bind (Formula.withResponse ResponseModel.poisson)
          |> refused "invalid-request" "name the subjects alone") ]

[<Tests>]
let tests = testList "proportions and counts" (closedForms @ peers @ faults)
