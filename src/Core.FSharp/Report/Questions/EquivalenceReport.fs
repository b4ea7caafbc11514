namespace Inference.Core

open Inference
open Inference.Core.Describe


module internal EquivalenceReport =
    /// The level of each row's limits alone, which is 90% for one row.
    let private ownLevel (outcome: EquivalenceOutcome) : string =
        Wording.significant 6 (100.0 * max 0.0 (1.0 - 2.0 * outcome.Statement.Options.Alpha / float outcome.Count))
        + "%"

    let private between (outcome: EquivalenceOutcome) : string =
        match outcome.Given with
        | lower, upper when upper = infinity -> "above " + Wording.number lower
        | lower, upper when lower = -infinity -> "below " + Wording.number upper
        | lower, upper -> "between " + Wording.number lower + " and " + Wording.number upper

    let private quantity (outcome: EquivalenceOutcome) : string =
        match outcome.Estimates.Scale with
        | Link { Ratio = Some(kind, _) } -> kind.Name
        | Link link -> "difference in " + link.Name
        | _ -> "difference"

    /// The rows' usual table, with the verdict in place of t and the decision.
    let private rowsTable (outcome: EquivalenceOutcome) : Table =
        let title = "Equivalence, with " + ownLevel outcome + " limits for each row and adjusted p"
        let usual =
            RowsReport.table
                outcome.Statement.Options
                outcome.Estimates
                "comparisons"
                title
                outcome.Rows.Length
                outcome.Rows
        let against (lower: float, upper: float) = sided lower >> sided upper
        let verdict (row: ComparisonRow) = if row.IsDefined then Cell.Flag row.IsSignificant else Cell.Missing
        usual
        |> Tables.without [ "t"; "pIsUpperBound"; "decision"; "followUp" ]
        |> Tables.mapCells [ "lower"; "upper" ] (against outcome.Margins)
        |> Tables.mapCells [ "ratioLower"; "ratioUpper" ] (against outcome.Given)
        |> Tables.withColumn
            "equivalent"
            (if System.Double.IsFinite(fst outcome.Given + snd outcome.Given) then
                 "equivalent"
             else
                 between outcome)
            (fun i -> verdict outcome.Rows[i])

    let private picture (outcome: EquivalenceOutcome) : Figure =
        let statement, (lower, upper) = outcome.Statement, outcome.Given
        let usual = RowsReport.figure statement.Options outcome.State outcome.Estimates "" outcome.Rows
        { usual with Title = ownLevel outcome + " intervals, against the margins of equivalence" }
        |> Figures.arranged
            (Arrangement.Judged { Yes = "shown equivalent"; No = "not shown equivalent"; Guides = [| lower; upper |] })
            [ "Points are estimates, and lines their "
              + ownLevel outcome
              + " confidence intervals, each of which holds alone."
              "Dashed lines are the margins. An interval "
              + between outcome
              + " shows equivalence at the "
              + Wording.percent statement.Options.Alpha
              + " level, by "
              + ClaimWords.title statement.Claim
              + "." ]

    let private finding (outcome: EquivalenceOutcome) : string =
        let label (row: ComparisonRow) = (RowsReport.shown outcome.Estimates.Scale row).Label
        let shown = outcome.Rows |> Array.filter _.IsSignificant |> Array.map label
        let claim = " shown to have " + Wording.article (quantity outcome) + " " + between outcome
        (match shown.Length, outcome.Rows.Length with
         | 0, 1 -> Wording.quote (label outcome.Rows[0]) + " is not" + claim + "."
         | 0, all -> "None of the " + Wording.count all + " comparisons is" + claim + "."
         | 1, 1 -> Wording.quote shown[0] + " is" + claim + "."
         | some, all when some = all -> "All " + Wording.count all + " comparisons are" + claim + "."
         | some, all ->
             "Of the "
             + Wording.count all
             + " comparisons, "
             + Wording.listing shown
             + (if some = 1 then " is" else " are")
             + claim
             + ".")
        + (if shown.Length < outcome.Rows.Length then " Not shown equivalent does not mean different." else "")

    let private definition (outcome: EquivalenceOutcome) : string =
        "Levels were taken as equivalent if their "
        + quantity outcome
        + " was shown to be "
        + between outcome
        + ", that is, if its "
        + ownLevel outcome
        + " limits were."

    let private warnings (outcome: EquivalenceOutcome) : string list =
        [ if fst outcome.Margins = 0.0 || snd outcome.Margins = 0.0 then
              "A margin is at no difference, so equal levels would not count as equivalent."
          yield! RowsReport.undefined outcome.Rows ]

    let describe (host: Host) (outcome: EquivalenceOutcome) : Report =
        let state, statement = outcome.State, outcome.Statement
        let opening, means =
            ModelReport.opening host "Equivalence of " state,
            Means.ofEstimates statement.Options.Alpha outcome.Estimates
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! StatementWords.facts outcome.Estimates.Degrees.Shared statement
                   fact
                       "margins"
                       ("Margins of the " + quantity outcome)
                       (numbers [| fst outcome.Given; snd outcome.Given |])
                   ReportParts.findingsFact [ finding outcome ] |]
            Tables =
                Array.append
                    opening.Tables
                    [| ModelReport.meansTable statement.Options.Level [] state means
                       rowsTable outcome
                       yield! Shortened.means state means (ModelReport.meansTable statement.Options.Level [] state)
                       if Shortened.areMany outcome.Scope.Design.Layout then
                           yield!
                               Shortened.comparisons host false outcome.Scope.OwnCount outcome.Rows (fun rows ->
                                   rowsTable { outcome with Rows = rows }) |]
            MainTable = "comparisons"
            Figures =
                lazy
                    Array.append
                        [| picture outcome |]
                        (ModelFigures.all statement.Options.Level Figures.untested state means)
            Warnings = Array.append opening.Warnings (Array.ofList (warnings outcome))
            Conclusion = StatementWords.conclusion statement
            Methods =
                String.concat
                    " "
                    (ModelWords.methods state
                     @ [ ComparisonWords.family outcome.Scope outcome.Rows
                         definition outcome
                         StatementWords.methods statement ]) }
