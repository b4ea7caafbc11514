/// Score limits and the default dispersion, against closed forms and fits with offsets in R.
module Core.Tests.ScoreTests

open Expecto
open Inference
open Inference.Core

let private z = 1.959963984540054
let private alone (fit: Fit) = Compare.run Procedure.none Family.pairwise fit |> orFail

let private fitAs (model: ResponseModel) (formula: string) (rows: (string * string * int * int) list) =
    LinearModel.ofColumnsAs
        model
        formula
        [ "g", Variable.Factor [ for g, _, _, _ in rows -> g ]
          "s", Variable.Factor [ for _, s, _, _ in rows -> s ]
          "y", Variable.Numeric [ for _, _, y, _ in rows -> float y ]
          "n", Variable.Numeric [ for _, _, _, n in rows -> float n ] ]
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

let private ofTrials, ofRates =
    ResponseModel.outOf "n" ResponseModel.binomial, ResponseModel.per "n" ResponseModel.poisson
let private arms model (rows: (string * int * int) list) = fitAs model "y ~ g" [ for g, y, n in rows -> g, "", y, n ]

/// No events in the level a, nor in the stratum v.
let private strata =
    List.zip3
        (List.allPairs [ "a"; "b"; "c" ] [ "u"; "v"; "w" ])
        [ 0; 0; 0; 3; 0; 6; 1; 0; 2 ]
        [ 10; 12; 9; 11; 10; 14; 8; 9; 10 ]
    |> List.map (fun ((g, s), y, n) -> g, s, y, n)

let private limits =
    [ testCase "two rates have the limits of their conditional proportion, and one has Wilson's" (fun () ->
          let result = arms ofRates [ "a", 4, 10; "b", 13, 20 ] |> alone
          within
              1e-7
              (log (13.0 / 8.0) + 2.0 * System.Math.Asinh(0.5 * z * sqrt (1.0 / 4.0 + 1.0 / 13.0)))
              result.Rows.Head.Upper.Value
              "ratio"
          for model in [ ofTrials; ResponseModel.onResponseScale ofTrials ] do
              let own = arms model [ "a", 0, 30; "b", 14, 30 ] |> alone
              let upper = if isNull (box own.Means.Head.Back) then own.Means.Head.Upper else own.Means.Head.Back.Upper
              relative 1e-7 (z * z / (30.0 + z * z)) upper.Value "no events")

      testCase "a difference of rates with no events in one has its closed form" (fun () ->
          let row = (arms (ResponseModel.onResponseScale ofRates) [ "a", 0, 10; "b", 9, 20 ] |> alone).Rows.Head
          relative 1e-5 ((9.0 + 0.5 * z * z + z * sqrt (9.0 + 0.25 * z * z)) / 20.0) row.Upper.Value "upper"
          relative 1e-5 (0.45 / sqrt (0.3 / 10.0 + 0.3 / 20.0)) row.T.Value "z")

      testCase "a level and a stratum with no events are no obstacle in a model" (fun () ->
          for model, t, lower in [ ofRates, 2.560478253680, 0.536465449909; ofTrials, 2.833772948830, 0.860892997474 ] do
              let row = fitAs (ResponseModel.withFixedDispersion model) "y ~ s + g" strata |> alone |> rowOf "b - a"
              relative 1e-6 t row.T.Value "z"
              relative 1e-6 lower row.Lower.Value "lower"
              Expect.equal
                  (row.Estimate, row.Upper, row.Decision)
                  (present infinity, present infinity, Decision.Positive)
                  "decided")

      testCase "a relative risk has Koopman's limits" (fun () ->
          let fit = arms (ResponseModel.onResponseScale ofTrials) [ "a", 3, 30; "b", 12, 30 ]
          match (Ratio.run RatioMethod.Fieller (Ratios.toControl "a") fit |> orFail).Outcome with
          | RatioOutcome.Ratios [ row ] ->
              relative 1e-7 1.37616377847 (fst row.Set.Ends) "lower"
              relative 1e-7 12.47551951187 (snd row.Set.Ends) "upper"
          | other -> failtest $"{other}")

      forSeeds "p, limits, decisions and letters agree, and a limit has p equal to the error rate" 12 (fun random ->
          let rows =
              [ for g, s, _, n in strata ->
                    g, s, (if random.Uniform.Next 3 = 0 then 0 else random.Uniform.Next(n + 1)), n ]
          for model in [ ofTrials; ofRates; ResponseModel.per "n" ResponseModel.negativeBinomial ] do
              for own, formula in [ model, "y ~ g"; model, "y ~ s + g"; ResponseModel.onResponseScale model, "y ~ g" ] do
                  let fit = fitAs own formula rows
                  let against (value: float) =
                      Compare.runWith { Options.defaults with Null = value } Procedure.tukey Family.pairwise fit
                      |> orFail
                  let result = against 0.0
                  for row in result.Rows do
                      let letters =
                          [ for level, _ in row.Terms ->
                                set (result.Means |> List.find (fun mean -> mean.Level = level)).Letters ]
                      let verdicts =
                          [ row.P.Value < 0.05
                            row.Lower.Value > 0.0 || row.Upper.Value < 0.0
                            (Set.intersectMany letters).IsEmpty ]
                      Expect.allEqual verdicts row.IsSignificant $"{row}"
                      if System.Double.IsFinite row.Lower.Value && row.Lower <> row.Estimate then
                          let lowest = if isNull (box row.Ratio) then row.Lower.Value else exp row.Lower.Value
                          within 1e-5 0.05 (rowOf row.Label (against lowest)).P.Value row) ]

let private fits =
    [ testCase "the negative binomial has Cox and Reid's theta, and t" (fun () ->
          let counts = [ 2; 9; 4; 14; 20; 7; 31; 12; 3; 0; 8; 5 ] |> List.mapi (fun i y -> $"g{i / 4}", y, 1)
          let row = (arms ResponseModel.negativeBinomial counts |> alone).Rows.Head
          relative 1e-6 (sqrt (1.0 / 29.0 + 1.0 / 70.0 + 0.5 / 2.19106635113)) row.StandardError.Value "se"
          Expect.equal row.Df (present 9.0) "df")

      testCase "the default has the wider limits of the two dispersions" (fun () ->
          for spread in [ 0; 2; 3; 4; 9 ] do
              let counts =
                  [ for g, mean in [ "a", 20; "b", 25; "c", 30 ] do
                        for step in [ -1; 0; 1 ] -> g, mean + step * spread + abs step, 1 ]
              let upper model =
                  (Compare.run Procedure.tukey Family.pairwise (arms model counts) |> orFail).Rows.Head.Upper.Value
              let named =
                  [ for rule in [ ResponseModel.withFixedDispersion; ResponseModel.withEstimatedDispersion ] ->
                        upper (rule ResponseModel.poisson) ]
              relative 1e-12 (List.max named) (upper ResponseModel.poisson) spread)

      testCase "a covariate far from 0 changes nothing" (fun () ->
          let upper (origin: float) =
              LinearModel.ofColumnsAs
                  ResponseModel.poisson
                  "y ~ g + x"
                  [ "g", Variable.Factor [ for i in 0..11 -> $"g{i % 2}" ]
                    "x", Variable.Numeric [ for i in 0..11 -> origin + float i ]
                    "y", Variable.Numeric [ 1.0; 3.0; 2.0; 6.0; 2.0; 5.0; 7.0; 11.0; 6.0; 15.0; 12.0; 17.0 ] ]
              |> orFail
              |> alone
              |> _.Rows.Head.Upper.Value
          relative 1e-8 (upper 0.0) (upper 1.7e12) "upper")

      testCase "0 and 1 are proportions in groups and in a model, unless they are called normal" (fun () ->
          let outcomes (events: int) = [ for i in 1..20 -> if i <= events then 1.0 else 0.0 ]
          let columns =
              [ "g", Variable.Factor(List.replicate 20 "a" @ List.replicate 20 "b")
                "y", Variable.Numeric(outcomes 1 @ outcomes 10) ]
          let lower (fit: Result<Fit, InferenceError>) = (alone (orFail fit)).Rows.Head.Lower.Value
          let pearson = 40.0 * (1.0 * 10.0 - 19.0 * 10.0) ** 2.0 / (20.0 * 20.0 * 11.0 * 29.0)
          relative
              1e-8
              pearson
              (LinearModel.ofColumns "y ~ g" columns |> Result.bind Anova.run |> orFail).Rows.Head.Statistic.Value
              "test"
          // Miettinen and Nurminen's limit.
          within 1e-6 0.1896888409 (lower (OneWay.ofGroups [ "a", outcomes 1; "b", outcomes 10 ])) "groups"
          within 1e-6 0.1896888409 (lower (LinearModel.ofColumns "y ~ g" columns)) "model"
          within
              1e-6
              (0.45 - 2.024394 * sqrt (5.95 / 380.0))
              (lower (LinearModel.ofColumnsAs ResponseModel.normal "y ~ g" columns))
              "normal") ]

[<Tests>]
let tests = testList "score limits" (limits @ fits)
