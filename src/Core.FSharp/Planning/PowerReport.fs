namespace Inference.Core

open Inference.Core.Describe

[<NoComparison; NoEquality>]
type internal PowerAnswer =
    { Request: PowerRequest
      Setup: Setup
      Solved: string
      Point: PowerPoint
      Detectable: Lazy<DetectableEffect list>
      Curve: Lazy<PowerPoint list> }

module internal PowerReport =
    let private sizes (point: PowerPoint) : Cell =
        Cell.Items [| for size in point.Sizes -> rounded (Rounding.Significant 12) size |]

    let private goal (answer: PowerAnswer) : string =
        let label = answer.Setup.Contrast.Label
        match answer.Request.Target with
        | PowerTarget.Single -> "Power is the probability of finding " + label + ", with the right sign."
        | PowerTarget.All _ when Space.rank answer.Setup.Scope.Design answer.Setup.Scope.Space = 1 ->
            "Two groups have only one contrast, so the power for all is the power for " + label + "."
        | PowerTarget.All largest ->
            "Power is the probability of finding every contrast that is at least as large as the effect, once scaled to the standard error of "
            + label
            + (if largest = infinity then
                   ", however large the others are."
               else
                   ", if none is above " + Wording.number largest + ".")
        | PowerTarget.FTest _ ->
            "Power is the probability that the F test rejects. The effect is the range of the means."
        | PowerTarget.AnyPair _ ->
            "Power is the simulated probability of finding at least one real difference, with the right sign. The effect is the range of the means."
        | PowerTarget.AllPairs _ ->
            "Power is the simulated probability of finding every real difference, with the right sign. The effect is the range of the means."
        | PowerTarget.HalfWidth width ->
            "The sizes are the smallest at which the expected half-width for "
            + label
            + " is at most "
            + Wording.number width
            + "."

    let private curveFigure (answer: PowerAnswer) : Figure =
        let bySize = answer.Request.Design.IsAllocation
        let place (point: PowerPoint) =
            (if bySize then List.sum point.Sizes else point.Effect.Value),
            defaultArg point.Power (defaultArg point.HalfWidth 0.0)
        let points = answer.Curve.Value |> List.map place |> Array.ofList
        let wanted =
            match answer.Request.Target with
            | PowerTarget.HalfWidth width -> Some width
            | _ -> answer.Request.Power
        let layers =
            [| layer "" Stroke.Line points
               for level in Option.toList wanted do
                   layer "target" Stroke.Guide [| fst points[0], level; fst (Array.last points), level |]
               layer "this design" Stroke.Points [| place answer.Point |] |]
        let height = if answer.Point.Power.IsSome then "power" else "expected half-width"
        figure
            "power"
            ("Curve of " + height + " (" + answer.Setup.Procedure.Name + ")")
            (Geometry.Plane((if bySize then "total sample size" else "effect"), height, layers))

    let describe (answer: PowerAnswer) : Report =
        let request, setup, point = answer.Request, answer.Setup, answer.Point
        let calibration, name = setup.Calibration, setup.Procedure.Name
        let units = if request.Deviation = 1.0 then ", in units of sigma" else ""
        let ofContrast = request.Target.TrueMeans.IsNone
        { blank ("Power analysis, solved for the " + answer.Solved) with
            Facts =
                Array.concat
                    [ Statement.facts name request.Options calibration.Claim (Some point.Df)
                      [| fact "target" "" (Cell.Text request.Target.Name)
                         fact "solved" "" (Cell.Text answer.Solved)
                         fact
                             "contrast"
                             "Contrast"
                             (if ofContrast then Cell.Text setup.Contrast.Label else Cell.Missing)
                         fact "sizes" "Sizes" (sizes point)
                         fact "total" "Total" (rounded (Rounding.Significant 12) (List.sum point.Sizes))
                         fact "sd" (if units = "" then "Planning value of sigma" else "") (general request.Deviation)
                         fact "effect" ("Effect" + units) (optional general point.Effect)
                         fact
                             "targetPower"
                             (if answer.Solved = "sizes" then "Power wanted" else "")
                             (optional general request.Power)
                         fact "power" "Power" (optional (decimals 4) point.Power)
                         fact
                             "se"
                             "Its standard error"
                             (optional (rounded (Rounding.Significant 2)) point.StandardError)
                         fact "halfWidth" ("Expected half-width" + units) (optional general point.HalfWidth) |]
                      Statement.criticalFacts
                          (Some calibration.Critical)
                          (Some calibration.CriticalError)
                          calibration.Inflation ]
            Tables =
                [| table
                       "detectable"
                       ("Effects found with the same power" + units)
                       answer.Detectable.Value
                       [ "label", "contrast", (fun line -> Cell.Text line.Label)
                         "se", "se", (fun line -> general line.StandardError)
                         "effect", "effect", (fun line -> general line.Effect) ]
                   table
                       "curve"
                       "Power curve"
                       (if request.Curve then answer.Curve.Value else [])
                       [ "sizes", "sizes", sizes
                         "df", "df", (fun p -> general p.Df)
                         "effect", "effect", (fun p -> optional general p.Effect)
                         "power", "power", (fun p -> optional (decimals 4) p.Power)
                         "se", "se", (fun p -> optional (decimals 4) p.StandardError)
                         "halfWidth", "half-width", (fun p -> optional general p.HalfWidth) ] |]
            MainTable = if request.Curve then "curve" else ""
            Figures = lazy [| curveFigure answer |]
            Notes = Array.ofList (goal answer :: calibration.Claim.Notes)
            Conclusion = Statement.conclusion name request.Options calibration.Claim
            Methods =
                "The study was planned for groups of "
                + Cell.display (sizes point)
                + (point.Power |> Option.fold (fun _ p -> ", which give a power of " + Wording.significant 3 p) "")
                + ". "
                + goal answer
                + " "
                + Statement.methods
                    setup.Procedure.Entry.Citation
                    request.Options
                    calibration.Claim
                    (Statement.degrees point.Df) }
