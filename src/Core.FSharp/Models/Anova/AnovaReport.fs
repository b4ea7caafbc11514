namespace Inference.Core

open Inference.Core.Describe

/// Settings of an analysis of variance. Start from Anova.defaults.
type AnovaOptions =
    {
        SumsOfSquares: SumsOfSquares
        Coding: Coding
        /// Welch's test, which does not assume equal variances.
        Welch: bool
        /// The level of each mean's own limits.
        Level: float
    }

/// Everything that an analysis of variance knows.
[<NoComparison; NoEquality>]
type internal AnovaOutcome =
    { Options: Options
      Coding: Coding
      State: FitState
      Tests: TermTests
      Means: MeanRow[]
      Coefficients: CoefficientRow[]
      Across: (Adjusted * float option[]) option }

module internal AnovaReport =
    let private coefficientsTable (outcome: AnovaOutcome) : Table =
        let value (select: CoefficientRow -> float option) (row: CoefficientRow) =
            optional (supportedBy (Option.toList row.StandardError)) (select row)
        table
            "coefficients"
            ("Coefficients (" + (if outcome.Coding.IsDummy then "dummy" else "effect") + " coding; p is not adjusted)")
            outcome.Coefficients
            [ "term", "term", (fun row -> Cell.Text row.Term)
              "estimate", "estimate", value _.Estimate
              "se", "se", value _.StandardError
              "t", "t", (fun row -> optional (decimals 2) row.T)
              "p", "p", (fun row -> optional (probability >> sided outcome.Options.Alpha) row.P) ]

    /// The level of the options is that of the means' limits, so the terms are judged at the usual one.
    let private termFindings (outcome: AnovaOutcome) : string list =
        match outcome.Across with
        | None -> FitWords.termFindings "" Options.defaults.Alpha outcome.Tests.Terms
        | Some(made, p) ->
            outcome.Tests.Terms
            |> Array.mapi (fun i row ->
                { row with Test = row.Test |> Option.map (fun test -> { test with P = p[i].Value }) })
            |> FitWords.termFindings
                (", with p adjusted over the " + Wording.plural made.Responses "response")
                Options.defaults.Alpha

    let describe (outcome: AnovaOutcome) : Report =
        let options, state = outcome.Options, outcome.State
        let opening = FitReport.opening "Analysis of " state
        let aliased = outcome.Coefficients |> Array.filter _.Estimate.IsNone |> Array.map _.Term
        let findings = termFindings outcome @ FitWords.extremes state outcome.Means
        { opening with
            Facts = Array.append opening.Facts [| ReportParts.findingsFact findings |]
            Tables =
                [| yield! opening.Tables
                   FitReport.termsTable options.Alpha outcome.Tests
                   FitReport.meansTable options.Level state outcome.Means
                   coefficientsTable outcome |]
            MainTable = "anova"
            Figures = lazy FitFigures.all options.Level Figures.untested state outcome.Means
            Warnings =
                [| yield! opening.Warnings
                   if aliased.Length > 0 && state.Model.Summary.Warnings.IsEmpty then
                       "Not estimable, because of empty cells"
                       + (if FitWords.settings state |> Option.exists _.IsGeneralised then
                              ", outcomes that never vary"
                          else
                              "")
                       + " or confounded terms: "
                       + Wording.listing aliased
                       + ". Each term is tested on its estimable part." |]
            Methods =
                String.concat
                    " "
                    [ yield! FitWords.methods state
                      outcome.Tests.Method
                      yield! FitReport.doubts state |> List.map _.Caveat |> List.distinct
                      if outcome.Means.Length > 0 then
                          "The " + Wording.percent options.Level + " limits hold for each level alone." ] }
        |> AdjustmentReport.extendAnova options.Alpha outcome.Across
        |> EffectSizesReport.extend true state outcome.Tests
