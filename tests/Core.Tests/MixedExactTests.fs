/// Mixed models where the answer has a closed form, or must not change.
module Core.Tests.MixedExactTests

open Expecto

open Inference
open Inference.Core
open Inference.Core.Mixed
open Core.Tests.MixedSupport
open Core.Tests.DenseMixed

/// The sum of squares of the means of some factors' combinations about the grand mean.
let private between (table: Table) (names: string list) =
    let y = table.Number "y"
    let grand = Array.average y
    Array.zip (table.Crossed names) y
    |> Array.groupBy fst
    |> Array.sumBy (fun (_, rows) -> float rows.Length * (Array.averageBy snd rows - grand) ** 2.0)

let private valuesAt (table: Table) (name: string) (level: string) =
    table.Where(fun i -> (table.Factor name)[i] = level).Number "y"
let private meanAt (table: Table) (name: string) (level: string) = Array.average (valuesAt table name level)

let private variance (values: float[]) =
    let mean = Array.average values
    (values |> Array.sumBy (fun value -> (value - mean) ** 2.0)) / float (values.Length - 1)

let private bothMethods (specification: Specification) = [ specification; satterthwaite specification ]
let private allKinds = [ SumsOfSquares.TypeI; SumsOfSquares.TypeII; SumsOfSquares.TypeIII ]

let private isF (df: int) (errorDf: float) (f: float) (test: AnovaRow) =
    Expect.equal test.Df (float df) test.Term
    relative 1e-7 errorDf test.Test.Df2 test.Term
    relative 1e-7 f test.Test.F test.Term

let private visits (seed: int) (subjects: int) (spread: float) =
    let random = Normals seed
    grid [ "s", subjects; "t", 4 ]
    |> varying random spread None [ "s" ]
    |> varying random 1.0 None [ "t" ]
    |> noisy random

let private overVisits (covariance: ErrorCovariance) = model "y ~ t" |> repeatedOver "s" "t" covariance

/// The mean and the covariance of the subjects' differences from their first visit.
let private differences (table: Table) =
    let rows = table.Number "y" |> Array.chunkBySize 4 |> Array.map (fun y -> Array.init 3 (fun j -> y[j + 1] - y[0]))
    let d, n = ofRows rows, float rows.Length
    let mean = d.ColumnSums() / n
    mean, (d.Transpose() * d - n * mean.OuterProduct mean) / (n - 1.0)

let private closedForms =
    [ testCase "a balanced split plot is the analysis by error strata" (fun () ->
          let random = Normals 1
          let table =
              grid [ "b", 5; "v", 3; "n", 4 ]
              |> varying random 4.0 None [ "b" ]
              |> varying random 2.0 None [ "b"; "v" ]
              |> noisy random
          let ss = between table
          let whole = (ss [ "b"; "v" ] - ss [ "b" ] - ss [ "v" ]) / 8.0
          let split = (ss [ "b"; "v"; "n" ] - ss [ "b"; "v" ] - ss [ "v"; "n" ] + ss [ "v" ]) / 36.0
          for specification in bothMethods (model "y ~ v * n + (1|b/v)") do
              let fit = fitted specification table
              for kind in allKinds do
                  termTest kind "v" fit |> isF 2 8.0 (ss [ "v" ] / 2.0 / whole)
                  termTest kind "n" fit |> isF 3 36.0 (ss [ "n" ] / 3.0 / split)
                  termTest kind "v:n" fit |> isF 6 36.0 ((ss [ "v"; "n" ] - ss [ "v" ] - ss [ "n" ]) / 6.0 / split)
              let expected =
                  { Estimate = meanAt table "v" "1" - meanAt table "v" "0"; Se = sqrt (whole / 10.0); Df = 8.0 }
              sameRow 1e-7 expected (Means(fit, [ "v" ]).Difference("1", "0")) "whole plots"
              let components =
                  [ "b", (ss [ "b" ] / 4.0 - whole) / 12.0; "b:v", (whole - split) / 4.0; "Residual", split ]
              for (group, value), found in List.zip components (fit.VarianceComponents()) do
                  Expect.equal found.Group group "the group"
                  relative 1e-7 value found.Variance group
              Expect.equal (fit.Groups()) [ "b", 5; "b:v", 15 ] "the groups"
              Expect.isEmpty (boundaryNotes fit) "no variance is 0")
      testCase "a balanced nested design tests against its units, down to 1 df and at any ratio of variances" (fun () ->
          for units, levels, sd in [ 4, 3, 3.0; 2, 2, 30.0; 2, 3, 1e4; 1500, 2, 3.0 ] do
              let random = Normals units
              let table =
                  grid [ "a", levels; "u", units; "s", 2; "r", 2 ]
                  |> varying random (3.0 * sd) None [ "a"; "u" ]
                  |> varying random 3.0 None [ "a"; "u"; "s" ]
                  |> noisy random
              let df = float (levels * (units - 1))
              let error = (between table [ "a"; "u" ] - between table [ "a" ]) / df
              for specification in bothMethods (model "y ~ a + (1|a:u) + (1|a:u:s)") do
                  let test = termTest SumsOfSquares.TypeII "a" (fitted specification table)
                  relative 1e-5 df test.Test.Df2 sd
                  relative 1e-5 (between table [ "a" ] / float (levels - 1) / error) test.Test.F sd)
      testCase "a variance of 0 is a result with a note" (fun () ->
          let raw = grid [ "a", 3; "u", 4; "r", 3 ] |> noisy (Normals 2)
          let centred =
              raw.Number "y"
              |> Array.chunkBySize 3
              |> Array.collect (fun y -> y |> Array.map (fun v -> v - 0.9 * Array.average y))
          let table = raw.With("y", centred)
          let fit = fitted (satterthwaite (model "y ~ a + (1|a:u)")) table
          let pooled = (between table [ "a"; "u"; "r" ] - between table [ "a" ]) / 33.0
          Expect.equal (fit.VarianceComponents()).Head.Variance 0.0 "exactly 0"
          Expect.stringContains (List.exactlyOne (boundaryNotes fit)) "'a:u' is estimated as 0" "the note"
          termTest SumsOfSquares.TypeII "a" fit |> isF 2 33.0 (between table [ "a" ] / 2.0 / pooled))
      testCase "complete repeated measures are paired t and Hotelling's T²" (fun () ->
          for subjects, spread in [ 5, 1.0; 7, 1.0; 12, 2.0; 12, 3000.0; 400, 1.0 ] do
              let table, n = visits subjects subjects spread, float subjects
              let mean, covariance = differences table
              for specification in bothMethods (overVisits ErrorCovariance.Unstructured) do
                  let paired = { Estimate = mean[1]; Se = sqrt (covariance[1, 1] / n); Df = n - 1.0 }
                  sameRow
                      1e-6
                      paired
                      (Means(fitted specification table, [ "t" ]).Difference("2", "0"))
                      (subjects, spread)
              let fit = fitted (overVisits ErrorCovariance.Unstructured) table
              let test, space = termTest SumsOfSquares.TypeII "t" fit, Means(fit, [ "t" ]).AllEqual
              relative
                  1e-6
                  (n * (mean * covariance.Inverse() * mean) * (n - 3.0) / (3.0 * (n - 1.0)))
                  test.Test.F
                  subjects
              relative 1e-6 (n - 3.0) test.Test.Df2 subjects
              Expect.equal space.Rank 3 "six pairs span three dimensions"
              relative 1e-6 ((n - 3.0) / (n - 1.0)) space.Scale subjects)
      testCase
          "compound symmetry is the univariate analysis, with Mauchly's W and Greenhouse and Geisser's ε"
          (fun () ->
              let table = visits 4 9 0.0
              let fit, ss = fitted (overVisits ErrorCovariance.Compound) table, between table
              termTest SumsOfSquares.TypeII "t" fit
              |> isF 3 24.0 (ss [ "t" ] / 3.0 / ((ss [ "s"; "t" ] - ss [ "s" ] - ss [ "t" ]) / 24.0))
              // Differences from one visit have the Gram matrix I + J; dividing by it gives orthonormal contrasts'
              // eigenvalues.
              let s = snd (differences table) * (square 3 (fun i j -> if i = j then 2.0 else 1.0)).Inverse()
              let found, w = fit.Sphericity().Value, s.Determinant() / (s.Trace() / 3.0) ** 3.0
              relative 1e-9 (s.Trace() ** 2.0 / (3.0 * (s * s).Trace())) found.Epsilon "ε"
              relative 1e-9 w found.Mauchly.Value.W "W"
              relative 1e-9 (-(8.0 - 23.0 / 18.0) * log w) found.Mauchly.Value.ChiSquared "χ²"
              Expect.equal found.Mauchly.Value.Df 5.0 "df"
              Expect.isNone ((fitted (overVisits ErrorCovariance.Compound) (table.Where((<>) 5))).Sphericity()) "a gap"
              // With three visits the law is known: P(W ≤ w) = w^((ν − 1)/2) on ν df.
              let three = fitted (overVisits ErrorCovariance.Compound) (table.Where(fun i -> i % 4 < 3))
              let test = three.Sphericity().Value.Mauchly.Value
              relative 1e-9 (test.W ** 3.5) test.P "p")
      testCase "separate variances alone give Welch's rows" (fun () ->
          let raw = grid [ "a", 3; "r", 40 ] |> noisy (Normals 5) |> _.Where(fun i -> i < 45 || i > 110)
          let table =
              raw.With("y", Array.map2 (fun y level -> y * 30.0 ** float level) (raw.Number "y") (raw.Factor "a"))
          let share (level: string) =
              let y = valuesAt table "a" level in variance y / float y.Length, float y.Length - 1.0
          let (u, m), (v, n) = share "1", share "0"
          let welch =
              { Estimate = meanAt table "a" "1" - meanAt table "a" "0"
                Se = sqrt (u + v)
                Df = (u + v) ** 2.0 / (u * u / m + v * v / n) }
          for specification in bothMethods { model "y ~ a" with SeparateBy = [ "a" ] } do
              sameRow 1e-7 welch (Means(fitted specification table, [ "a" ]).Difference("1", "0")) "Welch")
      testCase "separate covariances give each group its own paired t" (fun () ->
          let table =
              visits 6 16 1.0
              |> fun t -> t.With("arm", t.Factor "s" |> Array.map (fun s -> if int s < 7 then "A" else "B"))
          let fit =
              fitted
                  { (model "y ~ arm * t" |> repeatedOver "s" "t" ErrorCovariance.Unstructured) with
                      SeparateBy = [ "arm" ] }
                  table
          let mean, covariance = differences (table.Where(fun i -> i < 28))
          sameRow
              1e-7
              { Estimate = mean[0]; Se = sqrt (covariance[0, 0] / 7.0); Df = 6.0 }
              (Means(fit, [ "t"; "arm" ]).Difference("1:A", "0:A"))
              "A")
      testCase "with the random variance at 0, the hypotheses of every type are those of least squares" (fun () ->
          let random = Normals 6
          let half = grid [ "a", 3; "b", 3; "r", 4 ] |> withCovariate random "x" |> noisy random |> thinned random 0.3
          for cells in [ half; half.Where(fun i -> half.Crossed([ "a"; "b" ])[i] <> "1:2") ] do
              // Two groups with the same rows do not differ at all.
              let table =
                  cells
                      .Rows(Array.init (2 * cells.Count) (fun i -> i / 2))
                      .With("g", Array.init (2 * cells.Count) (fun i -> string (i % 2)))
              let fit = fitted (satterthwaite (model "y ~ a * b + a * x + (1|g)")) table
              let columns =
                  [ for name, levels in table.Factors -> name, Variable.Factor levels ]
                  @ [ for name, values in table.Numbers -> name, Variable.Numeric values ]
              let plain = LinearModel.ofColumns "y ~ a * b + a * x" columns |> orFail
              for kind in allKinds do
                  for row in (Anova.runWith { Anova.defaults with SumsOfSquares = kind } (pooled plain) |> orFail).Rows do
                      for test in Option.toList (Option.ofObj row.Test) do
                          termTest kind row.Term fit |> isF (int test.Df1) test.Df2 test.F) ]

let private invariance (name: string) (specification: Specification) =
    let random = Normals 11
    let table =
        grid [ "g", 14; "h", 4; "a", 3 ]
        |> withCovariate random "x"
        |> varying random 1.0 (Some "x") [ "g" ]
        |> varying random 2.0 None [ "g" ]
        |> varying random 1.0 None [ "h" ]
        |> varying random 1.0 None [ "g"; "a" ]
        |> noisy random
        |> thinned random 0.2
        |> fun t -> t.With("s", t.Crossed [ "g"; "h" ])
    // Multiples of 2⁻¹⁰ survive the offsets below exactly.
    let onGrid (name: string) (t: Table) =
        t.With(name, t.Number name |> Array.map (fun v -> round (v * 1024.0) / 1024.0))
    let original = table |> onGrid "x" |> onGrid "y"
    let mapped (name: string) (f: float -> float) = original.With(name, Array.map f (original.Number name))
    let relabelled (name: string) (t: Table) = t.With(name, t.Factor name |> Array.map (int >> (-) 100 >> string))
    let changes =
        [ "the order of rows",
          original.Rows(Array.init original.Count id |> Array.sortBy (fun _ -> random.Next())),
          ("1", "0"),
          1.0
          "labels and coding", original |> relabelled "a" |> relabelled "g", ("99", "100"), 1.0
          "the units of a covariate", mapped "x" (fun x -> 1e-9 * x), ("1", "0"), 1.0
          "the origin of a covariate", mapped "x" (fun x -> x + 1e9), ("1", "0"), 1.0
          "an offset in the response", mapped "y" (fun y -> y + 1e12), ("1", "0"), 1.0
          "the units of the response", mapped "y" (fun y -> 1e-20 * y), ("1", "0"), 1e-20 ]
    testCase name (fun () ->
        for each in bothMethods specification do
            let before = fitted each original
            let row = Means(before, [ "a" ]).Difference("1", "0")
            for change, changed, levels, unit in changes do
                let after = fitted each changed
                sameRow
                    1e-7
                    { row with Estimate = unit * row.Estimate; Se = unit * row.Se }
                    (Means(after, [ "a" ]).Difference levels)
                    change
                for expected, actual in
                    Array.zip (before.TermTests SumsOfSquares.TypeII) (after.TermTests SumsOfSquares.TypeII) do
                    relative 1e-6 expected.Test.F actual.Test.F (change, expected.Term)
                    relative 1e-6 expected.Test.Df2 actual.Test.Df2 (change, expected.Term))

[<Tests>]
let tests =
    testList
        "mixed models"
        [ testList "closed forms" closedForms
          testList
              "do not depend on order, labels, units or offsets"
              [ invariance "crossed slopes" (model "y ~ a * x + (x|g) + (1|h)")
                invariance "factor slopes" (model "y ~ a + x + (a|g)")
                invariance "unstructured" (model "y ~ a + x" |> repeatedOver "s" "a" ErrorCovariance.Unstructured)
                invariance "ar1" (model "y ~ a + x" |> repeatedOver "s" "a" ErrorCovariance.Ar1) ] ]
