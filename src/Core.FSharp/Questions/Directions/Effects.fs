namespace Inference.Core

open Inference.Numerics

/// A vector of estimates whose estimated covariance has full rank, and its standardised form η (Scheffé 1970, eq. 33).
/// The covariance is divided by the scale of the vector's F test, so that |η|²/q is referred to F itself.
[<Sealed>]
type internal Effects(names: string[], centre: float[], covariance: float[][], test: ScaledF, assumptions: Assumptions)
    =
    let factor = Linear.factorWithin 1e-10 covariance
    member _.Names: string[] = names
    member _.Centre: float[] = centre
    member _.Covariance: float[][] = covariance
    member _.Df: float = test.Df
    member _.TestScale: float = test.Scale
    member _.Assumptions: Assumptions = assumptions
    member _.Count: int = names.Length
    member _.IsIndependent: bool = factor.Rank = names.Length
    member val Standard: float[] = Linear.whiten factor centre
    member this.Length: float = Linear.norm this.Standard
    member this.F: float = this.Length * this.Length / float names.Length
    member _.InUnits(standard: float[]) : float[] = factor.Rows |> Array.map (Linear.dot standard)
    member _.Whiten(point: float[]) : float[] = Linear.whiten factor point

    /// Whether the ellipsoid of a radius about the estimates holds a point.
    member this.Holds(radius: float, point: seq<float>) : bool =
        Linear.norm (this.Whiten(Array.map2 (-) (this.Checked point) centre)) <= radius

    member _.Checked(point: seq<float>) : float[] =
        let values = Seq.toArray point
        requireLength "The vector, one value for each coordinate" names.Length values.Length
        values |> Array.iter (requireFinite "A coordinate")
        values

/// The effects whose vector is estimated.
[<RequireQualifiedAccess; NoComparison>]
type Coordinates =
    /// A linear model's slopes, or every one of given estimates.
    | Default
    /// Coefficients of a linear model, or given estimates, by name.
    | Terms of names: string list
    /// Linear combinations of the compared levels.
    | Contrasts of contrasts: Contrast list
    /// The same, written as text.
    | Text of texts: string list

module internal Effects =
    let ofRows (estimates: Estimates) (rows: LinearFunction[]) : Effects =
        if estimates.Scale.IsRanks then
            refuse (
                InferenceError.Request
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
                    refuse (InferenceError.Data("There is no confidence set, because " + reason + ".")))
        let covariance = gram |> Array.map (Array.map (fun entry -> estimates.Variance / test.Scale * entry))
        if not (covariance |> Array.forall (Array.forall System.Double.IsFinite)) then
            refuse (InferenceError.Data "A variance is too large to represent. Rescale the data or the weights.")
        Effects(rows |> Array.map _.Label, Array.map estimates.Of vectors, covariance, test, estimates.Assumptions)

    let levels (estimates: Estimates) : LinearFunction[] =
        estimates.Design.Names |> Array.mapi (fun i name -> { Label = name; Vector = Sparse.unit i })

    let independent (estimates: Estimates) (rows: LinearFunction[]) : Effects =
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

    let ofCoordinates (coordinates: Coordinates) (state: FitState) : Effects =
        let combinations (own: OwnContrast list) =
            let estimates = orFail state.Estimates
            independent estimates (Scope.ownRows estimates.Design Space.AllCombinations own)
        let whole (target: Target) =
            let estimates = orFail (FitState.estimate target state)
            independent estimates (levels estimates)
        match coordinates with
        | Coordinates.Contrasts contrasts -> combinations (List.map Given contrasts)
        | Coordinates.Text texts -> combinations (List.map Written texts)
        | Coordinates.Terms names when state.Model.Columns.IsSome -> whole (Target.Coefficients names)
        | Coordinates.Terms names -> combinations [ for name in names -> Given(Contrast.ofWeights name [ name, 1.0 ]) ]
        | Coordinates.Default -> whole Target.Slopes
