/// What every question must satisfy, on every family of models.
module Core.Tests.EveryQuestionTests

open Expecto
open Inference
open Inference.Core

/// An observation's block, and its covariate, follow from its place in its group.
let private fitted
    (response: ResponseModel)
    (change: float -> float)
    (random: string)
    (terms: string)
    (groups: (string * float list) list)
    =
    let rows =
        [ for level, values in groups do
              for place, y in List.indexed values -> level, place, y ]
    LinearModel.ofColumnsAs
        response
        $"y ~ {terms}{random}"
        [ "g", Variable.Factor [ for level, _, _ in rows -> level ]
          "block", Variable.Factor [ for _, place, _ in rows -> $"b{place % 3}" ]
          "x", Variable.Numeric [ for _, place, y in rows -> float place + sin (7.0 * y) ]
          "s", Variable.Numeric [ for _, place, _ in rows -> if place = 4 then 0.0 else 1.0 ]
          "y", Variable.Numeric [ for _, _, y in rows -> change y ] ]
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

let private counts (y: float) = round (12.0 * exp (y / 3.0))

let private models =
    [ "linear", fitted ResponseModel.normal ((+) 20.0) ""
      "mixed", fitted ResponseModel.normal ((+) 20.0) " + (1|block)"
      "mixed counts", fitted ResponseModel.poisson counts " + (1|block)"
      "counts", fitted (ResponseModel.withFixedDispersion ResponseModel.poisson) counts ""
      "dispersed counts", fitted (ResponseModel.withEstimatedDispersion ResponseModel.poisson) counts "" ]

let private ranked = fitted ResponseModel.ranks id "" "g"

let private agrees (context: string) (row: ComparisonRow) =
    if row.P.HasValue then
        Expect.equal row.IsSignificant (row.P.Value < 0.05) $"{context}: the decision follows p"
    if row.Lower.HasValue then
        Expect.equal row.IsSignificant (row.Lower.Value > 0.0 || row.Upper.Value < 0.0) $"{context}: the limits agree"
        Expect.isAscending [ row.Lower.Value; row.Estimate.GetValueOrDefault row.Lower.Value; row.Upper.Value ] context

let private rough = { Options.defaults with Precision = Some 5e-3 }

/// The rows against a control do not depend on the order of the other groups.
let private compares (procedure: Procedure) (fitOf: (string * float list) list -> Fit) groups =
    let rowsOf all =
        (Compare.runWith rough procedure (Family.control "g1") (fitOf all) |> orFail).Rows |> List.sortBy _.Label
    for row, other in List.zip (rowsOf (named groups)) (rowsOf (List.rev (named groups))) do
        agrees procedure.Name row
        within 2e-3 row.P.Value other.P.Value row.Label

let private questions: (string * ((string -> Fit) -> unit)) list =
    [ "the highest mean can be the best, and every interval reaches 0",
      fun fitOf ->
          let result = Best.highestWith { Best.defaults with Precision = Some 5e-3 } (fitOf "g") |> orFail
          Expect.contains result.Candidates (result.Rows |> List.maxBy _.Estimate.Value).Label "the leader"
          for row in result.Rows do
              Expect.isAscending [ row.Lower.Value; 0.0; row.Upper.Value ] row.Label
              Expect.equal row.IsSignificant (row.Upper.Value = 0.0) row.Label

      "a row is equivalent exactly when its limits lie within the margins",
      fun fitOf ->
          for row in (Equivalence.run (Margin.within 2.5) Family.pairwise (fitOf "g") |> orFail).Rows do
              let margin = if isNull (box row.Ratio) then 2.5 else log 2.5
              Expect.equal row.IsSignificant (row.Lower.Value > -margin && row.Upper.Value < margin) "limits"
              Expect.equal row.IsSignificant (row.P.Value < 0.05) "p"

      "a band over a range lies within Scheffé's",
      fun fitOf ->
          let request = Band.over "x" |> Band.ofDifferences (Family.control "g1")
          let run request = Band.runWith rough request (fitOf "g * x") |> orFail
          let band, wide = run request, run (Band.everywhere request)
          Expect.isLessThanOrEqual (band.Critical - band.CriticalError) wide.Critical "critical"
          band.Points |> List.iter (agrees "band")

      "a ratio of contrasts has a set that holds its estimate",
      fun fitOf ->
          let ratios = Ratios.ofText [ "(g2 - g1) / (g3 - g1)" ]
          let fit = fitOf "g"
          match Ratio.run RatioMethod.Fieller ratios fit with
          | onLogScale when fit.Dispersion.IsSome -> refused "not-applicable" "log scale" onLogScale
          | result ->
              let row = List.exactlyOne (orFail result).Rows
              Expect.isTrue (not row.Estimate.HasValue || row.Contains row.Estimate.Value) row.Label

      "a set for a direction holds the estimate",
      fun fitOf ->
          let result =
              Direction.run DirectionMethod.Box (Coordinates.Text [ "g2 - g1"; "g3 - g1" ]) (fitOf "g") |> orFail
          Expect.isTrue (result.Set.Contains result.Estimates) "the estimate" ]

[<Tests>]
let properties =
    testList
        "every question"
        [ for model, fitOf in models do
              for name, check in questions do
                  forAll $"{model}: {name}" 3 groups (fun all -> check (fun terms -> fitOf terms (named all)))
              if model.Contains "counts" then
                  let suits (entry: Entry) =
                      entry.Needs.IsAnyFit && (entry.Can Ability.OwnDf || not (model.Contains "mixed"))
                  for procedure in Procedure.catalog |> List.filter (_.Entry >> suits) do
                      forAll $"{model}, {procedure}: limits, p and order" 2 groups (compares procedure (fitOf "g"))
          for name, fitOf in
              [ "grades", fitted ResponseModel.ordinal floor "" "g"
                "times", fitted (ResponseModel.survival "s") exp "" "g" ] do
              for procedure in [ Procedure.auto; Procedure.scheffe; Procedure.holm ] do
                  forAll $"{name}, {procedure}: limits, p and order" 6 groups (compares procedure fitOf)
          for procedure in [ Procedure.auto; Procedure.steel; Procedure.steelDwass; Procedure.dunn ] do
              forAll $"ranks, {procedure}: limits, p and order" 4 groups (compares procedure ranked)

          testCase "ranks refuse the other questions by name" (fun () ->
              let fit = ranked (named [ [ 1.0; 3.0; 4.0 ]; [ 2.0; 6.0; 7.0 ]; [ 5.0; 8.0; 9.0 ] ])
              Best.highest fit |> refused "not-applicable" "ranks"
              Equivalence.run (Margin.within 1.0) Family.pairwise fit |> refused "not-applicable" "ranks") ]

/// Under a normal model with one variance, these levels are known.
[<Tests>]
let simulator =
    let random = Normals 5
    let fitOf terms =
        fitted
            ResponseModel.normal
            id
            ""
            terms
            (named [ for mean in [ 30.0; 30.0; 30.0 ] -> List.ofArray (random.Sample(6, mean)) ])
        |> pooled
    let two = OneWay.ofGroups [ "a", [ 1.0; 2.0; 4.0; 3.0 ]; "b", [ 2.0; 5.0; 3.0; 4.0 ] ] |> orFail |> pooled
    let plain, sloped = fitOf "g", fitOf "g * x"
    let answer (result: Result<#Answer, InferenceError>) = orFail result :> Answer
    let exact =
        [ "Tukey's pairs", (fun () -> answer (Compare.run Procedure.tukey Family.pairwise plain))
          "one test of equivalence, at a wide margin",
          (fun () -> answer (Equivalence.run (Margin.within 30.0) Family.pairwise two))
          "the max-t band", (fun () -> answer (Band.run (Band.over "x") sloped))
          "Fieller's set", (fun () -> answer (Ratio.run RatioMethod.Fieller (Ratios.toControl "a") two)) ]
    let simulated (asked: Answer) = Simulate.ofResultWith { Simulate.refits with Runs = Some 4000 } asked |> orFail
    testList
        "one simulator"
        [ for name, ask in exact do
              testCase $"finds the level of {name}" (fun () ->
                  sharesAgree 0.95 (int (round (4000.0 * (simulated (ask ())).Coverage))) 4000 name)
          testCase "refuses what it cannot draw" (fun () ->
              let arms = LinearModel.ofProportions [ "a", 0L, 30L; "b", 3L, 30L; "c", 9L, 30L ] |> orFail
              Simulate.ofResult (answer (Best.highest arms)) |> refused "invalid-data" "no finite fitted value"
              Simulate.ofResult (answer (Equivalence.run (Margin.within 1.5) Family.pairwise arms))
              |> refused "invalid-request" "variance at a margin")
          testCase "finds at least the level of comparisons with the best" (fun () ->
              let found = simulated (answer (Best.highest plain))
              Expect.isAscending [ 0.95 - 4.0 * found.StandardError; found.Coverage; 0.999 ] "coverage") ]
