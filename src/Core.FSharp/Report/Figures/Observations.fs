/// A fit's observations, as its figures and its table of residuals show them.
module internal Inference.Core.Observations

open Inference.Core.Describe

/// Each level's observations, on the response's own scale.
[<NoComparison; NoEquality>]
type Points =
    {
        Values: float[][]
        /// A column that pairs observations across the levels, and each observation's level of it.
        Pairing: (string * int[][]) option
        /// A unit of the model, and a number for each observation that tells its unit from the others of its level.
        Symbols: (string * int[][]) option
    }

let private untransformed (state: FitState) : float -> float =
    match state.Transform with
    | Some { Link = { Back = Some(_, inverse) } } -> inverse
    | _ -> id

/// Counts are per trial or per unit of exposure. Outcomes of single trials are only 0 and 1, which show nothing, and grades
/// and times are not on the scale of the estimates.
let responses (state: FitState) (source: ModelSource) : float[] =
    match source.Settings with
    | Some settings when settings.Size.IsSome -> Array.map2 (/) source.Response (source.Covariate settings.Size.Value)
    | Some settings when settings.Law.IsBinomial || settings.IsProportional -> [||]
    | _ -> Array.map (untransformed state) source.Response

/// The name of each row's cell of some factors.
let cells (source: ModelSource) (factors: string list) : string[] =
    let columns = List.map source.Factor factors
    source.Response
    |> Array.mapi (fun row _ -> columns |> List.map (fun column -> column[row]) |> String.concat ":")

/// A column pairs the observations if none of its levels is twice in a cell, and some level is in several cells.
let private pairing (source: ModelSource) (factors: string list) (rows: int[][]) : (string * int[][]) option =
    let candidates =
        source.Groupings @ [ for name in source.Data.Factors -> name, lazy source.Factor name ]
        |> List.filter (fun (name, _) -> not (List.contains name factors))
    candidates
    |> List.tryPick (fun (name, levels) ->
        let places = LinearFunction.places (Array.distinct levels.Value)
        let units = rows |> Array.map (Array.map (fun row -> places[levels.Value[row]]))
        let isOnce (cell: int[]) = (Array.distinct cell).Length = cell.Length
        if Array.forall isOnce units && places.Count < levels.Value.Length then Some(name, units) else None)

/// Past this many, symbols cannot be told apart.
let private mostSymbols: int = 11

/// The finest unit that has several observations, and few enough of its kind. Units that lie within one level are numbered afresh in each.
let private symbols (source: ModelSource) (rows: int[][]) : (string * int[][]) option =
    let numbered (name: string, levels: Lazy<string[]>) =
        let ofCells, all = rows |> Array.map (Array.map (Array.get levels.Value)), Array.distinct levels.Value
        let isNested = ofCells |> Array.sumBy (Array.distinct >> Array.length) = all.Length
        let number (cell: string[]) =
            let places = LinearFunction.places (if isNested then Array.distinct cell else all)
            cell |> Array.map (fun unit -> places[unit])
        let numbers = Array.map number ofCells
        if all.Length < levels.Value.Length && numbers |> Array.forall (Array.forall ((>) mostSymbols)) then
            Some(all.Length, (name, numbers))
        else
            None
    source.Groupings |> List.choose numbered |> List.sortByDescending fst |> List.tryHead |> Option.map snd

let private ofRows (state: FitState) (source: ModelSource) (factors: string list) (levels: string[]) : Points option =
    let values = responses state source
    let byCell = Array.init values.Length id |> Array.groupBy (Array.get (cells source factors)) |> Map
    let rows = levels |> Array.map (fun level -> defaultArg (byCell.TryFind level) [||])
    if Array.forall Array.isEmpty rows then
        None
    else
        Some
            { Values = rows |> Array.map (Array.map (Array.get values))
              Pairing = pairing source factors rows
              Symbols = symbols source rows }

/// None where the rows are not in memory, or the levels are not cells of the data.
let points (state: FitState) (compared: Compared) : Points option =
    let factors = state.Target.Factors
    match state.Model.Source, compared.Groups with
    | _ when state.Holding.Slope.IsSome || not state.Holding.At.IsEmpty -> None
    | _, Some { Summaries = groups; Values = Some values } ->
        let own (group: GroupSummary) = Array.map ((+) group.Origin >> untransformed state)
        Some { Values = Array.map2 own groups values; Pairing = None; Symbols = None }
    | Some source, _ when not factors.IsEmpty && Set.isSubset (set factors) (set source.Data.Factors) ->
        ofRows state source factors compared.Layout.Levels
    | _ -> None

/// What kind of residuals a fit has.
let residualName (state: FitState) : string =
    if state.Model.Counts.IsSome then "Pearson residual"
    elif state.Model.IsWeighted then "weighted residual"
    else "residual"

/// The columns that say which observation each residual is of, and the observations as they were analysed.
let private identities (state: FitState) (residuals: (float * float)[]) : (string * Cell[]) list * float[] =
    match state.Model.Source, Model.estimate Target.OwnLevels state.Model with
    | Some source, _ ->
        [ for name in source.Data.Factors -> name, Array.map Cell.Text (source.Factor name)
          for name, levels in source.Groupings -> name, Array.map Cell.Text levels.Value
          for name in source.Data.Covariates -> name, Array.map general (source.Covariate name) ]
        |> List.distinctBy fst,
        source.Response
    | None, Ok({ Groups = Some { Summaries = groups; Values = Some values } } as own) ->
        [ own.Factor,
          Array.concat (Array.map2 (fun level -> Array.map (fun _ -> Cell.Text level)) own.Layout.Levels values) ],
        Array.concat (Array.map2 (fun (group: GroupSummary) -> Array.map ((+) group.Origin)) groups values)
    | _ -> [], residuals |> Array.map (fun (fitted, residual) -> fitted + residual)

let residualTable (state: FitState) (residuals: (float * float)[]) : Table =
    let columns, observed = identities state residuals
    let value = supportedBy [ sqrt (residuals |> Array.averageBy (fun (_, residual) -> residual * residual)) ]
    let scale = state.Transform |> Option.map (fun t -> ", on the " + t.Name + " scale") |> Option.defaultValue ""
    table
        "residuals"
        ("Fitted values and residuals" + scale)
        (Array.init residuals.Length id)
        [ for name, cells in columns do
              name, name, Array.get cells
          "observed", "observed", (fun row -> value observed[row])
          "fitted", "fitted", (fun row -> value (fst residuals[row]))
          "residual", residualName state, (fun row -> value (snd residuals[row])) ]
