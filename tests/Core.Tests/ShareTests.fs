module Core.Tests.ShareTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private fitOf (means: float list) =
    means
    |> List.mapi (fun i mean -> [ for e in [ -1.0; 0.0; 1.0; 0.0 ] -> $"g{i + 1}", mean + e ])
    |> List.concat
    |> OneWay.ofObservations
    |> orFail

let private rowsOf (result: RatioResult) =
    match result.Outcome with
    | RatioOutcome.Ratios rows -> rows
    | RatioOutcome.Ellipsoid _ -> failtest "expected ratios"

[<Tests>]
let shares =
    testList
        "shares of a total"
        [ forSeeds "the joint set is the section of the cone (37)" 20 (fun random ->
              let q = random.Uniform.Next(3, 6)
              let means = List.init q (fun _ -> 2.0 + random.Uniform.NextDouble())
              let joint = (Ratio.run RatioMethod.Box Ratios.shares (fitOf means) |> orFail).Joint.Value
              // Each mean has the variance (2/3)/4, and the cone holds x if the estimate is within S₂ of its line.
              let reach = float (q - 1) * FisherF.upperQuantile (float (q - 1)) (3.0 * float q) 0.05 / 6.0
              let dot a b = List.map2 (*) a b |> List.sum
              for _ in 1..50 do
                  let x = means |> List.map (fun mean -> mean + 0.6 * random.Next())
                  let inside = dot means means - dot means x ** 2.0 / dot x x <= reach
                  Expect.equal (joint.Contains [ for part in x -> part / List.sum x ]) inside $"{x}")
          testCase "each row is the shadow of the joint set" (fun () ->
              let result = Ratio.run Ratios.shares.UsualMethod Ratios.shares (fitOf [ 2.0; 3.0; 5.0 ]) |> orFail
              let outline = [ for x, y in result.Joint.Value.Outline.Head -> [ x; y; 1.0 - x - y ] ]
              for row, share, shadow in List.zip3 (rowsOf result) [ 0.2; 0.3; 0.5 ] (List.transpose outline) do
                  within 1e-12 share row.Estimate.Value row.Label
                  within 1e-5 (List.min shadow) (fst row.Set.Ends) row.Label
                  within 1e-5 (List.max shadow) (snd row.Set.Ends) row.Label
              Expect.throwsT<Inference.InferenceException>
                  (fun () -> result.Joint.Value.Contains [ 0.2; 0.3; 0.4 ] |> ignore)
                  "sum")
          testCase "parts may be contrasts" (fun () ->
              let run parts = Ratio.run RatioMethod.Scheffe (Ratios.sharesOf parts) (fitOf [ 1.0; 3.0; 4.0; 6.0 ])
              let result = run [ "g2 - g1"; "g3 - g1"; "g4 - g1" ] |> orFail
              List.iter2
                  (fun share (row: RatioRow) -> within 1e-12 share row.Estimate.Value row.Label)
                  [ 0.2; 0.3; 0.5 ]
                  (rowsOf result)
              Expect.isTrue (result.Joint.Value.Contains [ 0.2; 0.3; 0.5 ]) "the estimate"
              run [ "g1" ] |> refused "invalid-request" "two or more"
              run [ "g1 - g2"; "g2 - g1" ] |> refused "invalid-request" "add up to 0") ]
