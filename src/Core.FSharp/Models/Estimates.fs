namespace Inference.Core

open Inference.Numerics
open Inference.Numerics.WideMath

/// The F test of a space, and the combination whose t² attains it.
[<NoComparison>]
type internal SpaceTest = { Rank: int; SumOfSquares: float; Strongest: Sparse }

/// A design with its values and the estimate of σ². Each value is an origin plus an offset, so that contrasts keep
/// their digits when the values share many leading ones.
[<Sealed>]
type internal Estimates(design: Design, origins: float[], offsets: float[], variance: float) =
    member _.Design: Design = design

    /// The estimate of σ².
    member _.Variance: float = variance

    member _.Sigma: float = sqrt variance

    member _.Of(vector: Sparse) : float =
        // A contrast is taken about its first origin, so that weights that miss zero by rounding add nothing.
        let origin = if Row.sumsToZero vector.Weight then origins[vector.Index[0]] else 0.0
        let mutable total = wide 0.0
        for i in 0 .. vector.Count - 1 do
            total <-
                total
                +. wide vector.Weight[i] *. (exactSum origins[vector.Index[i]] -origin +. wide offsets[vector.Index[i]])
        total.Value

    member this.StandardError(vector: Sparse) : float = this.Sigma * design.Covariance.Deviation vector

    member _.WithError(estimate: float, df: float) : Estimates = Estimates(design.WithDf df, origins, offsets, estimate)

    member _.Reordered(order: int[], crossing: Crossing option) : Estimates =
        Estimates(
            design.Reordered(order, crossing),
            order |> Array.map (Array.get origins),
            order |> Array.map (Array.get offsets),
            variance
        )

    /// Each value's distance from the weighted mean.
    member _.Centred(weights: float[]) : float[] =
        let heaviest = System.Array.IndexOf(weights, Array.max weights)
        let gaps =
            Array.init design.Count (fun i -> (origins[i] - origins[heaviest]) + (offsets[i] - offsets[heaviest]))
        let mean = Linear.dot weights gaps / Array.sum weights
        gaps |> Array.map (fun gap -> gap - mean)

    /// The test that every combination of the space is zero (Scheffé 1953, section 2).
    member this.Test(space: Space) : SpaceTest =
        match Space.precisions design, space with
        | Some weights, Space.Contrasts ->
            let gaps = this.Centred weights
            let strongest = Array.map2 (*) weights gaps
            { Rank = design.Count - 1
              SumOfSquares = Linear.dot strongest gaps
              Strongest = Sparse.ofDense strongest }
        | _ ->
            let vectors = Space.spanning design space |> Array.filter design.Supports
            let factor, values = Space.factor design vectors, Array.map this.Of vectors
            let weights = Linear.solve factor values
            { Rank = factor.Rank
              SumOfSquares = max 0.0 (Linear.dot weights values)
              Strongest = Sparse.combine (Array.zip weights vectors) }

    override _.ToString() : string = design.ToString() + ", variance " + Wording.number variance
