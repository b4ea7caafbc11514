namespace Inference.Core

open Inference
open Inference.Core.Describe
open Inference.Distributions




module internal RatioReport =
    let private rowsTable (level: float) (against: float option) (rows: RatioRow list) : Table =
        let distances (row: RatioRow) =
            match Option.ofNullable row.Estimate, row.Set.Ends with
            | Some estimate, (lower, upper) -> [ abs (estimate - lower); abs (upper - estimate) ]
            | None, _ -> []
        let nearest = List.collect distances rows |> List.filter (fun gap -> gap > 0.0) |> List.fold min infinity
        // A set can be very lopsided. Its nearer limit sets the digits, and a far one keeps only its own few.
        let value (row: RatioRow) (number: float) =
            let gap = abs (number - row.Estimate.GetValueOrDefault number)
            sided 1.0 (supportedBy [ if gap > 100.0 * nearest then gap else nearest ] number)
        let inWords (row: RatioRow) =
            let show = value row >> Cell.display
            match row.Set with
            | RatioSet.Interval(lower, upper) -> "from " + show lower + " to " + show upper
            | RatioSet.Outside(lower, upper) -> "two rays: at most " + show lower + ", or at least " + show upper
            | RatioSet.AtLeast lower -> "at least " + show lower
            | RatioSet.AtMost upper -> "at most " + show upper
            | RatioSet.Point known -> "exactly " + show known
            | RatioSet.All -> "the whole line: any value"
        let limit (select: float * float -> float) (row: RatioRow) =
            if System.Double.IsFinite(select row.Set.Ends) then
                value row (select row.Set.Ends)
            else
                Cell.Missing
        table
            "ratios"
            ("Ratios, with " + Wording.percent level + " confidence sets")
            rows
            [ "label", "ratio", (fun row -> Cell.Text row.Label)
              "numerator", "", (fun row -> weights (entriesOf row.Numerator))
              "denominator", "", (fun row -> weights (entriesOf row.Denominator))
              "estimate", "estimate", (fun row -> nullable (value row) row.Estimate)
              "set", "", (fun row -> Cell.Text row.Set.Name)
              "lower", "", limit fst
              "upper", "", limit snd
              "meaning", "confidence set", (fun row -> Cell.Text(inWords row))
              "excludesOne", "", (fun row -> Cell.Flag(not (row.Set.Contains 1.0)))
              "excludesNull",
              (against |> Option.map (fun value -> "excludes " + Wording.number value) |> Option.defaultValue ""),
              (fun row -> against |> optional (row.Set.Contains >> not >> Cell.Flag)) ]

    let private sets (analysis: RatioAnalysis) : string =
        Wording.percent analysis.Statement.Options.Level
        + (if analysis.Statement.IsPerComparison then
               " confidence sets, for each alone"
           else
               " simultaneous confidence sets")

    let private findings (analysis: RatioAnalysis) (rows: RatioRow list) : string list =
        let against = defaultArg analysis.Against 1.0
        let away = rows |> List.filter (fun row -> not (row.Set.Contains against)) |> List.map _.Label
        [ if rows.IsEmpty then
              "The data cannot yet bound the ratios."
          elif analysis.Against.IsSome then
              "The "
              + sets analysis
              + (if analysis.Statement.IsPerComparison then "," else "")
              + " exclude "
              + Wording.number against
              + " for "
              + Wording.count away.Length
              + " of "
              + Wording.plural rows.Length "ratio"
              + (if away.IsEmpty then "." else ": " + Wording.listing away + ".") ]

    let private figures (analysis: RatioAnalysis) : Figure[] =
        let level = Wording.percent analysis.Statement.Options.Level
        match analysis.Rows with
        | [] ->
            let mark (name: string, estimate: float, se: float) =
                { Label = name
                  Estimate = Some estimate
                  Segments = [| estimate - analysis.Critical.Point * se, estimate + analysis.Critical.Point * se |]
                  Significant = false }
            [| yield!
                   (EffectsReport.ellipsoid analysis.Statement.Options.Level analysis.Radius analysis.Basis)
                       .Figures.Value
               figure
                   "extent"
                   ("Extent of the " + level + " ellipsoid")
                   (Geometry.Intervals(analysis.State.Response, 0.0, Array.map mark analysis.Parts))
               |> Figures.captioned
                   [ "Points are estimates, and lines the reach of the "
                     + level
                     + " confidence ellipsoid along each effect." ] |]
        | rows ->
            // Shares are drawn against an equal share.
            let sharing = rows |> List.filter (fun row -> row.Denominator = rows.Head.Denominator)
            let reference = defaultArg analysis.Against (1.0 / float sharing.Length)
            let mark (row: RatioRow) =
                { Label = row.Label
                  Estimate = Option.ofNullable row.Estimate
                  Segments = Array.ofList row.Set.Segments
                  Significant = not (row.Set.Contains reference) }
            [| figure
                   "ratios"
                   (level + " sets for ratios (" + analysis.Statement.Name + ")")
                   (Geometry.Intervals("ratio", reference, rows |> List.map mark |> Array.ofList))
               |> Figures.captioned
                   [ "Points are estimates, and lines their "
                     + sets analysis
                     + ", by "
                     + ClaimWords.title analysis.Statement.Claim
                     + "."
                     if
                         rows
                         |> List.exists (fun row -> row.Set.Segments |> List.exists (fun (a, b) -> b - a = infinity))
                     then
                         "An arrow marks a set with no end."
                     "The dashed line marks "
                     + (if analysis.Against.IsNone then
                            "an equal share."
                        else
                            "a ratio of " + Wording.number reference + ".") ]
               match analysis.Joint.Value, rows with
               | Some joint, first :: second :: _ when not joint.Outline.IsEmpty ->
                   let branches =
                       [| for branch in joint.Outline -> layer "joint set" Stroke.Region (Array.ofList branch) |]
                   let centre =
                       layer
                           "estimate"
                           Stroke.Points
                           (Option.map2
                               (fun x y -> x, y)
                               (Option.ofNullable first.Estimate)
                               (Option.ofNullable second.Estimate)
                            |> Option.toArray)
                   figure
                       "joint"
                       ("Joint "
                        + level
                        + " set"
                        + (if joint.Kind.IsEllipsoid then "" else " (unbounded, and cut off here)"))
                       (Geometry.Plane(first.Label, second.Label, Array.append branches [| centre |]))
                   |> Figures.captioned
                       [ "The shading is the "
                         + level
                         + " confidence set of the two ratios together, by "
                         + ClaimWords.title analysis.Statement.Claim
                         + "." ]
               | _ -> () |]

    let private meaning (all: RatioRow list) : string list =
        match all with
        | [] ->
            [ "The F test does not reject that every numerator and denominator is 0, so the data cannot yet bound the ratios. The effects lie in an ellipsoid around the origin, whose extent is shown." ]
        | rows ->
            [ if rows |> List.exists (fun row -> row.Set.IsOutside || row.Set.IsAtLeast || row.Set.IsAtMost) then
                  "A set made of rays has a denominator that cannot be told from 0, so the ratio may be as large as you like. The values left out are ruled out."
              if rows |> List.exists _.Set.IsAll then
                  "A set that is the whole line says nothing: neither its numerator nor its denominator can be told from 0." ]

    let describe (host: Host) (analysis: RatioAnalysis) : Report =
        let opening, basis =
            ModelReport.openingWith host analysis.Statement.Assumptions.Doubts.Value "Ratios of " analysis.State,
            analysis.Basis
        let rows = analysis.Rows
        { opening with
            Facts =
                Array.concat
                    [ opening.Facts
                      StatementWords.facts analysis.Df analysis.Statement
                      [| fact "outcome" "" (Cell.Text(if rows.IsEmpty then "ellipsoid" else "ratios"))
                         fact "null" "" (optional general analysis.Against)
                         fact "space" "Space" (Cell.Text(ClaimWords.ratioSpace analysis.Space))
                         fact "rank" "Its dimension q" (whole basis.Count)
                         fact "f" "F statistic" (general basis.F)
                         fact "mu" "Exponent mu" (optional general analysis.Mu)
                         fact "joint" "Joint set of the ratios" (analysis.Joint.Value |> optional (string >> Cell.Text)) |]
                      StatementWords.criticalFacts (analysis.Df |> Option.map (fun _ -> analysis.Critical))
                      [| ReportParts.findingsFact (findings analysis rows) |] ]
            Tables =
                [| yield! opening.Tables
                   EffectsReport.extent
                       "effects"
                       (if rows.IsEmpty then "Extent of the ellipsoid" else "Numerators and denominators")
                       (if rows.IsEmpty then Some analysis.Critical.Point else None)
                       analysis.Parts
                   rowsTable analysis.Statement.Options.Level analysis.Against rows |]
            MainTable = if rows.IsEmpty then "effects" else "ratios"
            Figures = lazy figures analysis
            Notes =
                [| yield! opening.Notes
                   yield! meaning rows
                   yield! ClaimWords.notes analysis.Statement.Claim
                   if analysis.CoversPartOnly then
                       "If these ratios were picked after seeing the data, declare all linear combinations "
                       + host.Hint Remedy.RatiosOfAllCombinations
                       + "."
                   yield! GridWords.onSlopes host analysis.State.Model |]
            Conclusion = StatementWords.conclusion analysis.Statement
            Methods =
                [ yield! ModelWords.methods analysis.State
                  if not rows.IsEmpty then
                      "The ratios were " + Wording.listing (rows |> List.map _.Label) + "."
                  StatementWords.methods analysis.Statement ]
                |> String.concat " " }
