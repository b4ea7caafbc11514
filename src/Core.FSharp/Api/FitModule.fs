namespace Inference.Core

open MathNet.Numerics.LinearAlgebra
open Inference.Numerics

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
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
            Fit(
                FitState.create "estimates" (GivenEstimates.model design given 1.0) Target.OwnLevels
                |> FitState.orderedBy OrderSource.Listed
            ))

    /// The same from a MathNet vector and matrix.
    let ofVector
        (names: seq<string>)
        (values: Vector<float>)
        (covariance: Matrix<float>)
        (df: float)
        : Result<Fit, InferenceError> =
        ofEstimates names values (covariance.ToRowArrays()) df

    /// Takes the error standard deviation as known, which gives infinite df.
    let withSigma (sigma: float) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            requirePositive "known sigma" sigma
            requirePositive "square of the known sigma" (sigma * sigma)
            match fit.State.Model.Revise Options.defaults (Revision.KnownSigma sigma) with
            | _ when fit.State.Variances.AreSeparate -> refuse (Welch.sigmaIsKnown "welch")
            | Some known -> Fit(FitState.withModel known fit.State)
            | None when fit.Formula.IsSome -> refuse (InferenceError.Request "This model has no sigma to fix.")
            | None ->
                refuse (
                    InferenceError.Request
                        "Estimates carry their own covariance, so sigma does not apply. Give infinite df if it is known."
                ))

    /// Of the options, only the progress and cancellation are read.
    let internal separating (watch: Options) (fit: Fit) : Result<Fit, InferenceError> =
        Work.run watch (fun options -> Fit(UnequalVariances.fit options "welch" Variances.Guarded fit.State))

    /// Gives each compared level its own error variance: Welch's for plain groups, and by REML in other normal models.
    let withUnequalVariances (fit: Fit) : Result<Fit, InferenceError> = separating Options.defaults fit

    /// Gives all the levels one error variance, whatever the data say. With neither this nor `withUnequalVariances`,
    /// they decide.
    let withPooledVariance (fit: Fit) : Result<Fit, InferenceError> =
        if fit.State.Variances.AreSeparate then
            Error(InferenceError.Request "The levels cannot have both one variance and their own.")
        else
            Ok(Fit(Pooling.pooled fit.State))



    /// Adds what a reader chose, and its advice on the rest of its table.
    let internal fromTable (choices: seq<Chosen>) (advice: seq<Message>) (fit: Fit) : Fit =
        Fit
            { fit.State with
                Choices = List.ofSeq choices @ fit.State.Choices
                Doubts = fit.State.Doubts @ [ for own in advice -> Doubt.LeftOut own ] }

    /// Records where the data came from: the rows left out, and remarks that every report repeats.
    let internal withProvenance (dropped: int64) (notes: seq<Message>) (warnings: seq<Message>) (fit: Fit) : Fit =
        let state = fit.State
        Fit
            { state with
                Dropped = state.Dropped + dropped
                Notes = state.Notes @ [ for note in notes -> Remark.Told note ]
                Warnings = state.Warnings @ [ for warning in warnings -> Remark.Told warning ] }

    /// Says which row of a table each residual comes from.
    let internal withLines (lines: int[]) (fit: Fit) : Fit = Fit { fit.State with Lines = Some lines }

    /// Of the options, only the progress and cancellation are read.
    let internal ordering (watch: Options) (levels: seq<string>) (fit: Fit) : Result<Fit, InferenceError> =
        Work.run watch (fun options -> Fit(FitState.withOrder options (Seq.toArray levels) fit.State))

    /// Puts the compared levels in another order. Within strata, name the levels of the compared factor.
    let withLevels (levels: seq<string>) (fit: Fit) : Result<Fit, InferenceError> = ordering Options.defaults levels fit

    /// The design of the compared levels, for planning or for critical values. A mixed model has none.
    let design (fit: Fit) : Result<Design, InferenceError> =
        match fit.State.Estimates with
        | Ok estimates when estimates.Degrees.IsPerContrast ->
            Error(
                InferenceError.Request
                    "Each contrast of this fit has its own error and df, so it has no one design to plan on."
            )
        | estimates -> estimates |> Result.map _.Design

    /// The estimates of the compared levels, in the order of the design's. Every level must be estimable.
    let estimates (fit: Fit) : Result<Vector<float>, InferenceError> =
        attempt (fun () ->
            let found = orFail fit.State.Estimates
            Design.requireEstimable found.Design
            CreateVector.Dense(Array.init found.Design.Count (Sparse.unit >> found.Of)))

    /// The estimated covariance of those estimates.
    let covariance (fit: Fit) : Result<Matrix<float>, InferenceError> =
        fit.State.Estimates
        |> Result.bind (fun found ->
            Design.covariance (found.Design.WithCovariance found.Covariance) |> Result.map _.Multiply(found.Variance))

    /// The df of that covariance; infinite when σ is known. It is an error where each contrast has its own.
    let df (fit: Fit) : Result<float, InferenceError> =
        fit.State.Estimates
        |> Result.bind (fun found ->
            match found.Degrees with
            | Common df -> Ok df
            | PerContrast _ ->
                Error(InferenceError.Request "In this fit each contrast has its own df. Ask for the df of a contrast."))

    /// One row for each observation, in the order of the residuals, and one column for each coefficient of the ANOVA
    /// under this coding. A one-way layout's rows come group by group.
    let designMatrix (coding: Coding) (fit: Fit) : Result<NamedMatrix, InferenceError> =
        attempt (fun () -> ModelColumns.design coding fit.State.Model)

    /// One row for each level of a factor, and one column for each coefficient of its main effect.
    let codingMatrix (coding: Coding) (factor: string) (fit: Fit) : Result<NamedMatrix, InferenceError> =
        attempt (fun () -> ModelColumns.coding coding factor fit.State.Model)

    /// Each observation's fitted value and residual. They need the raw data in memory.
    let residuals (fit: Fit) : Result<(float * float) list, InferenceError> =
        match fit.State.Model.Residuals.Value with
        | Some points -> Ok(List.ofArray points)
        | None ->
            Error(
                InferenceError.Data
                    "Residuals need the observations, which summaries, estimates and very large inputs do not keep."
            )
