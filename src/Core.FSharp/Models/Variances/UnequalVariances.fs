/// One error variance for each level: Welch's for plain groups, and by REML or by weights in any other normal model.
module internal Inference.Core.UnequalVariances

open Inference.Core.Mixed

/// Past this many coefficients, REML costs far more than it adds.
let private mostRemlColumns: float = 200.0

let private ofLinear (name: string) (state: FitState) (model: LeastSquaresModel) (factors: string list) : IModel =
    let response = { ResponseModel.normal.Settings with Transform = state.Transform |> Option.map _.Name }
    let byReml () =
        let fitted = RemlModel.OfLinear(state.Response, response, model).SeparatedBy(name, factors)
        // The fit is made, or refused, here.
        fitted.Fit |> ignore
        fitted :> IModel
    let data = (model :> IHasColumns).Data
    let spreads = (model :> IHasSpreads).Spreads factors
    let suitsReml =
        spreads |> Array.forall (fun own -> own.Variance > 0.0) && not (EqualVariances.areTooFineToIterate spreads)
    if data.Kept.IsSome && suitsReml && float data.Count - model.ResidualDf <= mostRemlColumns then
        attempt byReml |> Result.defaultWith (fun _ -> WeightedModel(model, factors))
    else
        WeightedModel(model, factors)

/// The factors whose combinations may each have a variance: the compared ones, or if none is named, all.
let factorsOf (state: FitState) : string list =
    match state.Target, state.Model with
    | Target.OwnLevels, (:? LeastSquaresModel as model) ->
        let data = (model :> IHasColumns).Data
        let cells = data.Levels |> Array.fold (fun count levels -> count * float levels.Length) 1.0
        if cells <= float Limits.modelColumns && 2.0 * cells <= float data.Count then
            List.ofArray data.Factors
        else
            []
    | target, _ -> target.Factors

/// A refusal names the method that asked for it.
let fit (name: string) (variances: Variances) (given: FitState) : FitState =
    let declined (reason: string) (remedy: string) = refuse (InferenceError.NotApplicable(name, reason, remedy))
    let state, factors = { given with Variances = variances }, factorsOf given
    let ofTerms () =
        match state.Model with
        | :? LeastSquaresModel as model when factors.Length > 1 -> Some(WeightedModel(model, factors) :> IModel)
        | _ -> None
    match state.Model with
    | model when model.Summary.KnownSigma.IsSome -> refuse (Welch.sigmaIsKnown name)
    | model when given.Variances.AreSeparate -> FitState.withModel model state
    | model when state.Compared |> Result.exists _.Groups.IsSome ->
        FitState.withModel (Welch.model name variances.IsGuarded model state.Target ofTerms) state
    | :? RemlModel
    | :? LeastSquaresModel when factors.IsEmpty ->
        orFail state.Compared |> ignore
        declined
            "it gives each compared level its own variance, and these are coefficients."
            "Compare the levels of a factor."
    | :? RemlModel as model -> FitState.withModel (model.SeparatedBy(name, factors)) state
    | :? LeastSquaresModel as model -> FitState.withModel (ofLinear name state model factors) state
    | _ ->
        declined
            "only a normal model of observations or of group summaries can give each level its own variance."
            "Use the model's own variances, with a method such as max-t."

/// The same for a method that is named, and so stays as it was published.
let published (name: string) (given: FitState) : FitState =
    let state = fit name Variances.Published given
    match state.Compared |> Result.toOption |> Option.bind _.Layout.Sizes |> Option.map (Array.filter ((<) 1.0)) with
    | Some sizes when sizes.Length > 1 && 2.5 * (Array.min sizes - 1.0) < GuardedDf.needed sizes.Length ->
        let warning =
            "With only "
            + Wording.large (Array.min sizes)
            + " observations in a group, the published formula of "
            + name
            + " can fall well below its level. The default keeps it, by taking fewer df."
        { state with Doubts = state.Doubts @ [ Doubt.OfSmallDesign warning ] }
    | _ -> state
