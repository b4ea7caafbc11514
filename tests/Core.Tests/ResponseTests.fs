/// Several responses are asked one question, and their reports stack.
module Core.Tests.ResponseTests

open Expecto
open Inference
open Inference.Core

let private fitOf (levels: string list) =
    OneWay.ofMoments [ for i, level in List.indexed levels -> level, 4, float (i * i), 1.0 + float i ] |> orFail
let private doses = [ "none"; "low"; "mid"; "high" ]

/// The answer of a response that lacks a level, which must not depend on its place among the responses.
let private lacking (level: string) procedure family =
    let fits = [ fitOf (List.except [ level ] doses); fitOf doses ]
    let first, second =
        (Compare.runMany Options.defaults procedure family fits).Head,
        (Compare.runMany Options.defaults procedure family (List.rev fits))[1]
    Expect.equal
        (Result.map (fun (c: Comparison) -> c.Rows) first)
        (Result.map (fun (c: Comparison) -> c.Rows) second)
        "either order"
    first

[<Tests>]
let tests =
    testList
        "several responses"
        [ testCase "a response without the control gets no other" (fun () ->
              lacking "none" Procedure.dunnett Family.unspecified |> refused "invalid-data" "control"
              lacking "none" Procedure.maxT Family.williams |> refused "invalid-data" "control"
              Expect.equal
                  ((lacking "mid" Procedure.dunnett Family.unspecified |> orFail).Rows |> List.map _.Label)
                  [ "low - none"; "high - none" ]
                  "rows")
          testCase "polynomials keep their scores, with a warning" (fun () ->
              let result = lacking "mid" Procedure.none Family.polynomial |> orFail
              // Scores 1, 2 and 4, centred.
              List.iter2
                  (fun (_, weight) x -> within 1e-14 (x / sqrt 42.0) weight "linear")
                  result.Rows.Head.Terms
                  [ -4.0; -1.0; 5.0 ]
              Expect.stringContains result.Report.Warnings[0] "'mid'" "warning")
          testCase "successive differences do not jump a gap" (fun () ->
              lacking "low" Procedure.none Family.successive |> refused "invalid-data" "'low'"
              Expect.equal
                  (lacking "high" Procedure.none Family.successive |> orFail).Rows.Length
                  2
                  "an end may be missing")
          testCase "weights by position belong to the same levels for all" (fun () ->
              Expect.equal
                  (lacking "low" Procedure.none (Family.ofText [ "-1,0,1,0" ]) |> orFail).Rows.Head.Terms
                  [ "none", -1.0; "mid", 1.0 ]
                  "weights"
              lacking "mid" Procedure.none (Family.ofText [ "-1,0,1,0" ]) |> refused "invalid-data" "'mid'")
          testCase "fits with other levels altogether are asked alone" (fun () ->
              let results =
                  Compare.runMany
                      Options.defaults
                      Procedure.dunnett
                      Family.unspecified
                      [ fitOf doses; fitOf [ "sham"; "y" ] ]
              Expect.equal (orFail results[1]).Rows.Head.Label "y - sham" "its own control")
          testCase "tables with different columns stack by key, in either order" (fun () ->
              let report (sd: float) =
                  OneWay.ofMoments [ "a", 3, 0.0, sd; "b", 3, 2.0, sd; "c", 3, 5.0, 2.0 ]
                  |> Result.bind (Compare.run Procedure.gamesHowell Family.pairwise)
                  |> orFail
                  |> _.Report
              let cellsOf (table: Table) (row: Cell[]) =
                  Array.zip (table.Columns |> Array.map _.Key) row |> Array.filter (snd >> _.IsMissing >> not) |> Map
              let anova (report: Report) = report.Tables |> Array.find (fun table -> table.Key = "anova")
              for order in
                  [ [ "pooled", report 0.0; "welch", report 1.0 ]; [ "welch", report 1.0; "pooled", report 0.0 ] ] do
                  let stacked =
                      anova (
                          Combine.reports
                              Host.FSharp
                              Unchecked.defaultof<IShelf>
                              [| for name, _ in order -> name |]
                              (Many.ofSeq [ for _, own in order -> fun _ -> own ])
                      )
                  let expected =
                      [| for name, own in order do
                             for row in (anova own).Rows -> (cellsOf (anova own) row).Add("response", Cell.Text name) |]
                  Expect.equal [| for row in stacked.Rows -> cellsOf stacked row |] expected "cells"
                  Expect.stringContains stacked.Title "pooled because Welch's is undefined, for 'pooled'" "title") ]
