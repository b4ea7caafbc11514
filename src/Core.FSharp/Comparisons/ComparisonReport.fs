namespace Inference.Core

open Inference.Core.Describe

/// Everything that a comparison knows.
[<NoComparison; NoEquality>]
type internal Analysis =
    {
        Statement: Statement
        Procedure: Procedure
        Scope: Scope
        Prepared: Prepared
        State: FitState
        Estimates: Estimates
        Tests: Lazy<TermTests>
        /// Of many responses, only the rows in use are in memory, so nothing that is kept may hold them.
        Planned: unit -> Decided[]
        FollowUps: Decided[]
        Means: Lazy<MeanRow[]>
        /// None for a method that has no such contrast, and an empty answer where the data give none.
        Strongest: Lazy<Decided option> option
        /// σ̂, where standardised differences were asked for.
        Sigma: float option
        Across: Adjusted option
    }

    member this.Options: Options = this.Statement.Options
    member this.Rows: Decided[] = this.Planned()

    member this.AllRows: Decided[] =
        if this.FollowUps.Length = 0 then this.Rows else Array.append this.Rows this.FollowUps

module internal ComparisonReport =
    /// What the labels and the decisions leave unsaid.
    let private readingNotes (options: Options) (scope: Scope) : string list =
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
          if options.Null <> 0.0 then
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

    let private notes (analysis: Analysis) (rows: Decided[]) : string list =
        let ratio = BackTransform.ratioOf analysis.Estimates.Scale
        [ yield! analysis.Prepared.Claim.Notes
          if not (analysis.Procedure.Entry.Can Ability.Simulated) then
              yield! Statement.precisionNotes analysis.Options analysis.Prepared.Critical
          yield!
              readingNotes
                  { analysis.Options with Null = (if ratio.IsSome then 0.0 else analysis.Options.Null) }
                  analysis.Scope
          if
              analysis.Scope.OwnCount > 0
              && analysis.Procedure.Entry.Can Ability.EveryContrast
              && analysis.Procedure.IsSingleStep
          then
              "These intervals hold even for contrasts that the data suggested. If every row was fixed before the data were seen, consider max-t, which protects those rows."
          match ratio with
          | Some(name, toRatio) ->
              "A decision of positive means that the "
              + name
              + " is above "
              + Wording.number (toRatio analysis.Options.Null)
              + ", and negative that it is below."
          | None -> ()
          if
              analysis.Estimates.Scale.IsRanks
              && rows
                 |> Array.exists (fun row ->
                     row.Decision.IsSignificant && (row.Lower.Or(nan) = 0.0 || row.Upper.Or(nan) = 0.0))
          then
              "With ties, a significant row can have a limit of exactly 0."
          for strata in Option.toList analysis.Scope.Design.Layout.Strata do
              if strata.Second.Length > 1 && analysis.Means.Value |> Array.exists _.Letters.IsSome then
                  "Letters compare means only within one level of " + strata.By.Value + "."
          if analysis.FollowUps.Length > 0 then
              "Follow-ups share the joint level of the planned rows, whose intervals are unchanged."
          if rows |> Array.exists _.PIsBound then
              "A p-value marked as an upper bound (<=) is too small to compute to 5%." ]

    let private warnings (tests: TermTests) (rows: Decided[]) : string list =
        [ for term in tests.Terms do
              if term.Df = 0.0 then
                  "The term "
                  + Wording.quote term.Term
                  + " cannot be told apart from the others, so it has no df. If it holds a covariate far from 0, centre that."
          yield! RowsReport.undefined rows ]

    let private title (analysis: Analysis) : string =
        let level = Wording.percent analysis.Options.Level
        if not (analysis.Rows |> Array.exists _.Lower.IsSome) then
            "Comparisons, with adjusted p"
        elif analysis.Statement.Guarantee.IsPerComparison then
            "Comparisons, with " + level + " limits for each alone"
        else
            "Comparisons, with " + level + " simultaneous limits and adjusted p"

    /// What the error rate is over, where that is not this response's whole family.
    let private reach (analysis: Analysis) : string =
        match analysis.Across, analysis.Scope.Design.Layout.Separate with
        | Some made, _ -> " over the " + Wording.plural made.Responses "response"
        | _, Some strata when not analysis.Statement.Guarantee.IsPerComparison ->
            " for each " + strata.By.Value + " separately"
        | _ -> ""

    let private figures (analysis: Analysis) : Figure[] =
        let rows = analysis.AllRows
        let options, state, statement = analysis.Options, analysis.State, analysis.Statement
        let tested =
            ComparisonWords.tested (reach analysis) statement analysis.Estimates.Scale analysis.Scope analysis.Rows
        [| RowsReport.figure options analysis.Estimates.Scale (FitWords.quantity state) statement.Name rows
           |> Figures.captioned (
               ComparisonWords.intervalsCaption (reach analysis) statement analysis.Estimates.Scale rows
           )
           yield! FitFigures.all options.Level tested state analysis.Means.Value
           if options.TwoSided then
               let rate = ComparisonWords.errorRate (reach analysis) statement + ", by " + statement.Claim.Title
               yield!
                   Option.toList (
                       RankFigure.tryCreate
                           state
                           analysis.Estimates
                           (analysis.Prepared.Critical |> Option.map _.Point)
                           tested
                           rate
                   ) |]

    let private comparisons (analysis: Analysis) : Table =
        let options, scale = analysis.Options, analysis.Estimates.Scale
        RowsReport.table options scale "comparisons" (title analysis) analysis.Scope.Rows.Length analysis.AllRows

    let describe (analysis: Analysis) : Report =
        let options, prepared, state = analysis.Options, analysis.Prepared, analysis.State
        let opening, rows = FitReport.opening "Comparison of " state, analysis.AllRows
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! Statement.facts analysis.Estimates.Degrees.Shared analysis.Statement
                   fact "null" "" (general options.Null)
                   fact
                       "testedAgainst"
                       (if options.Null = 0.0 then "" else "Tested against")
                       (general (BackTransform.shownNull analysis.Estimates.Scale options))
                   yield! Statement.criticalFacts prepared.Critical
                   AdjustmentReport.fact analysis.Across
                   Statement.inflationFact prepared.Inflation
                   ReportParts.findingsFact (
                       ComparisonWords.findings (reach analysis) analysis.Statement analysis.Estimates.Scale rows
                       @ FitWords.extremes state analysis.Means.Value
                   ) |]
            Tables =
                [| yield! opening.Tables
                   FitReport.termsTable options.Alpha analysis.Tests.Value
                   FitReport.meansTable options.Level state analysis.Means.Value
                   TableRows.remade (fun () -> comparisons analysis)
                   for strongest in Option.toList analysis.Strongest do
                       RowsReport.table
                           options
                           analysis.Estimates.Scale
                           "strongest"
                           "The contrast that attains the F statistic"
                           1
                           (Option.toArray strongest.Value) |]
            MainTable = "comparisons"
            Figures = lazy figures analysis
            Notes = Array.append opening.Notes (Array.ofList (notes analysis rows))
            Warnings = Array.append opening.Warnings (Array.ofList (warnings analysis.Tests.Value rows))
            Conclusion = Statement.conclusion analysis.Statement
            Methods =
                FitWords.methods state
                @ ComparisonWords.methods
                    options
                    analysis.Scope
                    analysis.Estimates.Scale
                    analysis.Rows
                    analysis.FollowUps
                @ [ Statement.methods analysis.Statement ]
                |> String.concat " " }
        |> EffectSizesReport.extend analysis.Sigma.IsSome state analysis.Tests.Value
        |> StandardisedReport.extend options analysis.Estimates.Scale analysis.Sigma analysis.Rows rows
