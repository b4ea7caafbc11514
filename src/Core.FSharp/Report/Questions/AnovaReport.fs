namespace Inference.Core

open Inference
open Inference.Core.Describe



module internal AnovaReport =
    let private coefficientsTable (outcome: AnovaOutcome) : Table =
        let value (select: CoefficientRow -> System.Nullable<float>) (row: CoefficientRow) =
            nullable (supportedBy [ orNaN row.StandardError ]) (select row)
        table
            "coefficients"
            ("Coefficients (" + (if outcome.Coding.IsDummy then "dummy" else "effect") + " coding; p is not adjusted)")
            outcome.Coefficients
            [ "term", "term", (fun row -> Cell.Text row.Term)
              "estimate", "estimate", value _.Estimate
              "se", "se", value _.StandardError
              "t", "t", (fun row -> nullable (decimals 2) row.T)
              "p", "p", (fun row -> nullable (probability >> sided outcome.Options.Alpha) row.P) ]


    let private acrossStatement (alpha: float) (made: Adjusted) : string =
        "Each term's p is adjusted over the "
        + Wording.plural made.Responses "response"
        + " by "
        + made.By.Title
        + " ("
        + made.By.Citation
        + "), with each term as a family of its own. "
        + ClaimWords.acrossResponses alpha made.By.IsFamilyWise
        + (if List.contains MethodNote.NeedsPositiveDependence made.By.Notes then
               " where the tests are valid, and positively dependent."
           elif made.By.IsFamilyWise then
               " where the tests are valid."
           else
               ".")

    let describe (host: Host) (outcome: AnovaOutcome) : Report =
        let options, state = outcome.Options, outcome.State
        let opening, across =
            ModelReport.opening host "Analysis of " state, outcome.Across |> Option.map (acrossStatement options.Alpha)
        let aliased = outcome.Coefficients |> Array.filter (_.Estimate.HasValue >> not) |> Array.map _.Term
        let adjustment, errorRate =
            match outcome.Across with
            | Some made ->
                ", with p adjusted over the " + Wording.plural made.Responses "response",
                (if made.By.IsFamilyWise then "family-wise" else "false-discovery")
            | None -> "", "per-comparison"
        // The level of the options is that of the means' limits, so the terms are judged at the usual one.
        let findings =
            TermsReport.findings adjustment Options.defaults.Alpha outcome.Tests.Terms
            @ ModelWords.extremes state outcome.Means
        let pAcross =
            "pAcross", "p across", (fun (row: AnovaRow) -> nullable (probability >> sided options.Alpha) row.PAcross)
        let meansTable = ModelReport.meansTable options.Level (ModelReport.deviations true state outcome.Means) state
        { opening with
            Facts =
                [| yield! opening.Facts
                   ReportParts.findingsFact findings
                   fact "errorRate" "" (Cell.Text errorRate)
                   StatementWords.acrossFact outcome.Across
                   ModelReport.variationFact true state |]
            Tables =
                [| yield! opening.Tables
                   TermsReport.table
                       options.Alpha
                       ((if across.IsSome then [ pAcross ] else []) @ TermsReport.effectSizes true)
                       outcome.Tests
                   meansTable outcome.Means
                   yield! Shortened.means state outcome.Means meansTable
                   coefficientsTable outcome
                   yield! Shortened.coefficients host outcome.Coefficients.Length (coefficientsTable outcome) |]
            MainTable = "anova"
            Figures = lazy ModelFigures.all options.Level Figures.untested state outcome.Means
            Warnings =
                [| yield! opening.Warnings
                   if aliased.Length > 0 && state.Model.WhyUndefined.IsNone then
                       "Not estimable, because of empty cells"
                       + (if state.Model.Counts.IsSome || state.Model.Details.IsProportional then
                              ", outcomes that never vary"
                          else
                              "")
                       + " or confounded terms: "
                       + Wording.listing aliased
                       + ". Each term is tested on its estimable part." |]
            Conclusion = defaultArg across ""
            Methods =
                String.concat
                    " "
                    [ yield! ModelWords.methods state
                      TermsReport.method outcome.Tests
                      yield! DoubtWords.caveats state.AllDoubts
                      if outcome.Means.Length > 0 then
                          "The " + Wording.percent options.Level + " limits hold for each level alone."
                      yield! Option.toList across ] }
