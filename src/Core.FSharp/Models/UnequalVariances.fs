/// One error variance for each compared level: Welch's for plain groups, and by REML in any other normal model.
module internal Inference.Core.UnequalVariances

open Inference.Core.Mixed

/// A refusal names the method that asked for it.
let fit (name: string) (state: FitState) : FitState =
    let declined (reason: string) (remedy: string) = refuse (InferenceError.NotApplicable(name, reason, remedy))
    let compared, factors = orFail state.Compared, state.Target.Factors
    match state.Model with
    | _ when compared.Groups.IsSome || state.Model.Summary.KnownSigma.IsSome -> Welch.fit name state
    | :? RemlModel
    | :? LeastSquaresModel when factors.IsEmpty ->
        declined
            "it gives each compared level its own variance, and these are coefficients."
            "Compare the levels of a factor."
    | :? RemlModel as model -> FitState.withModel (model.SeparatedBy(name, factors)) state
    | :? LeastSquaresModel as model ->
        let response = { ResponseModel.normal.Settings with Transform = state.Transform |> Option.map _.Name }
        FitState.withModel (RemlModel.OfLinear(state.Response, response, model).SeparatedBy(name, factors)) state
    | _ ->
        declined
            "only a normal model of observations or of group summaries can give each level its own variance."
            "Use the model's own variances, with a method such as max-t."

/// A doubt if the spreads differ in a way that matters to one of some combinations of the compared levels.
let doubtsOf (state: FitState) (estimates: Estimates) (rows: Row[]) : Doubt list =
    let spreads = state.Compared |> Result.toOption |> Option.bind (ResidualChecks.spreads state.Model state.Target)
    match spreads with
    | Some(levels, groups) when
        estimates.Footing.Errors.IsOneVariance && estimates.Design.Df < infinity && rows.Length > 0
        ->
        let factor = Row.toContrast estimates.Design.Names >> _.Weights >> EqualVariances.understatement levels groups
        let worst = Array.maxBy factor rows
        [ if factor worst >= EqualVariances.mattering && EqualVariances.clearlyDiffer 0.05 groups then
              EqualVariances.doubt (Wording.quote worst.Label) (factor worst) ]
    | _ -> []
