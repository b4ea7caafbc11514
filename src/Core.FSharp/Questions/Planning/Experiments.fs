/// Draws the estimates of normal experiments on a design.
module internal Inference.Core.Experiments

open Inference.Numerics

let private spreadsOf (design: Design) (deviations: float list) : float[] =
    for deviation in deviations do
        if not (deviation >= 1e-100 && deviation <= 1e100) then
            refuse (InferenceError.OutOfRange("standard deviation", deviation, "from 1e-100 to 1e100"))
    match deviations with
    | [ common ] -> Array.create design.Count common
    | _ ->
        requireLength "The standard deviations, one for all or one for each group" design.Count deviations.Length
        Array.ofList deviations

let private groupSizes (design: Design) : float[] =
    match design.Layout.Sizes with
    | Some sizes when
        design.Covariance.IsDiagonal && design.Df = Array.sum sizes - float design.Count && Array.min sizes >= 1.0
        ->
        sizes
    | _ ->
        refuse (
            InferenceError.Request(
                "Separate variances need the sizes of a one-way layout, with its own df " + Remedy.GiveSizes.Hint + "."
            )
        )

/// Estimates with a pooled variance, or with each group's own. With no means, the true ones are all 0.
let draw
    (design: Design)
    (means: float[] option)
    (deviations: float list)
    (ownVariances: bool)
    : Variates -> Estimates =
    let spreads, standard = spreadsOf design deviations, Runs.errors design
    let pooled =
        Estimates.ofDesign design (LevelValues.Plain(Array.zeroCreate design.Count)) (spreads[0] * spreads[0])
    let values (variates: Variates) =
        let errors = Array.map2 (*) spreads (standard variates)
        match means with
        | Some truth -> LevelValues(truth, errors)
        | None -> LevelValues.Plain errors
    if not ownVariances && Array.min spreads = Array.max spreads then
        // On fewer df, a drawn variance is often too small to represent.
        if design.Df < 0.1 then
            refuse (InferenceError.OutOfRange("degrees of freedom of a simulation", design.Df, "at least 0.1"))
        fun variates ->
            let variance = max System.Double.Epsilon (pooled.Variance * variates.MeanSquare design.Df)
            { pooled with Values = values variates; Variance = variance }
    else
        let sizes = groupSizes design
        fun variates ->
            let group (n: float) (sd: float) =
                GroupSummary(
                    int64 n,
                    0.0,
                    0.0,
                    (if n > 1.0 then (n - 1.0) * sd * sd * variates.MeanSquare(n - 1.0) else 0.0)
                )
            let groups = Array.map2 group sizes spreads
            let estimates =
                { pooled with
                    Values = values variates
                    Variance = (groups |> Array.sumBy _.SumOfSquares) / design.Df }
            if ownVariances then Welch.estimates groups estimates else estimates
