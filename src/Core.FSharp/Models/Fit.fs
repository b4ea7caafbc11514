namespace Inference.Core

/// A fitted model, or estimates with their covariance, ready for any procedure. It prints as its ANOVA table.
[<Sealed>]
type Fit internal (state: FitState) =
    inherit Reportable(fun () -> FitReport.overview state)
    member _.Response: string = state.Response
    member internal _.State: FitState = state

[<RequireQualifiedAccess>]
module Fit =
    /// Any estimates with their estimated covariance and its df: Scheffé's own setting. The covariance may be singular,
    /// as when the estimates obey a linear restriction.
    let ofEstimates
        (names: seq<string>)
        (values: seq<float>)
        (covariance: float[][])
        (df: float)
        : Result<Fit, InferenceError> =
        attempt (fun () ->
            let design, given = Design.ofCovariance names covariance df |> orFail, Seq.toArray values
            requireLength "The estimates, one for each name" design.Count given.Length
            for name, value in Array.zip design.Names given do
                requireFinite ("The estimate of " + Wording.quote name) value
            // A weight may be 1e100, and F sums the squares of estimates over standard errors.
            let errors = covariance |> Array.mapi (fun i row -> sqrt row[i]) |> Array.filter (fun se -> se > 0.0)
            let largest = given |> Array.map abs |> Array.max
            if largest > 1e200 || errors |> Array.exists (fun se -> largest > 1e145 * se) then
                refuse (
                    InferenceError.OutOfRange(
                        "size of an estimate",
                        largest,
                        "at most 1e200, and at most 1e145 times the smallest standard error"
                    )
                )
            Fit(FitState.create "estimates" (GivenEstimates(design, given)) Target.OwnLevels))

    /// Takes the error standard deviation as known, which gives infinite df.
    let withSigma (sigma: float) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            requirePositive "known sigma" sigma
            requirePositive "square of the known sigma" (sigma * sigma)
            Fit(FitState.withModel (orFail (fit.State.Model.WithSigma sigma)) fit.State))

    /// Records where the data came from: the rows left out, and remarks that every report repeats.
    let withProvenance (dropped: int64) (notes: seq<string>) (warnings: seq<string>) (fit: Fit) : Fit =
        let state = fit.State
        Fit
            { state with
                Dropped = state.Dropped + dropped
                Notes = state.Notes @ List.ofSeq notes
                Warnings = state.Warnings @ List.ofSeq warnings }

    /// Puts the compared levels in another order. Within strata, name the levels of the compared factor.
    let withLevels (levels: seq<string>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () -> Fit(FitState.withOrder (Seq.toArray levels) fit.State))

    /// The design of the compared levels, for planning or for critical values. A mixed model has none.
    let design (fit: Fit) : Result<Design, InferenceError> =
        match fit.State.Estimates with
        | Ok estimates when estimates.Degrees.IsPerContrast ->
            Error(
                InferenceError.InvalidRequest
                    "Each contrast of this fit has its own error and df, so it has no one design to plan on."
            )
        | estimates -> estimates |> Result.map _.Design

    /// Each observation's fitted value and residual. They need the raw data in memory.
    let residuals (fit: Fit) : Result<(float * float) list, InferenceError> =
        match fit.State.Model.Summary.Residuals.Value with
        | Some points -> Ok(List.ofArray points)
        | None ->
            Error(
                InferenceError.InvalidData
                    "Residuals need the observations, which summaries, estimates and very large inputs do not keep."
            )
