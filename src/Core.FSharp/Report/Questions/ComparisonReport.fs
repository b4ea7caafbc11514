namespace Inference.Core

open Inference
open Inference.Core.Describe


module internal ComparisonReport =
    /// What the labels and the decisions leave unsaid.
    let private readingNotes (options: Options) (scale: Scale) (scope: Scope) : string list =
        let sizesDiffer = scope.Design.Layout.Sizes |> Option.exists (fun sizes -> Array.min sizes < Array.max sizes)
        let compared = scope.Design.Layout.Strata |> Option.map _.First |> Option.defaultValue scope.Design.Names
        [ match scope.Named with
          | Some(NamedFamily.Polynomial given) ->
              "The polynomial scores are "
              + (NamedRows.scores compared given |> Array.map Wording.number |> String.concat ", ")
              + "."
          | Some(NamedFamily.Williams | NamedFamily.Changepoint) when sizesDiffer && compared.Length > 2 ->
              "In this family's rows, mean(...) is the mean weighted by group size, not the plain average of the levels."
          | Some NamedFamily.GrandMean when sizesDiffer -> "The grand mean is weighted by group size."
          | _ -> ()
          if options.Null <> 0.0 && scale.Ratio.IsNone then
              let value = Wording.number options.Null
              match options.Alternative with
              | Alternative.Greater -> "A decision of positive means above " + value + ", whatever the estimate's sign."
              | Alternative.Less -> "A decision of negative means below " + value + ", whatever the estimate's sign."
              | Alternative.TwoSided ->
                  "A decision of positive means above "
                  + value
                  + ", and negative below "
                  + value
                  + ", whatever the estimate's sign." ]

    /// What declaring the typed contrasts planned would give, by the one that is clearest.
    let private ifPlanned (host: Host) (analysis: Analysis) (rows: ComparisonRow[]) : string =
        let count, p = analysis.Scope.Rows.Length, RowsReport.pCell analysis.Options.Alpha >> pText
        let gain (planned: ComparisonRow[]) =
            match
                [ count - analysis.Scope.OwnCount .. count - 1 ]
                |> List.filter (fun i -> planned[i].P.HasValue && rows[i].P.HasValue)
            with
            | [] -> None
            | typed ->
                let i = typed |> List.minBy (fun i -> planned[i].Numbers.P)
                Some(
                    ": "
                    + Wording.quote rows[i].Label
                    + " would then have "
                    + p planned[i]
                    + ", in place of "
                    + p rows[i]
                )
        "These limits and p hold even for contrasts that the data suggested. If every row was fixed before the data were seen, say so "
        + host.Hint Remedy.Planned
        + defaultArg (Option.bind gain analysis.AsPlanned.Value) ""
        + "."

    let private notes (host: Host) (analysis: Analysis) (rows: ComparisonRow[]) : string list =
        let ratio = analysis.Estimates.Scale.Ratio
        let hasLetters = not host.ShowsOneTable && analysis.Means.Value |> Array.exists (_.Letters >> isNull >> not)
        [ yield! ClaimWords.notes analysis.Statement.Claim
          if not (analysis.Procedure.Entry.Can Ability.Simulated) then
              yield! StatementWords.precisionNotes analysis.Options analysis.Critical
          yield! readingNotes analysis.Options analysis.Estimates.Scale analysis.Scope
          if
              analysis.Scope.OwnCount > 0
              && analysis.Procedure.Entry.Can Ability.EveryContrast
              && analysis.Procedure.IsSingleStep
              && not analysis.Statement.Claim.Protects.IsOneComparison
          then
              ifPlanned host analysis rows
          match ratio with
          | Some(kind, toRatio) ->
              "A decision of positive means that the "
              + kind.Name
              + " is above "
              + Wording.number (toRatio analysis.Options.Null)
              + ", and negative that it is below."
          | None -> ()
          if
              analysis.Estimates.Scale.IsRanks
              && rows
                 |> Array.exists (fun row -> row.IsSignificant && (row.Numbers.Lower = 0.0 || row.Numbers.Upper = 0.0))
          then
              "With ties, a significant row can have a limit of exactly 0."
          if hasLetters && analysis.Scope.Design.Count > 2 then
              "Levels that share a letter are not shown to differ."
          for strata in Option.toList analysis.Scope.Design.Layout.Strata do
              if strata.Second.Length > 1 && hasLetters then
                  "Letters compare means only within one level of " + strata.By.Value + "."
          if analysis.FollowUps.Length > 0 then
              "Follow-ups share the joint level of the planned rows, whose intervals are unchanged."
          if rows |> Array.exists _.PIsUpperBound then
              "A p-value marked as an upper bound (<=) is too small to compute to 5%." ]

    let private warnings (tests: TermTests) (rows: ComparisonRow[]) : string list =
        [ for term in tests.Terms do
              if term.Df = 0.0 then
                  "The term "
                  + Wording.quote term.Term
                  + " cannot be told apart from the others, so it has no df. If it holds a covariate far from 0, centre that."
          yield! RowsReport.undefined rows ]

    let private title (analysis: Analysis) (rows: ComparisonRow[]) : string =
        let level = Wording.percent analysis.Options.Level
        if not (rows |> Array.exists _.Lower.HasValue) then
            "Comparisons, with adjusted p"
        elif analysis.Statement.Claim.Protects.IsOneComparison && analysis.FollowUps.Length = 0 then
            "The comparison, with " + level + " limits"
        elif analysis.Statement.IsPerComparison then
            "Comparisons, with " + level + " limits for each alone"
        else
            "Comparisons, with " + level + " simultaneous limits and adjusted p"

    /// What the error rate is over, where that is not this response's whole family.
    let private reach (analysis: Analysis) : string =
        match analysis.Across, analysis.Scope.Design.Layout.Separate with
        | Some made, _ -> " over the " + Wording.plural made.Responses "response"
        | _, Some strata when not analysis.Statement.IsPerComparison -> " for each " + strata.By.Value + " separately"
        | _ -> ""

    let private figures (analysis: Analysis) : Figure[] =
        let planned = analysis.Rows()
        let rows = Array.append planned analysis.FollowUps
        let options, state, statement = analysis.Options, analysis.State, analysis.Statement
        let tested = ComparisonWords.tested (reach analysis) statement analysis.Estimates.Scale analysis.Scope planned
        [| RowsReport.figure options state analysis.Estimates statement.Name rows
           |> Figures.captioned (
               ComparisonWords.intervalsCaption (reach analysis) statement analysis.Estimates.Scale rows
           )
           yield! ModelFigures.all options.Level tested state analysis.Means.Value
           if options.TwoSided then
               let rate =
                   ComparisonWords.errorRate (reach analysis) statement + ", by " + ClaimWords.title statement.Claim
               yield!
                   Option.toList (
                       RankFigure.tryCreate
                           state
                           analysis.Estimates
                           analysis.Means.Value
                           (analysis.Critical |> Option.map _.Point)
                           tested
                           rate
                   ) |]

    let private comparisons (analysis: Analysis) (planned: ComparisonRow[]) : Table =
        let make (rows: ComparisonRow[]) =
            RowsReport.table
                analysis.Options
                analysis.Estimates
                "comparisons"
                (title analysis rows)
                rows.Length
                (if analysis.FollowUps.Length = 0 then rows else Array.append rows analysis.FollowUps)
        if analysis.KeepsRows then
            make planned
        else
            { make planned with Rows = Seq.delay (fun () -> (make (analysis.Rows())).Rows) }

    let private shortened (host: Host) (analysis: Analysis) (rows: ComparisonRow[]) : Table list =
        let hasLetters, followUps =
            analysis.Means.Value |> Array.forall (_.Letters >> isNull >> not), analysis.FollowUps.Length
        Shortened.comparisons host hasLetters (analysis.Scope.OwnCount + followUps) rows (fun shown ->
            RowsReport.table
                analysis.Options
                analysis.Estimates
                "comparisons"
                (title analysis rows)
                (shown.Length - followUps)
                shown)

    let private leastSignificant (analysis: Analysis) (planned: ComparisonRow[]) : Fact =
        let label =
            match analysis.Sigma, analysis.Estimates.Scale with
            | None, _ -> ""
            | _, Link link -> "Least significant difference in " + link.Name + ", by this method"
            | _ -> "Least significant difference, by this method"
        fact
            "leastSignificantDifference"
            label
            (optional general (Standardised.leastSignificant analysis.Options planned))

    let private onSizes (rows: ComparisonRow[]) : string =
        "is the estimate over the error standard deviation."
        + (if rows |> Array.exists _.Lower.HasValue then
               " Its limits invert the noncentral t, and their joint level is approximate."
           else
               "")

    let private withFollowUps (analysis: Analysis) (planned: ComparisonRow[]) : ComparisonRow[] =
        if analysis.FollowUps.Length = 0 then planned else Array.append planned analysis.FollowUps

    /// The comparisons, with the notes, the warnings and the closing line.
    let private brief (host: Host) (analysis: Analysis) (opening: Report) (planned: ComparisonRow[]) : Report =
        let rows = withFollowUps analysis planned
        { opening with
            Facts = [| StatementWords.acrossFact analysis.Across |]
            Tables = [| comparisons analysis planned |]
            MainTable = "comparisons"
            Notes =
                [| for outcome, _ in analysis.Across |> Option.bind _.Graph |> Option.toList do
                       yield! GraphReport.steps outcome
                   yield! opening.Notes
                   yield! notes host analysis rows
                   if analysis.Sigma.IsSome then
                       "d " + onSizes rows |]
            Warnings = Array.append opening.Warnings (Array.ofList (warnings analysis.Tests.Value rows))
            Conclusion = StatementWords.conclusion analysis.Statement }

    let private whole (host: Host) (analysis: Analysis) : Report =
        let options, state, statement, scale =
            analysis.Options, analysis.State, analysis.Statement, analysis.Estimates.Scale
        let opening, planned, means, hasSizes =
            ModelReport.opening host "Comparison of " state,
            analysis.Rows(),
            analysis.Means.Value,
            analysis.Sigma.IsSome
        let rows, main = withFollowUps analysis planned, brief host analysis opening planned
        let graph = analysis.Across |> Option.bind _.Graph |> Option.toList
        let meansTable = ModelReport.meansTable options.Level (ModelReport.deviations hasSizes state means) state
        { main with
            Facts =
                [| yield! opening.Facts
                   yield! StatementWords.facts analysis.Estimates.Degrees.Shared statement
                   fact "null" "" (general options.Null)
                   fact
                       "testedAgainst"
                       (if options.Null = 0.0 then "" else "Tested against")
                       (general (scale.Shown options.Null))
                   if analysis.Critical.IsSome then
                       yield! StatementWords.criticalFacts analysis.Critical
                   else
                       yield! StatementWords.ownCriticalFacts analysis.OwnError
                   StatementWords.acrossFact analysis.Across
                   StatementWords.inflationFact analysis.Inflation
                   ReportParts.findingsFact (FindingWords.ofComparison (reach analysis) analysis rows)
                   ModelReport.variationFact hasSizes state
                   leastSignificant analysis planned |]
            Tables =
                [| yield! opening.Tables
                   TermsReport.table options.Alpha (TermsReport.effectSizes hasSizes) analysis.Tests.Value
                   meansTable means
                   yield! main.Tables
                   yield! Shortened.means state means meansTable
                   if Shortened.areMany analysis.Scope.Design.Layout then
                       yield! shortened host analysis rows
                   for outcome, own in graph do
                       GraphReport.table outcome own
                   match analysis.Strongest with
                   | Some strongest ->
                       RowsReport.table
                           options
                           analysis.Estimates
                           "strongest"
                           "The contrast that attains the F statistic"
                           1
                           (Option.toArray strongest.Value)
                   | None -> () |]
            Figures =
                lazy Array.append (figures analysis) (List.collect (fst >> GraphReport.figures) graph |> Array.ofList)
            Methods =
                String.concat
                    " "
                    [ yield! ModelWords.methods state
                      yield! ComparisonWords.methods options analysis.Scope scale planned analysis.FollowUps
                      for outcome, _ in graph do
                          GraphReport.methods outcome.Graph
                      StatementWords.methods statement
                      if hasSizes then
                          "A standardised difference d " + onSizes rows ] }

    let describe (host: Host) (analysis: Analysis) : Report =
        if host.ShowsOneTable then
            brief host analysis (ModelReport.remarks host analysis.State.AllDoubts analysis.State) (analysis.Rows())
        else
            whole host analysis
