/// Progress rises to 1 in every long call, and a token stops that call alone.
module Core.Tests.ProgressTests

open System
open System.Threading
open Expecto
open Inference
open Inference.Core

let private unequal = OneWay.ofMoments [ for i in 1..7 -> $"g{i}", 3 + i, 0.4 * float i, 1.0 ] |> orFail

let private factorial (options: Options) =
    let row (i: int) =
        { Levels = [| $"a{i % 7}"; $"b{i % 11}" |]
          Covariates = [||]
          Origin = 0.0
          Offset = sin (float i) }
    LinearModel.ofRowsWatched options (Formula.parse "y ~ a * b" |> orFail) [ "a"; "b" ] (Seq.init 300 row)

let private calls: (string * (Options -> Result<unit, InferenceError>)) list =
    let call name run = name, run >> Result.map ignore
    let allocation = PowerDesign.Allocation([ "a", 1; "b", 1; "c", 1 ], false)
    let design = balanced 30 10.0
    [ call "max-t" (fun o -> Compare.runWith o Procedure.maxT Family.pairwise unequal)
      call "step-down" (fun o -> Compare.runWith o Procedure.stepDown Family.pairwise unequal)
      call "responses" (fun o ->
          Compare.runMany o Procedure.tukey Family.pairwise [ unequal; memory.Value; unequal ] |> List.last)
      call "fitting" factorial
      call "factorial table" (fun o ->
          Anova.runWith
              { Anova.defaults with Cancellation = o.Cancellation; Progress = o.Progress }
              (factorial Options.defaults |> orFail))
      call "plan" (fun o ->
          Plan.runWith
              { Plan.defaults with Cancellation = o.Cancellation; Progress = o.Progress }
              Family.pairwise
              (balanced 4 10.0))
      call "simulate" (fun o ->
          Simulate.runWith
              { Simulate.defaults with Runs = 3000; Cancellation = o.Cancellation; Progress = o.Progress }
              Procedure.tukey
              Family.pairwise
              (balanced 4 10.0))
      call "power" (fun o ->
          Power.run
              { Power.request allocation with
                  Options = o
                  Power = Some 0.8
                  Target = PowerTarget.AnyPair [ 0.0; 0.0; 1.0 ]
                  Runs = 1000 })
      call "decompose" (fun o ->
          Decompose.runWith
              { Decompose.defaults with Cancellation = o.Cancellation; Progress = o.Progress }
              DecompositionKind.Optimal
              (basisOf "2:2")
              design
              (weighted design (randomContrast (Normals 1) 30))) ]

let private listening (hear: float -> unit) =
    { Options.defaults with
        Progress =
            Some
                { new IProgress<float> with
                    member _.Report share = hear share } }

[<Tests>]
let tests =
    testList
        "progress"
        [ for name, run in calls do
              testCase $"{name} rises through several steps to 1" (fun () ->
                  let heard = ResizeArray()
                  run (listening heard.Add) |> orFail
                  Expect.isGreaterThan heard.Count 2 "steps"
                  Expect.all (Seq.pairwise heard) (fun (earlier, later) -> earlier < later) "rises"
                  Expect.equal (Seq.last heard) 1.0 "ends")
              testCase $"{name} stops when it is cancelled on the way" (fun () ->
                  use source = new CancellationTokenSource()
                  Expect.equal
                      (run { listening (fun _ -> source.Cancel()) with Cancellation = source.Token })
                      (Error InferenceError.Cancelled)
                      "cancelled")
          testCase "a result outlives its token and its listener" (fun () ->
              use source = new CancellationTokenSource()
              let heard = ResizeArray()
              let run options = Compare.runWith options Procedure.tukeyScheffe Family.successive unequal |> orFail
              let result = run { listening heard.Add with Cancellation = source.Token }
              source.Cancel()
              heard.Clear()
              let explore comparison = (Compare.explore "g7 + g6 - g1 - g2" comparison |> orFail).FollowUps
              Expect.equal (explore result) (explore (run Options.defaults)) "the row"
              Expect.isEmpty heard "no more progress") ]
