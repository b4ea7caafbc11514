/// One error rate over several responses, ordered hypotheses and graphs.
module Core.Tests.EndpointTests

open Expecto
open Inference
open Inference.Core

let private names (count: int) = [ for i in 1..count -> $"H{i}" ]

/// Small enough to be rejected, with some ties.
let private someP (random: Normals) (count: int) =
    List.init count (fun _ -> if random.Uniform.Next 5 = 0 then 0.02 else random.Uniform.NextDouble() ** 4.0)

let rec private subsets (items: int list) =
    match items with
    | [] -> [ [] ]
    | first :: rest -> subsets rest |> List.collect (fun set -> [ set; first :: set ])

/// Each hypothesis's largest p over the intersections that hold it.
let private closed (count: int) (test: int list -> float) =
    let all =
        subsets [ 0 .. count - 1 ]
        |> List.filter (List.isEmpty >> not)
        |> List.map (fun set -> set, min 1.0 (test set))
    List.init count (fun i -> all |> List.filter (fst >> List.contains i) |> List.map snd |> List.max)

let private same (expected: float list) (actual: float list) =
    List.iter2 (fun a b -> within 1e-9 a b "adjusted p") expected actual

let private adjustedBy (graph: Result<Graph, InferenceError>) (p: float list) =
    (graph |> Result.bind (Graph.test 0.05 (List.zip (names p.Length) p)) |> orFail).Adjusted |> List.map snd

/// An intersection's weights: each weight wanders along the arrows until it meets a member of the set, or leaks away.
let private wandered (weights: float list) (shares: float list list) (set: int list) =
    let step (mass: float list) =
        List.init mass.Length (fun j ->
            (if List.contains j set then mass[j] else 0.0)
            + List.sum [ for i in List.except set [ 0 .. mass.Length - 1 ] -> mass[i] * shares[i][j] ])
    List.fold (fun mass _ -> step mass) weights [ 1..300 ]

let private groups = [ "placebo"; "low"; "high" ]

/// Responses that share a factor. The first has a large effect, and the others none.
let private study (random: Normals) (responses: int) (size: int) (correlation: float) =
    let shared = groups |> List.map (fun _ -> List.init size (fun _ -> random.Next()))
    [ for response in 1..responses ->
          let own (dose: int) (common: float) =
              (if response = 1 then 3.0 * float dose else 0.0)
              + sqrt correlation * common
              + sqrt (1.0 - correlation) * random.Next()
          OneWay.ofGroups (List.zip groups (shared |> List.mapi (own >> List.map))) |> orFail |> pooled ]

let private across (adjustment: Adjustment) (fits: Fit list) =
    Across.compare { Compare.defaults with Precision = Some 5e-3 } adjustment (Family.control "placebo") fits
    |> List.map orFail

let private levelOf (runs: int) (responses: int) (size: int) (correlation: float) =
    let random = Normals responses
    let holds _ =
        (across Adjustment.maxT (study random responses size correlation)).Tail
        |> List.forall (_.Rows >> List.forall (_.IsSignificant >> not))
    List.init runs holds |> List.filter id |> List.length

let private refusedGraph (text: string) (nodes: (string * float * (string * float) list) list) =
    Graph.create [ for name, weight, passes in nodes -> Hypothesis.create name weight passes ]
    |> refused "invalid-data" text

[<Tests>]
let tests =
    testList
        "endpoints"
        [ forSeeds
              "Hommel's method is the closed test of Simes's, and Hochberg's that of its own tests"
              40
              (fun random ->
                  let p = someP random (1 + random.Uniform.Next 7)
                  let byRank (factor: float -> float -> float) (set: int list) =
                      set
                      |> List.map (fun i -> p[i])
                      |> List.sort
                      |> List.mapi (fun k own -> factor (float set.Length) (float k) * own)
                      |> List.min
                  same
                      (closed p.Length (byRank (fun n k -> n / (k + 1.0))))
                      (Adjustment.apply Adjustment.hommel p |> orFail)
                  same (closed p.Length (byRank (-))) (Adjustment.apply Adjustment.hochberg p |> orFail))

          forSeeds "Holm's method and the fixed sequence are graphs" 20 (fun random ->
              let p = someP random (1 + random.Uniform.Next 9)
              same (Adjustment.apply Adjustment.holm p |> orFail) (adjustedBy (Graph.holm (names p.Length)) p)
              same (List.scan max 0.0 p |> List.tail) (adjustedBy (Graph.sequence (names p.Length)) p)
              same (List.scan max 0.0 p |> List.tail) (Adjustment.apply Adjustment.fixedSequence p |> orFail))

          forSeeds "a graph is its closed test" 25 (fun random ->
              let count = 2 + random.Uniform.Next 4
              let parts (total: float) (skipped: int) =
                  let raw = List.init count (fun j -> if j = skipped then 0.0 else 0.2 + random.Uniform.NextDouble())
                  raw |> List.map (fun own -> total * own / List.sum raw)
              let weights, p = parts 1.0 (random.Uniform.Next count), someP random count
              let shares = List.init count (fun i -> parts (if random.Uniform.Next 3 = 0 then 0.8 else 1.0) i)
              let test (set: int list) =
                  let own = wandered weights shares set
                  List.min [ for i in set -> p[i] / own[i] ]
              let nodes =
                  List.map3
                      (fun name weight row -> Hypothesis.create name weight (List.zip (names count) row))
                      (names count)
                      weights
                      shares
              same (closed count test) (adjustedBy (Graph.create nodes) p))

          testCase "a secondary hypothesis waits for a primary one" (fun () ->
              same [ 0.4; 0.4; 0.4 ] (adjustedBy (Graph.primaryFirst [ "H1" ] [ "H2"; "H3" ]) [ 0.4; 0.001; 0.001 ])
              same [ 0.01; 0.04; 0.04 ] (adjustedBy (Graph.primaryFirst [ "H1" ] [ "H2"; "H3" ]) [ 0.01; 0.02; 0.03 ]))

          testCase "a bad graph is refused with its row" (fun () ->
              refusedGraph
                  "Row 2 of the graph, 'b': with this one the weights add up to 1.2"
                  [ "a", 0.6, []; "b", 0.6, [] ]
              refusedGraph
                  "Row 1 of the graph, 'a': the shares"
                  [ "a", 1.0, [ "b", 0.7; "c", 0.7 ]; "b", 0.0, []; "c", 0.0, [] ]
              refusedGraph "to itself" [ "a", 1.0, [ "a", 1.0 ] ]
              refusedGraph "to 'z'" [ "a", 1.0, [ "z", 1.0 ] ]
              refusedGraph "Row 2 of the graph, 'b': it can never be tested" [ "a", 1.0, []; "b", 0.0, [ "a", 1.0 ] ]
              refusedGraph "the same name" [ "a", 0.5, []; "a", 0.5, [] ])

          testCase "one response under max-t over the responses has max-t's rows" (fun () ->
              let fits = study (Normals 1) 1 8 0.0
              let alone = Compare.run Procedure.maxT Family.pairwise fits.Head |> orFail
              Expect.equal
                  (Across.compare Compare.defaults Adjustment.maxT Family.pairwise fits |> List.map orFail).Head.Rows
                  alone.Rows
                  "rows")

          testCase "copies of a response cost nothing, and independent responses what Šidák's method says" (fun () ->
              let random = Normals 2
              let one = (study random 1 12 0.0).Head
              let dunnett = (Compare.run Procedure.dunnett (Family.control "placebo") one |> orFail).Critical.Value
              for copies in [ 3; 30 ] do
                  within 0.03 dunnett (across Adjustment.maxT (List.replicate copies one)).Head.Critical.Value "copies"
              let each = { Compare.defaults with Level = 0.95 ** (1.0 / 60.0) }
              let sidak =
                  (Compare.runWith each Procedure.dunnett (Family.control "placebo") one |> orFail).Critical.Value
              within 0.04 sidak (across Adjustment.maxT (study random 60 12 0.0)).Head.Critical.Value "independent")

          testCase "three correlated responses keep the level, where one has effects" (fun () ->
              sharesAgree 0.95 (levelOf 300 3 10 0.6) 300 "level")

          testCase "500 correlated responses of 18 rows keep it too, with shorter limits than Bonferroni's" (fun () ->
              let random = Normals 3
              let fits = study random 500 6 0.7
              let critical = (across Adjustment.maxT fits).Head.Critical.Value
              Expect.isLessThan
                  critical
                  (0.95 * (across Adjustment.bonferroni fits).Head.Critical.Value)
                  "the critical value"
              // The critical value hardly depends on the data, so new data can be judged against it directly.
              let holds _ =
                  let shared = Array.init 18 (fun _ -> sqrt 0.7 * random.Next())
                  Seq.init 499 (fun _ ->
                      let cells =
                          shared |> Array.map (fun common -> common + sqrt 0.3 * random.Next()) |> Array.chunkBySize 6
                      let means = Array.map Array.average cells
                      let squares =
                          Array.map2
                              (fun (cell: float[]) mean -> cell |> Array.sumBy (fun y -> (y - mean) * (y - mean)))
                              cells
                              means
                      max (abs (means[1] - means[0])) (abs (means[2] - means[0]))
                      / sqrt (Array.sum squares / 15.0 / 3.0))
                  |> Seq.forall (fun t -> t < critical)
              sharesAgree 0.95 (List.init 400 holds |> List.filter id |> List.length) 400 "level")

          testCase "Hochberg's method is conservative against a control, and not known to be for all pairs" (fun () ->
              let fit = (study (Normals 4) 1 8 0.0).Head
              let guarantee family = (Compare.run Procedure.hochberg family fit |> orFail).Guarantee
              Expect.equal
                  (guarantee (Family.control "placebo"), guarantee Family.pairwise)
                  (Guarantee.Conservative, Guarantee.Approximate)
                  "guarantees") ]
