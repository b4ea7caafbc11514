/// Each group's own variance, against closed forms and simulation from raw data.
module Core.Tests.WelchTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions

let private welch procedure = Procedure.withWelch procedure |> orFail
let private fit =
    OneWay.ofMoments [ "a", 4, 0.0, 6.0; "b", 20, 1.0, 1.0; "c", 25, 2.0, 2.0; "d", 7, 5.0, 0.5 ] |> orFail

/// Each mean less the weighted mean, over its variance.
let private strongest (groups: (string * float * float) list) =
    let centre =
        List.sumBy (fun (_, mean, variance) -> mean / variance) groups
        / List.sumBy (fun (_, _, variance) -> 1.0 / variance) groups
    Family.ofContrasts
        [ Contrast.ofWeights "strongest" [ for level, mean, variance in groups -> level, (mean - centre) / variance ] ]

[<Tests>]
let tests =
    testList
        "unequal variances"
        [ testCase "Scheffé's strongest contrast has the p of Welch's test" (fun () ->
              let family = strongest [ "a", 0.0, 9.0; "b", 1.0, 0.05; "c", 2.0, 0.16; "d", 5.0, 0.25 / 7.0 ]
              let test = (Fit.withUnequalVariances fit |> Result.bind Anova.run |> orFail).Rows.Head.Test
              relative 1e-9 test.P (Compare.run (welch Procedure.scheffe) family fit |> orFail).Rows.Head.P.Value "p")
          testCase "Scheffé's method keeps near its level for the contrast that the data suggest" (fun () ->
              let random, runs = Normals 3, 2000
              let errs () =
                  let groups = [ for level in Levels.numbered 10 -> level, random.Sample(5, 0.0) ]
                  let moments (level, values: float[]) =
                      let mean = Array.average values
                      level, mean, Array.sumBy (fun y -> (y - mean) ** 2.0) values / 20.0
                  (OneWay.ofGroups groups
                   |> Result.bind (Compare.run (welch Procedure.scheffe) (strongest (List.map moments groups)))
                   |> orFail)
                      .Rows.Head.IsSignificant
              // At each row's own df it errs 17% of the time.
              Expect.isLessThan
                  (Seq.init runs (fun _ -> errs ()) |> Seq.filter id |> Seq.length)
                  (runs * 6 / 100)
                  "errors")
          testCase "with two groups every method is Welch's t" (fun () ->
              let two = OneWay.ofMoments [ "a", 4, 0.0, 6.0; "b", 20, 9.0, 1.0 ] |> orFail
              let df = 9.05 ** 2.0 / (81.0 / 3.0 + 0.0025 / 19.0)
              for procedure in List.choose (Procedure.withWelch >> Result.toOption) Procedure.catalog do
                  relative
                      1e-9
                      (2.0 * StudentT.upperTail df (9.0 / sqrt 9.05))
                      (Compare.run procedure (usualFamily "a" procedure) two |> orFail).Rows.Head.P.Value
                      procedure)
          testCase "a group of one or a constant group leaves the other rows standing" (fun () ->
              let others = [ "a", 4, 0.0, 6.0; "b", 20, 1.0, 1.0; "c", 25, 2.0, 2.0 ]
              let upper procedure groups =
                  OneWay.ofMoments groups
                  |> Result.bind (Compare.run (welch procedure) Family.pairwise)
                  |> orFail
                  |> rowOf "b - a"
                  |> _.Upper.Value
              for procedure in [ Procedure.scheffe; Procedure.maxT ] do
                  relative 1e-9 (upper procedure others) (upper procedure (others @ [ "lone", 1, 3.0, 0.0 ])) procedure
                  Expect.isGreaterThan
                      (upper procedure (others @ [ "flat", 3, 3.0, 0.0 ]))
                      (upper procedure others)
                      "a larger family") ]
