/// Exact and signed ranks, against R's wilcox.test and a listing of the permutations.
module Core.Tests.ExactRankTests

open Expecto
open Inference
open Inference.Core

/// A block is a value's place in its group. NaN is a gap.
let private ranked (formula: string) (groups: float list list) =
    let rows =
        [ for g, values in List.indexed groups do
              for b, y in List.indexed values do
                  if not (System.Double.IsNaN y) then
                      $"g{g}", $"b{b}", y ]
    LinearModel.ofColumnsAs
        ResponseModel.ranks
        formula
        [ "g", Variable.Factor [ for g, _, _ in rows -> g ]
          "block", Variable.Factor [ for _, b, _ in rows -> b ]
          "y", Variable.Numeric [ for _, _, y in rows -> y ] ]
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

let private byDefault (side: Alternative) (fit: Fit) =
    let options = { Options.defaults with Alternative = side }
    Compare.runWith options Procedure.auto Family.pairwise fit |> orFail

let private agrees (expected: float list) (row: ComparisonRow) =
    List.iter2
        (fun a (b: float option) ->
            if a <> b.Value then
                within 1e-7 a b.Value row)
        expected
        (List.map Option.ofNullable [ row.P; row.Estimate; row.Lower; row.Upper ])

let private first = [ 1.83; 0.50; 1.62; 2.48; 1.68; 1.88; 1.55; 3.06; 1.30 ]
let private second = [ 0.878; 0.647; 0.598; 2.05; 1.06; 1.29; 1.06; 3.14; 1.29 ]

let rec private subsets (size: int) (items: 'T list) =
    match size, items with
    | 0, _ -> [ [] ]
    | _, [] -> []
    | _, head :: rest -> List.map (fun own -> head :: own) (subsets (size - 1) rest) @ subsets size rest

[<Tests>]
let tests =
    testList
        "exact ranks"
        [ testCase "a small pair is that of wilcox.test" (fun () ->
              let larger, smaller = first[..7], second[..4]
              (ranked "y ~ g" [ smaller; larger ] |> byDefault Alternative.TwoSided).Rows.Head
              |> agrees [ 0.17094017094; 0.9275; -0.22; 1.602 ]
              (ranked "y ~ g" [ larger; smaller ] |> byDefault Alternative.Less).Rows.Head
              |> agrees [ 0.0854700854701; -0.9275; -infinity; 0.147 ])

          forSeeds "with ties, p is the share of the permutations" 20 (fun random ->
              let draw (count: int) (least: float) = least :: [ for _ in 2..count -> float (random.Uniform.Next 4) ]
              let minus, plus = draw (2 + random.Uniform.Next 5) 0.0, draw (2 + random.Uniform.Next 5) 3.0
              let rank (value: float) = minus @ plus |> List.sumBy (fun other -> float (compare value other))
              let sums = subsets plus.Length (minus @ plus) |> List.map (List.sumBy rank)
              let share (isBeyond: float -> bool) = float (List.filter isBeyond sums).Length / float sums.Length
              let observed, fit = List.sumBy rank plus, ranked "y ~ g" [ minus; plus ]
              within
                  1e-7
                  (min 0.5 (share (fun sum -> sum >= observed)))
                  (min 0.5 (byDefault Alternative.Greater fit).Rows.Head.P.Value)
                  "pair"
              within
                  1e-12
                  (share (fun sum -> abs sum >= abs observed))
                  (Anova.run fit |> orFail).Rows.Head.Test.P
                  "Kruskal-Wallis")

          testCase "signed ranks are those of wilcox.test, on the blocks that have both" (fun () ->
              let paired (groups: float list list) = ranked "y ~ g + block" groups |> byDefault Alternative.TwoSided
              (paired [ second @ [ nan; 4.0 ]; first @ [ 9.0; nan ] ]).Rows.Head
              |> agrees [ 0.0390625; 0.46; 0.01; 0.786 ]
              (paired [ List.replicate 60 0.0; [ for i in 1..60 -> sin (float (i * i)) + 0.2 ] ]).Rows.Head
              |> fun row ->
                  within 1e-8 0.0816802288676 row.P.Value "p"
                  within 1e-8 -0.0269442618877 row.Lower.Value "lower"
                  within 1e-8 0.3450690219616 row.Upper.Value "upper")

          forSeeds "p, limits and decisions agree" 20 (fun random ->
              let groups =
                  [ for g in 0..2 ->
                        [ for _ in 1..9 ->
                              if random.Uniform.Next 12 = 0 then nan else round (4.0 * random.Next()) + 4.0 * float g ] ]
              for formula in [ "y ~ g"; "y ~ g + block" ] do
                  for row in (ranked formula groups |> byDefault Alternative.TwoSided).Rows do
                      Expect.equal (row.P.Value < 0.05) row.IsSignificant $"{row}"
                      Expect.isTrue
                          (if row.IsSignificant then row.Lower.Value >= 0.0 else row.Lower.Value <= 0.0)
                          $"{row}")

          testCase "mean ranks and the critical difference are Demšar's" (fun () ->
              let groups = [ for g in 0..3 -> [ for b in 0..13 -> float g + (if b < 7 && g = 0 then 1.5 else 0.0) ] ]
              let result = ranked "y ~ g + block" groups |> Compare.run Procedure.nemenyi Family.pairwise |> orFail
              Expect.equal [ for mean in result.Means -> mean.MeanRank.Value ] [ 1.5; 1.5; 3.0; 4.0 ] "mean ranks"
              match
                  (result.Report.Figures.Value |> Array.find (fun own -> own.Key = "critical-difference")).Arrangement
              with
              | Arrangement.Joined(runs, Some difference) ->
                  within 1e-3 (2.569 * sqrt (4.0 * 5.0 / (6.0 * 14.0))) difference "CD"
                  Expect.equal runs [| 0, 1; 2, 3 |] "bars"
              | _ -> failtest "no diagram") ]
