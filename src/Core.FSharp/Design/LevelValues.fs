namespace Inference.Core

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// The largest squared combination in a space over its variance, and the combination that attains it.
[<NoComparison>]
type internal Largest = { Rank: int; SumOfSquares: float; Combination: Sparse }

/// One value for each level. Each is an origin plus an offset, so that contrasts keep their digits when the values
/// share many leading ones.
[<Sealed>]
type internal LevelValues private (origins: float[] option, offsets: float[]) =
    new(origins: float[], offsets: float[]) = LevelValues(Some origins, offsets)

    /// Values near 0, such as simulated errors, which need no origins.
    static member Plain(values: float[]) : LevelValues = LevelValues(None, values)

    static member OfGroups(groups: GroupSummary[]) : LevelValues =
        LevelValues(groups |> Array.map _.Origin, groups |> Array.map _.Offset)

    member _.Of(vector: Sparse) : float =
        match origins with
        | None -> vector.Dot offsets
        | Some origins ->
            // A contrast is taken about its first origin, so that weights that miss zero by rounding add nothing.
            let origin = if LinearFunction.sumsToZero vector.Weight then origins[vector.Index[0]] else 0.0
            let mutable total = dd 0.0
            for i in 0 .. vector.Count - 1 do
                let level = vector.Index[i]
                total <- total +. dd vector.Weight[i] *. (exactSum origins[level] -origin +. dd offsets[level])
            total.Value

    member this.Plus(factor: float, other: LevelValues) : LevelValues =
        LevelValues.Plain(
            Array.init offsets.Length (fun i -> this.Of(Sparse.unit i) + factor * other.Of(Sparse.unit i))
        )

    member _.Reordered(order: int[]) : LevelValues =
        let pick (values: float[]) = order |> Array.map (Array.get values)
        LevelValues(Option.map pick origins, pick offsets)

    /// Each value's distance from the weighted mean.
    member _.Centred(weights: float[]) : float[] =
        let heaviest = System.Array.IndexOf(weights, Array.max weights)
        let fromHeaviest (values: float[]) = values |> Array.map (fun value -> value - values[heaviest])
        let gaps =
            match origins with
            | Some origins -> Array.map2 (+) (fromHeaviest origins) (fromHeaviest offsets)
            | None -> fromHeaviest offsets
        let mean = Linear.dot weights gaps / Array.sum weights
        gaps |> Array.map (fun gap -> gap - mean)

    /// The numerator of the test that every combination of the space is zero (Scheffé 1953, section 2).
    member this.LargestIn(design: Design, space: Space) : Largest =
        match Space.precisions design, space with
        | Some weights, Space.Contrasts ->
            let gaps = this.Centred weights
            let strongest = Array.map2 (*) weights gaps
            { Rank = design.Count - 1
              SumOfSquares = Linear.dot strongest gaps
              Combination = Sparse.ofDense strongest }
        | _ ->
            let vectors = Space.spanning design space |> Array.filter design.Supports
            let factor, values = Space.factor design vectors, Array.map this.Of vectors
            let weights = Linear.solve factor values
            { Rank = factor.Rank
              SumOfSquares = max 0.0 (Linear.dot weights values)
              Combination = Sparse.combine (Array.zip weights vectors) }
