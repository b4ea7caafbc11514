/// New counts from a fitted binomial or count model.
module internal Inference.Core.Generalised.CountDraws

open System.Collections.Generic
open Inference.Core
open Inference.Numerics

/// One pattern for each row, since merged rows have lost their own sizes.
let private unmerged (settings: ResponseSettings) (data: Tabulated) (patterns: Patterns) : Patterns =
    match data.Kept with
    | _ when int64 patterns.Count = data.Count -> patterns
    | None ->
        let what = "rows of a simulation that estimates the dispersion or theta"
        refuse (
            InferenceError.LimitExceeded(
                what,
                float Limits.keptRows,
                "With so many, the plain analysis is near its level."
            )
        )
    | Some rows ->
        let cells, size =
            Dictionary<int[], int>(LevelComparer()), Patterns.sizePlace settings data.Covariates data.Products
        data.Cells |> Array.iteri (fun i cell -> cells[cell.Levels] <- i)
        { patterns with
            Cells = [| for levels, _ in rows -> cells[levels] |]
            Sizes = [| for _, values in rows -> values[size].Value |]
            Rows = Array.create rows.Length 1.0 }

/// A count whose variance is the law's times the dispersion, or the law's own if that is below 1.
let private count (law: CountLaw) (dispersion: float) (size: float) (mean: float) (variates: Variates) : float =
    let mixed (shape: float) = variates.Poisson(size * mean * variates.MeanSquare(2.0 * shape))
    match law with
    | _ when mean = 0.0 -> 0.0
    | CountLaw.NegativeBinomial theta -> mixed theta
    | CountLaw.Poisson when dispersion > 1.0 -> mixed (size * mean / (dispersion - 1.0))
    | CountLaw.Poisson -> variates.Poisson(size * mean)
    | CountLaw.Binomial when dispersion > 1.0 && size > 1.0 && mean < 1.0 ->
        // The beta-binomial's dispersion is at most its number of trials.
        let weight = max 0.01 ((size - dispersion) / (dispersion - 1.0))
        variates.Binomial(size, variates.Beta(weight * mean, weight * (1.0 - mean)))
    | CountLaw.Binomial -> variates.Binomial(size, mean)

/// Raises 1/θ by about three standard errors. When it came out low, t is large, and draws at that value would hide it.
let private raised (law: CountLaw) (residualDf: float) (meanCount: float) : CountLaw =
    let excess =
        match law with
        | CountLaw.NegativeBinomial theta -> 1.0 / theta
        | _ -> 0.0
    CountLaw.NegativeBinomial(1.0 / (excess + 3.0 * sqrt (2.0 / max 1.0 residualDf) * (excess + 1.0 / meanCount)))

let patterns
    (purpose: Purpose)
    (settings: ResponseSettings)
    (data: Tabulated)
    (fit: CountFit)
    (dispersion: float)
    : Variates -> Patterns =
    let needsRows = settings.EstimatesDispersion || settings.Law.IsNegativeBinomial
    let layout = if needsRows then unmerged settings data fit.Patterns else fit.Patterns
    let means = Array.init layout.Count (fit.EtaOf layout >> CountLaw.inverse fit.Law)
    let law =
        if purpose.IsCalibrating && settings.Law.IsNegativeBinomial then
            raised fit.Law (float data.Count - float fit.Rank) (Linear.dot layout.Sizes means / float layout.Count)
        else
            fit.Law
    fun variates ->
        let events = Array.map2 (fun size mean -> count law dispersion size mean variates) layout.Sizes means
        { layout with
            Events = events
            Squares = Array.map2 (fun y size -> y * y / size) events layout.Sizes }
