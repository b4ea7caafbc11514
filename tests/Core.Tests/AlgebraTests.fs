module Core.Tests.AlgebraTests

open Expecto
open Inference
open Inference.Core

let private g (number: int) = Contrast.level $"g{number}"
let private unequal = sized [ 2; 4; 5; 10; 20 ]
let private weightsOn (design: Design) (contrast: Contrast) = Contrast.toVector design contrast |> orFail |> List.ofSeq

[<Tests>]
let laws =
    testList
        "algebra: the vector-space laws"
        [ forAll "addition" 300 (pairOf combinations (pairOf combinations combinations)) (fun (a, (b, c)) ->
              Expect.equal (a + b) (b + a) "commutes"
              Expect.equal (hash (a + b)) (hash (b + a)) "equal values hash alike"
              Expect.equal (a + b + c) (a + (b + c)) "associates"
              Expect.equal (a + Contrast.Zero) a "has an identity"
              Expect.equal (a + -a) Contrast.Zero "has inverses"
              Expect.equal (a - b) (a + -b) "subtracts"
              Expect.equal (List.sum [ a; b; c ]) (a + b + c) "sums")

          forAll
              "scaling"
              300
              (pairOf (pairOf quarters quarters) (pairOf combinations combinations))
              (fun ((x, y), (a, b)) ->
                  Expect.equal (1.0 * a) a "has an identity"
                  Expect.equal (x * (y * a)) (x * y * a) "associates"
                  Expect.equal (x * (a + b)) (x * a + b * x) "distributes over contrasts"
                  Expect.equal ((x + y) * a) (x * a + y * a) "distributes over numbers"
                  Expect.equal (a / 4.0) (0.25 * a) "divides")

          forAll "a vector stands for a contrast" 200 (pairOf combinations combinations) (fun (a, b) ->
              let first, second = weightsOn unequal a, weightsOn unequal b
              Expect.equal (weightsOn unequal (a + b)) (List.map2 (+) first second) "linear"
              Expect.equal (weighted unequal first) a "and back"
              Expect.equal (a = b) (first = second) "equal exactly when the vectors are"
              let expected = List.map3 (fun x y n -> x * y / n) first second [ 2.0; 4.0; 5.0; 10.0; 20.0 ] |> List.sum
              within 1e-12 expected (Contrast.covariance unequal a b |> orFail) "covariance") ]

[<Tests>]
let contrasts =
    testList
        "algebra: contrasts"
        [ testCase "text and arithmetic agree, and the label is the formula" (fun () ->
              let built = g 1 - (g 2 + g 3) / 2.0
              Expect.equal (Contrast.parse unequal.Levels "x = g1 - (g2 + g3)/2" |> orFail) built "parsed"
              Expect.equal built.Label "g1 - 0.5 g2 - 0.5 g3" "label"
              Expect.equal (0.1 * g 1 + 0.2 * g 1 - 0.3 * g 1).Label "0" "rounding leaves no weight")

          testCase "orthogonality depends on the sizes" (fun () ->
              let a, b = g 1 - g 2, g 1 + g 2 - 2.0 * g 3
              Expect.isTrue (Contrast.areOrthogonal (balanced 3 9.0) a b |> orFail) "equal sizes"
              Expect.isFalse (Contrast.areOrthogonal unequal a b |> orFail) "unequal sizes"
              relative 1e-14 0.75 (Contrast.variance unequal a |> orFail) "variance"
              relative 1e-14 (0.25 / sqrt (0.75 * 1.55)) (Contrast.correlation unequal a b |> orFail) "correlation")

          testCase "bad input is named" (fun () ->
              Contrast.variance unequal (g 1 - g 9) |> refused "unknown-name" "'g9'"
              Contrast.correlation unequal (g 1 - g 1) (g 2) |> refused "invalid-data" "no variance"
              Contrast.variance unequal (Contrast.ofWeights "c" [ "g1", nan ]) |> refused "not-finite" "'g1'"
              Expect.throwsT<Inference.InferenceException> (fun () -> g 1 / 0.0 |> ignore) "no infinite weight") ]

let private familyTests =
    [ testCase "families are equal by value" (fun () ->
          let made () =
              [ Family.unspecified
                Family.pairwise
                Family.control "g1"
                Family.control "g2"
                Family.polynomialAt [ 1.0; 2.0; 4.0 ]
                Family.basis (basisOf "1:2")
                Family.basis (basisOf "2:2")
                Family.ofContrasts [ g 1 - g 2 ]
                Family.ofText [ "g1 - g3" ]
                Family.inAllCombinations Family.pairwise ]
          for i, a in List.indexed (made ()) do
              for j, b in List.indexed (made ()) do
                  Expect.equal (a = b) (i = j) $"{a} and {b}"
          Expect.equal (List.map hash (made ())) (List.map hash (made ())) "hashes")

      testCase "rank and span" (fun () ->
          let triangle = Family.ofContrasts [ g 1 - g 2; g 2 - g 3; g 1 - g 3 ]
          Expect.equal (Family.rank unequal triangle) (Ok 2) "a triangle"
          Expect.equal (Family.span unequal triangle) (Ok [ g 1 - g 2; g 2 - g 3 ]) "its first two"
          Expect.equal (Family.spans unequal (g 1 + g 2 - 2.0 * g 3) triangle) (Ok true) "inside"
          Expect.equal (Family.spans unequal (g 1 - g 4) triangle) (Ok false) "outside"
          Expect.equal (Family.spans unequal (g 1) Family.pairwise) (Ok false) "no contrast"
          Expect.equal (Family.rank (balanced 200 9.0) Family.pairwise) (Ok 199) "all pairs"
          Expect.equal (Family.contrasts (balanced 3 9.0) Family.successive) (Ok [ g 2 - g 1; g 3 - g 2 ]) "listed")

      testCase "successive differences become Helmert's contrasts, weighted by size" (fun () ->
          let basis = Family.orthogonalBasis unequal Family.successive |> orFail
          Expect.equal basis.Head.Label "g2 - g1" "the first stays"
          for expected, found in
              List.zip [ -2.0 / 11.0; -4.0 / 11.0; -5.0 / 11.0; 1.0; 0.0 ] (weightsOn unequal basis[2]) do
              within 1e-14 expected found "the third")

      forAll "orthogonal contrasts' sums of squares add up to the between-groups one" 100 groups (fun data ->
          let fit, grand = oneWay data, List.average (List.concat data)
          let between = data |> List.sumBy (fun own -> float own.Length * (List.average own - grand) ** 2.0)
          for family in [ Family.pairwise; Family.polynomial; Family.williams ] do
              let basis = Family.orthogonalBasis (Fit.design fit |> orFail) family |> orFail
              within
                  (1e-12 * (1.0 + between))
                  between
                  (basis |> List.sumBy (Contrast.sumOfSquares fit >> orFail))
                  family)

      testCase "an orthogonal basis under a general covariance" (fun () ->
          let rows = [| for i in 0..3 -> [| for j in 0..3 -> 0.6 ** float (abs (i - j)) |] |]
          let design = Design.ofCovariance (Levels.numbered 4) rows 9.0 |> orFail
          let basis = Family.orthogonalBasis design Family.pairwise |> orFail |> List.map (weightsOn design)
          for a, b in [ basis[0], basis[1]; basis[0], basis[2]; basis[1], basis[2] ] do
              within
                  1e-14
                  0.0
                  (List.sum
                      [ for i in 0..3 do
                            for j in 0..3 -> a[i] * rows[i].[j] * b[j] ])
                  "covariance") ]

[<Tests>]
let families = testList "algebra: families" familyTests
