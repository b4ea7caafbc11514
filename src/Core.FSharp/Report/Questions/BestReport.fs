namespace Inference.Core

open Inference
open Inference.Core.Describe
open Inference.Distributions



module internal BestReport =

    let private best (outcome: BestOutcome) : string = if outcome.Lowest then "lowest" else "highest"

    /// The value that stands for no difference, and the map to the scale that readers see first.
    let private shown (outcome: BestOutcome) : float * (float -> float) =
        match outcome.Estimates.Scale.Ratio with
        | Some(_, map) -> 1.0, map
        | None -> 0.0, id

    let private levelsTable (outcome: BestOutcome) (means: MeanRow[]) : Table =
        let value, ratio = supportedBy (means |> Seq.map (_.StandardError >> orNaN)), outcome.Estimates.Scale.Ratio
        let limit (header: string) = if ratio.IsSome then "" else header
        let difference =
            match outcome.Estimates.Scale with
            | Link link -> "difference in " + link.Name
            | _ -> "difference"
        table
            "levels"
            ("Each level against the "
             + best outcome
             + " of the others, with "
             + Wording.percent outcome.Statement.Options.Level
             + " limits")
            outcome.Rows
            [ "level", "level", (fun row -> Cell.Text row.Label)
              for kind, map in Option.toList ratio do
                  let mapped (select: ComparisonRow -> float) =
                      select >> map >> rounded (Rounding.Significant 4) >> sided 1.0
                  "ratio", kind.Name, mapped _.Numbers.Estimate
                  "ratioLower", "lower", mapped _.Numbers.Lower
                  "ratioUpper", "upper", mapped _.Numbers.Upper
              "estimate", difference, (fun row -> value row.Numbers.Estimate)
              "lower", limit "lower", (fun row -> sided 0.0 (value row.Numbers.Lower))
              "upper", limit "upper", (fun row -> sided 0.0 (value row.Numbers.Upper))
              "canBeBest", "can be best", (fun row -> Cell.Flag(not row.IsSignificant)) ]

    let private picture (outcome: BestOutcome) : Figure =
        let (reference, map), measure = shown outcome, ModelWords.quantity outcome.State
        let mark (row: ComparisonRow) =
            { Label = row.Label
              Estimate = Some(map row.Numbers.Estimate)
              Segments = [| map row.Numbers.Lower, map row.Numbers.Upper |]
              Significant = not row.IsSignificant }
        let axis =
            match outcome.Estimates.Scale with
            | Link { Ratio = Some(kind, _) } -> measure + ": " + kind.Name
            | Link link when outcome.State.Holding.Slope.IsNone -> "Difference in " + link.Name + "(" + measure + ")"
            | _ -> "Difference in " + measure
        figure
            "intervals"
            (Wording.percent outcome.Statement.Options.Level
             + " intervals against the "
             + best outcome
             + " of the others")
            (Geometry.Intervals(axis, reference, Array.map mark outcome.Rows))
        |> Figures.logIf outcome.Estimates.Scale.Ratio.IsSome
        |> Figures.arranged
            (Arrangement.Judged
                { Yes = "can be the " + best outcome; No = "is not the " + best outcome; Guides = [| reference |] })
            [ "Each point sets a level against the "
              + best outcome
              + " of the others"
              + (outcome.Estimates.Design.Layout.Strata
                 |> Option.map (fun strata -> " with its " + strata.By.Value)
                 |> Option.defaultValue "")
              + ", and lines are "
              + Wording.percent outcome.Statement.Options.Level
              + " simultaneous confidence intervals, by "
              + ClaimWords.title outcome.Statement.Claim
              + "."
              "Each reaches the dashed line of no difference." ]

    let private findingAmong (outcome: BestOutcome) (rows: ComparisonRow[]) : string =
        let sign, number = (if outcome.Lowest then -1.0 else 1.0), Wording.significant 4
        let leader, (_, map) = rows |> Array.maxBy (fun row -> sign * row.Numbers.Estimate), shown outcome
        let worst = map (if outcome.Lowest then leader.Numbers.Upper else leader.Numbers.Lower)
        let shortfall =
            match outcome.Estimates.Scale with
            | Link { Ratio = Some(kind, _) } ->
                "its "
                + kind.Name
                + " to the best is at "
                + (if outcome.Lowest then "most " else "least ")
                + number worst
            | Link link -> "it is at most " + number (abs worst) + " behind the best, on the " + link.Name + " scale"
            | _ -> "it is at most " + number (abs worst) + " behind the best"
        let rounding =
            1e-12
            * (rows
               |> Array.map (fun row -> row.Numbers.Upper - row.Numbers.Lower)
               |> Array.filter System.Double.IsFinite
               |> Array.fold max 0.0)
        let tied =
            rows
            |> Array.filter (fun row ->
                row.Numbers.Estimate = leader.Numbers.Estimate
                || abs (row.Numbers.Estimate - leader.Numbers.Estimate) <= rounding)
        match rows |> Array.filter (_.IsSignificant >> not) |> Array.map _.Label with
        | [| only |] -> Wording.quote only + " is shown to be the " + best outcome + ": no other level beats it."
        | several ->
            (if several.Length = rows.Length then "Any level" else "Any of " + Wording.listing several)
            + " can be the "
            + best outcome
            + ". "
            + (if tied.Length > 1 then
                   "There is a tie for the lead: " + Wording.listing (tied |> Array.map _.Label)
               else
                   Wording.quote leader.Label + " leads, and " + shortfall)
            + "."

    let private finding (outcome: BestOutcome) : string =
        match outcome.Estimates.Design.Layout.Strata with
        | None -> findingAmong outcome outcome.Rows
        | Some strata when strata.Second.Length > 4 ->
            Wording.count (outcome.Rows |> Array.filter _.IsSignificant).Length
            + " of the "
            + Wording.count outcome.Rows.Length
            + " cells are shown not to be the "
            + best outcome
            + " in their stratum."
        | Some strata ->
            [ for name, places in Array.zip strata.Second strata.Places ->
                  "Within "
                  + strata.By.Value
                  + " "
                  + Wording.quote name
                  + ": "
                  + findingAmong outcome (Array.map (Array.get outcome.Rows) places) ]
            |> String.concat " "

    let describe (host: Host) (outcome: BestOutcome) : Report =
        let state, statement = outcome.State, outcome.Statement
        let opening, means =
            ModelReport.opening host "The best of " state, Means.ofEstimates statement.Options.Alpha outcome.Estimates
        let roughest = outcome.Criticals |> Array.maxBy _.Error
        let isShared = outcome.Criticals |> Array.forall (fun own -> abs (own.Point - roughest.Point) <= 1e-9)
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! StatementWords.facts outcome.Estimates.Degrees.Shared statement
                   fact "best" "" (Cell.Text(best outcome))
                   yield! StatementWords.criticalFacts (if isShared then Some roughest else None)
                   ReportParts.findingsFact [ finding outcome ] |]
            Tables =
                Array.append
                    opening.Tables
                    [| ModelReport.meansTable statement.Options.Level [] state means
                       levelsTable outcome means
                       yield! Shortened.means state means (ModelReport.meansTable statement.Options.Level [] state)
                       if Shortened.areMany outcome.Estimates.Design.Layout then
                           yield!
                               Shortened.candidates host outcome.Rows (fun rows ->
                                   levelsTable { outcome with Rows = rows } means) |]
            MainTable = "levels"
            Figures =
                lazy
                    Array.append
                        [| picture outcome |]
                        (ModelFigures.all statement.Options.Level Figures.untested state means)
            Notes =
                [| yield! opening.Notes
                   "A level cannot be the best when some other is shown to equal or beat it. Its interval then ends at "
                   + Wording.number (fst (shown outcome))
                   + ", and the other end is how far behind it can be."
                   if not isShared && roughest.Error > 0.0 then
                       "The critical values have a numerical error of at most "
                       + Wording.significant 2 roughest.Error
                       + "." |]
            Conclusion = StatementWords.conclusion statement
            Methods =
                String.concat
                    " "
                    (ModelWords.methods state
                     @ [ "Each level was compared with the " + best outcome + " of the others."
                         StatementWords.methods statement ]) }
