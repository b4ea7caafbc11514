/// Covariates: means at chosen values, slopes and bands.
module Core.Tests.BandTests

open System
open System.IO
open Expecto
open MathNet.Numerics.LinearAlgebra
open Inference
open Inference.Core

let private houses = readCsv (Path.Combine(root, "examples", "whiteside.csv"))

let private shifted (by: float) (formula: string) =
    LinearModel.ofColumns
        formula
        [ "Gas", Variable.Numeric [ for line in houses -> line["Gas"] ]
          "Temp", Variable.Numeric [ for line in houses -> line["Temp"] + by ]
          "Insul", Variable.Factor [ for line in houses -> line.Text "Insul" ] ]
    |> orFail

let private gas = shifted 0.0
let private quadratic = "Gas ~ Insul * (Temp + I(Temp^2))"
let private differences = Band.over "Temp" |> Band.ofDifferences Family.pairwise

/// The tail of max |t| over an arc of an angle, for a straight line (Wynn and Bloomfield 1971), by the midpoint rule.
let private arcTail (df: float) (angle: float) (c: float) =
    let radiusTail (r: float) = (1.0 + r * r / df) ** (-df / 2.0)
    let width = (Math.PI - angle) / 2.0
    let ends = Seq.init 2000 (fun i -> radiusTail (c / cos (width * (float i + 0.5) / 2000.0))) |> Seq.average
    (angle * radiusTail c + 2.0 * width * ends) / Math.PI

/// The share of data sets in which every difference of three quadratics stays in its band, at 2,001 values of x.
let private covered (runs: int) (xs: float[]) (critical: float) =
    let powers (x: float) = CreateVector.Dense [| 1.0; x; x * x |]
    let design, random = CreateMatrix.DenseOfRowVectors(Array.map powers xs), Normals 7
    let inverse = (design.TransposeThisAndMultiply design).Inverse()
    let solve = inverse * design.Transpose()
    let grid = Array.init 2001 (fun i -> -1.0 + 3.0 * float i / 2000.0)
    let widths = grid |> Array.map (fun x -> critical * sqrt (2.0 * (powers x * inverse) * powers x))
    let covers _ =
        let ys = Array.init 3 (fun _ -> CreateVector.Dense(random.Sample(xs.Length, 0.0)))
        let fits = ys |> Array.map (fun y -> solve * y)
        let squares = Array.map2 (fun (y: Vector<float>) (b: Vector<float>) -> (y - design * b).L2Norm() ** 2.0) ys fits
        let s = sqrt (Array.sum squares / float (3 * (xs.Length - 3)))
        [ fits[1] - fits[0]; fits[2] - fits[0]; fits[2] - fits[1] ]
        |> List.forall (fun d ->
            let a, b, c = d[0], d[1], d[2]
            Array.forall2 (fun x width -> abs (a + x * (b + x * c)) <= width * s) grid widths)
    Seq.init runs covers |> Seq.filter id |> Seq.length

[<Tests>]
let tests =
    testList
        "covariates and bands"
        [ testCase "means and slopes of quadratics at chosen values are those of emmeans and emtrends" (fun () ->
              let at = gas quadratic |> Marginal.at "Temp" [ 1.0; 7.0 ]
              let check (tolerance: float) fit (label: string) (estimate: float) (se: float) =
                  let row = fit |> Result.bind (Compare.run Procedure.none Family.pairwise) |> orFail |> rowOf label
                  relative tolerance estimate row.Estimate.Value label
                  relative tolerance se row.StandardError.Value label
              check 1e-9 at "After - Before | 1" -2.089591011 0.1577119293
              check 1e-9 at "After - Before | 7" -1.323378607 0.1084132127
              // emtrends takes a forward difference of 1e-6.
              check 1e-6 (Result.bind (Marginal.slopes "Temp") at) "After - Before | 1" 0.16674335895 0.07784383387
              check 1e-6 (Result.bind (Marginal.slopes "Temp") at) "After - Before | 7" 0.08866076271 0.05740509519)

          testCase "a slope on a logarithm is its coefficient over x" (fun () ->
              let xs = [ 1.0; 10.0; 100.0; 1000.0 ]
              let noise = [ 0.1; -0.1; -0.1; 0.1 ]
              let fit =
                  LinearModel.ofColumns
                      "y ~ g * log10(x)"
                      [ "x", Variable.Numeric(xs @ xs)
                        "g", Variable.Factor(List.replicate 4 "a" @ List.replicate 4 "b")
                        "y",
                        Variable.Numeric
                            [ for b in [ 2.0; 5.0 ] do
                                  yield! List.map2 (fun x e -> b * log10 x + e) xs noise ] ]
                  |> Result.bind (Marginal.slopes "x")
                  |> Result.bind (Marginal.at "x" [ 20.0 ])
              let row = (fit |> Result.bind (Compare.run Procedure.tukey Family.pairwise) |> orFail).Rows.Head
              relative 1e-12 (3.0 / (20.0 * log 10.0)) row.Estimate.Value "the slope")

          testCase "a line's band has the closed form of its arc" (fun () ->
              let xs = [ for line in houses -> line["Temp"] ]
              let mean = List.average xs
              let spread = sqrt (xs |> List.averageBy (fun x -> (x - mean) ** 2.0))
              for low, high in [ 4.0, 4.5; 0.0, 8.0; -30.0, 2.0 ] do
                  let band = gas "Gas ~ Temp" |> Band.run (Band.over "Temp" |> Band.between low high) |> orFail
                  let tail = arcTail 54.0 (atan ((high - mean) / spread) - atan ((low - mean) / spread))
                  Expect.isLessThanOrEqual band.CriticalError 1e-3 "the stated error"
                  Expect.isGreaterThan (tail (band.Critical - band.CriticalError)) 0.05 "the true value is above"
                  Expect.isLessThan (tail (band.Critical + band.CriticalError)) 0.05 "the true value is below")

          testCase "over a very wide range the band tends to Scheffé's" (fun () ->
              // On 2 and 52 df, 2 F has a closed form.
              let scheffe, fit = sqrt (52.0 * (0.05 ** (-2.0 / 52.0) - 1.0)), gas "Gas ~ Insul * Temp"
              let over (reach: float) = (Band.run (Band.between -reach reach differences) fit |> orFail).Critical
              relative 1e-10 scheffe (Band.run (Band.everywhere differences) fit |> orFail).Critical "Scheffé's"
              Expect.isLessThan (over 3.0) (scheffe - 0.1) "a short range"
              within 1e-3 scheffe (over 1e3) "a wide range"
              within 1e-3 scheffe (over 1e12) "a very wide range")

          testCase "the band of three differences of quadratics holds its level on a far finer grid" (fun () ->
              let xs, random = [| 0.0; 0.1; 0.3; 0.5; 0.9; 1.0; 1.4 |], Normals 3
              let band =
                  LinearModel.ofColumns
                      "y ~ g * (x + I(x^2))"
                      [ "x", Variable.Numeric(Array.concat [ xs; xs; xs ])
                        "g", Variable.Factor([ "a"; "b"; "c" ] |> List.collect (List.replicate xs.Length))
                        "y", Variable.Numeric(random.Sample(21, 0.0)) ]
                  |> Result.bind (
                      Band.runWith
                          (Options.atLevel 0.9)
                          (Band.over "x" |> Band.between -1.0 2.0 |> Band.ofDifferences Family.pairwise)
                  )
                  |> orFail
              let hits = covered 40_000 xs band.Critical
              Expect.equal band.Guarantee Guarantee.Exact "the claim"
              sharesAgree 0.9 hits 40_000 "the level")

          testCase "regions end at the roots of Johnson and Neyman's quadratic" (fun () ->
              let fit = gas "Gas ~ Insul * Temp"
              let band = Band.run (differences |> Band.between -50.0 1000.0 |> Band.everywhere) fit |> orFail
              let coefficients = LinearModel.coefficients [ "Insul[After]"; "Insul[After]:Temp" ] fit |> orFail
              let d, v, s2 =
                  Fit.estimates coefficients |> orFail, Fit.covariance coefficients |> orFail, band.Critical ** 2.0
              let a, b, c = d[1] * d[1] - s2 * v[1, 1], d[0] * d[1] - s2 * v[0, 1], d[0] * d[0] - s2 * v[0, 0]
              match band.Regions with
              | [ below; above ] ->
                  Expect.equal
                      (below.From, below.Decision, above.To, above.Decision)
                      (-50.0, Decision.Negative, 1000.0, Decision.Positive)
                      "the ends"
                  relative 1e-9 ((-b - sqrt (b * b - a * c)) / a) below.To "the first root"
                  relative 1e-9 ((-b + sqrt (b * b - a * c)) / a) above.From "the second root"
              | other -> failtest $"%A{other}")

          testCase "a band does not depend on where the covariate's 0 is" (fun () ->
              let near, far =
                  Band.run differences (gas quadratic) |> orFail,
                  Band.run differences (shifted 2000.0 quadratic) |> orFail
              within 1e-3 near.Critical far.Critical "the critical value"
              let point = (Band.at 2007.0 far |> orFail).Head
              relative 1e-7 -1.323378607 point.Estimate.Value "the estimate of emmeans"
              relative 1e-7 0.1084132127 point.StandardError.Value "its standard error"
              Band.at 3000.0 far |> refused "out-of-range" "the band's range") ]
