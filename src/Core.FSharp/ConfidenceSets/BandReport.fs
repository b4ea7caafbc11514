namespace Inference.Core

open Inference.Core.Describe
open Inference.Core.Pictures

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
        /// A curve of its own is set against a null value only if one was chosen.
        IsTested: bool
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

    /// The options with their null value on the scale that is analysed.
    let analysedNull (curves: Curves) (options: Options) : Options =
        match back curves, curves.Estimates.Scale with
        | Some("back", name, _), Link link when options.Null <> 0.0 ->
            if not (System.Double.IsFinite(link.Apply options.Null)) then
                refuse (InferenceError.OutOfRange("null value", options.Null, "one that the " + name + " can have"))
            { options with Null = link.Apply options.Null }
        | Some _, scale -> BackTransform.analysedNull scale options
        | None, _ -> options

    let private regionsTable (outcome: BandOutcome) : Table =
        table
            "regions"
            (if outcome.IsTested then "Where the band excludes " + Wording.number (reference outcome) else "")
            outcome.Regions
            [ "label", "curve", (fun region -> Cell.Text region.Label)
              "from", "from", (fun region -> general region.From)
              "to", "to", (fun region -> general region.To)
              "decision", "decision", (fun region -> Cell.Text region.Decision.Name) ]

    let private mapped (map: float -> float) (points: BandPoint[]) : string * CurveFigures.CurvePoint[] =
        let limit (value: float) = if System.Double.IsFinite value then map value else value
        points[0].Label,
        [| for point in points ->
               { X = point.X; Fitted = map point.Estimate; From = limit point.Lower; To = limit point.Upper } |]

    /// Completes "shading marks ...".
    let private bands (outcome: BandOutcome) : string =
        let statement = outcome.Statement
        statement.Claim.Title
        + ", which has "
        + (if statement.Options.TwoSided then "" else "one-sided ")
        + Wording.percent statement.Options.Level
        + " confidence simultaneously for "
        + statement.Claim.Protects

    let private picture (outcome: BandOutcome) : Figure =
        let curves, options, response = outcome.Curves, outcome.Statement.Options, outcome.Curves.State.Response
        let lead = if curves.AreDifferences then "Difference in " else ""
        let axis, map =
            match back curves, curves.Estimates.Scale with
            | Some("ratio", name, map), _ -> response + ": " + name + Axis.logScale, map
            | Some(_, _, map), _ -> FitWords.scaledAxis curves.State, map
            | None, Link link -> lead + link.Name + "(" + response + ")", id
            | None, _ -> lead + response, id
        let layers =
            [| for label, points in Array.map (mapped map) outcome.Points do
                   let isQuotient =
                       axis.EndsWith Axis.logScale && curves.AreDifferences && label.Split(" - ").Length = 2
                   yield! CurveFigures.layers (if isQuotient then label.Replace(" - ", " / ") else label) points
               if outcome.IsTested then
                   layer "" Stroke.Guide [| outcome.Low, reference outcome; outcome.High, reference outcome |] |]
        figure
            "band"
            (Wording.percent options.Level + " simultaneous band (" + outcome.Statement.Name + ")")
            (Geometry.Plane(curves.Extent.Column, axis, layers))
        |> Figures.arranged
            Arrangement.ByLabel
            [ "Each line is "
              + (if curves.AreDifferences then "a comparison of fitted curves" else "a fitted curve")
              + ", and shading marks "
              + bands outcome
              + "."
              if outcome.IsTested then
                  "The dashed line is the value tested against." ]

    /// The data with the levels' own curves, which a band for their differences does not cover.
    let private withData (outcome: BandOutcome) : Figure option =
        let state = outcome.Curves.State
        if outcome.Curves.AreDifferences then
            CurveFigures.pointwise outcome.Statement.Options.Level state
        else
            let map = back outcome.Curves |> Option.map (fun (_, _, own) -> own) |> Option.defaultValue id
            Some(
                CurveFigures.figure
                    state
                    outcome.Curves.Extent.Column
                    (bands outcome)
                    (Array.map (mapped map) outcome.Points)
            )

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
        | _ when not outcome.IsTested ->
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
                   yield! Statement.criticalFacts (Some outcome.Rule.Critical)
                   ReportParts.findingsFact [ finding outcome ] |]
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
            Figures = lazy [| picture outcome; yield! Option.toList (withData outcome) |]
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
            Methods =
                [ yield! FitWords.methods curves.State
                  "The curves were "
                  + Wording.listing (Array.map fst curves.Members)
                  + ", along "
                  + curves.Extent.Column
                  + "."
                  if outcome.IsTested then
                      "The null value was " + Wording.number (reference outcome) + "."
                  Statement.methods statement ]
                |> String.concat " " }
