/// The pictures of a fit.
module internal Inference.Core.FitFigures

open Inference.Core.Describe
open Inference.Distributions

let private means (state: FitState) (lines: MeanRow[]) : Figure =
    let points (i: int) =
        match state.Compared with
        | Ok { Groups = Some { Summaries = groups; Values = Some values } } ->
            values[i] |> Array.map ((+) groups[i].Origin)
        | _ -> [||]
    let axis, back =
        match state.Scale with
        | Link { Back = Some(name, inverse) } -> state.Response + " (" + name + ")", inverse
        | _ -> state.Measure, id
    let mark (i: int) (row: MeanRow) =
        row.Estimate
        |> Option.map (fun value ->
            { Label = row.Level
              Estimate = back value
              Lower = back (defaultArg row.Lower value)
              Upper = back (defaultArg row.Upper value)
              Letters = defaultArg row.Letters ""
              Points = Array.map back (points i) })
    figure
        "means"
        (if state.Scale.IsRanks then "Medians" else "Means")
        (Geometry.Means(axis, lines |> Array.mapi mark |> Array.choose id))

let private residuals (points: (float * float)[]) : Figure[] =
    let fitted, sorted = Array.map fst points, points |> Array.map snd |> Array.sort
    // Blom's plotting positions.
    let scores =
        sorted |> Array.mapi (fun i _ -> -(Normal.upperQuantile ((float i + 0.625) / (float sorted.Length + 0.25))))
    let spread = sqrt (Array.averageBy (fun r -> r * r) sorted)
    let plane (x: string) (dots: (float * float)[]) (guide: (float * float)[]) =
        Geometry.Plane(x, "residual", [| layer "" Stroke.Guide guide; layer "" Stroke.Points dots |])
    let level, diagonal =
        [| Array.min fitted, 0.0; Array.max fitted, 0.0 |],
        [| for z in [ scores[0]; Array.last scores ] -> z, z * spread |]
    [| figure "residuals" "Residuals against fitted values" (plane "fitted value" points level)
       figure
           "quantiles"
           "Normal quantile plot of the residuals"
           (plane "normal score" (Array.zip scores sorted) diagonal) |]

/// The means, if there are any, and the residuals, where the rows are in memory.
let all (state: FitState) (lines: MeanRow[]) : Figure[] =
    [| if lines.Length > 0 then
           means state lines
       for points in Option.toList state.Model.Summary.Residuals.Value do
           yield! residuals points |]
