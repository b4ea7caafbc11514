namespace Inference.Distributions

open System
open System.Numerics
open Inference.Numerics
open Inference.Numerics.Lanes

/// All I:J comparisons of k equally precise means. The largest is the top I against the bottom J, so only the sorted
/// values matter. They are drawn as order statistics from the outside in, which gives the extremes the best
/// coordinates of the Sobol points. `types` holds both I:J and J:I.
[<Sealed>]
type internal SortedKernel(k: int, types: (int * int)[]) =
    let depth = types |> Array.map fst |> Array.max
    let buffer () = Array.zeroCreate<float32> Sobol.Block
    let uniforms, below, above, total, squares = buffer (), buffer (), buffer (), buffer (), buffer ()

    // Sums of the j largest and of the j smallest values; the entry for j = 0 stays zero.
    let tops = Array.init (min depth k + 1) (fun _ -> buffer ())
    let bottoms = Array.init (min depth k + 1) (fun _ -> buffer ())

    /// The largest of the values left in the mass between `near` and `far`, as a normal deviate times `sign`.
    member private _.DrawExtreme(left: int, sign: float32, nearMass: float32[], farMass: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let values = view uniforms
        let near = view nearMass
        let far = view farMass
        let sums = view total
        let sumsOfSquares = view squares
        let share = all (1.0f / float32 left)
        for i in 0 .. values.Length - 1 do
            let outside = near[i] - (all 1.0f - near[i] - far[i]) * expm1 (log values[i] * share)
            let value = normal (all 1.0f - outside) outside * all sign
            near[i] <- outside
            values[i] <- value
            sums[i] <- sums[i] + value
            sumsOfSquares[i] <- sumsOfSquares[i] + value * value

    static member private Add(target: float32[], first: float32[], factor: float32, second: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let output = view target
        let a = view first
        let b = view second
        for i in 0 .. output.Length - 1 do
            output[i] <- a[i] + all factor * b[i]

    member private _.Heights(heights: float32[]) : unit =
        Jit.optimiseAtOnce ()
        let output = view heights
        output.Clear()
        for top, bottom in types do
            let scale = 1.0 / sqrt (1.0 / float top + 1.0 / float bottom)
            let high = view tops[top]
            let low = view bottoms[bottom]
            let up, down = all (float32 (scale / float top)), all (float32 (scale / float bottom))
            for i in 0 .. output.Length - 1 do
                output[i] <- larger output[i] (high[i] * up - low[i] * down)
        let sums = view total
        let sumsOfSquares = view squares
        for i in 0 .. output.Length - 1 do
            let centred = sumsOfSquares[i] - sums[i] * sums[i] * all (1.0f / float32 k)
            output[i] <- output[i] / Vector.SquareRoot(larger centred (all 1e-12f))

    interface IDirections with
        member this.Draw(seed: uint64, block: int, heights: float32[], weights: float32[]) : unit =
            Array.Clear below
            Array.Clear above
            Array.Clear total
            Array.Clear squares
            for drawn in 0 .. k - 1 do
                let fromTop = drawn % 2 = 0
                Sobol.fill seed drawn block (view uniforms)
                if fromTop then
                    this.DrawExtreme(k - drawn, 1.0f, above, below)
                else
                    this.DrawExtreme(k - drawn, -1.0f, below, above)
                let sums, place = (if fromTop then tops else bottoms), drawn / 2 + 1
                if place <= depth then
                    SortedKernel.Add(sums[place], sums[place - 1], 1.0f, uniforms)
            // Past the middle, the sum from one end is the total less the sum from the other.
            for place in k / 2 + 1 .. depth do
                SortedKernel.Add(tops[place], total, -1.0f, bottoms[k - place])
                SortedKernel.Add(bottoms[place], total, -1.0f, tops[k - place])
            this.Heights heights
            Array.Fill(weights, 1.0f)

module internal Sorted =
    /// `listing` gives the comparisons where they are few enough; they are used only for the far tail.
    let sampler (k: int) (types: (int * int) list) (members: float) (listing: Lazy<Sparse[]> option) : Sampler =
        let both = types |> List.collect (fun (i, j) -> [ i, j; j, i ]) |> List.distinct |> Array.ofList
        let listed (rows: Lazy<Sparse[]>) =
            let whole =
                lazy (Listed.sampler true (Canonical.standardise true (Diagonal(Array.create k 1.0)) rows.Value))
            fun (power: int) -> power |> whole.Force().Focused.Value
        { Dimension = k - 1
          Members = members
          TwoSided = true
          Cost = float (150 + 70 * k + 4 * both.Length)
          FocusedCost = 300.0 + 60.0 * float k + 10.0 * members
          Uniform = (fun () -> SortedKernel(k, both))
          Focused = Option.map listed listing
          PrefersUniform = true }
