/// Many rows around a common factor, against clusters whose exact law is a double integral.
module Core.Tests.NearProductTests

open Expecto
open Inference
open Inference.Core
open Inference.Distributions
open Inference.Numerics
open MathNet.Numerics.Distributions

/// Each row is the common factor, its cluster's effect and its own, with the first two shares of its variance given.
let private exactTail (twoSided: bool) (clusters: int, size: int, common: float, shared: float) (w: float) =
    let over (f: float -> float) = [ -7.0 .. 0.1..7.0 ] |> List.sumBy (fun z -> 0.1 * Normal.PDF(0.0, 1.0, z) * f z)
    let stays (mean: float) =
        let below (x: float) = Normal.CDF(mean, sqrt (1.0 - common - shared), x)
        below w - (if twoSided then below -w else 0.0)
    1.0 - over (fun z -> pown (over (fun b -> pown (stays (sqrt common * z + sqrt shared * b)) size)) clusters)

let private lawOf (options: Options) (clusters: int, size: int, common: float, shared: float) =
    let count = clusters * size
    let entry i j =
        if i = j then 1.0
        elif i / size = j / size then common + shared
        else common
    MaxT.ofRows options (Dense(Array.init count (entry >> Array.init count))) (Array.init count Sparse.unit) infinity

[<Tests>]
let tests =
    testList
        "laws in many dimensions"
        [ for design in
              [ 30, 10, 0.5, 0.05
                100, 2, 0.5, 0.2
                10, 5, 0.3, 0.1
                40, 5, 0.0, 0.15
                4, 10, 0.8, 0.02
                2, 20, 0.3, 0.5 ] do
              for alternative in [ Alternative.TwoSided; Alternative.Greater ] do
                  testCase $"{design}, {alternative}" (fun () ->
                      let options = { Options.defaults with Alternative = alternative }
                      let law, exact = lawOf options design, exactTail options.TwoSided design
                      let { Point = critical; Error = error } = law.Critical.Value
                      within 1e-3 0.05 (exact critical) "the level"
                      Expect.isTrue
                          (exact (critical - error) > 0.05 && exact (critical + error) < 0.05)
                          "the stated error"
                      for w in [ 1.0; 1.6; 2.2; 2.8; 3.4; 4.0; 5.0 ] do
                          within (min (max 1e-3 (0.005 * exact w)) (0.05 * exact w)) (exact w) (law.Tail w).Value w)

          testCase "a precision that the expansion cannot give is sampled" (fun () ->
              let design = 8, 4, 0.4, 0.2
              let found = (lawOf { Options.defaults with Precision = Some 5e-4 } design).Critical.Value
              Expect.isTrue
                  (exactTail true design (found.Point - 5e-4) > 0.05
                   && exactTail true design (found.Point + 5e-4) < 0.05)
                  "within it")

          testCase "a trial in incomplete blocks keeps its level" (fun () ->
              let random, entries = Normals 5, 60
              let plots =
                  [ for replicate in 0..2 do
                        for place, entry in List.indexed (List.randomShuffleWith random.Uniform [ 1..entries ]) ->
                            replicate * 10 + place / 6, entry ]
              let fit =
                  LinearModel.ofColumns
                      "y ~ entry + block"
                      [ "block", Variable.Factor [ for block, _ in plots -> $"b{block}" ]
                        "entry", Variable.Factor [ for _, entry in plots -> $"e{entry}" ]
                        "y", Variable.Numeric [ for _ in plots -> random.Next() ] ]
                  |> Result.bind (LinearModel.means [ "entry" ])
                  |> orFail
              let found =
                  Simulate.ofComparison
                      Options.defaults
                      (Some 40_000)
                      1
                      Procedure.dunnett
                      (Family.control "e1")
                      (pooled fit)
                  |> orFail
              sharesAgree 0.95 (int (found.Coverage * 40_000.0)) 40_000 "the level") ]
