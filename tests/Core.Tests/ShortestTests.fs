/// The linear programs behind shortest decompositions, on sizes and bases up to the stated limit.
module Core.Tests.ShortestTests

open Expecto
open Inference
open Inference.Core

let private decompose (design: Design) basis weights =
    let padded = weights @ List.replicate (design.Levels.Length - List.length weights) 0.0
    Decompose.run DecompositionKind.Optimal (basisOf basis) design (weighted design padded) |> orFail

/// The terms are comparisons of the basis with positive weights, and they add up to the contrast.
let private check (design: Design) basis weights =
    let found, context = decompose design basis weights, $"{design.Levels.Length} groups, {basis}, {weights}"
    let total = dict [ for level in design.Levels -> level, ref 0.0 ]
    for term in found.Terms do
        Expect.isGreaterThan term.Weight 0.0 context
        Expect.contains (basisOf basis).Types (min term.Positive term.Negative, max term.Positive term.Negative) context
        for level, weight in (entriesOf term.Weights) do
            total[level].Value <- total[level].Value + term.Weight * weight
    design.Levels
    |> List.iteri (fun i level -> within 1e-8 (defaultArg (List.tryItem i weights) 0.0) total[level].Value context)
    found.Length

let private sparse =
    [ [ 1.0; -1.0 / 3.0; -1.0 / 3.0; -1.0 / 3.0 ]
      [ 0.5; 0.5; -0.25; -0.25; -0.25; -0.25 ]
      [ -3.0; -1.0; 1.0; 3.0 ]
      [ 0.2; 0.2; 0.2; 0.2; 0.2; -1.0 ] ]

let private bases = [ "1:2"; "2:2"; "1:2,2:2"; "1:3"; "1:2,1:3,2:2,2:3,3:3" ]

[<Tests>]
let tests =
    testList
        "shortest decompositions"
        [ testCase "one against three is made of 1:2 comparisons, among any number of groups" (fun () ->
              for k in [ 4; 30; 40; 1000 ] do
                  relative 1e-9 (sqrt 1.5) (check (balanced k 10.0) "1:2,2:2" sparse.Head) k)
          testCase "contrasts of a few groups solve for every size, and more groups never lengthen them" (fun () ->
              for basis in bases do
                  for weights in sparse do
                      [ 8..50 ] @ [ 100; 300; 1000 ]
                      |> List.map (fun k -> check (balanced k 10.0) basis weights)
                      |> List.pairwise
                      |> List.iter (fun (fewer, more) -> Expect.isLessThanOrEqual more (fewer + 1e-9) basis))
          testCase "dense contrasts solve up to the limit, between Scheffé's length and Tukey's" (fun () ->
              let random = Normals 5
              for k in [ 7; 20; 60; 200; Limits.maxTLevels ] do
                  for basis in (if k > 200 then [ "1:2,2:2" ] else bases) do
                      let weights = randomContrast random k
                      let length = check (balanced k 10.0) basis weights
                      Expect.isGreaterThanOrEqual length (sqrt (List.sumBy (fun w -> w * w) weights)) "Scheffé"
                      Expect.isLessThanOrEqual length (List.sumBy abs weights / sqrt 2.0 + 1e-9) "Tukey")
          forSeeds
              "sorting agrees with the program over listed comparisons, which sizes a hair apart take"
              30
              (fun random ->
                  let k, basis = random.Uniform.Next(6, 10), bases[random.Uniform.Next bases.Length]
                  let raw =
                      [ for _ in 1..k -> if random.Uniform.Next 2 = 0 then round (random.Next()) else random.Next() ]
                  let weights = raw |> List.map (fun weight -> weight - List.average raw)
                  let nearly = Design.ofSizesAndDf (Levels.numbered k) [ for i in 1..k -> 1.0 + 1e-8 * float i ] 10.0
                  relative 1e-6 (check (orFail nearly) basis weights) (check (balanced k 10.0) basis weights) basis)
          testCase "unequal sizes solve for every size that can be listed" (fun () ->
              for k, basis in [ 8, "1:2,2:2"; 15, "1:2,2:2"; 24, "1:2,2:2"; 40, "1:2"; 200, "1:1" ] do
                  let design = sized [ for i in 1..k -> 3 + i * i % 7 ]
                  for weights in randomContrast (Normals k) k :: sparse do
                      check design basis weights |> ignore) ]
