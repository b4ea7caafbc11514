module Core.Tests.LinearModelTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

/// Two unbalanced factors and a covariate. `keep` chooses the cells that have data.
let private dataset (random: Normals) keep =
    let rows =
        [ for a in 0..2 do
              for b in 0..3 do
                  if keep a b then
                      for _ in 0 .. random.Uniform.Next(1, 4) -> a, b, random.Next() ]
    [ "a", Variable.Factor [ for a, _, _ in rows -> "a" + string a ]
      "b", Variable.Factor [ for _, b, _ in rows -> "b" + string b ]
      "x", Variable.Numeric [ for _, _, x in rows -> x ]
      "y", Variable.Numeric [ for a, b, x in rows -> float (a * b) / 3.0 + x + random.Next() ] ]

let private complete random = dataset random (fun _ _ -> true)
let private fitOf formula group columns =
    LinearModel.ofColumns formula columns |> Result.bind (LinearModel.means group) |> orFail
let private values name columns =
    match List.find (fst >> (=) name) columns with
    | _, Variable.Numeric found -> List.ofSeq found
    | _ -> failtest name
let private withColumn name numbers columns = (name, Variable.Numeric numbers) :: List.filter (fst >> (<>) name) columns
let private anova kind coding fit =
    Anova.runWith { Anova.defaults with SumsOfSquares = kind; Coding = coding } (pooled fit) |> orFail

let private fingerprint coding fit =
    [ for kind in [ SumsOfSquares.TypeII; SumsOfSquares.TypeIII ] do
          yield!
              (anova kind coding fit).Rows
              |> List.sortBy (fun row -> set (row.Term.Split ':'))
              |> List.map _.SumOfSquares.Value
      for row in (Compare.run Procedure.scheffe Family.pairwise fit |> orFail).Rows -> row.Upper.Value ]

let private same tolerance expected actual (context: string) =
    List.iter2 (fun a b -> within (tolerance * max 1.0 (abs a)) a b context) expected actual

[<Tests>]
let linearModel =
    testList
        "linear model"
        [ forSeeds "a one-way layout gives the one-way results" 10 (fun random ->
              let columns = complete random
              let levels =
                  match snd columns.Head with
                  | Variable.Factor found -> found
                  | _ -> failtest "a"
              let oneWay, model =
                  OneWay.ofObservations (Seq.zip levels (values "y" columns)) |> orFail, fitOf "y ~ a" [ "a" ] columns
              for coding in [ Coding.Dummy None; Coding.Dummy(Some "a1"); Coding.Effect None ] do
                  let numbers fit =
                      fingerprint coding fit
                      @ [ for row in (anova SumsOfSquares.TypeI coding fit).Coefficients do
                              row.Estimate.Value
                              row.StandardError.Value ]
                  same 1e-12 (numbers oneWay) (numbers model) (string coding)
              same
                  1e-12
                  (Fit.residuals oneWay |> orFail |> List.map snd)
                  (Fit.residuals model |> orFail |> List.map snd)
                  "residuals")
          forSeeds "coding, the order of terms and the units of a covariate change nothing" 10 (fun random ->
              let columns = complete random
              let original = fingerprint (Coding.Dummy None) (fitOf "y ~ a * b + x" [ "a" ] columns)
              same 1e-11 original (fingerprint (Coding.Effect None) (fitOf "y ~ x + b * a" [ "a" ] columns)) "order"
              for scale, shift in [ 1e-12, 0.0; 1e15, 0.0; 1.0, 1e7 ] do
                  let rescaled = withColumn "x" [ for x in values "x" columns -> scale * x + shift ] columns
                  same
                      (1e-11 + 1e-15 * shift)
                      original
                      (fingerprint (Coding.Dummy None) (fitOf "y ~ a * b + x" [ "a" ] rescaled))
                      "units")
          testCase "a badly conditioned polynomial is solved to full accuracy" (fun () ->
              // The fourth differences 1, -4, 6, -4, 1 are orthogonal to every cubic, so they are the residuals.
              let years, noise = [ 2000.0 .. 2009.0 ], [ 1.0; -4.0; 6.0; -4.0; 1.0; 0.0; 0.0; 0.0; 0.0; 0.0 ]
              let response = List.map2 (fun x e -> 5.0 + 4.0 * x - 3.0 * x * x + 2.0 * x * x * x + e) years noise
              let result =
                  LinearModel.ofMatrix
                      [ "1"; "x"; "x2"; "x3" ]
                      [ for x in years -> [| 1.0; x; x * x; x * x * x |] ]
                      response
                  |> Result.bind Anova.run
                  |> orFail
              relative 1e-8 70.0 (List.last result.Rows).SumOfSquares.Value "residual"
              List.iter2
                  (fun expected (row: CoefficientRow) ->
                      within (1e-9 * row.StandardError.Value) expected row.Estimate.Value row.Term)
                  [ 5.0; 4.0; -3.0; 2.0 ]
                  result.Coefficients)
          testCase "a repeated covariate has no df and no coefficient, and leaves the comparisons alone" (fun () ->
              let columns = complete (Normals 3)
              let fit =
                  fitOf
                      "y ~ a + x + z"
                      [ "a" ]
                      (withColumn "z" [ for x in values "x" columns -> 0.1 * x + 7.0 ] columns)
              let result = anova SumsOfSquares.TypeI (Coding.Dummy None) fit
              Expect.equal (result.Rows[2].Df, (List.last result.Coefficients).Estimate) (0.0, absent) "z"
              same
                  1e-9
                  (fingerprint (Coding.Dummy None) (fitOf "y ~ a + x" [ "a" ] columns) |> List.rev |> List.take 3)
                  (fingerprint (Coding.Dummy None) fit |> List.rev |> List.take 3)
                  "limits")
          testCase "an empty cell makes some contrasts not estimable, by name" (fun () ->
              let columns = dataset (Normals 4) (fun a b -> (a, b) <> (2, 3))
              let fit = fitOf "y ~ a * b" [ "a" ] columns
              Compare.run Procedure.scheffe (Family.ofText [ "a2 - a0" ]) fit |> refused "not-estimable" "'a2 - a0'"
              let result = Compare.run Procedure.scheffe Family.pairwise fit |> orFail
              Expect.equal
                  [ for row in result.Rows -> row.Estimate.HasValue ]
                  [ true; false; false ]
                  "only a1 - a0 has a number"
              relative
                  1e-10
                  (StudentT.upperQuantile result.Rows.Head.Df.Value 0.025)
                  result.Critical.Value
                  "the space has one dimension"
              Expect.equal
                  (anova SumsOfSquares.TypeII (Coding.Dummy None) fit).Rows[2].Df
                  5.0
                  "the interaction loses one df"
              Expect.all
                  (Compare.run Procedure.tukey Family.pairwise (fitOf "y ~ a + b" [ "a" ] columns) |> orFail).Rows
                  _.Estimate.HasValue
                  "an additive model is estimable")
          testCase "in a disconnected design, differences are estimable within each part" (fun () ->
              let fit = fitOf "y ~ a + b" [ "b" ] (dataset (Normals 5) (fun a b -> (a = 0) = (b < 2)))
              Expect.equal
                  [ for row in (Compare.run Procedure.maxT Family.pairwise fit |> orFail).Rows do
                        if row.Estimate.HasValue then
                            row.Label ]
                  [ "b1 - b0"; "b3 - b2" ]
                  "pairs")
          testCase "strata and interactions have their own ranks and methods" (fun () ->
              let model = LinearModel.ofColumns "y ~ a * b" (complete (Normals 6)) |> orFail
              let within, cells =
                  LinearModel.meansWithin [ "b" ] "a" model |> orFail, LinearModel.means [ "a"; "b" ] model |> orFail
              let design = Fit.design within |> orFail
              for fit, family, rows, rank in
                  [ within, Family.pairwise, 18, 9.0
                    cells, Family.interaction, 18, 6.0
                    cells, Family.pairwise, 66, 11.0 ] do
                  let result = Compare.run Procedure.scheffe family fit |> orFail
                  Expect.equal result.Rows.Length rows "rows"
                  relative 1e-10 (sqrt (rank * FisherF.upperQuantile rank design.Df 0.05)) result.Critical.Value rank
              relative
                  1e-9
                  (Anova.run (pooled cells) |> orFail).Rows[2].Test.P
                  (Compare.run Procedure.scheffe Family.interaction cells |> orFail).Strongest.Value.P.Value
                  "the interaction's F test"
              Compare.run Procedure.tukey Family.pairwise within |> refused "not-applicable" "max-t"
              Expect.equal (Critical.run Procedure.auto Family.pairwise design |> orFail).Method "max-t" "default"
              Expect.stringContains
                  (string (LinearModel.means [ "a" ] model |> orFail))
                  "takes part in the interaction"
                  "note")
          testCase "Tukey-Kramer on adjusted means is approximate, and points to max-t" (fun () ->
              let result =
                  Compare.run Procedure.tukey Family.pairwise (fitOf "y ~ b + x" [ "b" ] (complete (Normals 7)))
                  |> orFail
              Expect.equal result.Guarantee Guarantee.Approximate "guarantee"
              Expect.stringContains (string result) "max-t" "note")
          testCase "1,000 blocks of two give the paired t test" (fun () ->
              let random = Normals 8
              let pairs =
                  [ for _ in 1..1000 ->
                        let block = 10.0 * random.Next() in block + random.Next(), block + random.Next() ]
              let columns =
                  [ "block", Variable.Factor [ for i in 0..1999 -> string (i / 2) ]
                    "arm", Variable.Factor [ for i in 0..1999 -> string (i % 2) ]
                    "y",
                    Variable.Numeric
                        [ for a, b in pairs do
                              a
                              b ] ]
              let result, differences =
                  Compare.run Procedure.tukey Family.pairwise (fitOf "y ~ block + arm" [ "arm" ] columns) |> orFail,
                  GroupSummary.ofValues [ for a, b in pairs -> b - a ]
              relative
                  1e-10
                  (differences.Mean / sqrt (differences.Variance.Value / 1000.0))
                  result.Rows.Head.T.Value
                  "t"
              Expect.equal result.Guarantee Guarantee.Exact "guarantee")
          forSeeds "a model that skips main effects does not depend on the order of its terms" 5 (fun random ->
              let columns = complete random
              let summary formula =
                  let result = anova SumsOfSquares.TypeIII (Coding.Dummy None) (fitOf formula [ "b" ] columns)
                  Expect.equal
                      (float result.Coefficients.Length)
                      (float result.Fit.Observations.Value - (List.last result.Rows).Df)
                      "one coefficient a parameter"
                  [ result.Rows.Head.Df; result.Rows.Head.SumOfSquares.Value ]
              same 1e-10 (summary "y ~ b + a:b + a:x") (summary "y ~ b + a:x + a:b") "b")
          testCase "a slope that varies between levels is their average" (fun () ->
              let fit =
                  LinearModel.ofColumns
                      "y ~ a * x + z"
                      (withColumn "z" [ for x in values "x" (complete (Normals 10)) -> x * x ] (complete (Normals 10)))
                  |> orFail
              let average =
                  (anova SumsOfSquares.TypeI (Coding.Effect None) fit).Coefficients
                  |> List.find (fun row -> row.Term = "x")
              let result = Direction.run DirectionMethod.Box Coordinates.Default fit |> orFail
              relative 1e-12 average.Estimate.Value result.Estimates.Head "slope"
              Expect.stringContains (string result) "Slopes vary" "note")
          testCase "a nested factor is averaged over the levels that occur" (fun () ->
              let columns =
                  [ "a", Variable.Factor [ "p"; "p"; "p"; "q"; "q"; "q"; "q" ]
                    "s", Variable.Factor [ "1"; "1"; "2"; "3"; "4"; "5"; "5" ]
                    "y", Variable.Numeric [ 1.0; 3.0; 4.0; 5.0; 6.0; 9.0; 11.0 ] ]
              within
                  1e-12
                  4.0
                  (Compare.run Procedure.none Family.pairwise (fitOf "y ~ a / s" [ "a" ] columns) |> orFail)
                      .Rows.Head.Estimate.Value
                  "7 - 3")
          testCase "Tukey's length uses the estimable pairs of a disconnected design" (fun () ->
              let fit = fitOf "y ~ a + b" [ "b" ] (dataset (Normals 5) (fun a b -> (a = 0) = (b < 2)))
              let widths =
                  [ for row in
                        (Compare.run Procedure.tukey (Family.ofText [ "b0 - b1"; "b2 - b3"; "b0 - b1 + b2 - b3" ]) fit
                         |> orFail)
                            .Rows -> row.Upper.Value - row.Estimate.Value ]
              relative 1e-10 (widths[0] + widths[1]) widths[2] "sum")
          testCase "ratios with a slope ignore a shift of the response, and follow the covariate's units" (fun () ->
              let columns = complete (Normals 12)
              let upper scale shift =
                  let moved =
                      columns
                      |> withColumn "x" [ for x in values "x" columns -> scale * x ]
                      |> withColumn "y" [ for y in values "y" columns -> y + shift ]
                  match
                      (Ratio.run
                          RatioMethod.Fieller
                          (Ratios.ofText [ "x / (a2 - a0)" ])
                          (fitOf "y ~ a + x" [ "a" ] moved)
                       |> orFail)
                          .Outcome
                  with
                  | RatioOutcome.Ratios rows -> scale * snd rows.Head.Set.Ends
                  | RatioOutcome.Ellipsoid _ -> failtest "expected ratios"
              relative 1e-6 (upper 1.0 0.0) (upper 1e6 1e9) "shift"
              relative 1e-10 (upper 1.0 0.0) (upper 1e15 0.0) "units")
          testCase "within strata, ratios repeat and every term is tested under unequal variances" (fun () ->
              let fit =
                  LinearModel.ofColumns "y ~ a * b" (complete (Normals 6))
                  |> Result.bind (LinearModel.meansWithin [ "b" ] "a")
                  |> orFail
              Expect.stringContains
                  (string (Ratio.run RatioMethod.Fieller (Ratios.ofText [ "b1 / b0" ]) fit |> orFail))
                  "b1 / b0 | a2"
                  "a row in each"
              Expect.equal
                  [ for row in (Anova.runWith { Anova.defaults with Welch = true } fit |> orFail).Rows -> row.Term ]
                  [ "a"; "b"; "a:b" ]
                  "terms"
              Expect.equal
                  (Compare.run (Procedure.withWelch Procedure.none |> orFail) Family.pairwise fit |> orFail).Guarantee
                  Guarantee.PerComparison
                  "no joint claim")
          testCase "an exact fit is refused" (fun () ->
              let columns = complete (Normals 9)
              fitOf "y ~ a + x" [ "a" ] (withColumn "y" [ for x in values "x" columns -> 0.1 * x + 0.7 ] columns)
              |> Anova.run
              |> refused "no-variation" "exactly 0") ]
