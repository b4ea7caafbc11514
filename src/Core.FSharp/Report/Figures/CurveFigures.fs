/// The picture of a model with a covariate: the data, the fitted curves and their bands.
module internal Inference.Core.CurveFigures

open System
open Inference
open Inference.Core.Describe

/// One value of the covariate on a curve, on the scale that readers see.
type CurvePoint = { X: float; Fitted: float; From: float; To: float }

let private mostCurves: int = 8
let private steps: int = 40

/// A curve and its band share a label, and so a colour. A one-sided band is shaded from its limit to the curve.
let layers (label: string) (points: CurvePoint[]) : Layer list =
    let known = points |> Array.filter (fun point -> Double.IsFinite point.Fitted)
    let edge (limit: CurvePoint -> float) =
        known
        |> Array.map (fun point -> point.X, (if Double.IsFinite(limit point) then limit point else point.Fitted))
    [ layer label Stroke.Region (Array.append (edge _.From) (Array.rev (edge _.To)))
      layer label Stroke.Line (edge _.Fitted) ]

/// A column's values in the rows that were kept, if they can be had back from the model's covariates.
let private valuesOf (source: ModelSource) (column: string) : float[] option =
    let undone (derived: Derived) =
        match derived with
        | Applied(name, own) when own = column ->
            Transform.tryFind name
            |> Option.bind _.Link.Back
            |> Option.map (fun (_, inverse) -> Array.map inverse (source.Covariate derived.Name))
        | _ -> None
    if Array.contains column source.Data.Covariates then
        Some(source.Covariate column)
    else
        List.tryPick undone source.Data.Derived

/// The observations, under the label of their level's curve; or under one of their own where it has none.
let private observations (state: FitState) (column: string) (labels: string[]) : Layer list =
    [ for source in Option.toList (state.Model.Source) do
          let responses, cells = Observations.responses state source, Observations.cells source state.Target.Factors
          for values in valuesOf source column |> Option.filter (fun _ -> responses.Length > 0) |> Option.toList do
              let labelOf (row: int) =
                  if labels.Length = 1 then labels[0]
                  elif Array.contains cells[row] labels then cells[row]
                  else "observations"
              for label, rows in Array.init responses.Length id |> Array.groupBy labelOf do
                  layer label Stroke.Points [| for row in rows -> values[row], responses[row] |] ]

/// `bands` completes "and shading marks ...".
let figure (state: FitState) (column: string) (bands: string) (curves: (string * CurvePoint[])[]) : Figure =
    let points, adjustment =
        observations state column (Array.map fst curves), ModelWords.adjustmentBut [ column ] state
    let all = [| yield! curves |> Seq.collect (fun (label, own) -> layers label own); yield! points |]
    let caption =
        [ if not points.IsEmpty then
              "Points are the observations" + (if adjustment = "" then "." else ", unadjusted.")
          "Each line is a fitted " + ModelWords.meanName state + adjustment + ", and shading marks " + bands + "." ]
    figure "curves" (state.Response + " against " + column) (Geometry.Plane(column, ModelWords.axis state, all))
    |> Figures.logIf (ModelWords.hasLogAxis state)
    |> Figures.arranged Arrangement.ByLabel caption

let private along (level: float) (extent: Extent) (given: FitState) : Figure option =
    let atMeans = { Holding.AtMeans with ByRows = given.Holding.ByRows }
    let plain = FitState.withHolding atMeans given
    let labels = plain.Compared |> Result.map _.Layout.Levels |> Result.defaultValue [| plain.Response |]
    if labels.Length > mostCurves || extent.Low = extent.High then
        None
    else
        let grid = Array.init (steps + 1) (fun i -> extent.Low + (extent.High - extent.Low) * float i / float steps)
        let state = FitState.withHolding { atMeans with Over = Some(extent.Column, grid) } plain
        let rows = Means.ofEstimates (1.0 - level) (orFail state.Estimates)
        let value = orNaN >> ModelWords.back state
        let point (curve: int) (node: int) (x: float) =
            let row = rows[node * labels.Length + curve]
            { X = x; Fitted = value row.Estimate; From = value row.Lower; To = value row.Upper }
        let bands = "its " + Wording.percent level + " confidence limits, for each point alone and not simultaneously"
        Some(
            figure
                state
                extent.Column
                bands
                (labels |> Array.mapi (fun curve label -> label, Array.mapi (point curve) grid))
        )

/// Along the covariate that the fit's question is about, or else its first.
let pointwise (level: float) (state: FitState) : Figure option =
    let holding = state.Holding
    let named = Option.toList (Option.map fst holding.Over) @ Option.toList holding.Slope @ List.map fst holding.At
    match state.Model.Source with
    | Some source when state.Target.IsMeans || state.Target.IsOwnLevels ->
        Covariates.used source.Data source.Terms
        |> List.sortBy (fun extent ->
            named |> List.tryFindIndex ((=) extent.Column) |> Option.defaultValue named.Length)
        |> List.tryHead
        |> Option.bind (fun extent -> attempt (fun () -> along level extent state) |> Result.defaultValue None)
    | _ -> None
