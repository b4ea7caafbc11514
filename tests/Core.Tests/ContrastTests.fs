module Core.Tests.ContrastTests

open Expecto
open Inference.Core

let private levels = [ "fast"; "normal"; "slow"; "wt-1"; "0.5"; "high dose"; "a]b"; "10mg" ]

let private reads text (label: string) expected =
    testCase text (fun () ->
        let contrast = Expression.contrast levels text |> orFail
        Expect.equal contrast.Label label "label"
        Expect.equal (List.sort contrast.Weights) (List.sort expected) "weights")

let private rejects text code words = testCase text (fun () -> Expression.contrast levels text |> refused code words)

let private rowsOf family sizes =
    let fit = OneWay.ofMoments (sizes |> List.mapi (fun i n -> string (char (97 + i)), n, float i, 1.0)) |> orFail
    (Compare.run Procedure.none family fit |> orFail).Rows

let private gibberish (random: Normals) (pieces: string[]) =
    String.concat "" [ for _ in 0 .. random.Uniform.Next 12 -> pieces[random.Uniform.Next pieces.Length] ]

[<Tests>]
let parser =
    testList
        "contrast parser"
        [ reads "normal - (fast + slow)/2" "normal - (fast + slow)/2" [ "normal", 1.0; "fast", -0.5; "slow", -0.5 ]
          reads "sync = normal \u2212 fast" "sync" [ "normal", 1.0; "fast", -1.0 ]
          reads "[wt-1] - [0.5]" "[wt-1] - [0.5]" [ "wt-1", 1.0; "0.5", -1.0 ]
          reads "x = wt-1 - high dose" "x" [ "wt-1", 1.0; "high dose", -1.0 ]
          reads "x = 2fast - 1e0*[a]]b] - 10mg" "x" [ "fast", 2.0; "a]b", -1.0; "10mg", -1.0 ]
          reads "-1, 1/2, .5, 0,0,0,0,0" "0.5 normal + 0.5 slow - fast" [ "fast", -1.0; "normal", 0.5; "slow", 0.5 ]
          rejects "normal - fsat" "syntax" "character 10: there is no level 'fsat'. Did you mean 'fast'?"
          rejects "fast - 0.5" "syntax" "[0.5]"
          rejects "fast * slow" "syntax" "multiplied"
          rejects "fast / slow" "syntax" "ratio"
          rejects "(fast - slow" "syntax" "expected ')'"
          rejects "fast/0 - slow" "syntax" "division by zero"
          rejects "fast - fast" "invalid-data" "zero"
          rejects "1,-1" "wrong-length" "expected 8"
          testCase "a name that could be an expression is not guessed" (fun () ->
              Expression.contrast [ "a"; "b"; "a-b" ] "a-b" |> refused "syntax" "brackets")
          testCase "limits" (fun () ->
              Expression.contrast levels (String.replicate 5000 "(") |> refused "limit-exceeded" "nested"
              Expression.contrast levels (String.replicate 200_000 "-") |> refused "limit-exceeded" "characters"
              Formula.parse ("y ~ " + String.concat "*" (Levels.numbered 40)) |> refused "limit-exceeded" "terms")
          forSeeds "any names and weights survive being written and read" 200 (fun random ->
              let names =
                  List.init 4 (fun i -> gibberish random [| "a"; " "; "]"; "["; "-"; "="; ","; "1"; "é" |] + string i)
              let weights = names |> List.map (fun name -> name, random.Next())
              let text =
                  "x = "
                  + String.concat
                      " + "
                      [ for name, weight in weights ->
                            weight.ToString("R", System.Globalization.CultureInfo.InvariantCulture)
                            + " * ["
                            + name.Replace("]", "]]")
                            + "]" ]
              Expect.equal (Expression.contrast names text |> orFail).Weights weights text)
          forSeeds "gibberish gives a value or a message, never a crash" 3000 (fun random ->
              let text =
                  gibberish
                      random
                      [| "fast"
                         "wt-1"
                         "y"
                         "~"
                         "+"
                         "-"
                         "*"
                         "/"
                         ":"
                         "^"
                         "("
                         ")"
                         "["
                         "]"
                         "`"
                         "="
                         ","
                         "."
                         "0"
                         "2"
                         "1e999"
                         "e"
                         " "
                         "\000"
                         "\n" |]
              match Expression.contrast levels text with
              | Ok contrast -> Expect.all contrast.Weights (snd >> System.Double.IsFinite) text
              | Error error -> Expect.isNotEmpty error.Message text
              Expression.ratio levels text
              |> Result.mapError (fun error -> Expect.isNotEmpty error.Message text)
              |> ignore
              Basis.parse text |> Result.mapError (fun error -> Expect.isNotEmpty error.Message text) |> ignore
              match Formula.parse ("y ~ " + text) with
              | Ok formula -> Expect.isNonEmpty formula.Terms text
              | Error error -> Expect.isNotEmpty error.Message text)
          testCase "models expand as in R" (fun () ->
              for text, expected in
                  [ "y ~ a * b + x", "y ~ a + b + x + a:b"
                    "y.1 ~ b:a + a", "y.1 ~ a + b:a"
                    "y ~ (a + b + c)^2 - a:c", "y ~ a + b + c + a:b + b:c"
                    "y ~ a / b", "y ~ a + a:b" ] do
                  Expect.equal (string (Formula.parse text |> orFail)) expected text
              Formula.parse "y ~ a - 1" |> refused "syntax" "intercept"
              Formula.parse "y ~ log(x)" |> refused "syntax" "functions") ]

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
                      row.Weights
                      tabled)
          testCase "an unevenly spaced polynomial annihilates lower powers" (fun () ->
              let scores = [ 0.0; 5.0; 50.0; 500.0 ]
              rowsOf (Family.polynomialAt scores) [ 2; 3; 4; 5 ]
              |> List.iteri (fun index row ->
                  for power in 0..index do
                      within
                          1e-13
                          0.0
                          (List.map2 (fun (_, weight) x -> weight * pown (x / 500.0) power) row.Weights scores
                           |> List.sum)
                          (row.Label, power)))
          testCase "williams and changepoint weight by size" (fun () ->
              Expect.equal
                  (rowsOf Family.williams [ 2; 2; 6 ]).[1].Weights
                  [ "a", -1.0; "b", 0.25; "c", 0.75 ]
                  "williams"
              Expect.equal
                  (rowsOf Family.changepoint [ 2; 6; 6 ]).[0].Weights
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
          forSeeds
              "terms add up, optimal is between the standard error and greedy, and order does not matter"
              150
              (fun random ->
                  let equal = random.Uniform.Next 2 = 0
                  let k = random.Uniform.Next(5, (if equal then 30 else 9))
                  let basis = basisOf [| "1:1"; "1:2"; "2:2"; "1:2,2:2"; "2:3" |].[random.Uniform.Next 5]
                  let sizes, weights =
                      List.init k (fun _ -> if equal then 4 else random.Uniform.Next(2, 15)), randomContrast random k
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
                                   * (term.Weights |> List.sumBy (fun (l, w) -> if l = level then w else 0.0))))
                              level
                      Expect.all
                          found.Terms
                          (fun term ->
                              term.Weight > 0.0
                              && List.contains
                                  (min (fst term.Type) (snd term.Type), max (fst term.Type) (snd term.Type))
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
          forSeeds "an interval's length is that of the decomposition shown" 60 (fun random ->
              let k, basis =
                  random.Uniform.Next(6, 25), basisOf [| "1:1"; "1:2"; "2:2"; "1:3,2:3,3:3" |].[random.Uniform.Next 4]
              let fit = OneWay.ofMoments [ for level in Levels.numbered k -> level, 3, 0.0, 1.0 ] |> orFail
              let design = Fit.design fit |> orFail
              let contrast = weighted design (randomContrast random k)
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
