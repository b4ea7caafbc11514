namespace Inference.Core

open Inference.Numerics

/// A vector of estimates whose estimated covariance has full rank, and its standardised form η (Scheffé 1970, eq. 33).
/// The covariance is divided by the scale of the vector's F test, so that |η|²/q is referred to F itself.
[<Sealed>]
type internal Effects(names: string[], centre: float[], covariance: float[][], test: ScaledF, footing: Footing) =
    let factor = Linear.factorWithin 1e-10 covariance
    member _.Names: string[] = names
    member _.Centre: float[] = centre
    member _.Covariance: float[][] = covariance
    member _.Df: float = test.Df
    member _.TestScale: float = test.Scale
    member _.Footing: Footing = footing
    member _.Count: int = names.Length
    member _.IsIndependent: bool = factor.Rank = names.Length
    member val Standard: float[] = Linear.whiten factor centre
    member this.Length: float = Linear.norm this.Standard
    member this.F: float = this.Length * this.Length / float names.Length
    member _.InUnits(standard: float[]) : float[] = factor.Rows |> Array.map (Linear.dot standard)
    member _.Whiten(point: float[]) : float[] = Linear.whiten factor point

    member _.Checked(point: seq<float>) : float[] =
        let values = Seq.toArray point
        requireLength "The vector, one value for each coordinate" names.Length values.Length
        values |> Array.iter (requireFinite "A coordinate")
        values

module internal Effects =
    let ofRows (estimates: Estimates) (rows: Row[]) : Effects =
        if estimates.Scale.IsRanks then
            refuse (
                InferenceError.InvalidRequest
                    "Ranks have no ratios, directions or ellipsoids. Compare the shifts, or the logs of the response."
            )
        for row in rows do
            if not (estimates.Design.IsEstimable row.Vector) then
                refuse (InferenceError.NotEstimable row.Label)
        if rows.Length > Limits.modelColumns then
            refuse (
                InferenceError.LimitExceeded(
                    "dimensions of a confidence set",
                    float Limits.modelColumns,
                    "Use fewer effects."
                )
            )
        let vectors = rows |> Array.map _.Vector
        let shaped = estimates.Design.WithCovariance estimates.Covariance
        let gram =
            estimates.Covariance.Gram vectors
            |> Array.map2
                (fun vector row -> if shaped.Supports vector then row else Array.zeroCreate row.Length)
                vectors
        let independent () = (Linear.factorWithin 1e-10 gram).Pivots |> Array.sort |> Array.map (Array.get vectors)
        let test =
            match estimates.Degrees with
            | Common df -> { Rank = vectors.Length; Scale = 1.0; Df = df }
            | PerContrast(_, testOf) ->
                testOf (independent ())
                |> Result.defaultWith (fun reason ->
                    refuse (InferenceError.InvalidData("There is no confidence set, because " + reason + ".")))
        let covariance = gram |> Array.map (Array.map (fun entry -> estimates.Variance / test.Scale * entry))
        if not (covariance |> Array.forall (Array.forall System.Double.IsFinite)) then
            refuse (InferenceError.InvalidData "A variance is too large to represent. Rescale the data or the weights.")
        Effects(rows |> Array.map _.Label, Array.map estimates.Of vectors, covariance, test, estimates.Footing)

    let levels (estimates: Estimates) : Row[] =
        estimates.Design.Names |> Array.mapi (fun i name -> { Label = name; Vector = Sparse.unit i })

    let independent (estimates: Estimates) (rows: Row[]) : Effects =
        let effects = ofRows estimates rows
        if not effects.IsIndependent then
            refuse (
                InferenceError.InvalidCovariance(
                    "the effects "
                    + Wording.listing effects.Names
                    + " are linearly dependent. Leave one out, or give independent contrasts."
                )
            )
        effects
