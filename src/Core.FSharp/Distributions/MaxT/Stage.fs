namespace Inference.Distributions

open System
open System.Threading
open System.Threading.Tasks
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

/// A weighted histogram of heights for each of several independent scrambles. It gives the whole tail of max t, and
/// its standard error. Each scramble is summed in order by one thread, so the number of threads changes nothing.
[<Sealed>]
type internal Stage(sampler: Sampler, radial: RadialLaw, power: int, stream: int) =
    static let scrambles = 16

    // Nodes are even in √(1 - h): fine near h = 1, where the far tail lies, and finer in high dimensions, where the
    // radius is sharp. Each point is shared among three nodes as in quadratic interpolation.
    let nodesPerUnit = 128.0 * ceil (max 4.0 (sqrt (float sampler.Dimension)))
    let nodeCount = int (nodesPerUnit * 1.42) + 4
    let heightAt (node: int) = 1.0 - (float (node - 1) / nodesPerUnit) ** 2.0
    let histograms = Array.init scrambles (fun _ -> Array.zeroCreate<float> nodeCount)
    let create, logWeight = if power = 0 then sampler.Uniform, 0.0 else sampler.Focused.Value power
    let mutable blocks = 0
    let mutable occupied: int[] = [||]
    let mutable heights: float[] = [||]
    let mutable pooled: float[] = [||]

    /// For t near 0 the tail steps at h near 0 more sharply than the nodes resolve, so there a node averages its cell.
    let atNode (t: float) (h: float) =
        let cell = 2.0 / nodesPerUnit
        if abs h > 2.5 * cell then
            radial.Given(t, h, logWeight)
        else
            Seq.averageBy (fun i -> radial.Given(t, h + cell * (float i - 15.5) / 32.0, logWeight)) (Seq.init 32 id)

    /// With a floor, h counts as at least the floor. That part is exact, and only the excess is sampled.
    let conditional (t: float) (floor: float option) : float * float[] =
        match floor with
        | None -> 0.0, Array.map (atNode t) heights
        | Some least ->
            let atFloor = radial.Given(t, least, logWeight)
            radial.Given(t, least, 0.0),
            heights |> Array.map (fun h -> if h > least then radial.Given(t, h, logWeight) - atFloor else 0.0)

    member private _.Accumulate(scramble: int, first: int, last: int, cancellation: CancellationToken) : unit =
        Jit.optimiseAtOnce ()
        let directions, histogram = create (), histograms[scramble]
        let seed = Hash.pair (uint64 stream) (uint64 scramble)
        let drawn, weights = Array.zeroCreate<float32> Sobol.Block, Array.zeroCreate<float32> Sobol.Block
        for block in first..last do
            cancellation.ThrowIfCancellationRequested()
            directions.Draw(seed, block, drawn, weights)
            for point in 0 .. Sobol.Block - 1 do
                let gap = 1.0 - float drawn[point]
                let place = (if gap > 0.0 then sqrt gap else 0.0) * nodesPerUnit + 1.0
                let node = min (nodeCount - 2) (int (place + 0.5))
                let offset, weight = place - float node, float weights[point]
                let half = 0.5 * weight * offset
                histogram[node - 1] <- histogram[node - 1] + half * (offset - 1.0)
                histogram[node] <- histogram[node] + weight * (1.0 - offset * offset)
                histogram[node + 1] <- histogram[node + 1] + half * (offset + 1.0)

    member _.Power: int = power
    member _.Cost: float = if power = 0 then sampler.Cost else sampler.FocusedCost

    /// The most points worth drawing. At the lower limit, any p-value has a standard error of at most 1.3e-4.
    member this.Budget: float = Math.Clamp(2.0 ** Math.Floor(Math.Log2(4e11 / this.Cost)), 2.0 ** 24.0, 2.0 ** 27.0)

    member _.Points: float = float blocks * float (Sobol.Block * scrambles)

    /// Draws more points, up to this many in all.
    member this.GrowTo(points: int, cancellation: CancellationToken) : unit =
        let first, last = blocks, points / (Sobol.Block * scrambles) - 1
        let fill (scramble: int) = this.Accumulate(scramble, first, last, cancellation)
        if float points * this.Cost < 2e7 then
            Seq.iter fill (Seq.init scrambles id)
        else
            Parallel.For(0, scrambles, ParallelOptions(MaxDegreeOfParallelism = Environment.ProcessorCount), fill)
            |> ignore
        blocks <- last + 1
        let totals = Array.zeroCreate nodeCount
        histograms |> Array.iter (Linear.addScaled totals (1.0 / this.Points))
        occupied <- (Sparse.ofDense totals).Index
        heights <- Array.map heightAt occupied
        pooled <- occupied |> Array.map (fun node -> totals[node])

    member _.Tail(t: float, floor: float option) : float =
        let exact, values = conditional t floor
        Math.Clamp(exact + Linear.dot pooled values, 1e-305, 1.0)

    /// Three standard errors of the tail, from the spread between scrambles.
    member this.Error(t: float, floor: float option) : float =
        let values = { Index = occupied; Weight = snd (conditional t floor) }
        let means = histograms |> Array.map (fun histogram -> values.Dot histogram * float scrambles / this.Points)
        let mean = Array.average means
        if mean = 0.0 then
            0.0
        else
            3.0
            * abs mean
            * sqrt (Array.sumBy (fun m -> (m / mean - 1.0) ** 2.0) means / float (scrambles * (scrambles - 1)))
