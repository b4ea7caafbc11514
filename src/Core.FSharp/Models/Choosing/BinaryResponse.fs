/// A response of 0 and 1 is a proportion, unless the request calls it normal.
module internal Inference.Core.BinaryResponse

open Inference.Core.Generalised

let mayBe (formula: Formula) : bool =
    let settings = formula.Parts.Settings
    settings.Law.IsNormal
    && not settings.IsNamed
    && settings.Transform.IsNone
    && formula.Parts.Intent.Weights.IsNone
    && formula.Repeated.IsNone
    && formula.Parts.Intent.Covariance.IsNone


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
    : Model option =
    let fit () =
        let binomial = asBinomial plain
        let fitted = CountModel.fit options binomial.Parts.Settings data terms patterns
        let compared =
            List.init data.Factors.Length id
            |> List.filter (fun f ->
                data.Factors.Length = 1 || List.contains data.Factors[f] plain.Parts.Intent.Compared)
        let hasOnlyCells = patterns.Products.Length = 0 && compared.Length = data.Factors.Length
        if
            hasOnlyCells || (int64 fitted.Rank * 10L <= data.Count && not (Separation.cutsLevels data compared fitted))
        then
            Some { CountModel.ofFit binomial data terms fitted with Choices = [ Chosen.Binomial ] }
        else
            None
    if Array.sum patterns.Events > 0.0 && Array.sum patterns.Events < float data.Count then
        match attempt fit with
        | Error InferenceError.Cancelled -> refuse InferenceError.Cancelled
        | result -> Result.defaultValue None result
    else
        None

/// The same with random terms.
let tryMixed (options: Options) (plain: Formula) (rows: Mixed.MixedRows) : Model option =
    let isBinary (value: float) = value = 0.0 || value = 1.0
    if rows.Data.Origin.Value = 0.0 && Array.forall isBinary rows.Response then
        match attempt (fun () -> GeneralisedMixed.CountMixedModel.create options (asBinomial plain) rows) with
        | Ok model ->
            let source = model.Source.Value
            let hasMeans (factor: string) =
                Model.estimate (Target.Means([ factor ], None)) model
                |> Result.bind _.Estimates.Value
                |> Result.exists _.Design.IsComplete
            let compared =
                if source.Data.Factors.Length = 1 then
                    List.ofArray source.Data.Factors
                else
                    plain.Parts.Intent.Compared
            if model.Counts.Value.Infinite.IsNone || List.forall hasMeans compared then
                Some { model with Choices = Chosen.Binomial :: model.Choices }
            else
                None
        | Error InferenceError.Cancelled -> refuse InferenceError.Cancelled
        | Error _ -> None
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
        // The rows keep their order where it is known, so that they can be paired with those of another response.
        let values =
            compared.Groups.Value.Values
            |> Option.filter (fun _ -> groups |> Array.sumBy _.Count <= int64 Limits.keptRows)
        let outcomes (i: int) =
            let events = (eventsOf groups[i]).Value
            match values with
            | Some all -> [ for value in all[i] -> abs (round (groups[i].Origin + value)), 1L ]
            | None -> [ 1.0, events; 0.0, groups[i].Count - events ]
        let rows =
            [ for i in 0 .. levels.Length - 1 do
                  for value, times in outcomes i do
                      if times > 0L then
                          { Row = { Levels = [| levels[i] |]; Covariates = [||]; Origin = 0.0; Offset = value }
                            Times = times
                            Weight = 1.0 } ]
        let plan = ModelTerms.plan formula [| compared.Factor |]
        let data, patterns = Patterns.read formula.Parts.Settings plan rows
        tryFit
            Options.defaults
            formula
            { data with Kept = data.Kept |> Option.filter (fun _ -> values.IsSome) }
            plan.Terms
            patterns
    if levels.Length <= Limits.modelColumns && Array.forall (eventsOf >> Option.isSome) groups then
        match Formula.ofTerms state.Response [ [ compared.Factor ] ] |> Result.toOption |> Option.bind fit with
        | Some model ->
            { FitState.create state.Response model (Target.Means([ compared.Factor ], None)) with
                Orders = state.Orders
                Choices = model.Choices }
        | None -> state
    else
        state
