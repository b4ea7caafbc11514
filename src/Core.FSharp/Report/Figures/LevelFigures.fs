/// The upright pictures of a fit's levels: groups with their observations, and the lines of an interaction.
module internal Inference.Core.LevelFigures

open Inference
open Inference.Core.Describe

/// Past these a picture has no room for the names.
let mostGroups: int = 60

let private mostLines: int = 8

/// A level with no estimate keeps its place.
let private marks (state: FitState) (lines: MeanRow[]) (points: float[][] option) : MeanMark[] =
    let value = orNaN >> ModelWords.back state
    lines
    |> Array.mapi (fun i row ->
        { Label = row.Level
          Estimate = value row.Estimate
          Lower = value row.Lower
          Upper = value row.Upper
          Letters = string row.Letters
          Points = points |> Option.map (Array.item i) |> Option.defaultValue [||] })

/// The names of a crossing's first and second classification.
let private factorNames (state: FitState) (compared: Compared) : string * string =
    match compared.Layout.Crossing |> Option.bind _.By, state.Target with
    | Some by, Target.Means(factors, _) -> String.concat ":" factors, by
    | None, Target.Means([ first; second ], _) -> first, second
    | by, _ -> compared.Factor, defaultArg by ""

let private groups (level: float) (tested: Tested) (state: FitState) (compared: Compared) (lines: MeanRow[]) : Figure =
    let points = Observations.points state compared
    let all = marks state lines (points |> Option.map _.Values)
    // The cells of two factors stand stratum by stratum, each under its own level's name.
    let order, labels, sections, factor =
        match compared.Layout.Crossing with
        | Some crossing ->
            let first, second = factorNames state compared
            Array.concat crossing.Places,
            crossing.Second |> Array.collect (fun _ -> crossing.First),
            crossing.Second |> Array.collect (Array.create crossing.First.Length),
            first + (if state.Holding.At.IsEmpty then " within " else " at each ") + second
        | None -> Array.init all.Length id, compared.Layout.Levels, Array.create all.Length "", compared.Factor
    let place = Array.zeroCreate order.Length
    order |> Array.iteri (fun position old -> place[old] <- position)
    let hasFactor = ModelWords.areMeans state || state.Holding.Slope.IsSome
    let pairing, symbols = points |> Option.bind _.Pairing, points |> Option.bind _.Symbols
    let upright =
        { Factor = if hasFactor then factor else ""
          Sections = sections
          Units =
            pairing |> Option.map (fun (_, units) -> Array.map (Array.get units) order) |> Option.defaultValue [||]
          OnUnits =
            pairing
            |> Option.map (fun (name, _) -> "Grey lines join the observations of one " + name + ".")
            |> Option.defaultValue ""
          Symbols = symbols |> Option.map (fun (_, own) -> Array.map (Array.get own) order) |> Option.defaultValue [||]
          Tested =
            { tested with
                Pairs =
                    [| for pair in tested.Pairs -> { pair with First = place[pair.First]; Second = place[pair.Second] } |] } }
    let caption =
        [ if points.IsSome then
              ModelWords.pointsCaption state
          if symbols.IsSome then
              "Within a group, the points of one " + fst symbols.Value + " share a symbol."
          ModelWords.meansCaption "Bars mark" level state lines ]
    figure
        "groups"
        (if hasFactor then ModelWords.measure state + " by " + factor else "Estimates")
        (Geometry.Means(
            ModelWords.axis state,
            Array.map2 (fun old label -> { all[old] with Label = label }) order labels
        ))
    |> Figures.logIf (ModelWords.hasLogAxis state)
    |> Figures.arranged (Arrangement.Upright upright) caption

/// The second classification runs along the axis, unless only the first is of amounts, or it alone has too many levels
/// to be lines.
let private interaction (level: float) (onLetters: string) (state: FitState) (lines: MeanRow[]) : Figure option =
    let compared = orFail state.Compared
    let crossing, (first, second) = compared.Layout.Crossing.Value, factorNames state compared
    let along (factor: string, places: string[]) (lineFactor: string, names: string[]) (cells: int[][]) =
        { Factor = factor
          Places = places
          Values = defaultArg (Levels.scores places) [||]
          LineFactor = lineFactor
          Lines = names
          Cells = cells
          OnLetters = onLetters }
    [ along (second, crossing.Second) (first, crossing.First) (Array.transpose crossing.Places)
      along (first, crossing.First) (second, crossing.Second) crossing.Places ]
    |> List.filter (fun way ->
        way.Places.Length > 1 && way.Lines.Length <= mostLines && way.Places.Length <= mostGroups)
    |> List.sortBy (fun way ->
        way.Values.Length = 0 || way.Places |> Array.forall (Seq.truncate 1 >> Seq.exists System.Char.IsLetter))
    |> List.tryHead
    |> Option.map (fun crossed ->
        figure
            "interaction"
            (ModelWords.measure state + " by " + first + " and " + second)
            (Geometry.Means(ModelWords.axis state, marks state lines None))
        |> Figures.logIf (ModelWords.hasLogAxis state)
        |> Figures.arranged (Arrangement.Crossed crossed) [ ModelWords.meansCaption "Symbols mark" level state lines ])

/// Where the compared levels are not cells: the cells of the model's first interaction of two factors that has them.
let private ofInteractionTerm (level: float) (state: FitState) : Figure option =
    let own = state.Target.Factors
    state.Model.Source
    |> Option.bind (fun source ->
        source.Terms
        |> List.tryFind (fun term ->
            term.Factors.Length = 2
            && term.Variables.Length = 2
            && Set.isSubset (set own) (set term.Variables)
            && term.Factors |> List.forall (fun factor -> source.Data.Levels[factor].Length <= mostGroups)
            && term.Factors |> List.exists (fun factor -> source.Data.Levels[factor].Length <= mostLines)))
    |> Option.bind (fun term ->
        attempt (fun () ->
            let cells = FitState.withTarget (Target.Means(own @ List.except own term.Variables, None)) state
            interaction level "" cells (Means.ifCompared (1.0 - level) cells))
        |> Result.defaultValue None)

let all (level: float) (tested: Tested) (state: FitState) (lines: MeanRow[]) : Figure list =
    match state.Compared with
    | Ok compared when lines.Length > 0 ->
        [ if lines.Length <= mostGroups then
              groups level tested state compared lines
          if compared.Layout.Crossing.IsSome then
              yield! Option.toList (interaction level tested.OnLetters state lines)
          elif ModelWords.areMeans state then
              yield! Option.toList (ofInteractionTerm level state) ]
    | _ -> Option.toList (ofInteractionTerm level state)
