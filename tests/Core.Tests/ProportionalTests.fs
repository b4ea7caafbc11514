/// Grades by proportional odds, and times by Cox's model.
module Core.Tests.ProportionalTests

open Expecto
open Inference
open Inference.Core

let private fittedAs (model: ResponseModel) (formula: string) (rows: (string * float * float) list) =
    let groups, xs, ys = List.unzip3 rows
    LinearModel.ofColumnsAs
        model
        formula
        [ "g", Variable.Factor groups; "x", Variable.Numeric xs; "y", Variable.Numeric ys ]

let private graded = fittedAs ResponseModel.ordinal

let private logistic =
    fittedAs (ResponseModel.binomial |> ResponseModel.withWaldLimits |> ResponseModel.withFixedDispersion)

/// Each row is a group, a covariate, a time and a status.
let private timed (model: ResponseModel) (formula: string) (rows: (string * float * float * float) list) =
    LinearModel.ofColumnsAs
        model
        formula
        [ "g", Variable.Factor [ for g, _, _, _ in rows -> g ]
          "x", Variable.Numeric [ for _, x, _, _ in rows -> x ]
          "t", Variable.Numeric [ for _, _, t, _ in rows -> t ]
          "s", Variable.Numeric [ for _, _, _, s in rows -> s ] ]

let private cox = timed (ResponseModel.survival "s")
let private compared (fit: Result<Fit, InferenceError>) =
    fit |> Result.bind (Compare.run Procedure.auto Family.pairwise) |> orFail
let private firstRow fit = (fit |> Result.bind (Compare.run Procedure.none Family.pairwise) |> orFail).Rows.Head

let private details (fit: Result<Fit, InferenceError>) =
    match (orFail fit).State.Model.Details with
    | ModelDetails.Proportional found -> found
    | _ -> failtest "another model"

let private leukaemia =
    [ for line in readCsv (System.IO.Path.Combine(root, "examples", "leukaemia.csv")) ->
          line.Text "treatment", 0.0, line["weeks"], line["relapsed"] ]

let private exponential (random: Normals) = -log(1.0 - random.Uniform.NextDouble())

let private randomTimes (random: Normals) (groups: int) (size: int) (shapeOf: int -> float) =
    [ for g in 1..groups do
          for _ in 1..size do
              let time, censored = exponential random ** (1.0 / shapeOf g), 3.0 * exponential random
              $"g{g}", random.Next(), min time censored, (if time < censored then 1.0 else 0.0) ]

let private randomGrades (random: Normals) (groups: int) (size: int) (spreadOf: int -> float) =
    [ for g in 1..groups do
          for _ in 1..size do
              let latent = spreadOf g * log (exponential random / exponential random)
              $"g{g}", random.Next(), float ([ -1.2; 0.0; 1.2 ] |> List.filter (fun cut -> cut < latent)).Length ]

let private twoGrades (random: Normals) (groups: int) (size: int) =
    [ for g, x, y in randomGrades random groups size (fun _ -> 1.0) -> g, x, (if y + x > 1.5 then 1.0 else 0.0) ]

let private logRank (rows: (string * float * float * float) list) =
    let parts =
        [ for group, _, time, status in rows do
              if status = 1.0 then
                  let share =
                      rows
                      |> List.filter (fun (_, _, t, _) -> t >= time)
                      |> List.averageBy (fun (g, _, _, _) -> if g = "g2" then 1.0 else 0.0)
                  (if group = "g2" then 1.0 else 0.0) - share, share * (1.0 - share) ]
    List.sumBy fst parts / sqrt (List.sumBy snd parts)

let private shareOf (runs: int) (holds: unit -> bool) =
    Seq.init runs (fun _ -> holds ()) |> Seq.averageBy (fun held -> if held then 1.0 else 0.0)

/// The check rejects 5% of the data sets whose groups are alike, and most of those whose groups differ in shape.
let private hasSizeAndPower (fitOf: (int -> float) -> Result<Fit, InferenceError>) =
    let rejects shapeOf () = (details (fitOf shapeOf)).Proportionality.Value.Value < 0.05
    sharesAgree 0.05 (int (600.0 * shareOf 600 (rejects (fun _ -> 1.0)))) 600 "size"
    Expect.isGreaterThan (shareOf 50 (rejects (fun g -> float (g * g) / 2.0))) 0.9 "power"

[<Tests>]
let grades =
    testList
        "grades"
        [ forSeeds "two grades are the binomial model" 5 (fun random ->
              let rows = twoGrades random 3 25
              let binomial, ordinal = logistic "y ~ x * g" rows, graded "y ~ x * g" rows
              for expected, actual in List.zip (compared binomial).Means (compared ordinal).Means do
                  within 1e-6 expected.Estimate.Value actual.Estimate.Value "mean"
                  relative 1e-6 expected.StandardError.Value actual.StandardError.Value "se"
              for kind in [ SumsOfSquares.TypeI; SumsOfSquares.TypeII; SumsOfSquares.TypeIII ] do
                  let deviances fit =
                      fit
                      |> Result.bind (Anova.runWith { Anova.defaults with SumsOfSquares = kind })
                      |> orFail
                      |> statistics
                  List.iter2 (fun a b -> within 1e-6 a b kind) (deviances binomial) (deviances ordinal))

          testCase "rows that recur among more than are recognised all count" (fun () ->
              let once = twoGrades (Normals 6) 2 20_000
              let binomial = firstRow (logistic "y ~ x + g" once)
              let twice = firstRow (graded "y ~ x + g" (once @ once))
              within 1e-7 binomial.Estimate.Value twice.Estimate.Value "log odds ratio"
              relative 1e-6 (binomial.StandardError.Value / sqrt 2.0) twice.StandardError.Value "se")

          testCase "a level that is all in one end grade has the score test of a table" (fun () ->
              let row =
                  firstRow (
                      graded
                          "y ~ g"
                          [ for g, ones, size in [ "a", 4, 10; "b", 0, 12 ] do
                                for i in 1..size -> g, 0.0, (if i <= ones then 2.0 else 1.0) ]
                  )
              Expect.equal (row.Estimate.Value, row.Lower.Value) (-infinity, -infinity) "no finite estimate"
              relative 1e-6 -(0.4 / sqrt (4.0 / 22.0 * 18.0 / 22.0 * (0.1 + 1.0 / 12.0))) row.T.Value "Pearson's z")

          testCase "reversed grades give the reciprocal odds" (fun () ->
              let rows = randomGrades (Normals 3) 2 20 (fun _ -> 1.0)
              let up, down =
                  firstRow (graded "y ~ g + x" rows),
                  firstRow (graded "y ~ g + x" [ for g, x, y in rows -> g, 1e6 + x, -y ])
              within 1e-7 -up.Upper.Value down.Lower.Value "limit")

          testCase "small groups keep the level" (fun () ->
              let random = Normals 1
              let level =
                  shareOf 1500 (fun () ->
                      (compared (graded "y ~ g" (randomGrades random 4 8 (fun _ -> 1.0)))).Rows
                      |> List.forall (_.IsSignificant >> not))
              Expect.isGreaterThan level 0.935 "level")

          testCase "the check of proportional odds has its size, and finds unequal spreads" (fun () ->
              let random = Normals 2
              hasSizeAndPower (randomGrades random 2 100 >> graded "y ~ g"))

          testCase "pairs of grades, whose odds ratio is biased to its square, keep the level" (fun () ->
              let random = Normals 3
              let covers () =
                  let rows =
                      [ for block in 1..25 do
                            for g in 1..2 do
                                let latent = float g - 1.5 + log (exponential random / exponential random)
                                $"g{g}", $"b{block}", System.Math.Clamp(floor latent, -2.0, 1.0) ]
                  let groups, blocks, ys = List.unzip3 rows
                  let row =
                      LinearModel.ofColumnsAs
                          ResponseModel.ordinal
                          "y ~ g + b"
                          [ "g", Variable.Factor groups; "b", Variable.Factor blocks; "y", Variable.Numeric ys ]
                      |> Result.bind (LinearModel.means [ "g" ])
                      |> firstRow
                  row.Lower.Value < 1.0 && row.Upper.Value > 1.0
              Expect.isGreaterThan (shareOf 100 covers) 0.92 "the level")

          testCase "the shares are those of each level's rows" (fun () ->
              let fit =
                  graded
                      "y ~ g"
                      [ for g, y in [ "a", 1.0; "a", 2.0; "a", 2.0; "a", 2.0; "b", 1.0; "b", 2.0 ] -> g, 0.0, y ]
                  |> orFail
              Expect.equal (fit.GradeShares |> List.map _.Share) [ 0.25; 0.75; 0.5; 0.5 ] "shares")

          testCase "bad grades are refused" (fun () ->
              graded "y ~ g" [ "a", 0.0, 1.0; "b", 0.0, 1.5 ] |> refused "invalid-data" "Row 2, column 'y'"
              graded "y ~ g" [ "a", 0.0, 1.0; "b", 0.0, 1.0 ] |> refused "invalid-data" "the same grade"
              graded "y ~ g" [ for i in 1..101 -> $"g{i % 2}", 0.0, float i ] |> refused "limit-exceeded" "grades"
              graded "y ~ x + (1|g)" [ "a", 0.0, 1.0; "b", 1.0, 2.0 ] |> refused "invalid-request" "no random terms") ]

[<Tests>]
let times =
    testList
        "times to an event"
        [ testCase "the leukaemia trial has its published fit and medians" (fun () ->
              let fit = cox "t ~ g" leukaemia
              within 5e-5 -1.5721 (firstRow fit).Estimate.Value "log hazard ratio"
              within 5e-5 0.4124 (firstRow fit).StandardError.Value "se"
              within 5e-3 16.35 (statistics (Result.bind Anova.run fit |> orFail)).Head "likelihood ratio"
              let placebo, treated = (orFail fit).MedianTimes[0], (orFail fit).MedianTimes[1]
              Expect.equal
                  (List.map Option.ofNullable [ placebo.Median; placebo.Lower; placebo.Upper ])
                  [ Some 8.0; Some 4.0; Some 12.0 ]
                  "placebo"
              Expect.equal
                  (List.map Option.ofNullable [ treated.Median; treated.Lower; treated.Upper ])
                  [ Some 23.0; Some 16.0; None ]
                  "treated")

          forSeeds "a level with no events has the log-rank test" 10 (fun random ->
              let rows =
                  [ for g, x, t, s in randomTimes random 2 12 (fun _ -> 1.0) -> g, x, t, (if g = "g2" then 0.0 else s) ]
              let result = cox "t ~ g" rows |> Result.bind (Compare.run Procedure.none Family.pairwise) |> orFail
              let row = result.Rows.Head
              relative 1e-7 (logRank rows) row.T.Value "z"
              Expect.equal row.Ratio.Estimate.Value 0.0 "ratio"
              let atLimit =
                  Compare.runWith
                      { Compare.defaults with Null = row.Ratio.Upper.Value }
                      Procedure.none
                      Family.pairwise
                      result.Fit
                  |> orFail
              relative 1e-6 0.05 atLimit.Rows.Head.P.Value "the limit inverts the test")

          forSeeds "events tied with each other and with censored times maximise Efron's likelihood" 5 (fun random ->
              let rows = [ for g, x, t, s in randomTimes random 2 400 (fun _ -> 1.0) -> g, x, floor (8.0 * t), s ]
              let likelihood (beta: float) =
                  let etas = [ for g, _, t, s in rows -> (if g = "g2" then beta else 0.0), t, s ]
                  let risk = List.sumBy (fun (eta, _, _) -> exp eta)
                  [ for time, events in
                        etas |> List.filter (fun (_, _, s) -> s = 1.0) |> List.groupBy (fun (_, t, _) -> t) do
                        let atRisk = risk (etas |> List.filter (fun (_, t, _) -> t >= time))
                        for k, (eta, _, _) in List.indexed events ->
                            eta - log (atRisk - float k / float events.Length * risk events) ]
                  |> List.sum
              let fit = cox "t ~ g" rows
              let beta, step = (firstRow fit).Estimate.Value, 1e-3
              let below, best, above = likelihood (beta - step), likelihood beta, likelihood (beta + step)
              within 1e-4 0.0 ((above - below) / (2.0 * step)) "slope"
              relative 1e-5 (step / sqrt (2.0 * best - above - below)) (firstRow fit).StandardError.Value "curvature"
              within
                  1e-6
                  (2.0 * (best - likelihood 0.0))
                  (statistics (Result.bind Anova.run fit |> orFail)).Head
                  "deviance")

          testCase "many rows find the true ratio, by the order of their times alone" (fun () ->
              let random = Normals 8
              let rows =
                  [ for row in 0..209_999 ->
                        $"g{row % 2}", 0.0, floor (1e3 * exponential random / float (1 + row % 2)), 1.0 ]
              let spread, close = cox "t ~ g" rows, cox "t ~ g" [ for g, x, t, s in rows -> g, x, t + 1e9, s ]
              within 0.03 2.0 (firstRow spread).Ratio.Estimate.Value "ratio"
              relative 1e-10 (firstRow close).Ratio.Estimate.Value (firstRow spread).Ratio.Estimate.Value "shifted"
              let sites =
                  [ for g, _, t, s in rows -> let site = float (random.Uniform.Next 3) in g, site, t * 10.0 ** site, s ]
              let stratified = timed (ResponseModel.survival "s" |> ResponseModel.stratifiedBy [ "x" ]) "t ~ g" sites
              within 0.03 2.0 (firstRow stratified).Ratio.Estimate.Value "with each site's own scale of time")

          testCase "pairs as strata give the ratio of the discordant pairs" (fun () ->
              let rows =
                  [ for pair in 1..30 do
                        for g in [ "a"; "b" ] ->
                            g, float pair, float pair + (if (g = "b") = (pair <= 20) then 0.0 else 0.5), 1.0 ]
              let row =
                  firstRow (timed (ResponseModel.survival "s" |> ResponseModel.stratifiedBy [ "x" ]) "t ~ g" rows)
              relative 1e-8 2.0 row.Ratio.Estimate.Value "ratio"
              relative 1e-8 (sqrt (1.0 / 20.0 + 1.0 / 10.0)) row.StandardError.Value "se")

          testCase "small groups keep the level, as the simulator finds too" (fun () ->
              let random = Normals 4
              let level =
                  shareOf 1500 (fun () ->
                      (compared (cox "t ~ g" (randomTimes random 4 10 (fun _ -> 1.0)))).Rows
                      |> List.forall (_.IsSignificant >> not))
              Expect.isGreaterThan level 0.935 "level"
              within
                  0.025
                  level
                  (Simulate.ofResult (compared (cox "t ~ g" (randomTimes random 4 10 (fun _ -> 1.0)))) |> orFail)
                      .Coverage
                  "simulator")

          testCase "the check of proportional hazards has its size, and finds curves that cross" (fun () ->
              let random = Normals 5
              hasSizeAndPower (randomTimes random 2 60 >> cox "t ~ g + x"))

          testCase "bad times are refused" (fun () ->
              cox "t ~ g" [ "a", 0.0, 1.0, 1.0; "b", 0.0, -2.0, 1.0 ] |> refused "invalid-data" "Row 2, column 't'"
              cox "t ~ g" [ "a", 0.0, 1.0, 1.0; "b", 0.0, 2.0, 2.0 ] |> refused "invalid-data" "Row 2, column 's'"
              cox "t ~ g" [ "a", 0.0, 1.0, 0.0; "b", 0.0, 2.0, 0.0 ] |> refused "invalid-data" "No row has the event"
              cox "t ~ s + g" leukaemia |> refused "invalid-request" "cannot also be terms") ]

[<Tests>]
let means =
    let cells =
        [ "a", "u", [ 1.0; 2.0; 3.0; 2.0 ]
          "a", "v", [ 7.0; 9.0 ]
          "b", "u", [ 2.0; 4.0 ]
          "b", "v", [ 12.0; 16.0; 14.0; 14.0; 13.0; 15.0; 14.0 ] ]
    let fitted model formula =
        let rows =
            [ for g, h, values in cells do
                  for y in values -> g, h, y ]
        let gs, hs, ys = List.unzip3 rows
        LinearModel.ofColumnsAs
            model
            formula
            [ "g", Variable.Factor gs; "h", Variable.Factor hs; "y", Variable.Numeric ys ]
        |> Result.bind (LinearModel.means [ "g" ])
        |> Result.map pooled
    testList
        "other means"
        [ testCase "proportional means weigh each cell by its share of the rows" (fun () ->
              let estimates formula =
                  (compared (fitted ResponseModel.normal formula |> Result.bind Marginal.proportional)).Means
                  |> List.map _.Estimate.Value
              List.iter2
                  (fun a b -> relative 1e-12 a b "crossed")
                  [ 0.4 * 2.0 + 0.6 * 8.0; 0.4 * 3.0 + 0.6 * 14.0 ]
                  (estimates "y ~ g * h")
              List.iter2 (fun a b -> relative 1e-12 a b "nested") [ 24.0 / 6.0; 104.0 / 9.0 ] (estimates "y ~ g / h"))

          testCase "means that are mapped back differ by the delta method" (fun () ->
              let logs = compared (fitted ResponseModel.normal "log(y) ~ g")
              let mapped = compared (fitted (ResponseModel.onResponseScale ResponseModel.normal) "log(y) ~ g")
              let part (mean: MeanRow) = (exp mean.Estimate.Value * mean.StandardError.Value) ** 2.0
              relative
                  1e-12
                  (exp logs.Means[1].Estimate.Value - exp logs.Means[0].Estimate.Value)
                  mapped.Rows.Head.Estimate.Value
                  "difference"
              relative 1e-12 (sqrt (List.sumBy part logs.Means)) mapped.Rows.Head.StandardError.Value "se"
              relative 1e-12 logs.Means[0].Back.Lower.Value mapped.Means[0].Lower.Value "a mean's own limit"
              Expect.equal mapped.Guarantee Guarantee.Approximate "guarantee"
              Compare.withEffectSizes mapped |> refused "not-applicable" "effect sizes"
              fitted (ResponseModel.onResponseScale ResponseModel.normal) "y ~ g"
              |> refused "invalid-request" "transformed response") ]
