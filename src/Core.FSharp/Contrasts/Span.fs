/// Gram-Schmidt on a family's rows, in their order. Each projection is made twice, which removes its rounding.
module internal Inference.Core.Span

open Inference.Numerics

/// The rows that are no combination of those before them.
let independent (levels: int) (rows: LinearFunction[]) : LinearFunction[] =
    if levels > Limits.maxTLevels then
        refuse (InferenceError.LimitExceeded("levels in a span", float Limits.maxTLevels, "Compare fewer levels."))
    let most =
        if rows |> Array.forall (fun row -> LinearFunction.sumsToZero row.Vector.Weight) then
            levels - 1
        else
            levels
    let axes = ResizeArray<float[]>()
    let isNew (row: LinearFunction) =
        let rest = row.Vector.Dense levels
        for axis in Seq.append axes axes do
            Vectors.addScaled rest -(Linear.dot rest axis) axis
        let length = Linear.norm rest
        let adds = length > 1e-8 * Linear.norm row.Vector.Weight
        if adds then
            axes.Add(rest |> Array.map (fun weight -> weight / length))
        adds
    rows |> Array.filter (fun row -> axes.Count < most && isNew row)

/// Each independent row less its regression on those before. A row that is uncorrelated with them stays as it is.
let orthogonal (covariance: Covariance) (rows: LinearFunction[]) : Sparse[] =
    // Each earlier result with a variance of 1, and its covariance with every level.
    let axes = ResizeArray<float[] * float[]>()
    let next (row: LinearFunction) =
        let rest, deviation = row.Vector.Dense covariance.Size, covariance.Deviation row.Vector
        for axis, covariances in Seq.append axes axes do
            let shared = Linear.dot rest covariances
            if abs shared > 1e-14 * deviation then
                Vectors.addScaled rest -shared axis
        let dust (level: int) = 1e-13 * deviation / sqrt (covariance.At(level, level))
        let isDust (level: int) = covariance.At(level, level) > 0.0 && abs rest[level] < dust level
        let vector = rest |> Array.mapi (fun level weight -> if isDust level then 0.0 else weight) |> Sparse.ofDense
        if covariance.Deviation vector > 0.0 then
            let axis = vector.Scaled(1.0 / covariance.Deviation vector)
            axes.Add(
                (axis.Dense rest.Length, Array.init rest.Length (fun i -> covariance.Between(Sparse.unit i, axis)))
            )
        vector
    Array.map next rows
