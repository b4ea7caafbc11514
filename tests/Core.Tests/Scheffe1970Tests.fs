module Core.Tests.Scheffe1970Tests

open Expecto
open Inference
open Inference.Core

let private df (line: Line) = if line.Has "nu" then line["nu"] else infinity
let private rule (line: Line) = if line.Has "mu" then RadiusRule.Exponent line["mu"] else RadiusRule.Default
let private partsAt (line: Line) (delta: string) =
    Coverage.parts line["alpha"] (line.Int "q") (df line) (rule line) line[delta] |> orFail
let private coefficient (line: Line) =
    Coverage.confidenceCoefficient line["alpha"] (line.Int "q") (df line) (rule line) |> orFail
let private dip (line: Line) = Coverage.dip line["alpha"] (line.Int "q") (df line) (rule line) |> orFail

[<Tests>]
let tables =
    testList
        "Scheffé 1970"
        [ paperTable "scheffe1970-table1" (relative 1e-7) (fun line ->
              line["q"] * (1.0 - Efficiency.ofModifiedScheffe line["alpha"] line["beta"] (line.Int "q")))
          paperTable "scheffe1970-table2" (within 1e-7) (fun line -> (partsAt line "delta").Ellipsoid)
          paperTable "scheffe1970-table3" (within 1e-7) (fun line -> (partsAt line "delta").Cone)
          paperTable "scheffe1970-table4" (within 1e-7) (fun line -> (partsAt line "delta").Oriented)
          paperTable "scheffe1970-table6" (within 1e-7) (fun line -> (partsAt line "delta").OppositeCone)
          paperTable "scheffe1970-table5" (within 1e-7) (fun line ->
              match line.Text "quantity" with
              | "coverage" -> (partsAt line "delta").Oriented
              | "local_minimum" -> snd (dip line).Value
              | _ -> coefficient line)
          paperTable "scheffe1970-bound23" (within 1e-8) (fun line ->
              Coverage.lowerBound line["alpha"] (line.Int "q") infinity)
          everyLine "papers/scheffe1970-finite-df" (fun line ->
              let parts = partsAt line "delta"
              for column, actual in
                  [ "pr_I", parts.Ellipsoid
                    "pr_II", parts.Cone
                    "pr_III", parts.OppositeCone
                    "coverage_unoriented", parts.Unoriented ] do
                  within 1e-7 line[column] actual (column, line))
          everyLine "papers/scheffe1970-min-coverage" (fun line ->
              if line.Text "holds_level" = "no" then
                  within 0.01 line["delta_at_dip"] (fst (dip line).Value) line
              if line.Text "delta_at_dip" <> "" then
                  within 1e-6 line["coverage_at_dip"] (partsAt line "delta_at_dip").Oriented line
              within 1e-6 line["confidence_coefficient"] (coefficient line) line)
          everyLine "papers/scheffe1970-safe-mu" (fun line ->
              within 1e-3 line["largest_safe_mu"] (Coverage.largestSafeMu line["alpha"] (line.Int "q") (df line)) line)
          testCase "any non-increasing f(F) is accepted, and no other" (fun () ->
              let line = table "papers/scheffe1970-finite-df" |> List.item 403
              let s1, s2 = Coverage.radii line["alpha"] (line.Int "q") (df line)
              let parts f = Coverage.parts line["alpha"] (line.Int "q") (df line) (RadiusRule.Custom f) line["delta"]
              within
                  1e-7
                  line["pr_II"]
                  (parts (fun f -> s2 + (s1 * s1 / line["q"] / f) ** line["mu"] * (s1 - s2)) |> orFail).Cone
                  line
              parts (fun f -> min s1 (s2 + 1e-3 * f)) |> refused "invalid-request" "must not increase")
          testCase "the constant S2 loses the level, as the paper shows" (fun () ->
              let _, s2 = Coverage.radii 0.05 3 infinity
              Expect.isLessThan
                  (Coverage.confidenceCoefficient 0.05 3 infinity (RadiusRule.Custom(fun _ -> s2)) |> orFail)
                  0.945
                  "coefficient")
          testCase "below 90% the default exponent is lowered until it is safe" (fun () ->
              let mu = Coverage.defaultMu 0.4 2 infinity
              Expect.isLessThan mu 1.35 "lowered"
              within 1e-8 0.6 (Coverage.confidenceCoefficient 0.4 2 infinity (RadiusRule.Exponent mu) |> orFail) "safe") ]
