module Core.Tests.Scheffe1953Tests

open Expecto
open Inference
open Inference.Core
open Inference.Numerics

let private close = relative 1e-7
let private pairRatio (line: Line) df = Efficiency.scheffeOverTukey line["alpha"] (line.Int "k") df [ 1.0; -1.0 ]

let private byContrast (line: Line) =
    let ratio = Efficiency.scheffeOverTukey line["alpha"] (line.Int "k") infinity (line.List "coefficients")
    if line.Text "quantity" = "R" then ratio else 1.0 / ratio

let private sixMeans n = sized [ 2 * n; 2 * n; 2 * n; n; n; n ]
let private scheffe design = { Power.request design with Procedure = Some Procedure.scheffe; Power = Some 0.9 }
let private allocation =
    PowerDesign.Allocation(List.zip (List.ofArray (Levels.numbered 6)) [ 2; 2; 2; 1; 1; 1 ], false)

let private example (line: Line) =
    let n = if line.Text "n" = "" then 10 else line.Int "n"
    let df, constant = float (9 * n - 6), 1.0 / sqrt (float n)
    let s = ScheffePower.critical 0.05 6 df
    let effect19 = (Power.run (scheffe (PowerDesign.Given(sixMeans n))) |> orFail).Point.Effect.Value
    let delta30 df = Roots.between 1e-13 3.0 12.0 (fun delta -> ScheffePower.approximation30 0.05 6 df delta - 0.9)
    let detectable text =
        let request = { scheffe allocation with Effect = Some 1.0; Family = Family.ofText [ "g1 - g2"; text ] }
        (Power.run request |> orFail).Detectable[1].Effect
    let size target =
        (Power.run { scheffe allocation with Effect = Some line["effect"]; Target = target } |> orFail).Point.Sizes[3]
    match line.Text "quantity" with
    | "detectable_mu4_minus_mu5" -> detectable "g4 - g5"
    | "detectable_mu1_minus_mu4" -> detectable "g1 - g4"
    | "detectable_difference_of_averages" -> detectable "(g1 + g2 + g3)/3 - (g4 + g5 + g6)/3"
    | "nu" -> (sixMeans n).Df
    | "S" -> s
    | "delta_eq19" -> effect19 / constant
    | "effect_eq19" -> effect19
    | "single_contrast_risk_known_variance" -> 1.0 - (ScheffePower.statements 0.05 6 infinity 0.0).NotSignificant
    | "n_first_guess_eq19" -> (effect19 / constant / line["effect"]) ** 2.0
    | "n_eq19" -> size PowerTarget.Single
    | "t0_eq32" -> sqrt (2.0 * df * 4.0) / s
    | "delta_eq31" -> sqrt (2.0 * df) * (delta30 df / s - 1.0)
    | "effect_eq30" -> constant * delta30 df
    | "effect_over_C_eq33" -> ScheffePower.approximation33 0.05 6 df 0.9
    | "effect_eq33" -> constant * ScheffePower.approximation33 0.05 6 df 0.9
    | "effect_eq34" -> constant * ScheffePower.approximation34 0.05 6 0.9
    | "n_first_guess_eq33" -> ScheffePower.approximation33 0.05 6 df 0.9 ** 2.0
    | "n_eq30" -> size (PowerTarget.All infinity)
    | other -> failtest other

[<Tests>]
let tables =
    testList
        "Scheffé 1953"
        [ paperTable "scheffe1953-table1" close (fun line ->
              let plus, minus = line.Int "k" / 2, (line.Int "k" + 1) / 2
              match line.Text "quantity" with
              | "S2_over_q2" -> pairRatio line infinity / 2.0
              | "inv_Rmax" -> 1.0 / pairRatio line infinity
              | _ ->
                  Efficiency.scheffeOverTukey
                      line["alpha"]
                      (line.Int "k")
                      infinity
                      (List.replicate plus (float minus) @ List.replicate minus (float -plus)))
          paperTable "scheffe1953-table2" close (fun line -> pairRatio line line["nu"] / 2.0)
          paperTable "scheffe1953-table3a" close byContrast
          paperTable "scheffe1953-table3b" close byContrast
          paperTable "scheffe1953-table4" close (fun line ->
              Efficiency.unadjustedOverScheffe line["alpha"] (line.Int "k") line["nu"])
          paperTable "scheffe1953-table5" close (fun line ->
              Efficiency.repeatedTLevelForContrasts line["confidence"] (line.Int "k") infinity)
          paperTable "scheffe1953-table6" close (fun line ->
              Efficiency.repeatedTLevelForPairs line["confidence"] (line.Int "k") infinity)
          paperTable "scheffe1953-table7" close (fun line ->
              let found = ScheffePower.statements line["alpha"] (line.Int "k") infinity 0.0 in
              found.Positive + found.Negative)
          paperTable "scheffe1953-table8" close (fun line ->
              1.0 - ScheffePower.noFalseDiscovery line["alpha"] (line.Int "k") line["nu"])
          paperTable "scheffe1953-example" close example
          testCase "the footnote's constant, for independent and for general estimates" (fun () ->
              let expected = sqrt ((3.0 / 16.0) ** 0.2 / 10.0)
              relative 1e-12 expected (ScheffePower.geometricConstant (sixMeans 10)) "independent"
              let shifted =
                  Array.init 6 (fun i ->
                      Array.init 6 (fun j ->
                          0.3
                          + (if i <> j then 0.0
                             elif i < 3 then 0.05
                             else 0.1)))
              relative
                  1e-12
                  expected
                  (ScheffePower.geometricConstant (Design.ofCovariance (Levels.numbered 6) shifted 84.0 |> orFail))
                  "general")
          testCase "the example's normalised contrast" (fun () ->
              let found = ScheffePower.normalise (sqrt 0.1) (sixMeans 10) (Contrast.difference "g1" "g4") |> orFail
              relative 1e-12 (sqrt (2.0 / 3.0)) (snd found.Weights.Head) "weight")
          testCase "approximation (25) is exact for known sigma, and close otherwise" (fun () ->
              for df, tolerance in [ infinity, 1e-9; 84.0, 0.007 ] do
                  within
                      tolerance
                      (ScheffePower.allDetected 0.05 6 df 9.0 5.0)
                      (ScheffePower.approximation25 0.05 6 df 9.0 5.0)
                      df) ]
