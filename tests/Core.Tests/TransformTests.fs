/// Transformed responses and covariates, against the analysis of the transformed column.
module Core.Tests.TransformTests

open Expecto
open Inference
open Inference.Core

let private columnsOf (data: float list list) (value: float -> float) =
    let rows =
        [ for level, values in named data do
              for place, y in List.indexed values -> level, place, y ]
    [ "g", Variable.Factor [ for level, _, _ in rows -> level ]
      "block", Variable.Factor [ for _, place, _ in rows -> $"b{place % 3}" ]
      "x", Variable.Numeric [ for _, place, _ in rows -> float place + 1.0 ]
      "y", Variable.Numeric [ for _, _, y in rows -> value y ] ]

let private compared (formula: string) columns =
    LinearModel.ofColumns formula columns
    |> Result.bind (LinearModel.means [ "g" ])
    |> Result.bind (Compare.run Procedure.bonferroni Family.pairwise)
    |> orFail

let private inverses: (string * (float -> float)) list =
    [ "log", exp
      "log2", (fun z -> 2.0 ** z)
      "log10", (fun z -> 10.0 ** z)
      "log1p", (fun z -> exp z - 1.0)
      "sqrt", (fun z -> z * z)
      "logit", (fun z -> exp z / (1.0 + exp z)) ]

[<Tests>]
let tests =
    testList
        "transformations"
        [ forAll "equal the analysis of the transformed column, and map back" 8 groups (fun data ->
              for name, inverse in inverses do
                  for terms in [ "g"; "block + x + g"; "g + (1|block)" ] do
                      let shifted (y: float) = y + 7.0
                      let plain = compared $"y ~ {terms}" (columnsOf data shifted)
                      let own = compared $"{name}(y) ~ {terms}" (columnsOf data (shifted >> inverse))
                      for a, b in List.zip plain.Rows own.Rows do
                          within 1e-6 a.Lower.Value b.Lower.Value name
                          within 1e-6 a.P.Value b.P.Value name
                      for mean, back in List.zip plain.Means (own.Means |> List.map _.Back) do
                          relative 1e-6 (inverse mean.Upper.Value) back.Upper.Value name
                      Expect.equal
                          (isNull (box own.Rows.Head.Ratio))
                          (name = "sqrt" || name = "log1p")
                          "only logs give ratios")

          testCase "a fold change is the ratio of geometric means, in any base" (fun () ->
              for name in [ "log"; "log2"; "log10" ] do
                  let result = compared $"{name}(y) ~ g" (columnsOf [ [ 1.0; 2.0; 4.0 ]; [ 3.0; 9.0; 27.0 ] ] id)
                  Expect.equal result.Rows.Head.Ratio.Label "g2 / g1" "label"
                  relative 1e-12 4.5 result.Rows.Head.Ratio.Estimate.Value name
                  relative 1e-12 9.0 result.Means[1].Back.Estimate.Value name)

          forAll "functions of a covariate equal its columns" 10 groups (fun data ->
              let plain = columnsOf data id
              let xs =
                  [ for values in data do
                        for place in 1 .. values.Length -> float place ]
              let more =
                  plain @ [ "l", Variable.Numeric(List.map log xs); "s", Variable.Numeric [ for x in xs -> x * x ] ]
              for a, b in List.zip (compared "y ~ g + l + s" more).Rows (compared "y ~ g + log(x) + I(x^2)" plain).Rows do
                  within 1e-9 a.Upper.Value b.Upper.Value a)

          testCase "a value outside the domain names its row and column" (fun () ->
              let fit (formula: string) = LinearModel.ofColumns formula (columnsOf [ [ 0.5; 0.0 ]; [ -2.0; 0.7 ] ] id)
              for words in [ "Row 2, column 'y'"; "log1p"; "Poisson" ] do
                  fit "log(y) ~ g" |> refused "invalid-data" words
              fit "sqrt(y) ~ g" |> refused "invalid-data" "Row 3"
              fit "logit(y) ~ g" |> refused "invalid-data" "between 0 and 1"
              fit "y ~ g + logit(x)" |> refused "invalid-data" "column 'x'")

          testCase "ratio sets point to the ratios that a comparison gives" (fun () ->
              LinearModel.ofColumns "log(y) ~ g" (columnsOf [ [ 1.0; 2.0 ]; [ 3.0; 9.0 ] ] id)
              |> Result.bind (Ratio.run RatioMethod.Fieller (Ratios.toControl "g1"))
              |> refused "not-applicable" "compare already gives ratios") ]
