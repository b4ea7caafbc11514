/// Each level's grades or survival, as they were seen.
module internal Inference.Core.TalliesReport

open Inference.Core.Describe

/// Past these a picture has no room for the levels, or no need of the steps.
let private mostCurves: int = 8

let private mostSteps: int = 1000

/// In the order of the compared levels.
let tallies (state: FitState) : Tallies option =
    let order = state.Compared |> Result.map _.Layout.Levels |> Result.defaultValue [||] |> LinearFunction.places
    let sorted (levelOf: 'T -> string) (items: 'T[]) =
        if items |> Array.forall (levelOf >> order.ContainsKey) then
            items |> Array.sortBy (fun item -> order[levelOf item])
        else
            items
    match state.Model.Details, state.Target with
    | ModelDetails.Proportional details, Target.Means _ ->
        match details.Tallies state.Target.Factors with
        | Tallies.Grades(names, levels) -> Some(Tallies.Grades(names, sorted fst levels))
        | Tallies.Survival curves -> Some(Tallies.Survival(sorted (fun (curve: SurvivalCurve) -> curve.Level) curves))
    | _ -> None

let private share (grade: int) (counts: float[]) : float = counts[grade] / Array.sum counts

let tables (state: FitState) : Table list =
    match tallies state with
    | Some(Tallies.Grades(names, levels)) ->
        [ table
              "shares"
              "The share of each level in each grade, as observed"
              levels
              [ "level", "level", fst >> Cell.Text
                "n", "n", (fun (_, counts) -> Cell.Count(int64 (Array.sum counts)))
                for grade, name in Array.indexed names do
                    "grade " + name, name, snd >> share grade >> decimals 3 ] ]
    | Some(Tallies.Survival curves) ->
        [ table
              "medians"
              "Median times by Kaplan and Meier's method, unadjusted, with 95% limits for each alone"
              (curves |> Array.filter (fun curve -> curve.Count > 0))
              [ "level", "level", _.Level >> Cell.Text
                "n", "n", _.Count >> whole
                "events", "events", _.Events >> whole
                "median", "median", _.Median >> general
                "lower", "lower", _.Lower >> general
                "upper", "upper", _.Upper >> general ] ]
    | None -> []

let private staircase (curve: SurvivalCurve) : Layer =
    let last, stride = curve.Times.Length - 1, 1 + curve.Times.Length / mostSteps
    let steps = [| for i in last % stride .. stride .. last -> curve.Times[i], curve.Shares[i] |]
    [| 0.0, 1.0
       for (_, before), (time, after) in Array.pairwise (Array.append [| 0.0, 1.0 |] steps) do
           time, before
           time, after |]
    |> layer curve.Level Stroke.Line

let figures (state: FitState) : Figure list =
    match tallies state with
    | Some(Tallies.Grades(names, levels)) when levels.Length <= LevelFigures.mostGroups && names.Length <= mostCurves ->
        let series = names |> Array.mapi (fun grade name -> name, levels |> Array.map (snd >> share grade))
        [ figure
              "shares"
              ("Shares of the grades of " + state.Response)
              (Geometry.Dots("share", Array.map fst levels, series))
          |> Figures.captioned [ "Each mark is the share of a level's observations in one grade, unadjusted." ] ]
    | Some(Tallies.Survival curves) when curves.Length <= mostCurves ->
        [ figure
              "survival"
              "Survival curves"
              (Geometry.Plane(
                  state.Response,
                  "share without the event",
                  curves |> Array.filter (fun curve -> curve.Count > 0) |> Array.map staircase
              ))
          |> Figures.captioned
              [ "Each line is a level's Kaplan-Meier curve, unadjusted. It ends at the level's longest time." ] ]
    | _ -> []
