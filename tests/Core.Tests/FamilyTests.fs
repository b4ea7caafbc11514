/// The rows of the named families.
module Core.Tests.FamilyTests

open Expecto
open Inference
open Inference.Core

let private rowsOf family sizes =
    let fit = OneWay.ofMoments (sizes |> List.mapi (fun i n -> string (char (97 + i)), n, float i, 1.0)) |> orFail
    (Compare.run Procedure.none family fit |> orFail).Rows

[<Tests>]
let families =
    testList
        "families"
        [ testCase "evenly spaced polynomials are the tabled ones" (fun () ->
              for row, tabled in
                  List.zip
                      (rowsOf Family.polynomial [ 2; 2; 2; 2 ])
                      [ [ -3.0; -1.0; 1.0; 3.0 ]; [ 1.0; -1.0; -1.0; 1.0 ]; [ -1.0; 3.0; -3.0; 1.0 ] ] do
                  let length = sqrt (List.sumBy (fun w -> w * w) tabled)
                  List.iter2
                      (fun (_, weight) expected -> within 1e-14 (expected / length) weight row.Label)
                      row.Terms
                      tabled)
          testCase "an unevenly spaced polynomial annihilates lower powers" (fun () ->
              let scores = [ 0.0; 5.0; 50.0; 500.0 ]
              rowsOf (Family.polynomialAt scores) [ 2; 3; 4; 5 ]
              |> List.iteri (fun index row ->
                  for power in 0..index do
                      within
                          1e-13
                          0.0
                          (List.map2 (fun (_, weight) x -> weight * pown (x / 500.0) power) row.Terms scores
                           |> List.sum)
                          (row.Label, power)))
          testCase "williams and changepoint weight by size" (fun () ->
              Expect.equal
                  (rowsOf Family.williams [ 2; 2; 6 ]).[1].Terms
                  [ "a", -1.0; "b", 0.25; "c", 0.75 ]
                  "williams"
              Expect.equal
                  (rowsOf Family.changepoint [ 2; 6; 6 ]).[0].Terms
                  [ "a", -0.25; "b", -0.75; "c", 1.0 ]
                  "changepoint")
          testCase "I:J comparisons are counted by the paper's formulas, and listed lazily" (fun () ->
              for k in 4..9 do
                  for basis, count in
                      [ "1:2", k * (k - 1) * (k - 1) / 2; "2:2", k * (k - 1) * (k * k - 5 * k + 10) / 8 ] do
                      Expect.equal (Basis.count k (basisOf basis)) (float count) basis
                      Expect.equal
                          (Basis.comparisons (Levels.numbered k) (basisOf basis)
                           |> Seq.distinctBy _.Label
                           |> Seq.length)
                          count
                          basis
              Expect.equal
                  (Basis.comparisons (Levels.numbered 100) (basisOf "9:9") |> Seq.item 5000).Weights.Length
                  18
                  "lazy")
          testCase "dominance, as in the paper" (fun () ->
              let twoToOne = Contrast.between [ "1"; "2" ] [ "3" ]
              Expect.isTrue (Contrast.dominates twoToOne (Contrast.difference "1" "3")) "1 - 3"
              Expect.isFalse (Contrast.dominates twoToOne (Contrast.difference "1" "2")) "1 - 2") ]
