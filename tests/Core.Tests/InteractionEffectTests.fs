module Core.Tests.InteractionEffectTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

/// Two by three cells of two observations each, whose error variance is 2.
let private cellMeans = [| [| 1.0; 4.0; 10.0 |]; [| 3.0; 2.0; 4.0 |] |]

let private model =
    lazy
        (let rows =
            [ for i in 0..1 do
                  for j in 0..2 do
                      for e in [ -1.0; 1.0 ] -> $"a{i}", $"b{j}", cellMeans[i][j] + e ]
         let a, b, y = List.unzip3 rows
         LinearModel.ofColumns "y ~ a * b" [ "a", Variable.Factor a; "b", Variable.Factor b; "y", Variable.Numeric y ]
         |> orFail)

[<Tests>]
let effects =
    testList
        "interaction effects"
        [ testCase "each is its cell less the row and column means, plus the grand mean" (fun () ->
              for fit in
                  [ LinearModel.means [ "a"; "b" ] model.Value; LinearModel.meansWithin [ "a" ] "b" model.Value ] do
                  let result = Compare.run Procedure.scheffe Family.interactionEffects (orFail fit) |> orFail
                  Expect.equal result.Rows.Length 6 "a row for each cell"
                  relative 1e-10 (sqrt (2.0 * FisherF.upperQuantile 2.0 6.0 0.05)) result.Critical.Value "rank 2"
                  for i, j, effect in [ 0, 0, -2.0; 0, 1, 0.0; 0, 2, 2.0; 1, 0, 2.0; 1, 1, 0.0; 1, 2, -2.0 ] do
                      let row = result.Rows |> List.find _.Label.EndsWith($" - a{i} - b{j} + grand mean")
                      within 1e-12 effect row.Estimate.Value row.Label
                      within 1e-12 (sqrt (1.0 / 3.0)) row.StandardError.Value row.Label)
          testCase "they need two factors, and their space holds no main effect" (fun () ->
              Compare.run Procedure.scheffe Family.interactionEffects memory.Value
              |> refused "invalid-request" "two factors"
              LinearModel.means [ "a"; "b" ] model.Value
              |> Result.bind (
                  Compare.run Procedure.scheffe (Family.interactionEffects |> Family.withText [ "1,-1,0,0,0,0" ])
              )
              |> refused "outside-family" "sum to zero") ]
