/// The pictures of a fit.
module internal Inference.Core.ModelFigures

open Inference
open Inference.Core.Describe
open Inference.Distributions

let private means (level: float) (onLetters: string) (state: FitState) (lines: MeanRow[]) : Figure =
    let points = Observations.points state (orFail state.Compared) |> Option.map _.Values
    let axis, back = ModelWords.axis state, ModelWords.back state
    let mark (i: int) (row: MeanRow) =
        Option.ofNullable row.Estimate
        |> Option.map (fun value ->
            { Label = row.Level
              Estimate = back value
              Lower = back (row.Lower.GetValueOrDefault value)
              Upper = back (row.Upper.GetValueOrDefault value)
              Letters = string row.Letters
              Points = points |> Option.map (Array.item i) |> Option.defaultValue [||] })
    figure
        "means"
        (if state.Scale.IsRanks then "Medians" else "Means")
        (Geometry.Means(axis, lines |> Array.mapi mark |> Array.choose id))
    |> Figures.captioned
        [ ModelWords.meansCaption "Diamonds mark" level state lines
          if points.IsSome then
              ModelWords.pointsCaption state
          if lines |> Array.exists (_.Letters >> isNull >> not) then
              onLetters ]

/// Blom's plotting position of a rank, counted from 0, and its normal score.
let private plottingPosition (count: int) (rank: int) : float * float =
    let share = (float rank + 0.625) / (float count + 0.25)
    share, -(Normal.upperQuantile share)

/// Around each normal order statistic, 1.96 of its large-sample standard errors.
let private envelope (count: int) (spread: float) : (float * float)[] =
    let edge (sign: float) (rank: int) =
        let share, z = plottingPosition count rank
        z, spread * (z + sign * 1.96 * sqrt (share * (1.0 - share) / float count) / Normal.density z)
    // The scores change fastest in the tails, so those keep every rank.
    let ranks =
        Array.init count id
        |> Array.filter (fun rank -> min rank (count - 1 - rank) < 50 || rank % (1 + count / 200) = 0)
    Array.append (Array.map (edge 1.0) ranks) (Array.map (edge -1.0) (Array.rev ranks))

let private residuals (state: FitState) (points: (float * float)[]) : Figure[] =
    let fitted, sorted = Array.map fst points, points |> Array.map snd |> Array.sort
    let scores = Array.init sorted.Length (plottingPosition sorted.Length >> snd)
    let spread, name = sqrt (Array.averageBy (fun r -> r * r) sorted), Observations.residualName state
    let plane (x: string) (under: Layer list) (guide: (float * float)[]) (dots: (float * float)[]) =
        Geometry.Plane(x, name, [| yield! under; layer "" Stroke.Guide guide; layer "" Stroke.Points dots |])
    let level, diagonal =
        [| Array.min fitted, 0.0; Array.max fitted, 0.0 |],
        [| for z in [ scores[0]; Array.last scores ] -> z, z * spread |]
    let each =
        "Each point is one observation's "
        + name
        + (state.Transform |> Option.map (fun t -> ", on the " + t.Name + " scale") |> Option.defaultValue "")
        + (if ModelWords.isMixed state then ", after any predicted random effects." else ".")
    [| { figure "residuals" "Residuals against fitted values" (plane "fitted value" [] level points) with
           Caption = each + " The dashed line marks 0."
           Table = Some(lazy Observations.residualTable state points) }
       figure
           "quantiles"
           "Normal quantile plot of the residuals"
           (plane
               "normal score"
               [ layer "" Stroke.Region (envelope sorted.Length spread) ]
               diagonal
               (Array.zip scores sorted))
       |> Figures.captioned
           [ each
             "The dashed line is where a normal sample of the same spread would lie, and the shading its approximate 95% envelope, for each point alone." ] |]

/// The means, if there are any, and the residuals, where the rows are in memory.
let all (level: float) (tested: Tested) (state: FitState) (lines: MeanRow[]) : Figure[] =
    [| if lines.Length > 0 then
           means level tested.OnLetters state lines
       yield! TalliesReport.figures state
       for points in Option.toList state.Model.Residuals.Value do
           yield! residuals state points
       yield! LevelFigures.all level tested state lines
       yield! Option.toList (CurveFigures.pointwise level state) |]
