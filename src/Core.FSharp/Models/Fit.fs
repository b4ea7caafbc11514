namespace Inference.Core

/// A fitted model, or estimates with their covariance, ready for any procedure. It prints as its ANOVA table.
[<Sealed>]
type Fit internal (state: FitState) =
    inherit
        Reportable(fun () ->
            FitReport.overview (attempt (fun () -> VarianceChoice.settle state) |> Result.defaultValue state))
    member _.Response: string = state.Response
    member internal _.State: FitState = state
