/// The rank methods, against brute force and R.
module Core.Tests.RankTests

open System.IO
open Expecto
open Inference
open Inference.Core

let private ranked (data: (string * float list) list) =
    LinearModel.ofColumnsAs
        ResponseModel.ranks
        "y ~ g"
        [ "g",
          Variable.Factor
              [ for level, values in data do
                    for _ in values -> level ]
          "y", Variable.Numeric(List.collect snd data) ]
    |> orFail

let private inBlocks (rows: (string * string * float) list) =
    LinearModel.ofColumnsAs
        ResponseModel.ranks
        "y ~ block + g"
        [ "block", Variable.Factor [ for block, _, _ in rows -> block ]
          "g", Variable.Factor [ for _, level, _ in rows -> level ]
          "y", Variable.Numeric [ for _, _, y in rows -> y ] ]
    |> Result.bind (LinearModel.means [ "g" ])

let private blocks =
    [ for block, values in List.indexed [ [ 1; 2; 3 ]; [ 2; 2; 4 ]; [ 3; 1; 5 ]; [ 1; 3; 3 ] ] do
          for level, y in List.indexed values -> $"b{block}", $"g{level}", float y ]

/// Mann and Whitney's count, and its standard deviation by the textbook's correction for ties.
let private mannWhitney (plus: float list) (minus: float list) =
    let m, n = float plus.Length, float minus.Length
    let ties = plus @ minus |> List.countBy id |> List.sumBy (fun (_, t) -> float t ** 3.0 - float t)
    List.allPairs plus minus
    |> List.sumBy (fun (a, b) ->
        if a > b then 1.0
        elif a = b then 0.5
        else 0.0),
    sqrt (m * n / 12.0 * (m + n + 1.0 - ties / ((m + n) * (m + n - 1.0))))

[<Tests>]
let tests =
    testList
        "ranks"
        [ testCase "Kruskal-Wallis and Friedman agree with R" (fun () ->
              let sprays = readCsv (Path.Combine(root, "examples", "sprays.csv")) |> List.groupBy _.Text("spray")
              let fit = ranked [ for level, lines in sprays -> level, [ for line in lines -> line["count"] ] ]
              relative 1e-10 54.6913446224 (Anova.run fit |> orFail).Rows.Head.Statistic.Value "kruskal.test"
              relative
                  1e-10
                  5.57142857143
                  (inBlocks blocks |> Result.bind Anova.run |> orFail).Rows.Head.Statistic.Value
                  "friedman.test")

          forSeeds "the shift and its limits equal a sort of all the differences" 40 (fun random ->
              let digits = random.Uniform.Next 3
              let sample () =
                  [ for value in random.Sample(2 + random.Uniform.Next 60, random.Next()) ->
                        System.Math.Round(3.0 * value, digits) ]
              let a, b = sample (), sample ()
              let row =
                  (ranked [ "a", a; "b", b; "c", sample () ]
                   |> Compare.run Procedure.steelDwass Family.pairwise
                   |> orFail)
                  |> rowOf "b - a"
              let all, (count, sd) =
                  List.allPairs b a |> List.map (fun (x, y) -> x - y) |> List.sort |> Array.ofList, mannWhitney b a
              within 1e-10 ((count - float all.Length / 2.0) / sd) row.T.Value "z"
              within 1e-12 ((all[all.Length / 2] + all[(all.Length - 1) / 2]) / 2.0) row.Estimate.Value "shift"
              // The range of three normals at 5%, from Harter's table.
              let depth = int (ceil (float all.Length / 2.0 - 3.314493 / sqrt 2.0 * sd))
              let expected = if depth < 1 then -infinity, infinity else all[depth - 1], all[all.Length - depth]
              Expect.equal (row.Lower.Value, row.Upper.Value) expected "limits")

          forAll "no decision changes under an increasing transformation" 20 groups (fun data ->
              for procedure in [ Procedure.steelDwass; Procedure.steel; Procedure.dunn; Procedure.holm ] do
                  let rows (change: float -> float) =
                      (ranked (named (List.map (List.map change) data))
                       |> Compare.run procedure (usualFamily "g1" procedure)
                       |> orFail)
                          .Rows
                      |> List.map (fun row -> row.T, row.P, row.Decision)
                  Expect.equal (rows (fun y -> exp (3.0 * y))) (rows id) procedure.Name)

          testCase "Dunn's and Nemenyi's statistics are differences of mean ranks" (fun () ->
              let apart = ranked [ "a", [ 1.0; 2.0; 3.0 ]; "b", [ 4.0; 5.0; 6.0 ]; "c", [ 7.0; 8.0; 9.0 ] ]
              let dunn = Compare.run Procedure.dunn Family.pairwise apart |> orFail |> rowOf "c - a"
              relative 1e-12 (6.0 / sqrt (9.0 * 10.0 / 12.0 * 2.0 / 3.0)) dunn.T.Value "Dunn"
              let agreeing =
                  inBlocks
                      [ for block in 1..4 do
                            for level in 1..3 -> $"b{block}", $"g{level}", float (block * level) ]
              let nemenyi =
                  agreeing |> Result.bind (Compare.run Procedure.nemenyi Family.pairwise) |> orFail |> rowOf "g3 - g1"
              relative 1e-12 (2.0 / sqrt (3.0 * 4.0 / (6.0 * 4.0))) nemenyi.T.Value "Nemenyi"
              Expect.equal (dunn.Lower, nemenyi.Lower) (absent, absent) "no limits")

          testCase "groups that are too small to differ say so" (fun () ->
              let result =
                  ranked [ "a", [ 1.0; 2.0 ]; "b", [ 4.0; 5.0 ]; "c", [ 7.0; 8.0 ] ]
                  |> Compare.run Procedure.steelDwass Family.pairwise
                  |> orFail
              Expect.exists result.Report.Warnings _.Contains("too small") "a warning")

          testCase "an incomplete block and a level outside the order are named" (fun () ->
              inBlocks blocks.Tail
              |> Result.bind (Compare.run Procedure.nemenyi Family.pairwise)
              |> refused "invalid-data" "block 'b0' has 0 values for g 'g0'"
              LinearModel.ofColumnsAs
                  (ResponseModel.inOrder [ "low"; "high" ] ResponseModel.ranks)
                  "y ~ g"
                  [ "g", Variable.Factor [ "a"; "b" ]; "y", Variable.Factor [ "low"; "medium" ] ]
              |> refused "invalid-data" "Row 2, column 'y': 'medium' is not in the order") ]
