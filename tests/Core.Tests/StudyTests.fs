/// Plans for proportions, counts, units, blocks and pilots. Raw rows are drawn here at each answer, and analysed as a user would.
module Core.Tests.StudyTests

open Expecto
open Inference
open Inference.Core
open MathNet.Numerics.Distributions

let private groups (count: int) = PowerDesign.Allocation([ for g in 1..count -> $"g{g}", 1 ], false)
let private request (count: int) (study: Study) =
    { Power.request (groups count) with Study = study; Power = Some 0.8; Runs = 10_000 }
let private solved (asked: PowerRequest) = Power.run asked |> orFail
let private sizeOf (result: PowerResult) = int result.Point.Sizes[0]

/// Each row is a group, a unit and a value.
let private fitOf (model: ResponseModel option) (formula: string) (rows: (int * int * float) list) =
    let columns =
        [ "g", Variable.Factor [ for g, _, _ in rows -> $"g{g + 1}" ]
          if formula.Contains "u" then
              "u", Variable.Factor [ for _, unit, _ in rows -> $"u{unit}" ]
          "y", Variable.Numeric [ for _, _, y in rows -> y ] ]
    (if model.IsSome then
         LinearModel.ofColumnsAs model.Value formula columns
     else
         LinearModel.ofColumns formula columns)
    |> Result.bind (LinearModel.means [ "g" ])
    |> orFail

let private findsFirst (fit: Fit) = (Compare.run Procedure.auto Family.pairwise fit |> orFail).Rows.Head.IsSignificant

let private reaches (asked: PowerRequest) (succeeds: Normals -> int -> bool) =
    let result, random = solved asked, Normals 7
    Expect.isGreaterThanOrEqual result.Point.Power.Value 0.8 "the stated power"
    sharesAgree
        result.Point.Power.Value
        (List.init 500 (fun _ -> succeeds random (sizeOf result)) |> List.filter id).Length
        500
        "the power of raw data"

let private each (means: float list) (size: int) (draw: int -> float -> float list) =
    [ for g, mean in List.indexed means do
          for unit in 1..size do
              for y in draw g mean -> g, g * size + unit, y ]

let private inUnits (random: Normals) (means: float list) (size: int) =
    each means size (fun _ mean ->
        let own = mean + sqrt 0.1 * random.Next() in List.init 10 (fun _ -> own + sqrt 0.9 * random.Next()))

let private normal (random: Normals) (means: float list) (sds: float list) (size: int) =
    each means size (fun g mean -> [ mean + sds[g] * random.Next() ]) |> fitOf None "y ~ g"

[<Tests>]
let tests =
    testList
        "planned studies"
        [ testCase "the textbook sizes" (fun () ->
              Expect.equal (sizeOf (solved (request 2 (Study.proportions [ 0.10; 0.12 ])))) 3841 "proportions"
              Expect.equal
                  (sizeOf (solved { request 2 (Study.inUnits 10 0.1 Study.normal) with Effect = Some 0.5 }))
                  13
                  "clusters"
              Expect.equal
                  (sizeOf (solved { request 2 (Study.inBlocks 0.6 Study.normal) with Effect = Some 0.5 }))
                  28
                  "pairs")

          testCase "proportions, by the formula and by simulation" (fun () ->
              for chances in [ [ 0.3; 0.45 ]; [ 0.1; 0.5 ] ] do
                  reaches (request 2 (Study.proportions chances)) (fun random size ->
                      each chances size (fun _ chance -> [ float (Bernoulli.Sample(random.Uniform, chance)) ])
                      |> fitOf None "y ~ g"
                      |> findsFirst))

          testCase "clumped counts" (fun () ->
              reaches (request 2 (Study.rates 2.0 [ 2.0; 3.0 ])) (fun random size ->
                  each [ 2.0; 3.0 ] size (fun _ mean ->
                      [ float (Poisson.Sample(random.Uniform, Gamma.Sample(random.Uniform, mean, 1.0))) ])
                  |> fitOf (Some ResponseModel.poisson) "y ~ g"
                  |> findsFirst))

          testCase "units" (fun () ->
              reaches { request 2 (Study.inUnits 10 0.1 Study.normal) with Effect = Some 0.5 } (fun random size ->
                  inUnits random [ 0.0; 0.5 ] size |> fitOf None "y ~ g + (1|u)" |> findsFirst))

          testCase "proportions in units" (fun () ->
              reaches (request 2 (Study.inUnits 10 0.1 (Study.proportions [ 0.2; 0.45 ]))) (fun random size ->
                  let litter _ (mean: float) =
                      let chance = Beta.Sample(random.Uniform, 9.0 * mean, 9.0 * (1.0 - mean))
                      List.init 10 (fun _ -> float (Bernoulli.Sample(random.Uniform, chance)))
                  each [ 0.2; 0.45 ] size litter |> fitOf None "y ~ g + (1|u)" |> findsFirst))

          testCase "blocks" (fun () ->
              reaches { request 3 (Study.inBlocks 0.6 Study.normal) with Effect = Some 0.8 } (fun random size ->
                  [ for block in 1..size do
                        let own = sqrt 0.6 * random.Next()
                        for g in 0..2 -> g, block, own + (if g = 1 then 0.8 else 0.0) + sqrt 0.4 * random.Next() ]
                  |> fitOf None "y ~ g + u"
                  |> pooled
                  |> findsFirst))

          testCase "unequal spreads" (fun () ->
              reaches { request 2 (Study.unequalSds [ 1.0; 3.0 ]) with Effect = Some 2.0 } (fun random ->
                  normal random [ 0.0; 2.0 ] [ 1.0; 3.0 ] >> findsFirst))

          testCase "the best" (fun () ->
              reaches
                  { request 3 Study.normal with Target = PowerTarget.Best([ 0.0; 0.0; 1.0 ], false) }
                  (fun random size ->
                      (Best.highest (pooled (normal random [ 0.0; 0.0; 1.0 ] [ 1.0; 1.0; 1.0 ] size)) |> orFail)
                          .Candidates
                          =
                          [ "g3" ]))

          testCase "equivalence" (fun () ->
              reaches
                  { request 2 Study.normal with Target = PowerTarget.Equivalence([], Margin.within 0.8) }
                  (fun random size ->
                      (Equivalence.run
                          (Margin.within 0.8)
                          Family.pairwise
                          (normal random [ 0.0; 0.0 ] [ 1.0; 1.0 ] size)
                       |> orFail)
                          .Rows.Head.IsSignificant))

          testCase "a graph" (fun () ->
              let graph =
                  Graph.create
                      [ Hypothesis.create "a" 1.0 [ "b", 1.0 ] |> Hypothesis.about "y" "g3 - g1"
                        Hypothesis.create "b" 0.0 [] |> Hypothesis.about "y" "g2 - g1" ]
                  |> orFail
              reaches
                  { request 3 Study.normal with
                      Target = PowerTarget.Graph(graph, [ "y", [ 0.0; 0.8; 0.9 ] ], 0.0, true) }
                  (fun random size ->
                      let fit = pooled (normal random [ 0.0; 0.8; 0.9 ] [ 1.0; 1.0; 1.0 ] size)
                      (Across.graph Compare.defaults graph [ fit ] |> orFail).Head.Rows |> List.forall _.IsSignificant))

          testCase "a pilot of units plans what its variance components plan" (fun () ->
              let pilot = inUnits (Normals 3) [ 0.0; 0.0 ] 20 |> fitOf None "y ~ g + (1|u)"
              let between, rest =
                  (MixedModel.varianceComponents pilot).Head.Variance,
                  (MixedModel.varianceComponents pilot).Tail.Head.Variance
              let byHand =
                  { request 2 (Study.inUnits 10 (between / (between + rest)) Study.normal) with
                      Effect = Some 0.4
                      Deviation = sqrt (between + rest) }
              let planned = solved { request 2 (Power.likePilot pilot) with Effect = Some 0.4 }
              Expect.equal (sizeOf planned) (sizeOf (solved byHand)) "the size"
              Expect.stringContains planned.Findings "80% limits" "its uncertainty")

          testCase "bad plans are refused" (fun () ->
              Power.run (request 2 (Study.proportions [ 10.0; 12.0 ])) |> refused "out-of-range" "proportion"
              Power.run { request 3 (Study.inBlocks -0.6 Study.normal) with Effect = Some 1.0 }
              |> refused "out-of-range" "correlation"
              Power.run { request 2 (Study.inBlocks 0.5 (Study.inUnits 3 0.1 Study.normal)) with Effect = Some 1.0 }
              |> refused "invalid-request" "one of the two"
              Power.run (request 2 (Study.proportions [ 0.2; 0.2 ])) |> refused "unreachable" "all equal"
              Power.run
                  { request 2 Study.normal with Target = PowerTarget.Equivalence([ 0.0; 1.0 ], Margin.within 0.5) }
              |> refused "unreachable" "No study") ]
