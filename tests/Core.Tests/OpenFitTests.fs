module Core.Tests.OpenFitTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Inference
open Inference.Core

let private small = oneWay [ [ 10.0; 12.0 ]; [ 5.0; 6.0; 7.0 ]; [ 3.0; 5.0; 7.0 ] ]
let private pair = Contrast.difference "g1" "g2"
let private response = [ 3.1; 4.0; 5.2; 6.4; 2.0; 2.7; 4.4; 5.9; 1.2; 3.3; 4.8; 2.5 ]

let private model (formula: string) =
    LinearModel.ofColumns
        formula
        [ "a", Variable.Factor [ for i in 0..11 -> $"a{i % 3}" ]
          "b", Variable.Factor [ for i in 0..11 -> $"b{i % 2}" ]
          "unit", Variable.Factor [ for i in 0..11 -> $"u{i % 6}" ]
          "x", Variable.Numeric [ for i in 0..11 -> float (i * i % 7) ]
          "y", Variable.Numeric response ]
    |> orFail

[<Tests>]
let opened =
    testList
        "algebra: open fits"
        [ testCase "estimates, covariance and df" (fun () ->
              let variance = (2.0 + 2.0 + 8.0) / 5.0
              let estimates, covariance = Fit.estimates small |> orFail, Fit.covariance small |> orFail
              Expect.equal (List.ofSeq estimates, Fit.df small) ([ 11.0; 6.0; 5.0 ], Ok 5.0) "means and df"
              let expected = CreateMatrix.DenseOfDiagonalArray [| variance / 2.0; variance / 3.0; variance / 3.0 |]
              within 1e-14 0.0 ((covariance - expected).FrobeniusNorm()) "covariance"
              let again = Fit.ofVector (Levels.numbered 3) estimates covariance 5.0 |> orFail
              for fit in [ small; again ] do
                  within 1e-14 5.0 (Contrast.estimate fit pair |> orFail) "estimate"
                  within 1e-14 (sqrt 2.0) (Contrast.standardError fit pair |> orFail) "se"
              within 1e-12 30.0 (Contrast.sumOfSquares small pair |> orFail) "SS"
              Contrast.sumOfSquares again pair |> refused "invalid-request" "least-squares"
              Fit.designMatrix (Coding.Dummy None) again |> refused "invalid-request" "no columns")

          testCase "with a df for each contrast, what has no meaning is refused" (fun () ->
              let own = Fit(UnequalVariances.fit Options.defaults "welch" Variances.Published small.State)
              Fit.df own |> refused "invalid-request" "its own df"
              Contrast.sumOfSquares own pair |> refused "invalid-request" "one error variance"
              within 1e-12 (16.0 / 9.0 / (1.0 + 1.0 / 18.0)) (Contrast.df own pair |> orFail) "Satterthwaite"
              within 1e-14 (4.0 / 3.0) (Fit.covariance own |> orFail).[2, 2] "its own variance")

          testCase "an empty cell has no estimate" (fun () ->
              let cells = model "y ~ a * unit" |> LinearModel.means [ "a"; "unit" ] |> orFail
              Fit.estimates cells |> refused "not-estimable" "not estimable"
              Fit.covariance cells |> refused "not-estimable" "not estimable")

          testCase "least squares on the design matrix gives the table's coefficients" (fun () ->
              let inGroups = [ 10.0; 12.0; 5.0; 6.0; 7.0; 3.0; 5.0; 7.0 ]
              let fits =
                  (small, inGroups)
                  :: [ for f in [ "a * b + x"; "a * x"; "a + a:unit" ] -> model ("y ~ " + f), response ]
              for (fit, y), coding in List.allPairs fits [ Coding.Dummy None; Coding.Effect None ] do
                  let x = Fit.designMatrix coding fit |> orFail
                  let table =
                      (Anova.runWith { Anova.defaults with Coding = coding } (pooled fit) |> orFail).Coefficients
                  Expect.equal x.Columns (table |> List.map _.Term) "names"
                  for row, solved in
                      Seq.zip table ((NamedMatrix.toMatrix x).QR().Solve(CreateVector.DenseOfEnumerable y)) do
                      within 1e-11 solved row.Estimate.Value row.Term)

          testCase "coding matrices are R's contr.treatment and contr.sum" (fun () ->
              let rows coding = (Fit.codingMatrix coding "a" (model "y ~ b * a") |> orFail).ToArrays()
              Expect.equal
                  (rows (Coding.Dummy(Some "a1")))
                  [| [| 1.0; 0.0 |]; [| 0.0; 0.0 |]; [| 0.0; 1.0 |] |]
                  "dummy"
              Expect.equal (rows (Coding.Effect None)) [| [| 1.0; 0.0 |]; [| 0.0; 1.0 |]; [| -1.0; -1.0 |] |] "effect"
              Fit.codingMatrix (Coding.Dummy None) "unit" (model "y ~ a + a:unit")
              |> refused "invalid-request" "no main effect"
              Fit.codingMatrix (Coding.Dummy None) "dose" small |> refused "unknown-name" "'dose'"
              Fit.codingMatrix (Coding.Dummy(Some "g7")) "group" small |> refused "unknown-name" "'g7'") ]

[<Tests>]
let simulated =
    let settings = { Simulate.defaults with Runs = 4000; Means = [ 1.0; 1.0; 3.0 ]; Deviations = [ 2.0 ] }
    let correlated =
        Design.ofCovariance (Levels.numbered 3) [| [| 1.0; 0.8; 0.0 |]; [| 0.8; 2.0; 0.0 |]; [| 0.0; 0.0; 1.0 |] |] 6.0
    testList
        "algebra: simulated fits"
        [ for name, design in [ "one-way", sized [ 2; 3; 4 ]; "correlated", orFail correlated ] do
              testCase name (fun () ->
                  let fits = Simulate.fits settings design |> orFail
                  let covers (contrast: Contrast) (truth: float) (fit: Fit) =
                      // 2.446912 is the 97.5% point of t on 6 df.
                      abs (orFail (Contrast.estimate fit contrast) - truth) <
                          2.446912 * orFail (Contrast.standardError fit contrast)
                  for contrast, truth in [ pair, 0.0; Contrast.difference "g3" "g1", 2.0 ] do
                      sharesAgree
                          0.95
                          (fits |> Seq.filter (covers contrast truth) |> Seq.length)
                          settings.Runs
                          contrast
                  let first (some: seq<Fit>) = Seq.head some |> Contrast.estimate <| pair
                  Expect.equal (first fits) (first fits) "read twice"
                  Expect.notEqual
                      (first fits)
                      (first (Simulate.fits { settings with Seed = 2 } design |> orFail))
                      "seed"
                  let nulls = Simulate.fits { settings with Means = [] } design |> orFail
                  let rejects (fit: Fit) = (Anova.run (pooled fit) |> orFail).Rows.Head.Test.P < 0.05
                  sharesAgree 0.05 (nulls |> Seq.filter rejects |> Seq.length) settings.Runs "the F test")

          testCase "bad settings are refused at once" (fun () ->
              Simulate.fits { settings with Means = [ 1.0 ] } (sized [ 2; 3; 4 ]) |> refused "wrong-length" "means"
              Simulate.fits { settings with Runs = 0 } (sized [ 2; 3; 4 ]) |> refused "out-of-range" "runs") ]
