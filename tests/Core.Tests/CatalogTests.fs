/// What every procedure must satisfy, and how procedures relate.
module Core.Tests.CatalogTests

open Expecto
open Inference.Core

let private randomGroups (random: Normals) =
    let equal = random.Uniform.Next 3 = 0
    [ for level in Levels.numbered (random.Uniform.Next(3, 7)) ->
          level, random.Sample((if equal then 5 else random.Uniform.Next(3, 9)), random.Next()) ]

let private fitOf groups = OneWay.ofGroups groups |> orFail

let private randomOptions (random: Normals) (procedure: Procedure) =
    { Options.atLevel [| 0.8; 0.95; 0.99 |].[random.Uniform.Next 3] with
        Alternative =
            [| Alternative.TwoSided; Alternative.Less; Alternative.Greater |][random.Uniform.Next(
                                                                                  if procedure.AllowsOneSided then
                                                                                      3
                                                                                  else
                                                                                      1
                                                                              )] }

let private consistent (procedure: Procedure) (random: Normals) =
    let options =
        { randomOptions random procedure with
            Null = if procedure.Name = "modified-scheffe" then 0.0 else float (random.Uniform.Next 2) }
    for row in (Compare.runWith options procedure Family.unspecified (fitOf (randomGroups random)) |> orFail).Rows do
        Expect.equal row.Decision.IsSignificant (row.P.Value < 1.0 - options.Level) "the decision follows p"
        Expect.equal row.Lower.IsSome procedure.GivesLimits "limits"
        if procedure.GivesLimits then
            Expect.equal
                (row.Lower.Value > options.Null, row.Upper.Value < options.Null)
                (row.Decision.IsPositive, row.Decision.IsNegative)
                "the interval agrees"

/// Rerunning at the level of a row's own p puts a limit on 0. This ties tails to quantiles, with nothing to mask a gap.
let private dual (procedure: Procedure) (random: Normals) =
    let fit = fitOf (randomGroups random)
    let at options = (Compare.runWith options procedure Family.unspecified fit |> orFail).Rows.Head
    let row = at Options.defaults
    if row.P.Value < 0.9 && row.P.Value > 1e-6 then
        relative 0.01 (abs row.T.Value) (at (Options.atLevel (1.0 - row.P.Value))).Multiplier.Value procedure

let private invariant (procedure: Procedure) (random: Normals) =
    let groups, options = randomGroups random, randomOptions random procedure
    let levels = List.map fst groups
    let contrasts = [ for i in 0..2 -> string i, List.zip levels (randomContrast random levels.Length) ]
    let run (rename: string -> string) (arrange: (string * float[]) list -> (string * float[]) list) order =
        let typed =
            [ for label, weights in order contrasts ->
                  Contrast.ofWeights label [ for level, weight in weights -> rename level, weight ] ]
        let family =
            Family.withContrasts
                typed
                (if procedure.Name = "dunnett" then Family.control (rename "g1") else Family.unspecified)
        Compare.runWith
            (if procedure.Name = "dunnett" then Options.defaults else options)
            procedure
            family
            (fitOf [ for level, values in arrange groups -> rename level, values ])
        |> orFail
        |> rowOf "0"
    let original = run id id id
    let transform change = List.map (fun (level, values) -> level, Array.map change values)
    for name, factor, other in
        [ "order and names",
          1.0,
          run
              (fun level -> "z - " + string (hash level % 7) + level)
              (List.rev >> List.map (fun (level, values) -> level, Array.rev values))
              List.rev
          "shift", 1.0, run id (transform ((+) 1000.0)) id
          "scale", 1e-4, run id (transform ((*) 1e-4)) id ] do
        relative 1e-6 original.P.Value other.P.Value name
        Option.iter (fun lower -> within (1e-7 * factor) (factor * lower) other.Lower.Value name) original.Lower
        Option.iter (fun upper -> within (1e-7 * factor) (factor * upper) other.Upper.Value name) original.Upper

[<Tests>]
let catalog =
    testList
        "catalog"
        [ for procedure in Procedure.catalog do
              forSeeds
                  $"{procedure}: an interval excludes the null value exactly when p < alpha"
                  12
                  (consistent procedure)
              forSeeds $"{procedure}: order, names, shift and scale" 6 (invariant procedure)
              if procedure.GivesLimits then
                  forSeeds $"{procedure}: p is the level at which the interval touches 0" 6 (dual procedure) ]

let private rowsOf procedure family fit = (Compare.run procedure family fit |> orFail).Rows

[<Tests>]
let relations =
    testList
        "relations between procedures"
        [ forSeeds "Scheffé finds a contrast exactly when the F test rejects" 100 (fun random ->
              let fit = fitOf (randomGroups random)
              let strongest, test =
                  (Compare.run Procedure.scheffe Family.pairwise fit |> orFail).Strongest.Value,
                  (Anova.run fit |> orFail).Rows.Head.Test.Value
              relative 1e-9 test.P strongest.P.Value "p"
              Expect.equal strongest.Decision.IsSignificant (test.P < 0.05) "decision"
              Expect.all
                  (rowsOf Procedure.scheffe Family.pairwise fit)
                  (fun row -> row.P.Value >= test.P * (1.0 - 1e-9))
                  "no pair beats it")
          forSeeds "t <= exact <= min(Bonferroni, Scheffé)" 20 (fun random ->
              let design = Fit.design (fitOf (randomGroups random)) |> orFail
              let family =
                  Family.ofContrasts
                      [ for _ in 0 .. random.Uniform.Next 30 ->
                            weighted design (randomContrast random design.Levels.Length) ]
              let value procedure = (criticalOf Options.defaults procedure family design).Value
              Expect.isTrue
                  (value Procedure.none <= value Procedure.maxT
                   && value Procedure.maxT <= 1e-3 + min (value Procedure.bonferroni) (value Procedure.scheffe))
                  "bounds")
          forSeeds "the basis 1:1 is Tukey's method" 20 (fun random ->
              let fit = fitOf [ for level in Levels.numbered 5 -> level, random.Sample(4, random.Next()) ]
              let family = Family.ofContrasts [ weighted (Fit.design fit |> orFail) (randomContrast random 5) ]
              relative
                  1e-10
                  (rowsOf Procedure.tukey family fit).Head.Upper.Value
                  (rowsOf (Procedure.intermediate Basis.pairs) family fit).Head.Upper.Value
                  "upper")
          forSeeds "stepping down never raises a p-value, and max-t steps beat Holm's" 8 (fun random ->
              let fit = fitOf (randomGroups random)
              let p procedure = rowsOf procedure Family.pairwise fit |> List.map _.P.Value
              for smaller, larger in
                  [ Procedure.holm, Procedure.bonferroni
                    Procedure.stepDown, Procedure.holm
                    Procedure.stepDown, Procedure.maxT
                    Procedure.none, Procedure.stepDown
                    Procedure.modifiedScheffe, Procedure.scheffe
                    Procedure.s2, Procedure.modifiedScheffe ] do
                  List.iter2
                      (fun a b -> Expect.isLessThanOrEqual a (b + 1e-3) $"{smaller} <= {larger}")
                      (p smaller)
                      (p larger))
          forSeeds "letters agree with the tests, past 52 too" 12 (fun random ->
              let k = [| 6; 25; 120 |][random.Uniform.Next 3]
              let result =
                  OneWay.ofMoments
                      [ for level in Levels.numbered k ->
                            level, random.Uniform.Next(2, 40), float k * random.Uniform.NextDouble(), 1.0 ]
                  |> Result.bind (Compare.run Procedure.tukey Family.pairwise)
                  |> orFail
              let spaced = result.Means |> List.exists (fun row -> row.Letters.Value.Contains ' ')
              let letters =
                  dict
                      [ for row in result.Means ->
                            row.Level,
                            set (
                                if spaced then
                                    row.Letters.Value.Split ' '
                                else
                                    Array.map string (row.Letters.Value.ToCharArray())
                            ) ]
              for row in result.Rows do
                  Expect.equal
                      (Set.intersect letters[fst row.Weights[0]] letters[fst row.Weights[1]]).IsEmpty
                      row.Decision.IsSignificant
                      row.Label)
          testCase "a follow-up takes the shortest length over the family, and changes nothing planned" (fun () ->
              let planned = Compare.run Procedure.dunnett (Family.control "fast") memory.Value |> orFail
              let explored = Compare.explore "normal - slow" planned |> orFail
              relative
                  1e-10
                  (2.0 * planned.Critical.Value)
                  explored.FollowUps.Head.Multiplier.Value
                  "through the control"
              Expect.equal explored.Rows planned.Rows "planned rows")
          testCase "a follow-up outside the span or the cone is refused with the reason" (fun () ->
              Compare.run Procedure.maxT (Family.ofText [ "normal - fast" ]) memory.Value
              |> Result.bind (Compare.explore "slow - fast")
              |> refused "outside-family" "linear combination"
              let oneSided =
                  Compare.runWith
                      { Options.defaults with Alternative = Alternative.Greater }
                      Procedure.dunnett
                      (Family.control "fast")
                      memory.Value
                  |> orFail
              Compare.explore "normal - slow" oneSided |> refused "outside-family" "nonnegative"
              relative
                  1e-10
                  (2.0 / sqrt 3.0 * oneSided.Critical.Value)
                  (Compare.explore "(normal + slow)/2 - fast" oneSided |> orFail).FollowUps.Head.Multiplier.Value
                  "a mean of members")
          testCase "estimates under a restriction give the one-way results" (fun () ->
              let covariance =
                  Array.init 3 (fun i ->
                      Array.init 3 (fun j -> 535.6 / 270.0 * ((if i = j then 1.0 else 0.0) - 1.0 / 3.0)))
              let fit =
                  Fit.ofEstimates
                      [ "fast"; "normal"; "slow" ]
                      [ for mean in [ 21.2; 27.4; 21.8 ] -> mean - 70.4 / 3.0 ]
                      covariance
                      27.0
                  |> orFail
              for procedure in [ Procedure.scheffe; Procedure.tukey ] do
                  List.iter2
                      (fun (a: ComparisonRow) (b: ComparisonRow) -> within 1e-10 a.Lower.Value b.Lower.Value procedure)
                      (rowsOf procedure Family.pairwise memory.Value)
                      (rowsOf procedure Family.pairwise fit))
          testCase "summaries merge and keep their digits under a large offset" (fun () ->
              let part values = GroupSummary.ofValues [ for x in values -> 4e15 + x ]
              let fit =
                  OneWay.ofSummaries [ "a", part [ 1.0; 2.0 ]; "b", part [ 4.0; 4.5; 7.0 ]; "a", part [ 4.0 ] ]
                  |> orFail
              relative
                  1e-14
                  (15.5 / 3.0 - 7.0 / 3.0)
                  (rowsOf Procedure.none Family.pairwise fit).Head.Estimate.Value
                  "difference"
              relative 1e-14 (14.0 / 3.0 + 31.0 / 6.0) (Anova.run fit |> orFail).Rows[1].SumOfSquares.Value "within")
          testCase "one-sided Šidák claims no guarantee under negative correlation" (fun () ->
              let guarantee family =
                  (Compare.runWith
                      { Options.defaults with Alternative = Alternative.Less }
                      Procedure.sidak
                      family
                      memory.Value
                   |> orFail)
                      .Guarantee
              Expect.equal
                  (guarantee (Family.control "fast"), guarantee Family.successive)
                  (Guarantee.Conservative, Guarantee.Approximate)
                  "guarantees")
          testCase "unequal variances: Welch-Satterthwaite rows, and a warning on pooling" (fun () ->
              let fit = OneWay.ofMoments [ "a", 4, 0.0, 6.0; "b", 20, 1.0, 1.0; "c", 25, 2.0, 2.0 ] |> orFail
              let result = Compare.run Procedure.gamesHowell (Family.ofText [ "a - (b + c)/2" ]) fit |> orFail
              relative
                  1e-12
                  (9.0525 ** 2.0 / (81.0 / 3.0 + 0.0125 ** 2.0 / 19.0 + 0.04 ** 2.0 / 24.0))
                  result.Rows.Head.Df.Value
                  "df"
              Expect.equal result.Guarantee Guarantee.Approximate "guarantee"
              Expect.stringContains
                  (Compare.run Procedure.tukey Family.pairwise fit |> orFail).Report.Warnings[0]
                  "games-howell"
                  "warning"
              Expect.isEmpty memory.Value.Report.Warnings "no warning for like spreads")
          testCase "Brown-Forsythe is the ANOVA of distances from the medians" (fun () ->
              // Distances 1, 0, 1 and 4, 0, 6: between 32/3, within 58/3 on 4 df.
              relative
                  1e-12
                  (32.0 * 4.0 / 58.0)
                  (OneWay.ofGroups [ "a", [ 1.0; 2.0; 3.0 ]; "b", [ 1.0; 5.0; 11.0 ] ]
                   |> Result.bind Anova.run
                   |> orFail)
                      .EqualVariances.Value.F
                  "F") ]
