namespace Inference.Core

open Inference
open Inference.Core.Describe


module internal BandReport =
    /// The key, the name and the map of the scale that readers see first, if it is not the one analysed.
    let private back (curves: Curves) : (string * string * (float -> float)) option =
        match curves.Estimates.Scale.Ratio, curves.Back with
        | Some(kind, map), _ when curves.AreRatios -> Some("ratio", kind.Name, map)
        | _, Some(kind, map) -> Some("back", kind.Name, map)
        | _ -> None

    let private pointsTable (outcome: BandOutcome) (key: string) (title: string) (points: ComparisonRow[]) : Table =
        let value, mapped = supportedBy (points |> Seq.map _.Numbers.StandardError), back outcome.Curves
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
              "x", outcome.Curves.Extent.Column, (fun point -> general point.Place)
              for prefix, name, map in Option.toList mapped do
                  let shown (select: ComparisonRow -> float) = select >> map >> rounded (Rounding.Significant 4)
                  prefix, name, shown _.Numbers.Estimate
                  prefix + "Lower", "lower", shown _.Numbers.Lower
                  prefix + "Upper", "upper", shown _.Numbers.Upper
              "estimate", analysed, (fun point -> value point.Numbers.Estimate)
              "se", "se", (fun point -> value point.Numbers.StandardError)
              "lower", limit "lower", (fun point -> value point.Numbers.Lower)
              "upper", limit "upper", (fun point -> value point.Numbers.Upper) ]

    /// The null value as readers see it.
    let private reference (outcome: BandOutcome) : float =
        match back outcome.Curves with
        | Some(_, _, map) -> map outcome.Statement.Options.Null
        | None -> outcome.Statement.Options.Null


    let private regionsTable (outcome: BandOutcome) : Table =
        table
            "regions"
            (if outcome.IsTested then "Where the band excludes " + Wording.number (reference outcome) else "")
            outcome.Regions
            [ "label", "curve", (fun region -> Cell.Text region.Label)
              "from", "from", (fun region -> general region.From)
              "to", "to", (fun region -> general region.To)
              "decision", "decision", (fun region -> Cell.Text(nameOf region.Decision)) ]

    let private mapped (map: float -> float) (points: ComparisonRow[]) : string * CurveFigures.CurvePoint[] =
        let limit (value: float) = if System.Double.IsFinite value then map value else value
        points[0].Label,
        [| for point in points ->
               { X = point.Place
                 Fitted = map point.Numbers.Estimate
                 From = limit point.Numbers.Lower
                 To = limit point.Numbers.Upper } |]

    /// Completes "shading marks ...".
    let private bands (outcome: BandOutcome) : string =
        let statement = outcome.Statement
        ClaimWords.title statement.Claim
        + ", which has "
        + (if statement.Options.TwoSided then "" else "one-sided ")
        + Wording.percent statement.Options.Level
        + " confidence simultaneously for "
        + ClaimWords.protects statement.Claim.Protects

    let private picture (outcome: BandOutcome) : Figure =
        let curves, options, response = outcome.Curves, outcome.Statement.Options, outcome.Curves.State.Response
        let lead = if curves.AreDifferences then "Difference in " else ""
        let axis, map =
            match back curves, curves.Estimates.Scale with
            | Some(_, name, map), _ when curves.AreRatios -> response + ": " + name, map
            | Some(_, _, map), _ -> ModelWords.axis curves.State, map
            | None, Link link -> lead + link.Name + "(" + response + ")", id
            | None, _ -> lead + response, id
        let layers =
            [| for label, points in Array.map (mapped map) outcome.Points do
                   let isQuotient = curves.AreRatios && label.Split(" - ").Length = 2
                   yield! CurveFigures.layers (if isQuotient then label.Replace(" - ", " / ") else label) points
               if outcome.IsTested then
                   layer "" Stroke.Guide [| outcome.Low, reference outcome; outcome.High, reference outcome |] |]
        figure
            "band"
            (Wording.percent options.Level + " simultaneous band (" + outcome.Statement.Name + ")")
            (Geometry.Plane(curves.Extent.Column, axis, layers))
        |> Figures.logIf (curves.AreRatios || (curves.Back.IsSome && ModelWords.hasLogAxis curves.State))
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
            + (if found.Decision = Decision.Positive then " is above " else " is below ")
            + value
            + " for "
            + stretch found.From found.To
        let subject =
            match back outcome.Curves with
            | Some(_, name, _) when outcome.Curves.AreRatios -> "As " + Wording.article name + ", "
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

    let describe (host: Host) (outcome: BandOutcome) : Report =
        let curves, statement = outcome.Curves, outcome.Statement
        let opening, options = ModelReport.opening host "Band for " curves.State, statement.Options
        let few (points: ComparisonRow[]) = [| for quarter in 0..4 -> points[quarter * (points.Length - 1) / 4] |]
        let doubts = DoubtWords.warnings host curves.Estimates.Assumptions.Doubts.Value
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! StatementWords.facts curves.Estimates.Degrees.Shared statement
                   fact "over" "" (Cell.Text curves.Extent.Column)
                   fact "range" ("Range of " + curves.Extent.Column) (numbers [| outcome.Low; outcome.High |])
                   fact "null" "" (general options.Null)
                   yield! StatementWords.criticalFacts (Some outcome.Critical)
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
                   yield! ClaimWords.notes statement.Claim
                   yield! StatementWords.precisionNotes options (Some outcome.Critical) |]
            Warnings =
                Array.distinct
                    [| yield! opening.Warnings
                       yield! doubts
                       yield!
                           Holdings.beyond curves.Extent [| outcome.Low; outcome.High |]
                           |> List.map (DoubtWords.remark host) |]
            Conclusion = StatementWords.conclusion statement
            Methods =
                [ yield! ModelWords.methods curves.State
                  "The curves were "
                  + Wording.listing (curves.Members |> Array.map (fst >> _.Label))
                  + ", along "
                  + curves.Extent.Column
                  + "."
                  if outcome.IsTested then
                      "The null value was " + Wording.number (reference outcome) + "."
                  StatementWords.methods statement ]
                |> String.concat " " }
