/// Contrasts as sums of I:J comparisons.
module Core.Tests.DecompositionTests

open Expecto
open Inference
open Inference.Core

[<Tests>]
let decompositions =
    testList
        "decompositions"
        [ everyLine "methods/decomposition" (fun line ->
              let design =
                  Design.ofSizesAndDf (Levels.numbered (line.List "sizes").Length) (line.List "sizes") 10.0 |> orFail
              relative
                  1e-9
                  line["length"]
                  (Decompose.run
                      DecompositionKind.Optimal
                      (basisOf (line.Text "basis"))
                      design
                      (weighted design (line.List "contrast"))
                   |> orFail)
                      .Length
                  line)
          forAll
              "terms add up, optimal is between the standard error and greedy, and order does not matter"
              150
              (pairOf (weightedGroups 5 8 29) (oneOf [ "1:1"; "1:2"; "2:2"; "1:2,2:2"; "2:3" ]))
              (fun (groups, types) ->
                  let (sizes, weights), basis = sizesAndContrast groups, basisOf types
                  let lengthOf kind sizes weights =
                      let design = sized sizes
                      let found = Decompose.run kind basis design (weighted design weights) |> orFail
                      for level, weight in List.zip design.Levels weights do
                          within
                              1e-9
                              weight
                              (found.Terms
                               |> List.sumBy (fun term ->
                                   term.Weight
                                   * ((entriesOf term.Weights)
                                      |> List.sumBy (fun (l, w) -> if l = level then w else 0.0))))
                              level
                      Expect.all
                          found.Terms
                          (fun term ->
                              term.Weight > 0.0
                              && List.contains
                                  (min term.Positive term.Negative, max term.Positive term.Negative)
                                  basis.Types)
                          "members"
                      found.Length
                  let optimal, greedy =
                      lengthOf DecompositionKind.Optimal sizes weights, lengthOf DecompositionKind.Greedy sizes weights
                  Expect.isLessThanOrEqual optimal (greedy * (1.0 + 1e-10)) "optimal <= greedy"
                  Expect.isGreaterThanOrEqual
                      (optimal * (1.0 + 1e-10))
                      (sqrt (List.map2 (fun w n -> w * w / float n) weights sizes |> List.sum))
                      "se <= optimal"
                  relative
                      1e-9
                      optimal
                      (lengthOf DecompositionKind.Optimal (List.rev sizes) (List.rev weights))
                      "optimal, reversed"
                  relative
                      1e-9
                      greedy
                      (lengthOf DecompositionKind.Greedy (List.rev sizes) (List.rev weights))
                      "greedy, reversed")
          forAll
              "an interval's length is that of the decomposition shown"
              60
              (pairOf (weightedGroups 6 24 24) (oneOf [ "1:1"; "1:2"; "2:2"; "1:3,2:3,3:3" ]))
              (fun (groups, types) ->
                  let k, basis = groups.Length, basisOf types
                  let fit = OneWay.ofMoments [ for level in Levels.numbered k -> level, 3, 0.0, 1.0 ] |> orFail
                  let design = Fit.design fit |> orFail
                  let contrast = weighted design (snd (sizesAndContrast groups))
                  let result =
                      Compare.runWith
                          { Options.defaults with Precision = Some 0.1 }
                          (Procedure.intermediate basis)
                          (Family.ofContrasts [ contrast ])
                          fit
                      |> orFail
                  relative
                      1e-9
                      (Decompose.run DecompositionKind.Optimal basis design contrast |> orFail).Length
                      (result.Rows.Head.Upper.Value / result.Critical.Value)
                      basis)
          testCase "100 equal groups, by Lemma 2.1" (fun () ->
              let design = balanced 100 10.0
              let halves = Contrast.between (List.take 50 design.Levels) (List.skip 50 design.Levels)
              for kind in [ DecompositionKind.Optimal; DecompositionKind.Greedy ] do
                  relative
                      1e-9
                      (sqrt (2.0 / 3.0))
                      (Decompose.run kind (basisOf "1:2,3:3") design halves |> orFail).Length
                      kind) ]
