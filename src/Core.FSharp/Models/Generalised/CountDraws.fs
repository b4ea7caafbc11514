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
let count (law: CountLaw) (dispersion: float) (size: float) (mean: float) (variates: Variates) : float =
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

let patterns (settings: ResponseSettings) (data: Tabulated) (fit: CountFit) (dispersion: float) : Variates -> Patterns =
    let areSingle = settings.Law.IsBinomial && Array.sum fit.Patterns.Sizes = float data.Count
    let needsRows = settings.Law.IsNegativeBinomial || not (settings.Dispersion.IsFixed || areSingle)
    let layout = if needsRows then unmerged settings data fit.Patterns else fit.Patterns
    let means = Array.init layout.Count (fit.EtaOf layout >> CountLaw.inverse fit.Law)
    fun variates ->
        let events = Array.map2 (fun size mean -> count fit.Law dispersion size mean variates) layout.Sizes means
        { layout with
            Events = events
            Squares = Array.map2 (fun y size -> y * y / size) events layout.Sizes }
