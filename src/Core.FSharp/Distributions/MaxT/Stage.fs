namespace Inference.Distributions

open System
open System.Collections.Generic
open System.Runtime.CompilerServices
open System.Threading
open Inference.Numerics

/// The tail of max t given a direction's height h: the radius and σ̂ integrated exactly.
[<Sealed>]
type internal RadialLaw(dimension: int, df: float) =
    let direct (logRadius: float) = (Radius.tails (float dimension) df (exp logRadius)).LogUpper
    let curve = Curve(direct, -4.0, 8.0, 0.5, 12, 1e-10, 6)
    let logTail (logRadius: float) =
        if logRadius > -4.0 && logRadius < 8.0 then curve.At logRadius else direct logRadius

    /// The tail at t, times exp(logWeight).
    member _.Given(t: float, height: float, logWeight: float) : float =
        if height > 0.0 && t > 0.0 then exp (logWeight + logTail (log (t / height)))
        elif height < 0.0 && t < 0.0 then exp logWeight * (1.0 - exp (logTail (log (t / height))))
        elif height > 0.0 || t < 0.0 then exp logWeight
        else 0.0

module internal Scrambles =
    let count: int = 16

    /// Three standard errors of the mean of the scrambles' own means.
    let error (means: float[]) : float =
        match Array.average means with
        | 0.0 -> 0.0
        | mean ->
            3.0 * abs mean * sqrt (Array.sumBy (fun m -> (m / mean - 1.0) ** 2.0) means / float (count * (count - 1)))

/// The heights at which a histogram has its nodes. They are even in √(1 - h), which is at most 1.42: fine near h = 1,
/// where the far tail lies, and finer in high dimensions, where the radius is sharp.
[<Sealed>]
type internal Nodes(dimension: int) =
    let perUnit = 128.0 * ceil (max 4.0 (sqrt (float dimension)))
    let count = int (perUnit * 1.42) + 4

    member _.Count: int = count
    member _.HeightAt(node: int) : float = 1.0 - (float (node - 1) / perUnit) ** 2.0

    /// The distance between nodes near h = 0.
    member _.Spacing: float = 2.0 / perUnit

    /// Shares a point's weight among three nodes, as in quadratic interpolation.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Add(histogram: float[], height: float, weight: float) : unit =
        let gap = 1.0 - height
        let place = (if gap > 0.0 then sqrt gap else 0.0) * perUnit + 1.0
        let node = min (count - 2) (int (place + 0.5))
        let offset = place - float node
        let half = 0.5 * weight * offset
        histogram[node - 1] <- histogram[node - 1] + half * (offset - 1.0)
        histogram[node] <- histogram[node] + weight * (1.0 - offset * offset)
        histogram[node + 1] <- histogram[node + 1] + half * (offset + 1.0)

/// A weighted histogram of heights for each of several independent scrambles. It does not depend on the df.
[<NoComparison; NoEquality>]
type internal Heights =
    {
        Points: int
        /// The log of the constant by which the weights are multiplied.
        LogWeight: float
        ByScramble: float[][]
        /// The nodes that have any weight, their heights, and their weights over all scrambles.
        Occupied: int[]
        AtNodes: float[]
        Pooled: float[]
    }

    /// Three standard errors of the mean of some values at the occupied nodes, from the spread between scrambles.
    member this.ErrorOf(atNodes: float[]) : float =
        let values, count = { Index = this.Occupied; Weight = atNodes }, float this.ByScramble.Length
        Scrambles.error (
            this.ByScramble |> Array.map (fun histogram -> values.Dot histogram * count / float this.Points)
        )

/// Draws a family's directions, and keeps their heights so that one set serves every df (Hasler and Hothorn 2008).
/// Each scramble is summed in order by one thread, so the number of threads changes nothing.
[<Sealed>]
type internal Directions(sampler: Sampler) =
    static let scrambles = Scrambles.count

    /// Below this many operations, starting threads costs more than it saves.
    static let worthThreads = 2e7

    let nodes = Nodes sampler.Dimension
    let drawn = Dictionary<int * int, Heights list>()

    member private _.Accumulate
        (
            directions: IDirections,
            seed: uint64,
            first: int,
            last: int,
            histogram: float[],
            cancellation: CancellationToken
        ) : unit =
        Jit.optimiseAtOnce ()
        let heights, weights = Array.zeroCreate<float32> Sobol.Block, Array.zeroCreate<float32> Sobol.Block
        for block in first..last do
            cancellation.ThrowIfCancellationRequested()
            directions.Draw(seed, block, heights, weights)
            for point in 0 .. Sobol.Block - 1 do
                nodes.Add(histogram, float heights[point], float weights[point])

    member private this.Extend
        (power: int, stream: int, earlier: Heights option, points: int, cancellation: CancellationToken)
        : Heights =
        let create, logWeight = if power = 0 then sampler.Uniform, 0.0 else sampler.Focused.Value power
        let blocks (count: int) = count / (Sobol.Block * scrambles)
        let histograms, first =
            match earlier with
            | Some fewer -> Array.map Array.copy fewer.ByScramble, blocks fewer.Points
            | None -> Array.init scrambles (fun _ -> Array.zeroCreate nodes.Count), 0
        let fill (scramble: int) =
            let seed = Hash.pair (uint64 stream) (uint64 scramble)
            this.Accumulate(create (), seed, first, blocks points - 1, histograms[scramble], cancellation)
        if float points * this.Cost power < worthThreads then
            Seq.iter fill (Seq.init scrambles id)
        else
            Threads.iter scrambles fill
        let totals = Array.zeroCreate nodes.Count
        histograms |> Array.iter (Vectors.addScaled totals (1.0 / float points))
        let pooled = Sparse.ofDense totals
        { Points = points
          LogWeight = logWeight
          ByScramble = histograms
          Occupied = pooled.Index
          AtNodes = Array.map nodes.HeightAt pooled.Index
          Pooled = pooled.Weight }

    member _.Sampler: Sampler = sampler

    member _.NodeSpacing: float = nodes.Spacing

    /// The height at every node.
    member _.Nodes: float[] = Array.init nodes.Count nodes.HeightAt

    member _.Cost(power: int) : float = if power = 0 then sampler.Cost else sampler.FocusedCost

    /// The first points of a stream, focused to a power (0 is uniform). They do not depend on what was drawn before.
    member this.Heights(power: int, stream: int, points: int, cancellation: CancellationToken) : Heights =
        lock drawn (fun () ->
            let known = drawn.GetValueOrDefault((power, stream), [])
            match known |> List.filter (fun h -> h.Points <= points) |> List.sortBy _.Points |> List.tryLast with
            | Some found when found.Points = points -> found
            | fewer ->
                let extended = this.Extend(power, stream, fewer, points, cancellation)
                drawn[(power, stream)] <- extended :: known
                extended)

/// One stream of directions at one df. It gives the whole tail of max t, and its standard error.
[<Sealed>]
type internal Stage
    (directions: Directions, radial: RadialLaw, power: int, stream: int, first: int, token: CancellationToken) =
    let mutable heights = directions.Heights(power, stream, first, token)

    /// For t near 0 the tail steps at h near 0 more sharply than the nodes resolve, so there a node averages its cell.
    let atNode (t: float) (h: float) =
        let cell, parts = directions.NodeSpacing, 32
        let within (i: int) = h + cell * (float i + 0.5 - 0.5 * float parts) / float parts
        if abs h > 2.5 * cell then
            radial.Given(t, h, heights.LogWeight)
        else
            Seq.init parts within |> Seq.averageBy (fun near -> radial.Given(t, near, heights.LogWeight))

    /// With a floor, h counts as at least the floor. That part is exact, and only the excess is sampled.
    let conditional (t: float) (floor: float option) : float * float[] =
        match floor with
        | None -> 0.0, Array.map (atNode t) heights.AtNodes
        | Some least ->
            let atFloor = radial.Given(t, least, heights.LogWeight)
            let excess (h: float) = if h > least then radial.Given(t, h, heights.LogWeight) - atFloor else 0.0
            radial.Given(t, least, 0.0), Array.map excess heights.AtNodes

    member _.Power: int = power
    member _.Cost: float = directions.Cost power
    member _.Points: float = float heights.Points
    member this.Work: float = this.Points * this.Cost

    /// The most points worth drawing: a power of two that takes about 4e11 operations, within limits. At the lower
    /// one, any p-value has a standard error of at most 1.3e-4.
    member this.Budget: float = Math.Clamp(2.0 ** Math.Floor(Math.Log2(4e11 / this.Cost)), 2.0 ** 24.0, 2.0 ** 27.0)

    member _.Double() : unit = heights <- directions.Heights(power, stream, 2 * heights.Points, token)

    member _.Tail(t: float, floor: float option) : float =
        let exact, values = conditional t floor
        Math.Clamp(exact + Linear.dot heights.Pooled values, 1e-305, 1.0)

    /// Three standard errors of the tail, from the spread between scrambles.
    member _.Error(t: float, floor: float option) : float = heights.ErrorOf(snd (conditional t floor))
