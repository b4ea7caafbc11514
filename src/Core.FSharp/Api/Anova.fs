namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of an analysis of variance. Start from Anova.defaults.
[<NoComparison; NoEquality>]
type AnovaOptions =
    {
        SumsOfSquares: SumsOfSquares
        Coding: Coding
        /// Welch's test, which does not assume equal variances.
        Welch: bool
        /// The level of each mean's own limits.
        Level: float
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// An ANOVA table with the means and coefficients.
[<Sealed>]
type AnovaResult internal (outcome: AnovaOutcome) =
    inherit Reportable(fun host -> AnovaReport.describe host outcome)
    let total = outcome.State.Model.Linear |> Option.map _.Squares.Total

    /// The fit as the table took it, with its variances settled.
    member _.Fit: Fit = Fit outcome.State

    member _.Rows: AnovaRow list = List.ofArray outcome.Tests.Rows
    member _.Means: MeanRow list = List.ofArray outcome.Means
    member _.Coefficients: CoefficientRow list = List.ofArray outcome.Coefficients

    /// The error SD over the mean, if that is positive. On a log scale it is that of the lognormal law.
    member _.CoefficientOfVariation: float option = Means.coefficientOfVariation outcome.State

    member _.TotalDf: float option = total |> Option.map _.Df
    member _.TotalSumOfSquares: float option = total |> Option.map _.SumOfSquares

    /// The Brown-Forsythe test of equal variances, where the observations are in memory.
    member _.EqualVariances: FTest option = AnovaTable.equalVariances outcome.State

    /// Shapiro and Wilk's p for the residuals of a normal model, where they are in memory and at most 5,000.
    member _.ShapiroWilkP: float option = AnovaTable.normality outcome.State

    member internal _.Outcome: AnovaOutcome = outcome

[<RequireQualifiedAccess>]
module Anova =
    /// Type II sums of squares, dummy coding, the variances that the data call for, and 95% limits.
    let defaults: AnovaOptions =
        { SumsOfSquares = SumsOfSquares.TypeII
          Coding = Coding.Dummy None
          Welch = false
          Level = 0.95
          Cancellation = CancellationToken.None
          Progress = None }

    /// The table, means and coefficients of a fit.
    let runWith (settings: AnovaOptions) (fit: Fit) : Result<AnovaResult, InferenceError> =
        Work.run
            { Options.watched settings.Cancellation settings.Progress with Level = settings.Level }
            (AnovaTable.run settings.SumsOfSquares settings.Coding settings.Welch fit.State >> AnovaResult)

    /// The same with the default settings.
    let run (fit: Fit) : Result<AnovaResult, InferenceError> = runWith defaults fit
