/// One error variance for each level: Welch's for plain groups, and by REML or by weights in any other normal model.
module internal Inference.Core.UnequalVariances

open Inference.Core.Mixed

/// Past this many coefficients, REML costs far more than it adds.
let private mostRemlColumns: float = 200.0

let private ofLinear (options: Options) (state: FitState) (factors: string list) : Model =
    let source, details = state.Model.Source.Value, state.Model.Linear.Value
    let spreads = details.Spreads.Value factors
    let suitsReml =
        spreads |> Array.forall (fun own -> own.Variance > 0.0) && not (EqualVariances.areTooFineToIterate spreads)
    if
        source.Data.Kept.IsSome
        && suitsReml
        && float source.Data.Count - details.Squares.Residual.Df <= mostRemlColumns
    then
        let response = { ResponseModel.normal.Settings with Transform = state.Transform |> Option.map _.Name }
        match attempt (fun () -> RemlModel.ofLinear options state.Response response source factors) with
        | Ok model -> model
        | Error InferenceError.Cancelled -> refuse InferenceError.Cancelled
        | Error _ -> WeightedModel.create factors state.Model
    else
        WeightedModel.create factors state.Model

let private isLeastSquares (model: Model) : bool = model.Linear |> Option.exists _.Spreads.IsSome

/// The factors whose combinations may each have a variance: the compared ones, or if none is named, all.
let factorsOf (state: FitState) : string list =
    if state.Target.IsOwnLevels && isLeastSquares state.Model then
        let data = state.Model.Source.Value.Data
        let cells = data.Levels |> Array.fold (fun count levels -> count * float levels.Length) 1.0
        if cells <= float Limits.modelColumns && 2.0 * cells <= float data.Count then
            List.ofArray data.Factors
        else
            []
    else
        state.Target.Factors

/// A refusal names the method that asked for it.
let fit (watch: Options) (name: string) (variances: Variances) (given: FitState) : FitState =
    let declined (reason: string) (remedy: string) = refuse (InferenceError.Declined(name, reason, remedy))
    let options, model, factors = Work.unmetered watch, given.Model, factorsOf given
    let separate =
        if model.KnownSigma.IsSome then
            refuse (Welch.sigmaIsKnown name)
        elif given.Variances.AreSeparate then
            model
        elif given.Compared |> Result.exists _.Groups.IsSome then
            let weighted = if factors.Length > 1 then Some(lazy WeightedModel.create factors model) else None
            Welch.model name variances.IsGuarded given.Target weighted model
        elif model.Counts.IsSome || not (model.Details.IsMixed || isLeastSquares model) then
            declined
                "only a normal model of observations or of group summaries can give each level its own variance."
                "Use the model's own variances, with a method such as max-t."
        elif factors.IsEmpty then
            orFail given.Compared |> ignore
            declined
                "it gives each compared level its own variance, and these are coefficients."
                "Compare the levels of a factor."
        else
            model.Revise options (Revision.VarianceBy(name, factors))
            |> Option.defaultWith (fun () -> ofLinear options given factors)
    FitState.withModel separate { given with Variances = variances }

/// The same for a method that is named, and so stays as it was published.
let published (options: Options) (name: string) (given: FitState) : FitState =
    let state = fit options name Variances.Published given
    match state.Compared |> Result.toOption |> Option.bind _.Layout.Sizes |> Option.map (Array.filter ((<) 1.0)) with
    | Some sizes when sizes.Length > 1 && 2.5 * (Array.min sizes - 1.0) < GuardedDf.needed sizes.Length ->
        { state with Doubts = state.Doubts @ [ Doubt.SmallGroup(name, Array.min sizes) ] }
    | _ -> state
