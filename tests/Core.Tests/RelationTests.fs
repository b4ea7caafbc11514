/// How procedures relate to each other and to the F test.
module Core.Tests.RelationTests

open Expecto
open Inference
open Inference.Core

let private rowsOf procedure family fit = (Compare.run procedure family fit |> orFail).Rows

[<Tests>]
let relations =
    testList
        "relations between procedures"
        [ forAll "Scheffé finds a contrast exactly when the F test rejects" 100 groups (fun values ->
              let fit = oneWay values
              let strongest, test =
                  (Compare.run Procedure.scheffe Family.pairwise fit |> orFail).Strongest.Value,
                  (Anova.run (pooled fit) |> orFail).Rows.Head.Test
              relative 1e-9 test.P strongest.P.Value "p"
              Expect.equal strongest.IsSignificant (test.P < 0.05) "decision"
              Expect.all
                  (rowsOf Procedure.scheffe Family.pairwise fit)
                  (fun row -> row.P.Value >= test.P * (1.0 - 1e-9))
                  "no pair beats it")
          forAll
              "t <= exact <= min(Bonferroni, Scheffé)"
              20
              (pairOf (weightedGroups 3 6 6) (oneOf [ 1; 2; 3; 8; 30 ]))
              (fun (groups, count) ->
                  let sizes, weights = sizesAndContrast groups
                  let design, centred =
                      sized sizes, (fun (raw: float list) -> [ for weight in raw -> weight - List.average raw ])
                  let family =
                      Family.ofContrasts
                          [ for i in 1..count ->
                                weighted
                                    design
                                    (centred (weights |> List.mapi (fun j w -> w + sin (float (i * i * j))))) ]
                  let value procedure = (criticalOf Options.defaults procedure family design).Value
                  Expect.isTrue
                      (value Procedure.none <= value Procedure.maxT
                       && value Procedure.maxT <= 1e-3 + min (value Procedure.bonferroni) (value Procedure.scheffe))
                      "bounds")
          forAll "the basis 1:1 is Tukey's method" 20 (weightedGroups 5 5 5) (fun groups ->
              let fit = OneWay.ofMoments [ for i, (n, _) in List.indexed groups -> $"g{i}", 4, float n, 1.0 ] |> orFail
              let family = Family.ofContrasts [ weighted (Fit.design fit |> orFail) (snd (sizesAndContrast groups)) ]
              relative
                  1e-10
                  (rowsOf Procedure.tukey family fit).Head.Upper.Value
                  (rowsOf (Procedure.intermediate Basis.pairs) family fit).Head.Upper.Value
                  "upper")
          forAll "stepping down never raises a p-value, and max-t steps beat Holm's" 8 groups (fun values ->
              let fit = oneWay values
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
              let spaced = result.Means |> List.exists (fun row -> row.Letters.Contains ' ')
              let letters =
                  dict
                      [ for row in result.Means ->
                            row.Level,
                            set (
                                if spaced then row.Letters.Split ' ' else Array.map string (row.Letters.ToCharArray())
                            ) ]
              for row in result.Rows do
                  Expect.equal
                      (Set.intersect letters[fst row.Terms[0]] letters[fst row.Terms[1]]).IsEmpty
                      row.IsSignificant
                      row.Label) ]
