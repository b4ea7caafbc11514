namespace Inference.Core

open Inference.Core.Describe
open Inference.Distributions

/// One coefficient of a model. The numbers are None if it is not estimable.
type CoefficientRow =
    { Term: string
      Estimate: float option
      StandardError: float option
      T: float option
      P: float option }

/// Settings of an analysis of variance. Start from Anova.defaults: later releases may add fields.
type AnovaOptions =
    {
        SumsOfSquares: SumsOfSquares
        Coding: Coding
        /// Welch's test, which does not assume equal variances.
        Welch: bool
        /// The level of each mean's own limits.
        Level: float
    }

/// An ANOVA table with the means and coefficients.
[<Sealed>]
type AnovaResult
    internal
    (rows: AnovaRow[], means: MeanRow[], coefficients: CoefficientRow[], state: FitState, describe: unit -> Report) =
    inherit Reportable(describe)
    member _.Rows: AnovaRow list = List.ofArray rows
    member _.Means: MeanRow list = List.ofArray means
    member _.Coefficients: CoefficientRow list = List.ofArray coefficients
    member _.Observations: int64 option = state.Model |> Option.map _.Observations
    member _.Dropped: int64 = state.Dropped
    member _.TotalDf: float option = state.Model |> Option.map _.Total.Df
    member _.TotalSumOfSquares: float option = state.Model |> Option.map _.Total.SumOfSquares
    member _.RSquared: float option = AnovaTable.rSquared state

    /// The Brown-Forsythe test of equal variances, where the observations are in memory.
    member _.EqualVariances: FTest option = AnovaTable.varianceTest state

[<RequireQualifiedAccess>]
module Anova =
    /// Type II sums of squares, dummy coding, pooled variance and 95% limits.
    let defaults: AnovaOptions =
        { SumsOfSquares = SumsOfSquares.TypeII; Coding = Coding.Dummy None; Welch = false; Level = 0.95 }

    let private coefficients (coding: Coding) (state: FitState) : CoefficientRow[] =
        let variance, df = state.Error
        let row (slope: Slope) =
            let error = slope.Value |> Option.map (fun (_, unscaled) -> unscaled * sqrt variance)
            let t = Option.map2 (fun (estimate, _) se -> estimate / se) slope.Value error
            { Term = slope.Name
              Estimate = Option.map fst slope.Value
              StandardError = error
              T = t
              P = t |> Option.map (abs >> StudentT.sidedTail true df) }
        // The default level to leave out follows the order that the user chose.
        let levels =
            state.Compared
            |> Result.toOption
            |> Option.filter (fun c ->
                c.Estimates.Design.Layout.Crossing.IsNone
                && state.Terms |> Option.forall (fun t -> t.Chosen.Length = 1))
            |> Option.map _.Estimates.Design.Names
        let chosen =
            match coding with
            | Coding.Dummy None -> Coding.Dummy(Option.map Array.head levels)
            | Coding.Effect None -> Coding.Effect(Option.map Array.last levels)
            | named -> named
        state.Model |> Option.fold (fun _ model -> Array.map row (model.Coefficients chosen)) [||]

    let private describeCoefficients (coding: Coding) (lines: CoefficientRow[]) : Table =
        let value (select: CoefficientRow -> float option) (row: CoefficientRow) =
            optional (supportedBy (Option.toList row.StandardError)) (select row)
        table
            "coefficients"
            ("Coefficients (" + (if coding.IsDummy then "dummy" else "effect") + " coding; p is not adjusted)")
            lines
            [ "term", "term", (fun row -> Cell.Text row.Term)
              "estimate", "estimate", value _.Estimate
              "se", "se", value _.StandardError
              "t", "t", (fun row -> optional (decimals 2) row.T)
              "p", "p", (fun row -> optional probability row.P) ]

    let private describe
        (options: AnovaOptions)
        (state: FitState)
        (rows: AnovaRow[])
        (means: MeanRow[])
        (slopes: CoefficientRow[])
        : Report =
        let opening = AnovaTable.opening "Analysis of " (not options.Welch) state
        let heading =
            if options.Welch then
                "Welch's analysis of variance"
            else
                AnovaTable.heading options.SumsOfSquares rows
        let aliased = slopes |> Array.filter _.Estimate.IsNone |> Array.map _.Term
        let df = Wording.number (if options.Welch then rows[0].Test.Value.Df2 else snd state.Error)
        { opening with
            Tables =
                [| AnovaTable.describe heading options.Welch state rows
                   AnovaTable.describeMeans options.Level state means
                   describeCoefficients options.Coding slopes |]
            MainTable = "anova"
            Figures =
                lazy
                    [| if means.Length > 0 then
                           AnovaTable.meansFigure state means
                       yield! AnovaTable.residualFigures state |]
            Warnings =
                [| yield! opening.Warnings
                   if aliased.Length > 0 then
                       "Not estimable, because of empty cells or confounded terms: "
                       + Wording.listing aliased
                       + ". Each term is tested on its estimable part." |]
            Methods =
                (if options.Welch then
                     "The means were compared by Welch's test (Welch 1951), which does not assume equal variances and is approximate"
                 else
                     "The terms were tested by F tests with "
                     + AnovaTable.kindName options.SumsOfSquares
                     + " sums of squares (Scheffé 1959), each exact under normal errors of equal variance")
                + ", on "
                + df
                + " error degrees of freedom. The "
                + Wording.percent options.Level
                + " limits hold for each mean alone." }

    /// The table, means and coefficients of a fit.
    let runWith (options: AnovaOptions) (fit: Fit) : Result<AnovaResult, InferenceError> =
        attempt (fun () ->
            let state, settings = fit.State, Options.atLevel options.Level
            Options.validate settings
            state.Error |> ignore
            let rows =
                if options.Welch then
                    [| AnovaTable.welchRow state |]
                else
                    AnovaTable.rows options.SumsOfSquares state
            let means =
                if Result.isOk state.Compared then AnovaTable.means options.Welch settings.Alpha state else [||]
            let slopes = if options.Welch then [||] else coefficients options.Coding state
            AnovaResult(rows, means, slopes, state, fun () -> describe options state rows means slopes))

    /// The table, means and coefficients of a fit, with the default settings.
    let run (fit: Fit) : Result<AnovaResult, InferenceError> = runWith defaults fit
