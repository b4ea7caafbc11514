/// Contrasts noticed afterwards.
module Core.Tests.FollowUpTests

open Expecto
open Inference
open Inference.Core

[<Tests>]
let tests =
    testList
        "follow-ups"
        [ testCase "a follow-up takes the shortest length over the family, and changes nothing planned" (fun () ->
              let planned = Compare.run Procedure.dunnett (Family.control "fast") memory.Value |> orFail
              let explored = Compare.explore "normal - slow" planned |> orFail
              relative
                  1e-10
                  (2.0 * planned.Critical.Value)
                  explored.FollowUps.Head.Multiplier.Value
                  "through the control"
              Expect.equal explored.Rows planned.Rows "planned rows")
          testCase "a follow-up outside the span or the cone is refused with the reason" (fun () ->
              Compare.run Procedure.maxT (Family.ofText [ "normal - fast" ]) memory.Value
              |> Result.bind (Compare.explore "slow - fast")
              |> refused "outside-family" "linear combination"
              let oneSided =
                  Compare.runWith
                      { Options.defaults with Alternative = Alternative.Greater }
                      Procedure.dunnett
                      (Family.control "fast")
                      memory.Value
                  |> orFail
              Compare.explore "normal - slow" oneSided |> refused "outside-family" "nonnegative"
              relative
                  1e-10
                  (2.0 / sqrt 3.0 * oneSided.Critical.Value)
                  (Compare.explore "(normal + slow)/2 - fast" oneSided |> orFail).FollowUps.Head.Multiplier.Value
                  "a mean of members") ]
