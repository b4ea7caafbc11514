/// What a fit's own data say against it, and unequal variances in a model.
module Core.Tests.DesignCheckTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

/// A crossing of g, a and b, with a covariate far from 0.
let private crossedWith (others: string list) (formula: string) (response: int -> int -> int -> float) =
    let rows =
        [ for g in 0..2 do
              for a in 0..3 do
                  for b in 0..3 -> g, a, b ]
    LinearModel.ofColumns
        formula
        ([ "g", Variable.Factor [ for g, _, _ in rows -> $"g{g}" ]
           "a", Variable.Factor [ for _, a, _ in rows -> $"a{a}" ]
           "b", Variable.Factor [ for _, _, b in rows -> $"b{b}" ]
           "tank", Variable.Factor [ for g, a, _ in rows -> $"t{g}{a}" ]
           "x", Variable.Numeric [ for _, a, b in rows -> 50.0 + float (a + 2 * b) ]
           "centred", Variable.Numeric [ for _, a, b in rows -> float (a + 2 * b) - 4.5 ]
           "y", Variable.Numeric [ for g, a, b in rows -> response g a b ] ]
         |> List.filter (fun (name, _) ->
             List.contains name (others @ "y" :: (orFail (Formula.parse formula)).Variables)))
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

let private crossed = crossedWith []

let private noise (seed: int) =
    let values = Normals(seed).Sample(48, 0.0)
    fun g a b -> values[16 * g + 4 * a + b]

let private compared (fit: Fit) = Compare.run Procedure.bonferroni Family.pairwise fit |> orFail
let private warns (words: string) (result: Reportable) = Expect.exists result.Report.Warnings _.Contains(words) words

let private checks =
    [ testCase "Shapiro-Wilk agrees with R" (fun () ->
          for values, expected in
              [ [ 1.0; 2.0; 4.0 ], 0.636886845029
                [ 2.1; 3.4; 1.9; 5.6; 4.4 ], 0.610655905055
                [ 148; 154; 158; 160; 161; 162; 166; 170; 182; 195; 236 ], 0.0067038140565
                [ for i in 1..30 -> float i ** 1.5 ], 0.0649773230883 ] do
              relative 1e-7 expected (ShapiroWilk.p (Array.ofList values)).Value values.Length)

      testCase "fixed units, whole plots and plots that the model lacks name a random term" (fun () ->
          let plots g a b = noise 1 g a b + 3.0 * noise 2 g a 0
          for formula, words in
              [ "y ~ g/a", "nested in 'g'"
                "y ~ a*g + g*b", "'a:g' looks like a whole plot"
                "y ~ a + g*b", "each 'a:g' move together" ] do
              let result = compared (crossed formula plots)
              warns words result
              warns "Formula.withRandom" result
              Expect.stringContains result.Report.Conclusion "the level does not hold" "the closing line"
          crossed "y ~ g + tank" plots
          |> Compare.run Procedure.tukey Family.pairwise
          |> refused "not-estimable" "make it a random one"
          Expect.isEmpty (compared (crossed "y ~ g*b + (1|a/g)" plots)).Report.Warnings "the right model")

      testCase "the kind of response and its spreads are noticed" (fun () ->
          warns "0 or 1" (compared (crossed "y ~ g + a * b" (fun g a b -> if noise 3 g a b > 0.0 then 1.0 else 0.0)))
          warns "small counts" (compared (crossed "y ~ g" (fun g a b -> floor (exp (noise 3 g a b)))))
          warns "grows with the mean" (compared (crossed "y ~ g" (fun g a b -> exp (float g + 0.3 * noise 4 g a b))))
          Expect.isEmpty
              (compared (crossed "log(y) ~ g" (fun g a b -> exp (float g + 0.3 * noise 4 g a b)))).Report.Warnings
              "logged"
          let unequal = crossed "y ~ a + g" (fun g a b -> 50.0 + noise 5 g a b * (if g = 2 then 8.0 else 1.0))
          Expect.exists
              (Ratio.run RatioMethod.Fieller (Ratios.ofText [ "g2 / (g0 + g1)" ]) (pooled unequal) |> orFail)
                  .Report.Warnings
              _.Contains("unequal variances")
              "a ratio")

      testCase "a factor that is given but left out of the formula is judged as it is in a file" (fun () ->
          let result = compared (crossedWith [ "tank" ] "y ~ g" (noise 6))
          warns "its own levels of 'tank'" result
          warns "make it random (Formula.withRandom). If 'tank' plays no part" result) ]

let private unequalVariances =
    [ testCase "in a model whose levels share no parameter, each has its own regression's variance" (fun () ->
          let response g a b = float (g + 1) * noise 7 g a b
          let row =
              crossed "y ~ g*centred" response |> Fit.withUnequalVariances |> orFail |> compared |> rowOf "g2 - g0"
          let variance (g: int) =
              let xs, ys =
                  List.unzip
                      [ for a in 0..3 do
                            for b in 0..3 -> float (a + 2 * b) - 4.5, response g a b ]
              let cross (u: float list) (v: float list) = List.sum (List.map2 (*) u v) - List.sum u * List.sum v / 16.0
              (cross ys ys - cross xs ys ** 2.0 / cross xs xs) / 14.0 / 16.0
          let low, high = variance 0, variance 2
          relative 1e-6 (sqrt (low + high)) row.StandardError.Value "se"
          relative 1e-6 (14.0 * (low + high) ** 2.0 / (low * low + high * high)) row.Df.Value "Satterthwaite's df")

      testCase "a ratio takes Fieller's set with each group's variance, at the df of its estimate" (fun () ->
          let fit =
              OneWay.ofMoments [ "a", 5, 10.0, 1.0; "b", 9, 30.0, 6.0 ]
              |> Result.bind Fit.withUnequalVariances
              |> orFail
          let t = StudentT.upperQuantile ((1.8 + 4.0) ** 2.0 / (1.8 * 1.8 / 4.0 + 16.0 / 8.0)) 0.025
          match (Ratio.run RatioMethod.Fieller (Ratios.toControl "a") fit |> orFail).Outcome with
          | RatioOutcome.Ratios [ { Set = RatioSet.Interval(lower, upper) } ] ->
              for limit in [ lower; upper ] do
                  relative 1e-9 t (abs (30.0 - 10.0 * limit) / sqrt (4.0 + 0.2 * limit * limit)) "the limit's own t"
          | _ -> failtest "an interval")

      testCase "models that cannot take them refuse by name" (fun () ->
          LinearModel.ofProportions [ "a", 3L, 9L; "b", 5L, 9L ]
          |> Result.bind Fit.withUnequalVariances
          |> refused "not-applicable" "normal model") ]

[<Tests>]
let tests = testList "design checks" (checks @ unequalVariances)
