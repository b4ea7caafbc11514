/// The means of a transformed response on its own scale, with their covariance by the delta method.
module internal Inference.Core.MappedBack

open Inference.Numerics

let private byDelta (transform: Transform) (linked: Estimates) : Estimates =
    let kind, inverse = transform.Link.Back.Value
    let design, levels = linked.Design, Array.init linked.Design.Count Sparse.unit
    let known = Array.map design.IsEstimable levels
    let means = Array.map2 (fun isKnown level -> if isKnown then inverse (linked.Of level) else 0.0) known levels
    let slopes = Array.map2 (fun isKnown mean -> if isKnown then 1.0 / transform.Derivative mean else 0.0) known means
    let scaled (covariance: Covariance) =
        match covariance with
        | Diagonal variances -> Diagonal(variances |> Array.mapi (fun i variance -> variance * slopes[i] * slopes[i]))
        | Dense rows -> Dense(rows |> Array.mapi (fun i -> Array.mapi (fun j entry -> entry * slopes[i] * slopes[j])))
    let linearised (vector: Sparse) =
        Sparse.ofEntries [ for level, weight in vector.Entries -> level, weight * slopes[level] ]
    // A level with no estimate is in no contrast, since what is undetermined no longer cancels.
    let unknown = levels |> Array.filter (design.IsEstimable >> not)
    let nullSpace =
        if unknown.Length = 0 then
            [||]
        else
            Array.transpose [| for level in unknown -> level.Dense levels.Length |]
    let limits (mean: float) (half: float) =
        let centre, reach = transform.Apply mean, half * transform.Derivative mean
        if System.Double.IsFinite reach then
            inverse (centre - reach), inverse (centre + reach)
        else
            mean, nan
    { linked with
        Design = Design(design.Layout, scaled design.Covariance, design.Df, nullSpace)
        Values = LevelValues.Plain means
        Covariance = scaled linked.Covariance
        Degrees = linked.Degrees.Through linearised
        Assumptions = { linked.Assumptions with IsMappedBack = true }
        Scale = Mapped(kind, limits) }

let estimates (transform: Transform) (linked: Estimates) : Estimates =
    let truth = byDelta transform linked
    let errors = linked.Replicates |> Option.defaultWith (fun () -> Runs.normal linked.Design linked.Variance)
    { truth with
        Replicates = Some(errors.Through(Estimates.plus 1.0 linked >> byDelta transform >> Estimates.plus -1.0 truth)) }
