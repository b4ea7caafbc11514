namespace Inference.Core

open Inference

/// What a fit has when its formula has random terms or repeated measures. LinearModel makes such fits.
[<RequireQualifiedAccess>]
module MixedModel =
    /// With fewer units than this, Satterthwaite's df leave the standard errors too small.
    let private fewUnits: int = 12

    /// The same fit with Satterthwaite's df and the plain covariance, in place of Kenward and Roger's.
    let withSatterthwaite (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            let state = fit.State
            match state.Model.Mixed, state.Model.Revise Options.defaults Revision.Satterthwaite with
            | Some details, Some revised ->
                let doubts =
                    details.Units
                    |> List.sortBy snd
                    |> List.truncate 1
                    |> List.filter (fun (_, units) -> units < fewUnits)
                    |> List.map Doubt.FewUnits
                Fit(FitState.withModel revised { state with Doubts = List.distinct (state.Doubts @ doubts) })
            | _ ->
                refuse (
                    InferenceError.Request
                        "The method for the df belongs to a model with random terms or repeated measures."
                ))

    /// Whether the fit is of a mixed model.
    let isMixed (fit: Fit) : bool = fit.State.Model.Mixed.IsSome

    /// Those of the random terms, and then those of the errors. Another kind of fit has none.
    let varianceComponents (fit: Fit) : VarianceRow list =
        fit.State.Model.Mixed |> Option.map _.Components.Value |> Option.defaultValue []

    /// −2 log restricted likelihood, under dummy coding. A model of proportions or counts has none.
    let remlCriterion (fit: Fit) : float option =
        fit.State.Model.Mixed |> Option.filter _.Counts.IsNone |> Option.map _.RemlCriterion.Value
