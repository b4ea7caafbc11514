module Core.Tests.ModifiedScheffeTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private runs = 40_000
let private sizes = [ 5; 5; 5; 5 ]
let private se = sqrt 0.4
let private s1, s2 =
    sqrt (3.0 * FisherF.upperQuantile 3.0 16.0 0.05), sqrt (2.0 * FisherF.upperQuantile 2.0 16.0 0.05)

let private request (target: PowerTarget) (effect: float option) =
    { Power.request (PowerDesign.Given(sized sizes)) with
        Procedure = Some Procedure.modifiedScheffe
        Target = target
        Effect = effect }

let private powerOf request = (Power.run request |> orFail).Point.Power.Value

/// The number of raw experiments in which the F test rejects and an event holds. The event sees the t statistics of
/// three orthogonal contrasts, of which the first is g1 - g2, and the means in units of a pair's standard error.
let private count (means: float list) (event: float[] -> float[] -> bool) =
    let random = Normals 70
    let once (_: int) =
        let found, sigma = PowerTests.experiment random sizes means
        let m = found |> Array.map (fun mean -> mean / (se * sigma))
        let t = [| m[0] - m[1]; m[2] - m[3]; (m[0] + m[1] - m[2] - m[3]) / sqrt 2.0 |]
        Array.sumBy (fun x -> x * x) t > s1 * s1 && event t m
    Seq.init runs once |> Seq.filter id |> Seq.length

let private along (effect: float) = [ effect / 2.0; -effect / 2.0; 0.0; 0.0 ]
let private across (t: float[]) = sqrt (t[1] * t[1] + t[2] * t[2])

[<Tests>]
let modified =
    testList
        "the power of the modified S-method"
        [ testCase "one contrast, against raw experiments" (fun () ->
              let power = powerOf (request PowerTarget.Single (Some 2.0))
              sharesAgree power (count (along 2.0) (fun t _ -> t[0] > s2)) runs "alone"
              let helped = count [ 1.0; -1.0; 2.0; 2.0 ] (fun t _ -> t[0] > s2)
              Expect.isGreaterThan (float helped / float runs) power "other effects help"
              sharesAgree
                  (powerOf { request PowerTarget.Single (Some 2.0) with Procedure = Some Procedure.s2 })
                  helped
                  runs
                  "S2")
          testCase "P1 and P2, against raw experiments" (fun () ->
              for largest in [ 0.5; 2.0 ] do
                  let wrong = count (along (largest * se)) (fun t _ -> across t > s2)
                  sharesAgree (1.0 - ModifiedScheffePower.noFalseDiscovery 0.05 4 16.0 largest) wrong runs largest
              for largest in [ 3.6; 4.5; 12.0 ] do
                  let sine = 3.5 / largest
                  let found =
                      count (along (largest * se)) (fun t _ -> t[0] * sine - across t * sqrt (1.0 - sine * sine) > s2)
                  sharesAgree (ModifiedScheffePower.allDetected 0.05 4 16.0 largest 3.5) found runs largest)
          testCase "the simulated targets, against raw experiments" (fun () ->
              let means = [ 0.0; 0.0; 1.5; 1.5 ]
              let real (m: float[]) =
                  [ for low in m[..1] do
                        for high in m[2..] -> high - low > s2 ]
              for target, holds in
                  [ PowerTarget.AnyPair means, List.exists id; PowerTarget.AllPairs means, List.forall id ] do
                  sharesAgree
                      (powerOf { request target None with Runs = 400_000 })
                      (count means (fun _ m -> holds (real m)))
                      runs
                      target)
          testCase "eq. 8 follows from P2 at an infinite largest effect" (fun () ->
              for line in table "papers/scheffe1970-table1" do
                  let k, alpha = line.Int "q" + 1, line["alpha"]
                  let delta =
                      ScheffePower.approximation34 alpha k (1.0 - line["beta"])
                      * sqrt (1.0 - line["recomputed"] / line["q"])
                  within
                      1e-8
                      (1.0 - line["beta"])
                      (ModifiedScheffePower.allDetected alpha k infinity infinity delta)
                      line)
          testCase "the target all takes the worst largest effect, which need not be the bound" (fun () ->
              for k, df, delta in [ 3, infinity, 5.0; 3, 10.0, 5.0; 6, 20.0, 7.0 ] do
                  let least = ModifiedScheffePower.leastAllDetected 0.05 k df infinity delta
                  let scan =
                      [ for step in 0..100 ->
                            ModifiedScheffePower.allDetected 0.05 k df (delta * (100.0 / float step)) delta ]
                  Expect.isLessThanOrEqual least (List.min scan + 1e-8) "no lower point"
                  within 1e-4 (List.min scan) least (k, df)
                  Expect.isGreaterThan least (ScheffePower.allDetected 0.05 k df infinity delta) "above the S-method's")
          testCase "there is no half-width to plan for" (fun () ->
              Power.run
                  { request (PowerTarget.HalfWidth 1.0) None with
                      Design = PowerDesign.Allocation([ "a", 1; "b", 1 ], false) }
              |> refused "not-applicable" "no intervals") ]
