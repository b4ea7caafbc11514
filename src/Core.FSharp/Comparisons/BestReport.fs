namespace Inference.Core

open Inference.Core.Describe
open Inference.Core.Pictures
open Inference.Distributions

/// A level's mean less the best of the others', on the scale that was analysed.
[<Sealed>]
type BestRow internal (level: string, estimate: float, lower: float, upper: float, canBeBest: bool) =
    member _.Level: string = level
    member _.Estimate: float = estimate

    /// The limits always include 0. The one on the losing side is how far behind the best the level can be.
    member _.Lower: float = lower

    member _.Upper: float = upper

    /// False where some other level is shown to equal or beat it.
    member _.CanBeBest: bool = canBeBest

    override _.ToString() : string =
        BackTransformed(level, Some estimate, Some lower, Some upper).ToString()
        + (if canBeBest then ": can be the best" else ": not the best")

/// Everything that a comparison with the best knows.
[<NoComparison; NoEquality>]
type internal BestOutcome =
    {
        Statement: Statement
        State: FitState
        Estimates: Estimates
        Lowest: bool
        Rows: BestRow[]
        /// Every one-sided critical value that was used.
        Criticals: CriticalPoint[]
    }

module internal BestReport =
    let ratios (outcome: BestOutcome) : BackTransformed list =
        [ for _, map in Option.toList (BackTransform.ratioOf outcome.Estimates.Scale) do
              for row in outcome.Rows ->
                  BackTransformed(row.Level, Some(map row.Estimate), Some(map row.Lower), Some(map row.Upper)) ]

    let private best (outcome: BestOutcome) : string = if outcome.Lowest then "lowest" else "highest"

    /// The value that stands for no difference, and the map to the scale that readers see first.
    let private shown (outcome: BestOutcome) : float * (float -> float) =
        match BackTransform.ratioOf outcome.Estimates.Scale with
        | Some(_, map) -> 1.0, map
        | None -> 0.0, id

    let private levelsTable (outcome: BestOutcome) (means: MeanRow[]) : Table =
        let value, ratio =
            supportedBy (means |> Array.choose _.StandardError), BackTransform.ratioOf outcome.Estimates.Scale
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
            [ "level", "level", (fun row -> Cell.Text row.Level)
              for name, map in Option.toList ratio do
                  let mapped (select: BestRow -> float) = select >> map >> rounded (Rounding.Significant 4) >> sided 1.0
                  "ratio", name, mapped _.Estimate
                  "ratioLower", "lower", mapped _.Lower
                  "ratioUpper", "upper", mapped _.Upper
              "estimate", difference, (fun row -> value row.Estimate)
              "lower", limit "lower", (fun row -> sided 0.0 (value row.Lower))
              "upper", limit "upper", (fun row -> sided 0.0 (value row.Upper))
              "canBeBest", "can be best", (fun row -> Cell.Flag row.CanBeBest) ]

    let private picture (outcome: BestOutcome) : Figure =
        let (reference, map), measure = shown outcome, FitWords.quantity outcome.State
        let mark (row: BestRow) =
            { Label = row.Level
              Estimate = Some(map row.Estimate)
              Segments = [| map row.Lower, map row.Upper |]
              Significant = row.CanBeBest }
        let axis =
            match outcome.Estimates.Scale with
            | Link { Ratio = Some(name, _) } -> measure + ": " + name + Axis.logScale
            | Link link when outcome.State.Holding.Slope.IsNone -> "Difference in " + link.Name + "(" + measure + ")"
            | _ -> "Difference in " + measure
        figure
            "intervals"
            (Wording.percent outcome.Statement.Options.Level
             + " intervals against the "
             + best outcome
             + " of the others")
            (Geometry.Intervals(axis, reference, Array.map mark outcome.Rows))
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
              + outcome.Statement.Claim.Title
              + "."
              "Each reaches the dashed line of no difference." ]

    let private findingAmong (outcome: BestOutcome) (rows: BestRow[]) : string =
        let sign, number = (if outcome.Lowest then -1.0 else 1.0), Wording.significant 4
        let leader, (_, map) = rows |> Array.maxBy (fun row -> sign * row.Estimate), shown outcome
        let worst = map (if outcome.Lowest then leader.Upper else leader.Lower)
        let shortfall =
            match outcome.Estimates.Scale with
            | Link { Ratio = Some(name, _) } ->
                "its " + name + " to the best is at " + (if outcome.Lowest then "most " else "least ") + number worst
            | Link link -> "it is at most " + number (abs worst) + " behind the best, on the " + link.Name + " scale"
            | _ -> "it is at most " + number (abs worst) + " behind the best"
        let rounding =
            1e-12
            * (rows
               |> Array.map (fun row -> row.Upper - row.Lower)
               |> Array.filter System.Double.IsFinite
               |> Array.fold max 0.0)
        let tied =
            rows
            |> Array.filter (fun row ->
                row.Estimate = leader.Estimate || abs (row.Estimate - leader.Estimate) <= rounding)
        match rows |> Array.filter _.CanBeBest |> Array.map _.Level with
        | [| only |] -> Wording.quote only + " is shown to be the " + best outcome + ": no other level beats it."
        | several ->
            (if several.Length = rows.Length then "Any level" else "Any of " + Wording.listing several)
            + " can be the "
            + best outcome
            + ". "
            + (if tied.Length > 1 then
                   "There is a tie for the lead: " + Wording.listing (tied |> Array.map _.Level)
               else
                   Wording.quote leader.Level + " leads, and " + shortfall)
            + "."

    let private finding (outcome: BestOutcome) : string =
        match outcome.Estimates.Design.Layout.Strata with
        | None -> findingAmong outcome outcome.Rows
        | Some strata when strata.Second.Length > 4 ->
            Wording.count (outcome.Rows |> Array.filter (_.CanBeBest >> not)).Length
            + " of the "
            + Wording.count outcome.Rows.Length
            + " cells are shown not to be the "
            + best outcome
            + " in their stratum."
        | Some strata ->
            [ for name, places in Array.zip strata.Second strata.Places ->
                  "Where "
                  + strata.By.Value
                  + " is "
                  + name
                  + ": "
                  + findingAmong outcome (Array.map (Array.get outcome.Rows) places) ]
            |> String.concat " "

    let describe (outcome: BestOutcome) : Report =
        let state, statement = outcome.State, outcome.Statement
        let opening, means =
            FitReport.opening "The best of " state, MeanRows.ofEstimates statement.Options.Alpha outcome.Estimates
        let roughest = outcome.Criticals |> Array.maxBy _.Error
        let isShared = outcome.Criticals |> Array.forall (fun own -> abs (own.Point - roughest.Point) <= 1e-9)
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! Statement.facts outcome.Estimates.Degrees.Shared statement
                   fact "best" "" (Cell.Text(best outcome))
                   yield! Statement.criticalFacts (if isShared then Some roughest else None)
                   ReportParts.findingsFact [ finding outcome ] |]
            Tables =
                Array.append
                    opening.Tables
                    [| FitReport.meansTable statement.Options.Level state means; levelsTable outcome means |]
            MainTable = "levels"
            Figures =
                lazy
                    Array.append
                        [| picture outcome |]
                        (FitFigures.all statement.Options.Level Figures.untested state means)
            Notes =
                [| yield! opening.Notes
                   "A level cannot be the best when some other is shown to equal or beat it. Its interval then ends at "
                   + Wording.number (fst (shown outcome))
                   + ", and the other end is how far behind it can be."
                   if not isShared && roughest.Error > 0.0 then
                       "The critical values are sampled, with a numerical error of at most "
                       + Wording.significant 2 roughest.Error
                       + "." |]
            Conclusion = finding outcome + " " + Statement.conclusion statement
            Methods =
                String.concat
                    " "
                    (FitWords.methods state
                     @ [ "Each level was compared with the " + best outcome + " of the others."
                         Statement.methods statement ]) }
