/// The joint level of each exact method, from raw normal data. Only the half-widths come from the library.
module Core.Tests.LevelTests

open Expecto
open Inference
open Inference.Core

let private runs = 60_000

/// Each row's weights and half-width in units of σ̂, read from an analysis whose σ̂ is 1.
let private widths options procedure family (sizes: int list) =
    let levels = Levels.numbered sizes.Length
    let result =
        OneWay.ofMoments (Seq.map2 (fun level n -> level, n, 0.0, 1.0) levels sizes)
        |> Result.bind (Compare.runWith options procedure family)
        |> orFail
    Expect.equal result.Guarantee Guarantee.Exact "the claim"
    result,
    [| for row in result.Rows ->
           [| for level, weight in row.Terms -> System.Array.IndexOf(levels, level), weight |],
           row.Multiplier.Value * row.StandardError.Value |]

let private holds name (options: Options) procedure family sizes =
    testCase $"{name} %A{sizes}" (fun () ->
        let random, (result, rows) = Normals 31, widths options procedure family sizes
        let covers _ =
            let means, sd = PowerTests.experiment random sizes (List.map (fun _ -> 0.0) sizes)
            let error weights = weights |> Array.sumBy (fun (level, weight) -> weight * means[level])
            // For a method with Scheffé's value, the worst of all contrasts is the root of the between-groups sum of squares.
            let grand =
                Seq.map2 (fun n mean -> float n * mean) sizes means
                |> Seq.sum
                |> fun total -> total / float (List.sum sizes)
            let between = Seq.map2 (fun n mean -> float n * (mean - grand) ** 2.0) sizes means |> Seq.sum
            rows
            |> Array.forall (fun (weights, width) ->
                (if options.Alternative.IsTwoSided then abs (error weights) else error weights) <= width * sd)
            && (not (result.Method.EndsWith "scheffe") || sqrt between <= result.Critical.Value * sd)
        sharesAgree options.Level (Seq.init runs covers |> Seq.filter id |> Seq.length) runs name)

[<Tests>]
let levels =
    let options, basis = Options.atLevel 0.9, basisOf "1:2,2:2"
    testList
        "levels"
        [ holds "tukey" options Procedure.tukey Family.pairwise [ 3; 3; 3; 3; 3 ]
          for sizes in [ [ 3; 3; 3; 3; 3 ]; [ 2; 9; 3; 6; 1 ] ] do
              holds "scheffe" options Procedure.scheffe Family.pairwise sizes
              holds "tukey-scheffe" options Procedure.tukeyScheffe Family.pairwise sizes
              holds "max-t" options Procedure.maxT Family.pairwise sizes
              holds "max-t, grand mean" options Procedure.maxT Family.grandMean sizes
              holds
                  "max-t, one-sided"
                  { options with Alternative = Alternative.Greater }
                  Procedure.maxT
                  Family.williams
                  sizes
              holds "dunnett" options Procedure.dunnett (Family.control "g2") sizes
              holds "intermediate" options (Procedure.intermediate basis) (Family.basis basis) sizes
              testCase $"modified-scheffe %A{sizes}" (fun () ->
                  // With g5 far from the rest, the true nulls span the contrasts of the first four; the worst is tested.
                  let random, first = Normals 32, List.take 4 sizes
                  let critical = (criticalOf options Procedure.modifiedScheffe Family.pairwise (sized sizes)).Value
                  let accepts _ =
                      let means, sd = PowerTests.experiment random sizes [ 0.0; 0.0; 0.0; 0.0; 100.0 ]
                      let grand =
                          (Seq.map2 (fun n mean -> float n * mean) first means |> Seq.sum) / float (List.sum first)
                      sqrt (Seq.map2 (fun n mean -> float n * (mean - grand) ** 2.0) first means |> Seq.sum)
                      <= critical * sd
                  sharesAgree 0.9 (Seq.init runs accepts |> Seq.filter id |> Seq.length) runs "level") ]

[<Tests>]
let simulate =
    let coverage settings procedure sizes =
        (Simulate.runWith { settings with Runs = 40_000 } procedure Family.pairwise (sized sizes) |> orFail).Coverage
    testList
        "simulate"
        [ testCase "coverage matches the known levels" (fun () ->
              for procedure, expected in
                  [ Procedure.tukey, 0.95
                    Procedure.stepDown, 0.95
                    Procedure.none, Efficiency.repeatedTLevelForPairs 0.95 4 16.0 ] do
                  sharesAgree
                      expected
                      (int (40_000.0 * coverage Simulate.defaults procedure [ 5; 5; 5; 5 ]))
                      40_000
                      procedure)
          testCase "unequal variances break Tukey's level, and Games-Howell's much less" (fun () ->
              let settings = { Simulate.defaults with Deviations = [ 4.0; 1.0; 1.0 ] }
              Expect.isLessThan (coverage settings Procedure.tukey [ 6; 20; 20 ]) 0.8 "pooled"
              within 0.015 0.95 (coverage settings Procedure.gamesHowell [ 6; 20; 20 ]) "separate")
          testCase "the seed alone decides" (fun () ->
              let at seed = coverage { Simulate.defaults with Seed = seed } Procedure.holm [ 3; 4; 5 ]
              Expect.isTrue (at 1 = at 1 && at 1 <> at 2) "seeded") ]
