/// The tails of all the steps of a step-down test, from one set of uniform directions. Going from the weakest row to the
/// strongest, a direction's largest member changes only a few times, so each step keeps just its changes to the
/// histogram of the step after it (after Westfall and Young 1993, algorithm 2.8).
module internal Inference.Distributions.Nested

open System
open System.Numerics
open Inference.Core
open Inference.Numerics
open Inference.Numerics.Lanes

/// No member is lower.
[<Literal>]
let private Unset = -2.0f

/// Near 0 the tail steps more sharply than the nodes resolve.
let private leastT: float = 0.3

let private mostPoints: int = 1 <<< 24

let private addBlock (shape: ListedShape) (nodes: Nodes) (points: float32[]) (changes: float[][]) : unit =
    Jit.optimiseAtOnce ()
    let rows, width = shape.Rows, Sobol.Block / Floats.Count
    let tops, values = Array.create Sobol.Block Unset, Array.zeroCreate<float32> Sobol.Block
    let source = view points
    let topVectors = view tops
    let valueVectors = view values
    let mask = Vector.AsVectorSingle(bits (if shape.TwoSided then 0x7FFFFFFFu else 0xFFFFFFFFu))
    for row in rows.Count - 1 .. -1 .. 0 do
        valueVectors.Clear()
        for entry in rows.Starts[row] .. rows.Starts[row + 1] - 1 do
            let weight, start = all rows.Weight[entry], rows.Index[entry] * width
            for i in 0 .. width - 1 do
                valueVectors[i] <- valueVectors[i] + weight * source[start + i]
        for i in 0 .. width - 1 do
            valueVectors[i] <- valueVectors[i] &&& mask
            if Vector.GreaterThanAny(valueVectors[i], topVectors[i]) then
                for point in i * Floats.Count .. (i + 1) * Floats.Count - 1 do
                    if values[point] > tops[point] then
                        nodes.Add(changes[row], float values[point], 1.0)
                        if tops[point] > Unset then
                            nodes.Add(changes[row], float tops[point], -1.0)
                        tops[point] <- values[point]

/// For each step, the sum of its tail over some blocks of one scramble.
let private sumsOver
    (options: Options)
    (shape: ListedShape)
    (atNodes: float[][])
    (first: int, last: int)
    (scramble: int)
    : float[] =
    let nodes, kernel = Nodes shape.Dimension, ListedKernel(shape, None)
    let changes, seed =
        atNodes |> Array.map (fun _ -> Vectors.zeros nodes.Count),
        Hash.pair (uint64 Tuning.Stream.nested) (uint64 scramble)
    for block in first..last do
        options.Cancellation.ThrowIfCancellationRequested()
        addBlock shape nodes (kernel.Uniform(seed, block)) changes
    for step in changes.Length - 2 .. -1 .. 0 do
        Vectors.addScaled changes[step] 1.0 changes[step + 1]
    Array.map2 Vectors.dot changes atNodes

/// For rows from the strongest down, P(max t > t[j]) over the rows from j on, each at its own df. None for a step that
/// these directions do not serve, such as one far in the tail.
let tails (options: Options) (problem: Canonical.Problem) (t: float[]) (df: float[]) : float option[] =
    let shape = Listed.shapeOf false problem
    let nodes, radial = Nodes shape.Dimension, Memo.bounded 16 (fun (own: float) -> RadialLaw(shape.Dimension, own))
    let isServed (j: int) = abs t[j] >= leastT && t[j] / sqrt (1.0 + t[j] * t[j] / df[j]) < Tuning.uniformReach
    let atNodes =
        Array.init t.Length (fun j ->
            let law = radial df[j]
            Array.init nodes.Count (fun node -> if isServed j then law.Given(t[j], nodes.HeightAt node, 0.0) else 0.0))
    let allowed = 1.0 / Tuning.soleShare
    let blocks (points: int) = points / (Sobol.Block * Scrambles.count)
    let rec grow (earlier: float[][]) (drawn: int) (points: int) =
        let added =
            Threads.init ignore Scrambles.count (sumsOver options shape atNodes (blocks drawn, blocks points - 1))
        let sums = Array.map2 (Array.map2 (+)) earlier added
        let means = sums |> Array.map (Vectors.scaled (float Scrambles.count / float points)) |> Array.transpose
        let excessOf (own: float[]) =
            Scrambles.error own
            / (allowed
               * Tuning.absoluteGoalAt options shape.Dimension (float points * Listed.cost shape) (Array.average own))
        let excess = means |> Array.map excessOf |> Array.max
        Work.report options (max 1.0 excess ** -Tuning.usualGrowth)
        if excess > 1.0 && points < mostPoints then grow sums points (2 * points) else means
    let answer (j: int) (means: float[]) =
        let tail, own = Array.average means, StudentT.sidedTail shape.TwoSided df[j] t[j]
        if
            isServed j
            && Scrambles.error means <= allowed * Tuning.goalFor options shape.Dimension infinity tail
            && tail > 0.0
        then
            Some(Math.Clamp(tail, own, max own (min 1.0 (float (t.Length - j) * own))))
        else
            None
    grow (Array.create Scrambles.count (Vectors.zeros t.Length)) 0 (8 * Tuning.firstPoints) |> Array.mapi answer
