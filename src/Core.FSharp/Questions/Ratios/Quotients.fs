/// One ratio's estimate, df and set at a critical value.
module internal Inference.Core.Quotients

open Inference.Numerics
open Inference.Distributions

/// A combination that is not the rounding of a multiple of the numerator.
let private differs (ratio: Quotient) (vector: Sparse) : bool =
    Array.sumBy abs vector.Weight > 1e-12 * Array.sumBy abs ratio.Above.Vector.Weight

let setOf (estimates: Estimates) (critical: float) (ratio: Quotient) : RatioSet =
    let covariance, above, below = estimates.Covariance, ratio.Above.Vector, ratio.Below.Vector
    let slope =
        if covariance.Deviation below > 0.0 then
            covariance.Between(above, below) / covariance.Between(below, below)
        else
            0.0
    let rest = Sparse.combine [ 1.0, above; -slope, below ]
    if differs ratio rest then
        RatioSet.ofParts
            critical
            slope
            (estimates.Of above - slope * estimates.Of below, estimates.StandardError rest)
            (estimates.Of below, estimates.StandardError below)
    else
        RatioSet.Point slope

/// For proportions or rates over others, the values at which the score test does not reject (Koopman 1984).
let byScore (estimates: Estimates) (critical: float) (ratio: Quotient) : RatioSet option =
    let above, below = ratio.Above.Vector, ratio.Below.Vector
    let arePositive = Array.append above.Weight below.Weight |> Array.forall (fun weight -> weight > 0.0)
    match estimates.Tests with
    | Some tests when
        estimates.Scale.IsMapped
        && arePositive
        && (Sparse.support [| above; below |]).Length = above.Count + below.Count
        ->
        let statistic (logRatio: float) =
            (Option.bind Result.toOption (tests.Of(Sparse.combine [ 1.0, above; -(exp logRatio), below ]))).Value.At 0.0
        let limit (z: float) = exp (Roots.ofDecreasing 1e-11 25.0 0.0 0.5 (fun logRatio -> statistic logRatio - z))
        match limit critical, limit -critical with
        | lower, upper when upper = infinity -> Some(RatioSet.AtLeast lower)
        | lower, upper -> Some(RatioSet.Interval(lower, upper))
    | _ -> None

let estimateOf (estimates: Estimates) (ratio: Quotient) : float option =
    Some(estimates.Of ratio.Above.Vector / estimates.Of ratio.Below.Vector)
    |> Option.filter System.Double.IsFinite

/// The numerator less the estimated ratio times the denominator; None if that is nothing.
let private linearised (estimates: Estimates) (ratio: Quotient) : Sparse option =
    estimateOf estimates ratio
    |> Option.map (fun value -> Sparse.combine [ 1.0, ratio.Above.Vector; -value, ratio.Below.Vector ])
    |> Option.filter (differs ratio)

let linearisedLaw (options: Options) (estimates: Estimates) (ratios: Quotient[]) : float -> Law =
    for ratio in ratios do
        if (estimateOf estimates ratio).IsNone then
            refuse (
                InferenceError.Declined(
                    "max-t",
                    "the denominator of " + Wording.quote ratio.Label + " is estimated as 0.",
                    "Use bonferroni."
                )
            )
    MaxT.ofRows options estimates.Covariance (Array.choose (linearised estimates) ratios)

/// That of the ratio linearised at its estimate.
let dfOf (estimates: Estimates) (ratio: Quotient) : float =
    estimates.Degrees.Of(defaultArg (linearised estimates ratio) ratio.Below.Vector)
    |> Result.defaultWith (fun reason ->
        refuse (InferenceError.Data(Wording.quote ratio.Label + " has no set, because " + reason + ".")))
