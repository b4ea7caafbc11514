/// A response of 0 and 1 is a proportion, unless the request calls it normal.
module internal Inference.Core.BinaryResponse

open Inference.Core.Generalised

let mayBe (formula: Formula) : bool =
    let settings = formula.Parts.Settings
    settings.Law.IsNormal && not settings.IsNamed && settings.Transform.IsNone && formula.Groupings.IsEmpty

let private choice: AnalysisChoice =
    { What = "distribution"
      Chosen = "a binomial model"
      Why = "the response is only ever 0 or 1"
      Option = Remedy.NormalResponse.Call }

let asBinomial (formula: Formula) : Formula =
    Formula
        { formula.Parts with
            Settings = { formula.Parts.Settings with Law = ResponseLaw.Binomial; OnResponseScale = true } }

/// None where a logistic model has too few rows for its blocks, or leaves the compared proportions undefined. The linear
/// model then compares them.
let tryFit
    (options: Options)
    (plain: Formula)
    (data: Tabulated)
    (terms: Term list)
    (patterns: Patterns)
    : (IModel * AnalysisChoice list) option =
    let fit () =
        let model = CountModel.Of(options, asBinomial plain, data, terms, patterns)
        if model.HasOnlyCells || (model.Rank * 10L <= data.Count && not model.HasLostBlocks) then
            Some(model :> IModel, [ choice ])
        else
            None
    if Array.sum patterns.Events > 0.0 && Array.sum patterns.Events < float data.Count then
        match attempt fit with
        | Error InferenceError.Cancelled -> refuse InferenceError.Cancelled
        | result -> Result.defaultValue None result
    else
        None

/// Only 0 and 1 give a whole number of events whose sum of squares is that of a proportion.
let private eventsOf (group: GroupSummary) : int64 option =
    let size = float group.Count
    let events = round (size * group.Mean)
    let isNear (a: float) (b: float) = abs (a - b) <= 1e-9 * max 1.0 b
    if
        events >= 0.0
        && events <= size
        && isNear (size * group.Mean) events
        && isNear group.SumOfSquares (events * (1.0 - events / size))
    then
        Some(int64 events)
    else
        None

/// The same for a one-way layout of observations.
let ofGroups (state: FitState) : FitState =
    let compared = orFail state.Compared
    let groups, levels = compared.Groups.Value.Summaries, compared.Layout.Levels
    let fit (formula: Formula) =
        let rows =
            [ for level, group in Array.zip levels groups do
                  for value, times in [ 1.0, (eventsOf group).Value; 0.0, group.Count - (eventsOf group).Value ] do
                      if times > 0L then
                          { Row = { Levels = [| level |]; Covariates = [||]; Origin = 0.0; Offset = value }
                            Times = times } ]
        let plan = ModelTerms.plan formula [| compared.Factor |]
        let data, patterns = Patterns.read formula.Parts.Settings plan rows
        tryFit Options.defaults formula data plan.Terms patterns
    if levels.Length <= Limits.modelColumns && Array.forall (eventsOf >> Option.isSome) groups then
        match Formula.ofTerms state.Response [ [ compared.Factor ] ] |> Result.toOption |> Option.bind fit with
        | Some(model, choices) ->
            { FitState.create state.Response model (Target.Means([ compared.Factor ], None)) with
                Orders = state.Orders
                Choices = choices }
        | None -> state
    else
        state
