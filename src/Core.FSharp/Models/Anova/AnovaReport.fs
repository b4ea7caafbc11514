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
      Coefficients: CoefficientRow[] }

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

    let describe (outcome: AnovaOutcome) : Report =
        let options, state = outcome.Options, outcome.State
        let opening = FitReport.opening "Analysis of " state
        let aliased = outcome.Coefficients |> Array.filter _.Estimate.IsNone |> Array.map _.Term
        { opening with
            Tables =
                [| yield! opening.Tables
                   FitReport.termsTable options.Alpha outcome.Tests
                   FitReport.meansTable options.Level state outcome.Means
                   coefficientsTable outcome |]
            MainTable = "anova"
            Figures = lazy FitFigures.all state outcome.Means
            Warnings =
                [| yield! opening.Warnings
                   if aliased.Length > 0 && state.Model.Summary.Warnings.IsEmpty then
                       "Not estimable, because of empty cells or confounded terms: "
                       + Wording.listing aliased
                       + ". Each term is tested on its estimable part." |]
            Methods =
                String.concat
                    " "
                    [ yield! FitReport.transformation state
                      outcome.Tests.Method
                      yield! FitReport.doubts state |> List.map _.Caveat |> List.distinct
                      if outcome.Means.Length > 0 then
                          "The " + Wording.percent options.Level + " limits hold for each level alone." ] }
