module Core.Tests.DistributionTests

open System
open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private against tolerance name (column: string) (compute: Line -> float) =
    testCase $"{name} {column}" (fun () ->
        for line in table ("distributions/" + name) do
            relative tolerance line[column] (compute line) line)

let private side (line: Line) = if line.Int "sides" = 2 then Alternative.TwoSided else Alternative.Greater

[<Tests>]
let tables =
    testList
        "distribution tables"
        [ against 1e-11 "t_tail" "upper" (fun l -> StudentT.upperTail l["df"] l["t"])
          against 1e-11 "t_quantile" "t" (fun l -> StudentT.upperQuantile l["df"] l["alpha"])
          against 1e-11 "chisq_tail" "upper" (fun l -> ChiSquared.upperTail l["df"] l["x"])
          against 1e-11 "chisq_quantile" "x" (fun l -> ChiSquared.upperQuantile l["df"] l["alpha"])
          against 1e-11 "f_tail" "upper" (fun l -> FisherF.upperTail l["df1"] l["df2"] l["f"])
          against 1e-11 "f_quantile" "f" (fun l -> FisherF.upperQuantile l["df1"] l["df2"] l["alpha"])
          against 1e-11 "studentized_range_tail" "upper" (fun l ->
              StudentizedRange.upperTail (l.Int "k") l["df"] l["q"])
          against 1e-11 "studentized_range_tail" "cdf" (fun l -> StudentizedRange.cdf (l.Int "k") l["df"] l["q"])
          testList
              "fitted"
              [ against 1e-11 "studentized_range_tail" "upper" (fun l ->
                    StudentizedRange.upperTailCurve (l.Int "k") l["df"] l["q"]) ]
          against 1e-11 "studentized_range_quantile" "q" (fun l ->
              StudentizedRange.upperQuantile (l.Int "k") l["df"] l["alpha"])
          against 1e-10 "noncentral_t" "upper" (fun l -> NoncentralT.upperTail l["df"] l["ncp"] l["t"])
          against 1e-10 "noncentral_t" "cdf" (fun l -> NoncentralT.cdf l["df"] l["ncp"] l["t"])
          against 1e-10 "noncentral_f" "upper" (fun l -> NoncentralF.upperTail l["df1"] l["df2"] l["ncp"] l["f"])
          against 1e-10 "noncentral_f" "cdf" (fun l -> NoncentralF.cdf l["df1"] l["df2"] l["ncp"] l["f"])
          against 1e-11 "bivariate_t_exceedance" "joint" (fun l -> BivariateT.jointExceedance l["df"] l["rho"] l["c"])
          against 1e-9 "dunnett_tail" "upper" (fun l ->
              Dunnett.upperTail (side l) l["n_control"] (l.List "n_treatments") l["df"] l["c"])
          against 1e-9 "dunnett_quantile" "c" (fun l ->
              Dunnett.upperQuantile (side l) l["n_control"] (l.List "n_treatments") l["df"] l["alpha"])
          testCase "noncentral quantiles invert the tables" (fun () ->
              for l in table "distributions/noncentral_t" |> List.filter (fun l -> l["cdf"] > 1e-4) do
                  within (1e-8 * max 1.0 (abs l["t"])) l["t"] (NoncentralT.upperQuantile l["df"] l["ncp"] l["upper"]) l
              for l in table "distributions/noncentral_f" |> List.filter (fun l -> l["cdf"] > 1e-4) do
                  relative 1e-8 l["f"] (NoncentralF.upperQuantile l["df1"] l["df2"] l["ncp"] l["upper"]) l)
          testCase "the normal is t with infinite df" (fun () ->
              for l in table "distributions/t_tail" |> List.filter (fun l -> l["df"] = infinity) do
                  relative 1e-11 l["upper"] (Normal.upperTail l["t"]) l
                  relative 1e-11 l["upper"] (Normal.cdf -l["t"]) l
                  relative 1e-11 l["t"] (Normal.upperQuantile l["upper"]) l) ]

/// P(range of three > q): the mean over angles of the radius's tail at the edge of a hexagon.
let private hexagon (df: float) (q: float) =
    let tail (angle: float) =
        let square = q * q / (2.0 * cos angle * cos angle)
        if df = infinity then exp (-square / 2.0) else (1.0 + square / df) ** (-df / 2.0)
    MathNet.Numerics.Integration.GaussLegendreRule.Integrate(Func<float, float> tail, 0.0, Math.PI / 6.0, 128)
    * 6.0
    / Math.PI

[<Tests>]
let closedForms =
    testList
        "distribution closed forms"
        [ testCase "the range of three, at any df" (fun () ->
              for df in [ 0.01; 0.3; 1.0; 1.7; 12.0; 350.0; infinity ] do
                  for q in [ 1e-3; 0.4; 2.0; 5.5; 13.0; 40.0 ] do
                      relative 1e-11 (hexagon df q) (StudentizedRange.upperTail 3 df q) (df, q))
          testCase "the range's lower tail, near 0, is the hexagon's area" (fun () ->
              for df in [ 0.5; 4.0; infinity ] do
                  relative 1e-10 (sqrt 3.0 / (2.0 * Math.PI) * 1e-16) (StudentizedRange.cdf 3 df 1e-8) df)
          testCase "lower tails keep their digits" (fun () ->
              relative 1e-12 (atan 1e-200 / Math.PI) (StudentT.cdf 1.0 -1e200) "Cauchy"
              relative 1e-12 5e-31 (ChiSquared.cdf 2.0 1e-30) "exponential"
              relative 1e-12 1e-40 (FisherF.cdf 2.0 2.0 1e-40) "F(2, 2)")
          testCase "huge df meet their limits" (fun () ->
              for df in [ 1e16; 1e24; 1e300; infinity ] do
                  relative 1e-11 (Normal.upperTail 3.0) (StudentT.upperTail df 3.0) df
                  relative 1e-11 (exp -4.0) (FisherF.upperTail 2.0 df 4.0) df
                  relative 1e-11 (1.0 - exp -0.25) (FisherF.upperTail df 2.0 4.0) df
                  relative 1e-11 (hexagon infinity 3.0) (StudentizedRange.upperTail 3 df 3.0) df
                  relative 1e-10 (Normal.upperTail 1.0) (NoncentralT.upperTail df 2.0 3.0) df)
          forSeeds "quantiles invert tails for any df" 60 (fun random ->
              let df, alpha =
                  exp (2.0 + 2.0 * max -1.5 (random.Next())),
                  (if random.Uniform.Next 3 = 0 then 0.999 else exp (-12.0 * random.Uniform.NextDouble()))
              let k = 2 + int (exp (7.0 * random.Uniform.NextDouble()))
              relative 1e-10 alpha (StudentT.upperTail df (StudentT.upperQuantile df alpha)) (df, alpha)
              relative 1e-10 alpha (ChiSquared.upperTail df (ChiSquared.upperQuantile df alpha)) (df, alpha)
              relative
                  1e-10
                  alpha
                  (FisherF.upperTail (float k) df (FisherF.upperQuantile (float k) df alpha))
                  (k, df, alpha)
              let q = StudentizedRange.upperQuantile k df alpha
              relative 1e-10 alpha (StudentizedRange.upperTail k df q) (k, df, alpha)
              within 1e-11 (1.0 - alpha) (StudentizedRange.cdf k df q) (k, df, alpha))
          testCase "no noncentrality is the central law" (fun () ->
              for df in [ 0.2; 3.0; 80.0 ] do
                  for t in [ -30.0; -0.5; 0.1; 4.0; 1e6 ] do
                      relative 1e-10 (StudentT.upperTail df t) (NoncentralT.upperTail df 0.0 t) (df, t))
          testCase "a caller's bug throws" (fun () ->
              Expect.throwsT<ArgumentOutOfRangeException>
                  (fun () -> StudentT.upperTail -1.0 1.0 |> ignore)
                  "negative df"
              Expect.throwsT<ArgumentOutOfRangeException> (fun () -> FisherF.upperTail 1.0 1.0 nan |> ignore) "NaN"
              Expect.throwsT<ArgumentOutOfRangeException>
                  (fun () -> StudentizedRange.upperQuantile 1 5.0 0.05 |> ignore)
                  "one group") ]
