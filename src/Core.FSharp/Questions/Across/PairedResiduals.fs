/// The residuals of several responses, paired by the row of the table that they come from.
module internal Inference.Core.PairedResiduals

open System.Collections.Generic
open Inference.Numerics

/// A response's residuals, with the compared level of each.
let private residualsOf (state: FitState) : (float[] * string[]) option =
    let levels =
        match state.Model.Coefficients with
        | Coefficients.OwnLevels { Groups = Some groups; Layout = layout } ->
            fun () ->
                Array.map2
                    (fun (group: GroupSummary) level -> Array.create (int group.Count) level)
                    groups.Summaries
                    layout.Levels
                |> Array.concat
        | Coefficients.OnGrid(source, _) ->
            fun () ->
                let columns = List.map source.Factor state.Target.Factors
                Array.init source.Data.Kept.Value.Length (fun row ->
                    String.concat ":" [ for column in columns -> column[row] ])
        | _ -> fun () -> [||]
    // The residuals within units say nothing of how the units' own effects are correlated.
    if state.Model.Source |> Option.exists (fun source -> not source.Groupings.IsEmpty || source.Data.Kept.IsNone) then
        None
    else
        state.Model.Residuals.Value |> Option.map (fun points -> Array.map snd points, levels ())

/// Where each level has its own variance, its residuals are put on one scale.
let private evened (residuals: float[]) (levels: string[]) : float[] =
    let scales =
        Array.zip levels residuals
        |> Array.groupBy fst
        |> Array.map (fun (level, own) -> level, sqrt (own |> Array.averageBy (fun (_, r) -> r * r)))
        |> dict
    Array.map2 (fun residual level -> if scales[level] > 0.0 then residual / scales[level] else 0.0) residuals levels

/// Each response's residuals as a vector of length 1 over all the rows, with 0 where it is missing. The dot product of
/// two is then the correlation of their estimates. Groups that came without their rows' places are paired within each level.
let vectors (states: FitState[]) : float[] option[] =
    let found, places = Array.map residualsOf states, Dictionary<struct (string * int), int>()
    let areByLevel =
        states
        |> Array.exists (fun state -> state.Lines.IsNone && (state.Model.Source.IsNone || state.Request.IsNone))
    let placesOf (state: FitState) (levels: string[]) =
        let seen = Dictionary<string, int>()
        let lines = state.Lines |> Option.filter (fun own -> own.Length = levels.Length)
        levels
        |> Array.mapi (fun row level ->
            seen[level] <- seen.GetValueOrDefault(level, 0) + 1
            let key =
                if areByLevel then
                    struct (level, seen[level])
                else
                    struct ("", (if lines.IsSome then lines.Value[row] else row))
            if places.TryAdd(key, places.Count) then places.Count - 1 else places[key])
    let sparse =
        (states, found)
        ||> Array.map2 (fun state ->
            Option.map (fun (residuals, levels) ->
                placesOf state levels,
                (if state.Variances.AreSeparate then evened residuals levels else residuals)
                |> Array.map (fun r -> if System.Double.IsFinite r then r else 0.0)))
    let spread (rows: int[], residuals: float[]) =
        let vector, length = Vectors.zeros places.Count, Linear.norm residuals
        Array.iter2 (fun row residual -> vector[row] <- residual / length) rows residuals
        if length > 0.0 then Some vector else None
    Array.map (Option.bind spread) sparse
