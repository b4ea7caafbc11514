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

    /// The terms that are tested by sums of squares, each with its share of the variation.
    member _.EffectSizes: TermEffect list =
        outcome.Tests.Terms |> Seq.choose (EffectSizes.ofTerm outcome.Tests) |> List.ofSeq

    /// The SD of each level's own observations, in the order of the means. Counts and ranks have none.
    member _.StandardDeviations: float option list = List.ofArray (EffectSizes.deviations outcome.State)

    /// The error SD over the mean, if that is positive. On a log scale it is that of the lognormal law.
    member _.CoefficientOfVariation: float option = EffectSizes.coefficientOfVariation outcome.State

    /// Each row's p adjusted over several responses, after Across.anova.
    member _.PAcross: float option list = outcome.Across |> Option.map (snd >> List.ofArray) |> Option.defaultValue []

    member internal _.Outcome: AnovaOutcome = outcome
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
    /// Type II sums of squares, dummy coding, the variances that the data call for, and 95% limits.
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
            // The table tests every slope.
            let asked = Chooser.aboutSlopes (Marginal.covariates fit.State) fit.State
            let state =
                if settings.Welch then UnequalVariances.published "welch" asked else VarianceChoice.settle asked
            let tests = state.Model.TermTests(settings.SumsOfSquares, Work.report (Work.part 0.0 0.6 options))
            match tests.Obstacle with
            | Some _ when asked.Variances.IsOpen && not settings.Welch ->
                refuse (
                    InferenceError.AmbiguousData(
                        "The groups differ in spread, but Welch's test is undefined, since a group has one observation or several do not vary. Compare the pairs, or take one variance all the same "
                        + Remedy.OneVariance.Hint
                        + "."
                    )
                )
            | obstacle -> Option.iter refuse obstacle
            AnovaResult
                { Options = options
                  Coding = settings.Coding
                  State = state
                  Tests = tests
                  Across = None
                  Coefficients =
                    state.Model.Coefficients(settled settings.Coding state, Work.report (Work.part 0.6 0.95 options))
                  Means = MeanRows.ofFit options.Alpha state })

    /// The table, means and coefficients of a fit.
    let runWith (options: AnovaOptions) (fit: Fit) : Result<AnovaResult, InferenceError> =
        runWatched Options.defaults options fit

    /// The table, means and coefficients of a fit, with the default settings.
    let run (fit: Fit) : Result<AnovaResult, InferenceError> = runWith defaults fit
