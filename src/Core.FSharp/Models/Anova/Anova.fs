namespace Inference.Core

/// An ANOVA table with the means and coefficients.
[<Sealed>]
type AnovaResult internal (outcome: AnovaOutcome) =
    inherit Reportable(fun () -> AnovaReport.describe outcome)
    let summary = outcome.State.Model.Summary
    member _.Rows: AnovaRow list = List.ofArray outcome.Tests.Rows
    member _.Means: MeanRow list = List.ofArray outcome.Means
    member _.Coefficients: CoefficientRow list = List.ofArray outcome.Coefficients

    /// The means on the response's own scale, where another was analysed.
    member _.BackMeans: BackTransformed list = BackTransformed.ofMeans outcome.State.Scale outcome.Means

    /// Each term's drop in deviance, or its rank statistic. A test by sums of squares has none.
    member _.Statistics: float list =
        outcome.Tests.Statistics |> Option.map (_.Values >> List.ofArray) |> Option.defaultValue []

    member _.Observations: int64 option = summary.Observations
    member _.Dropped: int64 = outcome.State.Dropped
    member _.TotalDf: float option = summary.Total |> Option.map _.Df
    member _.TotalSumOfSquares: float option = summary.Total |> Option.map _.SumOfSquares
    member _.RSquared: float option = summary.RSquared

    /// The Brown-Forsythe test of equal variances, where the observations are in memory.
    member _.EqualVariances: FTest option = FitReport.varianceTest outcome.State

    /// Shapiro and Wilk's p for the residuals of a normal model, where they are in memory and at most 5,000.
    member _.ShapiroWilkP: float option = FitReport.normality outcome.State

[<RequireQualifiedAccess>]
module Anova =
    /// Type II sums of squares, dummy coding, pooled variance and 95% limits.
    let defaults: AnovaOptions =
        { SumsOfSquares = SumsOfSquares.TypeII; Coding = Coding.Dummy None; Welch = false; Level = 0.95 }

    /// Where one factor is compared, the default level to leave out follows the order that the user chose.
    let private settled (coding: Coding) (state: FitState) : Coding =
        match state.Target, state.Compared, coding with
        | (Target.OwnLevels | Target.Means([ _ ], None)), Ok compared, Coding.Dummy None ->
            Coding.Dummy(Some compared.Layout.Levels[0])
        | (Target.OwnLevels | Target.Means([ _ ], None)), Ok compared, Coding.Effect None ->
            Coding.Effect(Some(Array.last compared.Layout.Levels))
        | _ -> coding

    /// The table, means and coefficients of a fit. Of the first options, only the progress and cancellation are read.
    let runWatched (watch: Options) (settings: AnovaOptions) (fit: Fit) : Result<AnovaResult, InferenceError> =
        Work.run { watch with Level = settings.Level } (fun options ->
            Options.validate options
            let state = if settings.Welch then UnequalVariances.fit "welch" fit.State else fit.State
            let tests = state.Model.TermTests(settings.SumsOfSquares, Work.report (Work.part 0.0 0.6 options))
            tests.Obstacle |> Option.iter refuse
            AnovaResult
                { Options = options
                  Coding = settings.Coding
                  State =
                    { state with
                        Warnings = state.Warnings @ FarCovariates.warnings settings.SumsOfSquares state.Model }
                  Tests = tests
                  Coefficients =
                    state.Model.Coefficients(settled settings.Coding state, Work.report (Work.part 0.6 0.95 options))
                  Means = MeanRows.ofFit options.Alpha state })

    /// The table, means and coefficients of a fit.
    let runWith (options: AnovaOptions) (fit: Fit) : Result<AnovaResult, InferenceError> =
        runWatched Options.defaults options fit

    /// The table, means and coefficients of a fit, with the default settings.
    let run (fit: Fit) : Result<AnovaResult, InferenceError> = runWith defaults fit
