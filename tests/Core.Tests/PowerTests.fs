module Core.Tests.PowerTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private pointOf request = (Power.run request |> orFail).Point
let private given sizes = Power.request (PowerDesign.Given(sized sizes))
let private allocated shares =
    Power.request (PowerDesign.Allocation(List.zip (List.ofArray (Levels.numbered (List.length shares))) shares, false))

/// Group means and the pooled standard deviation of raw normal data.
let experiment (random: Normals) (sizes: int list) (means: float list) =
    let groups = List.map2 (fun n mean -> random.Sample(n, mean)) sizes means
    let found = groups |> List.map Array.average
    let squares =
        List.map2 (fun (group: float[]) mean -> group |> Array.sumBy (fun x -> (x - mean) * (x - mean))) groups found
    Array.ofList found, sqrt (List.sum squares / float (List.sum sizes - sizes.Length))

[<Tests>]
let power =
    testList
        "power"
        [ everyLine "methods/scheffe-power" (fun line ->
              let target =
                  if line.Text "target" = "single" then PowerTarget.Single else PowerTarget.All line["max_effect"]
              let request =
                  { given (List.map int (line.List "sizes")) with
                      Options = atAlpha line["alpha"]
                      Procedure = Some Procedure.scheffe
                      Effect = Some line["effect"]
                      Target = target }
              within 1e-7 line["power"] (pointOf request).Power.Value line)
          forSeeds "P2 falls with the largest effect" 15 (fun random ->
              let k, df, delta =
                  random.Uniform.Next(3, 9),
                  [| 4.0; 30.0; infinity |][random.Uniform.Next 3],
                  4.0 + 3.0 * random.Uniform.NextDouble()
              Expect.isDescending
                  [ for factor in [ 0.9; 1.0; 1.001; 1.3; 3.0; 100.0; infinity ] ->
                        ScheffePower.allDetected 0.05 k df (factor * delta) delta ]
                  "monotone")
          for procedure in Procedure.catalog |> List.filter _.IsSingleStep do
              forSeeds
                  $"{procedure}: a solved size is the smallest, and power rises with size and effect"
                  3
                  (fun random ->
                      let shares, effect, wanted =
                          List.init 4 (fun _ -> random.Uniform.Next(1, 3)),
                          0.5 + random.Uniform.NextDouble(),
                          0.6 + 0.35 * random.Uniform.NextDouble()
                      let solved =
                          pointOf
                              { allocated shares with
                                  Procedure = Some procedure
                                  Effect = Some effect
                                  Power = Some wanted }
                      let at step effect =
                          (pointOf
                              { given (
                                    List.map2 (fun n share -> int n + step * share) (List.ofSeq solved.Sizes) shares
                                ) with
                                  Procedure = Some procedure
                                  Effect = Some effect })
                              .Power.Value
                      Expect.isAscending
                          [ at -1 effect; wanted; solved.Power.Value; at 1 effect; at 1 (1.1 * effect) ]
                          "order"
                      relative
                          1e-7
                          effect
                          (pointOf
                              { given (List.map int (List.ofSeq solved.Sizes)) with
                                  Procedure = Some procedure
                                  Power = Some solved.Power.Value })
                              .Effect.Value
                          "the effect solves back")
          testCase "two groups with known sigma have the normal formula, for every target" (fun () ->
              let request =
                  { Power.request (PowerDesign.Allocation([ "a", 1; "b", 1 ], true)) with
                      Effect = Some 2.0
                      Deviation = 4.0
                      Power = Some 0.8 }
              for target in [ PowerTarget.Single; PowerTarget.All infinity ] do
                  Expect.equal
                      (pointOf { request with Target = target }).Sizes[0]
                      (ceil (8.0 * (1.959964 + 0.841621) ** 2.0))
                      "n")
          testCase "an expected half-width" (fun () ->
              // For two groups of n, E s = √(2/ν) Γ((ν + 1)/2)/Γ(ν/2).
              let width n =
                  let df = 2.0 * n - 2.0
                  StudentT.upperQuantile df 0.025
                  * sqrt (2.0 / n)
                  * sqrt (2.0 / df)
                  * MathNet.Numerics.SpecialFunctions.Gamma((df + 1.0) / 2.0)
                  / MathNet.Numerics.SpecialFunctions.Gamma(df / 2.0)
              let point = pointOf { allocated [ 1; 1 ] with Target = PowerTarget.HalfWidth 0.9 }
              relative 1e-10 (width point.Sizes[0]) point.HalfWidth.Value "width"
              Expect.isAscending [ point.HalfWidth.Value; 0.9; width (point.Sizes[0] - 1.0) ] "smallest")
          testCase "senseless targets are refused" (fun () ->
              Power.run { allocated [ 1; 1 ] with Effect = Some 0.0; Power = Some 0.8 } |> refused "unreachable" "zero"
              Power.run { allocated [ 1; 1 ] with Effect = Some 1e-9; Power = Some 0.8 }
              |> refused "unreachable" "observations"
              Power.run { allocated [ 1; 1 ] with Target = PowerTarget.AnyPair [ 1.0; 1.0 ]; Power = Some 0.8 }
              |> refused "unreachable" "all equal"
              Power.run { given [ 5; 5 ] with Effect = Some 1.0; Power = Some 0.8 }
              |> refused "invalid-request" "exactly two"
              Power.run { given [ 5; 5 ] with Effect = Some 1.0; Procedure = Some Procedure.holm }
              |> refused "not-applicable" "single-step")
          testCase "a simulated target that the runs cannot resolve is refused" (fun () ->
              Power.run { allocated [ 1; 1 ] with Target = PowerTarget.AnyPair [ 0.0; 1.0 ]; Power = Some 0.99999 }
              |> refused "unreachable" "Runs in the PowerRequest")
          testCase "raw data confirm P1, P2, the single-contrast power and the pair powers" (fun () ->
              let random, runs, n, means = Normals 21, 40_000, 6, [ -1.0; -1.0; 1.0; 1.0 ]
              let s, q = ScheffePower.critical 0.05 4 20.0, StudentizedRange.upperQuantile 4 20.0 0.05
              let largest, delta, hits = 2.0 * sqrt (float n), 4.5, Array.zeroCreate<int> 5
              for _ in 1..runs do
                  let found, sd = experiment random (List.replicate 4 n) means
                  // In standard units: the estimate along the true effects, and its distance from that line.
                  let eta = found |> Array.map (fun x -> (x - Array.average found) * sqrt (float n))
                  let along = (eta[2] + eta[3] - eta[0] - eta[1]) / 2.0
                  let across = sqrt (Array.sumBy (fun x -> x * x) eta - along * along)
                  let weakest = along * delta / largest - across * sqrt (1.0 - (delta / largest) ** 2.0)
                  let differences =
                      [ for i in 0..1 do
                            for j in 2..3 -> eta[j] - eta[i] ]
                  [ across <= s * sd
                    weakest > s * sd
                    differences.Head / sqrt 2.0 > s * sd
                    List.max differences > q * sd
                    List.min differences > q * sd ]
                  |> List.iteri (fun i hit ->
                      if hit then
                          hits[i] <- hits[i] + 1)
              sharesAgree (ScheffePower.noFalseDiscovery 0.05 4 20.0) hits[0] runs "P1"
              sharesAgree (ScheffePower.allDetected 0.05 4 20.0 largest delta) hits[1] runs "P2"
              sharesAgree
                  (pointOf { given [ n; n; n; n ] with Procedure = Some Procedure.scheffe; Effect = Some 2.0 })
                      .Power.Value
                  hits[2]
                  runs
                  "single"
              for index, target in [ 3, PowerTarget.AnyPair means; 4, PowerTarget.AllPairs means ] do
                  sharesAgree
                      (pointOf { given [ n; n; n; n ] with Target = target; Runs = 400_000 }).Power.Value
                      hits[index]
                      runs
                      target) ]
