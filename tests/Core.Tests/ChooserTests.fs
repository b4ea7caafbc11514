/// Error terms, frequencies and Type III tests, against lme4 2.0.6 with pbkrtest and emmeans, car, and closed forms.
module Core.Tests.ChooserTests

open System.IO
open Expecto
open Inference
open Inference.Core

let private example (name: string) (factors: string list) =
    let lines = File.ReadAllLines(Path.Combine(root, "examples", name + ".csv")) |> Array.map _.Split(',')
    [ for place, column in Array.indexed lines[0] ->
          let cells = [ for line in lines[1..] -> line[place] ]
          column,
          (if List.contains column factors then
               Variable.Factor cells
           else
               Variable.Numeric(List.map float cells)) ]

let private oats = example "oats" [ "block"; "variety"; "nitrogen" ]
let private children = example "orthodont" [ "subject"; "sex" ]

let private fitOf (formula: string) describe columns =
    Formula.parse formula
    |> Result.bind describe
    |> Result.bind (fun own -> LinearModel.ofFormula own columns)
    |> orFail

let private pairs (factor: string) (fit: Fit) =
    LinearModel.means [ factor ] fit |> Result.bind (Compare.run Procedure.none Family.pairwise) |> orFail

let private typeThree (fit: Fit) =
    Anova.runWith { Anova.defaults with SumsOfSquares = SumsOfSquares.TypeIII } fit |> orFail
let private modelOf (result: Reportable) =
    Cell.display (result.Report.Facts |> Array.find (fun fact -> fact.Key = "model")).Value

/// Subjects by conditions by trials, where each subject has its own effect of the condition.
let private trials (subjects: int) (conditions: int) (each: int) =
    let random = Normals 5
    let rows =
        [ for id in 1..subjects do
              let own = random.Sample(1, 0.0)[0]
              for condition, effect in Array.indexed (random.Sample(conditions, 0.0)) do
                  for noise in random.Sample(each, 0.0) -> $"s{id}", $"c{condition}", 9.0 * own + 3.0 * effect + noise ]
    rows,
    [ "id", Variable.Factor [ for id, _, _ in rows -> id ]
      "c", Variable.Factor [ for _, c, _ in rows -> c ]
      "y", Variable.Numeric [ for _, _, y in rows -> y ] ]

let private errorTerms =
    [ testCase "blocks give whole plots their own error" (fun () ->
          let result = fitOf "yield ~ variety * nitrogen" (Formula.withRandom [ "block" ]) oats |> pairs "variety"
          relative 1e-5 7.0789040617 result.Rows.Head.StandardError.Value "se"
          relative 1e-5 10.0 result.Rows.Head.Df.Value "df"
          Expect.stringContains result.Choices.Head.Chosen "(1|block:variety)" "the choice")

      testCase
          "with trials in cells, or one row in each, two conditions get the paired t of the subjects' means"
          (fun () ->
              for each in [ 1; 4 ] do
                  let rows, columns = trials 7 2 each
                  let gaps =
                      [ for _, own in List.groupBy (fun (id, _, _) -> id) rows ->
                            own |> List.sumBy (fun (_, c, y) -> (if c = "c1" then y else -y) / float each) ]
                  let row = (fitOf "y ~ c" (Formula.withSubject [ "id" ] []) columns |> pairs "c").Rows.Head
                  relative
                      1e-5
                      (sqrt (MathNet.Numerics.Statistics.Statistics.Variance gaps / 7.0))
                      row.StandardError.Value
                      each
                  relative 1e-5 6.0 row.Df.Value each)

      testCase "repeated measures are unstructured where the subjects are enough, and say so where not" (fun () ->
          let fit (subjects: int) = fitOf "y ~ c" (Formula.withSubject [ "id" ] []) (snd (trials subjects 4 1))
          Expect.equal (modelOf (fit 9)) "y ~ c + us(c|id)" "nine"
          Expect.equal (modelOf (fit 3)) "y ~ c + cs(c|id)" "three"
          Expect.stringContains (fit 3).Choices.Head.Why "cannot estimate an unstructured" "the reason")

      testCase "a slope in question gets its random slope" (fun () ->
          let growth = fitOf "distance ~ sex * age" (Formula.withSubject [ "subject" ] []) children
          let row = (growth |> Marginal.slopes "age" |> orFail |> pairs "sex").Rows.Head
          relative 1e-5 (0.30482954546 / sqrt 5.11861) row.StandardError.Value "se"
          let parallel' = fitOf "distance ~ sex + age" (Formula.withRandom [ "subject" ]) children
          Expect.stringEnds (modelOf (pairs "sex" parallel')) "(1|subject)" "only adjusted for"
          Expect.stringEnds (modelOf (Anova.run parallel' |> orFail)) "(age|subject)" "tested"
          Expect.stringEnds (modelOf (Band.run (Band.over "age") parallel' |> orFail)) "(age|subject)" "a band")

      testCase "a slope through two points cannot be told from the error, and is left out" (fun () ->
          let rows, columns = trials 8 2 1
          let extra = [ "t", Variable.Numeric [ for _, c, _ in rows -> if c = "c1" then 1.0 else 0.0 ] ]
          let fit = fitOf "y ~ t" (Formula.withRandom [ "id" ]) (extra @ columns)
          Expect.equal (modelOf fit) "y ~ t + (1|id)" "the model"
          Expect.stringContains fit.Choices.Head.Why "(t|id) cannot be estimated" "the reason")

      testCase "a written formula stays, and is doubted only where the data show the term that it lacks" (fun () ->
          let short = fitOf "yield ~ variety * nitrogen + (1|block)" Ok oats |> pairs "variety"
          relative 1e-6 55.0 short.Rows.Head.Df.Value "as written"
          Expect.stringContains (Array.exactlyOne short.Report.Warnings) "(1|block:variety)" "the warning"
          Expect.isEmpty
              (fitOf "yield ~ variety * nitrogen + (1|block/variety)" Ok oats |> pairs "variety").Report.Warnings
              "whole")

      testCase "uncorrelated slopes of a factor are refused, and a later 1 restores the intercept" (fun () ->
          LinearModel.ofColumns "y ~ c + (c||id)" (snd (trials 7 3 3)) |> refused "invalid-request" "(1|id) + (1|id:c)"
          Expect.equal (string (orFail (Formula.parse "y ~ z + (0 + 1 + z|g)"))) "y ~ z + (z|g)" "as in R") ]

let private atTheMeans =
    [ testCase "Type III tests a factor at the covariate's mean, in each kind of model" (fun () ->
          let houses = typeThree (fitOf "Gas ~ Insul * Temp" Ok (example "whiteside" [ "Insul" ]))
          List.iter2
              (fun f (row: AnovaRow) -> relative 1e-7 f row.Test.F row.Term)
              [ 319.51385; 436.84953 ]
              houses.Rows[..1]
          let growth = typeThree (fitOf "distance ~ sex * age + (age|subject)" Ok children)
          List.iter2
              (fun f (row: AnovaRow) -> relative 1e-4 f row.Test.F row.Term)
              [ 9.29210; 87.99893; 5.11861 ]
              growth.Rows
          let large =
              [ for name, column in children ->
                    match column with
                    | Variable.Numeric values when name = "distance" ->
                        name, Variable.Numeric [ for y in values -> if y > 24.0 then 1.0 else 0.0 ]
                    | _ -> name, column ]
          let odds = typeThree (fitOf "distance ~ sex * age" (Formula.withResponse ResponseModel.binomial) large)
          List.iter2
              (fun wanted got -> relative 1e-7 wanted got "deviance")
              [ 13.225226649; 20.129031972; 1.360169458 ]
              (statistics odds)) ]

let private frequencies =
    [ testCase "frequencies give the analysis of the rows written out, for every kind of response" (fun () ->
          let random = System.Random 4
          let table =
              [ for unit in 0..8 do
                    for y in 0..3 -> $"g{unit % 3}", $"u{unit}", float (unit * unit % 5), float y, random.Next 5 ]
          let columns (rows: (string * string * float * float * int) list) =
              [ "g", Variable.Factor [ for g, _, _, _, _ in rows -> g ]
                "unit", Variable.Factor [ for _, unit, _, _, _ in rows -> unit ]
                "x", Variable.Numeric [ for _, _, x, _, _ in rows -> x ]
                "y", Variable.Numeric [ for _, _, _, y, _ in rows -> y ]
                "of", Variable.Numeric [ for _ in rows -> 4.0 ]
                "n", Variable.Numeric [ for _, _, _, _, n in rows -> float n ] ]
          let written = table |> List.collect (fun (g, unit, x, y, n) -> List.replicate n (g, unit, x, y, 1))
          let binomial = ResponseModel.outOf "of" ResponseModel.binomial
          for formula, model in
              [ "y ~ g", ResponseModel.normal
                "sqrt(y) ~ g * x", ResponseModel.normal
                "y ~ g + (1|unit)", ResponseModel.normal
                "y ~ g", ResponseModel.ranks
                "y ~ g + x", binomial
                "y ~ g", ResponseModel.withEstimatedDispersion binomial
                "y ~ g + x", ResponseModel.withEstimatedDispersion ResponseModel.poisson
                "y ~ g * x", ResponseModel.withFirth ResponseModel.poisson
                "y ~ g + x", ResponseModel.negativeBinomial ] do
              let counted =
                  fitOf formula (Formula.withResponse model >> Result.bind (Formula.withFrequency "n")) (columns table)
              let whole = fitOf formula (Formula.withResponse model) (columns written)
              for wanted, got in List.zip (pairs "g" whole).Rows (pairs "g" counted).Rows do
                  within 1e-6 wanted.T.Value got.T.Value formula
                  within 1e-6 wanted.P.Value got.P.Value formula)

      testCase "billions are never written out, and a frequency is a whole number" (fun () ->
          let fit (model: ResponseModel) (counts: float list) =
              Formula.parse "y ~ g"
              |> Result.bind (Formula.withResponse model)
              |> Result.bind (Formula.withFrequency "n")
              |> Result.bind (fun formula ->
                  LinearModel.ofFormula
                      formula
                      [ "g", Variable.Factor [ "a"; "a"; "b"; "b" ]
                        "y", Variable.Numeric [ 0.0; 1.0; 0.0; 1.0 ]
                        "n", Variable.Numeric counts ])
          let counts = [ 4e9; 1e9; 3e9; 2e9 ]
          let row = (fit ResponseModel.binomial counts |> orFail |> pairs "g").Rows.Head
          relative 1e-8 (log (8.0 / 3.0)) row.Estimate.Value "log odds ratio"
          relative 1e-8 (sqrt (counts |> List.sumBy ((/) 1.0))) row.StandardError.Value "Woolf's se"
          fit ResponseModel.ranks counts |> refused "limit-exceeded" "frequencies"
          fit ResponseModel.normal [ 4.0; 1.5; 3.0; 2.0 ] |> refused "invalid-data" "not a frequency"
          fit ResponseModel.normal [ 4.0; -1.0; 3.0; 2.0 ] |> refused "invalid-data" "not a frequency") ]

[<Tests>]
let tests = testList "choosing the model" (errorTerms @ atTheMeans @ frequencies)
