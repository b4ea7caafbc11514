/// The one rule for the order of levels, their scores, and the control.
module Core.Tests.OrderTests

open Expecto
open Inference
open Inference.Core

let private split (names: string) = names.Split '|'

/// Names in their true order, and their spacing if they give one.
let private ordered =
    [ "0mg|2mg|10mg|100mg", [ 0.0; 2.0; 10.0; 100.0 ]
      "0,5 mg|2 mg|10 MG", [ 0.5; 2.0; 10.0 ]
      "500 µg|1 mg|1,000 mg", [ 500.0; 1000.0; 1e6 ]
      "100 nM|1 uM|1 mM", [ 100.0; 1000.0; 1e6 ]
      "1e-6 M|1e-5 M|0.001 M", [ 1e-6; 1e-5; 1e-3 ]
      "30 min|2 h|1 day|2 days", [ 30.0; 120.0; 1440.0; 2880.0 ]
      "Day -1|Day 3|Week 2", [ -1.0; 3.0; 14.0 ]
      "IL-2|IL-6|IL-10", [ 2.0; 6.0; 10.0 ]
      "week_2|Week 4|week12", [ 2.0; 4.0; 12.0 ]
      "vehicle|5 mg/kg|20 mg/kg", [ 0.0; 5.0; 20.0 ]
      "0|5%|20%", [ 0.0; 5.0; 20.0 ]
      "Stage I|Stage II|Stage IV", [ 1.0; 2.0; 4.0 ]
      "2023-12-30|2024-01-02|2024-03-01", [ 0.0; 3.0; 62.0 ]
      "30/12/2023|02/01/2024|01/03/2024", [ 0.0; 3.0; 62.0 ]
      "12/30/2023|1/2/2024|3/1/2024", [ 0.0; 3.0; 62.0 ]
      "30 Dec 2023|2 Jan 2024|1 Mar 2024", [ 0.0; 3.0; 62.0 ]
      "8:30|09:00|14:30", [ 0.0; 1.0; 12.0 ]
      "control|25C|37C", []
      "<5|5-9|10-19|20+", []
      "01/01/2024|01/02/2024|01/03/2024", []
      "Cycle 1 Day 8|Cycle 1 Day 15|Cycle 2 Day 1", [] ]

let private unordered =
    [ "low|high|medium"
      "b|a|c"
      "A1|B2|A3"
      "1:100|1:10|1:1000"
      "05/01/2024|02/02/2024|01/03/2024"
      "5 mg|5mg|1 mg"
      "5 mg|2 ml|1 h"
      "2 mg|extra|1 mg" ]

let private byRows (names: string) =
    OneWay.ofObservations
        [ for i, level in Array.indexed (split names) do
              for noise in [ -0.5; 0.5 ] -> level, float i + noise ]
    |> orFail

let private labels (family: Family) (fit: Fit) =
    [ for row in (Compare.run Procedure.none family fit |> orFail).Rows -> row.Label ]

let private visits (formula: string) (subjects: string list) =
    let rows =
        [ for id, own in List.indexed subjects do
              for visit in split own -> $"s{id}", visit ]
    LinearModel.ofColumns
        formula
        [ "id", Variable.Factor(List.map fst rows)
          "visit", Variable.Factor(List.map snd rows)
          "y", Variable.Numeric(Normals(3).Sample(rows.Length, 0.0)) ]

[<Tests>]
let tests =
    testList
        "order of levels"
        [ testCase "names order themselves from any arrangement, and give the spacing" (fun () ->
              for names, spacing in ordered do
                  let levels = split names
                  Expect.equal (Levels.defaultOrder (Array.rev levels)) levels names
                  Expect.equal (Levels.defaultOrder (Array.append levels[1..] levels[..0])) levels names
                  let shares (x: float list) = [ for value in x -> (value - x.Head) / (List.last x - x.Head) ]
                  let found = Levels.scores levels |> Option.map List.ofArray |> Option.defaultValue []
                  Expect.hasLength found spacing.Length names
                  List.iter2 (fun wanted got -> within 1e-9 wanted got names) (shares spacing) (shares found))

          testCase "a family in order stops where nothing settles the order" (fun () ->
              for names in unordered do
                  for family in
                      [ Family.polynomial
                        Family.polynomialAt [ 1.0; 2.0; 5.0 ]
                        Family.successive
                        Family.williams
                        Family.changepoint ] do
                      byRows names |> Compare.run Procedure.none family |> refused "ambiguous-data" "Levels"
              byRows "low|high|medium"
              |> Equivalence.run (Margin.within 1.0) Family.successive
              |> refused "ambiguous-data" "Levels"
              byRows "low|high|medium"
              |> Simulate.ofFit Procedure.none Family.successive
              |> refused "ambiguous-data" "Levels")

          testCase "an order that is given wins over the names, and the names over a list" (fun () ->
              let listed = OneWay.ofMoments [ for level in split "none|10 mg|2 mg" -> level, 5, 1.0, 1.0 ] |> orFail
              Expect.equal (labels Family.successive listed) [ "2 mg - none"; "10 mg - 2 mg" ] "by name"
              let given = Fit.withLevels (split "10 mg|none|2 mg") listed |> orFail
              Expect.equal (labels Family.successive given) [ "none - 10 mg"; "2 mg - none" ] "as given")

          testCase "the control is known by its name or its zero, and never by its place" (fun () ->
              let control = Family.ofName "control" |> orFail
              Expect.equal (labels control (byRows "A|B|Placebo")) [ "A - Placebo"; "B - Placebo" ] "named"
              Expect.equal (labels control (byRows "5 mg|0 mg")) [ "5 mg - 0 mg" ] "zero"
              for names in [ "A|B|C"; "5|10|20"; "-1|0|1"; "sham|vehicle|drug"; "positive control|A|B" ] do
                  byRows names
                  |> Compare.run Procedure.dunnett Family.unspecified
                  |> refused "ambiguous-data" "control")

          testCase "words take the order that all the subjects agree on" (fun () ->
              let whole = List.replicate 6 "start|early|late|end"
              let fit = visits "y ~ visit + ar1(visit|id)" ("start|late|end" :: whole) |> orFail
              Expect.equal
                  (labels Family.successive fit)
                  [ "early - start"; "late - early"; "end - late" ]
                  "a missed visit"
              for subjects in
                  [ "early|start|late|end" :: whole
                    List.replicate 6 "early|end|late|start"
                    List.replicate 4 "start|early|end" @ List.replicate 4 "start|late|end" ] do
                  visits "y ~ visit + ar1(visit|id)" subjects |> refused "ambiguous-data" "visit=") ]
