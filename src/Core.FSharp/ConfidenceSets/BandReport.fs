namespace Inference.Core

open Inference.Core.Describe

/// Everything that a band knows.
[<NoComparison; NoEquality>]
type internal BandOutcome =
    {
        Statement: Statement
        Curves: Curves
        Rule: BandRule
        Low: float
        High: float
        HoldsEverywhere: bool
        /// Each curve at evenly spaced values of the covariate.
        Points: BandPoint[][]
        Regions: BandRegion[]
    }

module internal BandReport =
    /// The key, the name and the map of the scale that readers see first, if it is not the one analysed.
    let private back (curves: Curves) : (string * string * (float -> float)) option =
        let isContrast (_: string, atNodes: Inference.Numerics.Sparse[]) = Row.sumsToZero atNodes[0].Weight
        match curves.Estimates.Scale with
        | Link { Ratio = Some(name, map) } when Array.forall isContrast curves.Members -> Some("ratio", name, map)
        | Link { Back = Some(name, map) } when not curves.AreDifferences -> Some("back", name, map)
        | _ -> None

    let private pointsTable (outcome: BandOutcome) (key: string) (title: string) (points: BandPoint[]) : Table =
        let value, mapped = supportedBy (points |> Seq.map _.StandardError), back outcome.Curves
        let limit (header: string) = if mapped.IsSome then "" else header
        let analysed =
            match outcome.Curves.Estimates.Scale with
            | Link link -> (if outcome.Curves.AreDifferences then "difference in " else "") + link.Name
            | _ -> "estimate"
        table
            key
            title
            points
            [ "label", "curve", (fun point -> Cell.Text point.Label)
              "x", outcome.Curves.Extent.Column, (fun point -> general point.X)
              for prefix, name, map in Option.toList mapped do
                  let shown (select: BandPoint -> float) = select >> map >> rounded (Rounding.Significant 4)
                  prefix, name, shown _.Estimate
                  prefix + "Lower", "lower", shown _.Lower
                  prefix + "Upper", "upper", shown _.Upper
              "estimate", analysed, (fun point -> value point.Estimate)
              "se", "se", (fun point -> value point.StandardError)
              "lower", limit "lower", (fun point -> value point.Lower)
              "upper", limit "upper", (fun point -> value point.Upper) ]

    /// The null value as readers see it.
    let private reference (outcome: BandOutcome) : float =
        match back outcome.Curves with
        | Some(_, _, map) -> map outcome.Statement.Options.Null
        | None -> outcome.Statement.Options.Null

    /// A curve of its own is set against a null value only if one was chosen.
    let private isTested (outcome: BandOutcome) : bool =
        outcome.Curves.AreDifferences || outcome.Statement.Options.Null <> 0.0

    let private regionsTable (outcome: BandOutcome) : Table =
        table
            "regions"
            (if isTested outcome then "Where the band excludes " + Wording.number (reference outcome) else "")
            outcome.Regions
            [ "label", "curve", (fun region -> Cell.Text region.Label)
              "from", "from", (fun region -> general region.From)
              "to", "to", (fun region -> general region.To)
              "decision", "decision", (fun region -> Cell.Text region.Decision.Name) ]

    let private picture (outcome: BandOutcome) : Figure =
        let curves, options = outcome.Curves, outcome.Statement.Options
        let axis, map =
            match back curves, curves.Estimates.Scale with
            | Some(_, name, map), _ -> curves.State.Response + ": " + name, map
            | None, Link link -> link.Name + "(" + curves.State.Response + ")", id
            | None, _ -> curves.State.Response + (if curves.AreDifferences then ": difference" else ""), id
        let line (select: BandPoint -> float) (points: BandPoint[]) =
            points
            |> Array.map (fun point -> point.X, map (select point))
            |> Array.filter (snd >> System.Double.IsFinite)
        // A one-sided band is shaded from its limit to the estimate.
        let edge (select: BandPoint -> float) =
            line (fun point -> if System.Double.IsFinite(select point) then select point else point.Estimate)
        let layers =
            [| for points in outcome.Points do
                   layer
                       points[0].Label
                       Stroke.Region
                       (Array.append (edge _.Lower points) (Array.rev (edge _.Upper points)))
               for points in outcome.Points do
                   layer "" Stroke.Line (line _.Estimate points)
               if isTested outcome then
                   layer "" Stroke.Guide [| outcome.Low, reference outcome; outcome.High, reference outcome |] |]
        figure
            "band"
            (Wording.percent options.Level + " simultaneous band (" + outcome.Statement.Name + ")")
            (Geometry.Plane(curves.Extent.Column, axis, layers))

    let private finding (outcome: BandOutcome) : string =
        let column, value = outcome.Curves.Extent.Column, Wording.number (reference outcome)
        let stretch (from: float) (until: float) =
            column + " from " + Wording.significant 4 from + " to " + Wording.significant 4 until
        let region (found: BandRegion) =
            Wording.quote found.Label
            + (if found.Decision.IsPositive then " is above " else " is below ")
            + value
            + " for "
            + stretch found.From found.To
        let subject =
            match back outcome.Curves with
            | Some("ratio", name, _) -> "As " + Wording.article name + ", "
            | _ -> ""
        match outcome.Regions with
        | _ when not (isTested outcome) ->
            "With "
            + Wording.percent outcome.Statement.Options.Level
            + " confidence "
            + (if outcome.Points.Length = 1 then
                   "the true curve lies in the band"
               else
                   "the true curves all lie in their bands")
            + ", if the model has the right form. The band is for the mean, and not for single observations."
        | [||] -> "No curve is shown to differ from " + value + " for any " + stretch outcome.Low outcome.High + "."
        | few when few.Length <= 4 -> subject + String.concat "; " (Array.map region few) + "."
        | many ->
            Wording.count (many |> Array.distinctBy _.Label).Length
            + " of the "
            + Wording.count outcome.Points.Length
            + " curves are shown to differ from "
            + value
            + " over some of the range."

    let describe (outcome: BandOutcome) : Report =
        let curves, statement = outcome.Curves, outcome.Statement
        let opening, options = FitReport.opening "Band for " curves.State, statement.Options
        let few (points: BandPoint[]) = [| for quarter in 0..4 -> points[quarter * (points.Length - 1) / 4] |]
        let doubts = curves.Estimates.Footing.Doubts.Value |> List.map _.Warning
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! Statement.facts curves.Estimates.Degrees.Shared statement
                   fact "over" "" (Cell.Text curves.Extent.Column)
                   fact "range" ("Range of " + curves.Extent.Column) (numbers [| outcome.Low; outcome.High |])
                   fact "null" "" (general options.Null)
                   yield! Statement.criticalFacts (Some outcome.Rule.Critical) |]
            Tables =
                [| yield! opening.Tables
                   pointsTable
                       outcome
                       "excerpt"
                       ("The " + Wording.percent options.Level + " band, at five values")
                       (Array.collect few outcome.Points)
                   pointsTable outcome "points" "" (Array.concat outcome.Points)
                   regionsTable outcome |]
            MainTable = "points"
            Figures = lazy [| picture outcome |]
            Notes =
                [| yield! opening.Notes
                   yield! outcome.Rule.Notes
                   yield! Statement.precisionNotes options (Some outcome.Rule.Critical) |]
            Warnings =
                Array.distinct
                    [| yield! opening.Warnings
                       yield! doubts
                       yield! Marginal.beyond curves.Extent [| outcome.Low; outcome.High |] |]
            Conclusion = finding outcome + " " + Statement.conclusion statement
            Methods = String.concat " " (FitReport.transformation curves.State @ [ Statement.methods statement ]) }
