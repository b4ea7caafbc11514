namespace Inference.Distributions

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open Inference.Numerics
open Inference.Numerics.Lanes

/// A listed family in the coordinates z of its own space. Each member is Rows · (Mix · z).
[<NoComparison; NoEquality>]
type internal ListedShape =
    {
        Axes: int
        /// A unit vector at right angles to every member, which is projected out of z.
        Unused: float32[] option
        TwoSided: bool
        Mix: PackedRows option
        /// In place of Mix: each axis's class. The rows then act on each class's largest and smallest coordinate.
        Classes: int[] option
        Rows: PackedRows
    }

    member this.Dimension: int = this.Axes - Option.count this.Unused

/// Directions around the members: one member's coordinate is redrawn as χ with 2 power + 1 df.
[<NoComparison; NoEquality>]
type internal Focus =
    {
        Power: int
        /// Quantiles of that χ at evenly spaced normal scores from -6 to 6.
        Quantiles: float32[]
        /// Cosines are divided by this typical one, so that their powers stay in range.
        Typical: float
    }

[<Sealed>]
type internal ListedKernel(shape: ListedShape, focus: Focus option) =
    let z = Array.zeroCreate<float32>(shape.Axes * Sobol.Block)
    let mixed =
        match shape.Mix, shape.Classes with
        | Some mix, _ -> Array.zeroCreate<float32>(mix.Count * Sobol.Block)
        | _, Some classes -> Array.zeroCreate (2 * (Array.max classes + 1) * Sobol.Block)
        | None, None -> z

    let axes = shape.Mix |> Option.defaultWith (fun () -> PackedRows(Array.init shape.Axes Sparse.unit))
    let choice = Array.zeroCreate<float32> Sobol.Block
    let score = Array.zeroCreate<float32> Sobol.Block
    let scale = Array.zeroCreate<float32> Sobol.Block
    let sums = Array.zeroCreate<float32> Sobol.Block

    /// Four vectors of one row times the source, which keeps four independent sums in flight.
    static member inline private Product
        (
            rows: PackedRows,
            row: int,
            source: byref<Floats>,
            a: byref<Floats>,
            b: byref<Floats>,
            c: byref<Floats>,
            d: byref<Floats>
        ) : unit =
        let index, weights, first = rows.Index, rows.Weight, rows.Starts[row]
        a <- Floats.Zero
        b <- Floats.Zero
        c <- Floats.Zero
        d <- Floats.Zero
        for entry in first .. rows.Starts[row + 1] - 1 do
            let weight = all weights[entry]
            let values = &Unsafe.Add(&source, index[entry] * (Sobol.Block / Floats.Count))
            a <- fused weight values a
            b <- fused weight (Unsafe.Add(&values, 1)) b
            c <- fused weight (Unsafe.Add(&values, 2)) c
            d <- fused weight (Unsafe.Add(&values, 3)) d

    static member private Normals(seed: uint64, dimension: int, block: int, output: Span<Floats>) : unit =
        Jit.optimiseAtOnce ()
        Sobol.fill seed dimension block output
        for i in 0 .. output.Length - 1 do
            output[i] <- normal output[i] (all 1.0f - output[i])

    member private _.Redraw(quantiles: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let rows = shape.Rows
        let index, weight = axes.Index, axes.Weight
        for point in 0 .. Sobol.Block - 1 do
            let chosen = min (rows.Count - 1) (int (float choice[point] * float rows.Count))
            let place = (score[point] + 6.0f) * (float32 (quantiles.Length - 1) / 12.0f)
            let below = int place
            let mutable change = quantiles[below] + (place - float32 below) * (quantiles[below + 1] - quantiles[below])
            for term in rows.Starts[chosen] .. rows.Starts[chosen + 1] - 1 do
                let mutable along = 0.0f
                for entry in axes.Starts[rows.Index[term]] .. axes.Starts[rows.Index[term] + 1] - 1 do
                    along <- along + weight[entry] * z[index[entry] * Sobol.Block + point]
                change <- change - rows.Weight[term] * along
            for term in rows.Starts[chosen] .. rows.Starts[chosen + 1] - 1 do
                let step = change * rows.Weight[term]
                for entry in axes.Starts[rows.Index[term]] .. axes.Starts[rows.Index[term] + 1] - 1 do
                    let at = index[entry] * Sobol.Block + point
                    z[at] <- z[at] + step * weight[entry]

    member private _.ProjectOut(unused: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let points = view z
        let width = Sobol.Block / Floats.Count
        for i in 0 .. width - 1 do
            let mutable along = Floats.Zero
            for axis in 0 .. unused.Length - 1 do
                along <- along + all unused[axis] * points[axis * width + i]
            for axis in 0 .. unused.Length - 1 do
                points[axis * width + i] <- points[axis * width + i] - all unused[axis] * along

    /// Scales every point to the given length.
    member private _.Normalise(length: float32) : unit =
        Jit.optimiseAtOnce ()
        let points = view z
        let factors = view scale
        factors.Clear()
        for start in 0 .. factors.Length .. points.Length - 1 do
            for i in 0 .. factors.Length - 1 do
                factors[i] <- factors[i] + points[start + i] * points[start + i]
        for i in 0 .. factors.Length - 1 do
            factors[i] <- all length / Vector.SquareRoot factors[i]
        for start in 0 .. factors.Length .. points.Length - 1 do
            for i in 0 .. factors.Length - 1 do
                points[start + i] <- points[start + i] * factors[i]

    member private _.ApplyMix() : unit =
        Jit.optimiseAtOnce ()
        let count = if shape.Mix.IsSome then axes.Count else 0
        let source = view z
        let target = view mixed
        let width = Sobol.Block / Floats.Count
        let mutable a, b, c, d = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
        for i in 0..4 .. width - 1 do
            for row in 0 .. count - 1 do
                ListedKernel.Product(axes, row, &source[i], &a, &b, &c, &d)
                target[row * width + i] <- a
                target[row * width + i + 1] <- b
                target[row * width + i + 2] <- c
                target[row * width + i + 3] <- d

    /// For each class, its largest coordinate and then its largest negated one.
    member private _.ClassExtremes(classes: int[]) : unit =
        Jit.optimiseAtOnce ()
        Array.Fill(mixed, -1.0f)
        let source = view z
        let target = view mixed
        let width = Sobol.Block / Floats.Count
        for axis in 0 .. classes.Length - 1 do
            let top, bottom = 2 * classes[axis] * width, (2 * classes[axis] + 1) * width
            for i in 0 .. width - 1 do
                target[top + i] <- larger target[top + i] source[axis * width + i]
                target[bottom + i] <- larger target[bottom + i] -source[axis * width + i]

    /// The largest member at each point. Adding 2 makes a signed cosine positive, for the integer maximum.
    member private _.Largest(heights: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let source = view mixed
        let output = view heights
        let rows = shape.Rows
        let mask = Vector.AsVectorSingle(bits (if shape.TwoSided then 0x7FFFFFFFu else 0xFFFFFFFFu))
        let lift = all (if shape.TwoSided then 0.0f else 2.0f)
        let mutable a, b, c, d = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
        for i in 0..4 .. output.Length - 1 do
            let mutable topA, topB, topC, topD = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
            for row in 0 .. rows.Count - 1 do
                ListedKernel.Product(rows, row, &source[i], &a, &b, &c, &d)
                topA <- largerOfPositive topA ((a &&& mask) + lift)
                topB <- largerOfPositive topB ((b &&& mask) + lift)
                topC <- largerOfPositive topC ((c &&& mask) + lift)
                topD <- largerOfPositive topD ((d &&& mask) + lift)
            output[i] <- topA - lift
            output[i + 1] <- topB - lift
            output[i + 2] <- topC - lift
            output[i + 3] <- topD - lift

    /// The same where every row is a two-sided pair, which needs no inner loop.
    member private _.LargestPair(heights: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let source = view mixed
        let output = view heights
        let index, weights = shape.Rows.Index, shape.Rows.Weight
        let inline size (u: Floats) (x: Floats) (v: Floats) (y: Floats) = Vector.Abs(fused u x (v * y))
        for i in 0..4 .. output.Length - 1 do
            let start = &source[i]
            let mutable topA, topB, topC, topD = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
            let mutable entry = 1
            while entry < index.Length do
                let u = all weights[entry - 1]
                let v = all weights[entry]
                let x = &Unsafe.Add(&start, index[entry - 1] * (Sobol.Block / Floats.Count))
                let y = &Unsafe.Add(&start, index[entry] * (Sobol.Block / Floats.Count))
                topA <- largerOfPositive topA (size u x v y)
                topB <- largerOfPositive topB (size u (Unsafe.Add(&x, 1)) v (Unsafe.Add(&y, 1)))
                topC <- largerOfPositive topC (size u (Unsafe.Add(&x, 2)) v (Unsafe.Add(&y, 2)))
                topD <- largerOfPositive topD (size u (Unsafe.Add(&x, 3)) v (Unsafe.Add(&y, 3)))
                entry <- entry + 2
            output[i] <- topA
            output[i + 1] <- topB
            output[i + 2] <- topC
            output[i + 3] <- topD

    /// The largest member and Σ member^(2 power). Members below the floor count as the floor: their powers are
    /// negligible, and would be slow denormals.
    member private _.LargestAndPowers(power: int, heights: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let source = view mixed
        let output = view heights
        let totals = view sums
        let rows = shape.Rows
        let mask = Vector.AsVectorSingle(bits (if shape.TwoSided then 0x7FFFFFFFu else 0xFFFFFFFFu))
        let floor = all (float32 (1e-18 ** (1.0 / float power)))
        let topBit = BitOperations.Log2(uint32 (2 * power))
        let mutable a, b, c, d = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
        for i in 0..4 .. output.Length - 1 do
            let mutable topA, topB, topC, topD = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
            let mutable sumA, sumB, sumC, sumD = Floats.Zero, Floats.Zero, Floats.Zero, Floats.Zero
            for row in 0 .. rows.Count - 1 do
                ListedKernel.Product(rows, row, &source[i], &a, &b, &c, &d)
                a <- largerOfPositive floor (a &&& mask)
                b <- largerOfPositive floor (b &&& mask)
                c <- largerOfPositive floor (c &&& mask)
                d <- largerOfPositive floor (d &&& mask)
                topA <- largerOfPositive topA a
                topB <- largerOfPositive topB b
                topC <- largerOfPositive topC c
                topD <- largerOfPositive topD d
                // Bound one by one: a tuple here would be allocated for every row.
                let mutable p = a
                let mutable q = b
                let mutable r = c
                let mutable s = d
                let mutable bit = topBit - 1
                while bit >= 0 do
                    p <- p * p
                    q <- q * q
                    r <- r * r
                    s <- s * s
                    if ((2 * power) >>> bit) &&& 1 = 1 then
                        p <- p * a
                        q <- q * b
                        r <- r * c
                        s <- s * d
                    bit <- bit - 1
                sumA <- sumA + p
                sumB <- sumB + q
                sumC <- sumC + r
                sumD <- sumD + s
            output[i] <- topA
            output[i + 1] <- topB
            output[i + 2] <- topC
            output[i + 3] <- topD
            totals[i] <- sumA
            totals[i + 1] <- sumB
            totals[i + 2] <- sumC
            totals[i + 3] <- sumD

    member private this.DrawNormals(seed: uint64, block: int) : unit =
        let first = if focus.IsSome then 2 else 0
        for axis in 0 .. shape.Axes - 1 do
            let output = MemoryMarshal.Cast<float32, Floats>(z.AsSpan(axis * Sobol.Block, Sobol.Block))
            ListedKernel.Normals(seed, first + axis, block, output)
        if shape.Unused.IsSome then
            this.ProjectOut shape.Unused.Value

    /// A block of uniform directions, in the coordinates that the rows act on. The next draw overwrites them.
    member this.Uniform(seed: uint64, block: int) : float32[] =
        this.DrawNormals(seed, block)
        this.Normalise 1.0f
        if shape.Classes.IsSome then this.ClassExtremes shape.Classes.Value else this.ApplyMix()
        mixed

    interface IDirections with
        member this.Draw(seed: uint64, block: int, heights: float32[], weights: float32[]) : unit =
            match focus with
            | None ->
                this.Uniform(seed, block) |> ignore
                if shape.TwoSided && shape.Rows.ArePairs then this.LargestPair heights else this.Largest heights
                Array.Fill(weights, 1.0f)
            | Some focus ->
                this.DrawNormals(seed, block)
                Sobol.fill seed 0 block (view choice)
                ListedKernel.Normals(seed, 1, block, view score)
                this.Redraw focus.Quantiles
                this.Normalise(float32 (1.0 / focus.Typical))
                this.ApplyMix()
                this.LargestAndPowers(focus.Power, heights)
                for point in 0 .. Sobol.Block - 1 do
                    heights[point] <- heights[point] * float32 focus.Typical
                    weights[point] <- 1.0f / sums[point]
