namespace Inference.Core

open Inference.Core.Mixed

/// One estimated variance of a mixed model, in the units of the response and of the covariates.
[<Sealed>]
type VarianceRow internal (found: VarianceComponent) =
    /// A grouping factor, or "Residual".
    member _.Group: string = found.Group

    /// An effect or a visit; empty where the group has one error variance.
    member _.Term: string = found.Term

    member _.Variance: float = found.Variance
    member _.Sd: float = found.Sd

    /// Its correlation with each earlier term of its group.
    member _.Correlations: (string * float) list = [ for c in found.Correlations -> c.With, c.Value ]

    override _.ToString() : string =
        (found.Group + " " + found.Term).TrimEnd() + ": variance " + Wording.significant 5 found.Variance

/// What a fit has when its formula has random terms or repeated measures. LinearModel makes such fits.
[<RequireQualifiedAccess>]
module MixedModel =
    let private modelOf (fit: Fit) : RemlModel option =
        match fit.State.Model with
        | :? RemlModel as model -> Some model
        | _ -> None

    /// Satterthwaite's df leave the standard errors too small, and leap when a variance is estimated on its boundary.
    let private bySatterthwaite (model: RemlModel) (state: FitState) : FitState =
        let doubts =
            [ for grouping, units in model.Fit.Groups() |> List.sortBy snd |> List.truncate 1 do
                  if units < 12 then
                      Doubt.OfSmallDesign(
                          "Satterthwaite's df rest on only "
                          + Wording.count units
                          + " levels of "
                          + Wording.quote grouping
                          + ", and can then fall well below their level. Keep to Kenward and Roger's, or calibrate by simulation "
                          + Remedy.Calibrate.Hint
                          + "."
                      ) ]
        FitState.withModel
            (model.With DfMethod.Satterthwaite)
            { state with Doubts = List.distinct (state.Doubts @ doubts) }

    /// The same fit with Satterthwaite's df and the plain covariance, in place of Kenward and Roger's.
    let withSatterthwaite (fit: Fit) : Result<Fit, InferenceError> =
        match modelOf fit with
        | Some model -> attempt (fun () -> Fit(bySatterthwaite model fit.State))
        | None ->
            Error(
                InferenceError.InvalidRequest
                    "The method for the df belongs to a model with random terms or repeated measures."
            )

    /// Whether the fit is of a mixed model.
    let isMixed (fit: Fit) : bool = (modelOf fit).IsSome

    /// Those of the random terms, and then those of the errors. Another kind of fit has none.
    let varianceComponents (fit: Fit) : VarianceRow list =
        [ for model in Option.toList (modelOf fit) do
              yield! model.Fit.VarianceComponents() |> List.map VarianceRow ]

    /// −2 log restricted likelihood, under dummy coding.
    let remlCriterion (fit: Fit) : float option = modelOf fit |> Option.map _.Fit.RemlCriterion()
