namespace Inference.Core

open Inference
open Inference.Core.Describe


module internal PowerReport =
    let sizes (point: PowerPoint) : Cell =
        Cell.Items [| for size in point.Sizes -> rounded (Rounding.Significant 12) size |]

    /// A design of k means and their df has sizes of 1, which need not be numbers of observations.
    let private hasSizes (point: PowerPoint) : bool = point.Sizes |> Seq.exists ((<>) 1.0)

    let private planned (point: PowerPoint) : string =
        let design =
            if point.Sizes.Count = 0 then "estimates with the given covariance"
            elif hasSizes point then "groups of " + Cell.display (sizes point)
            else Wording.plural point.Sizes.Count "mean" + ", each with the standard error sigma"
        match Option.ofNullable point.Power with
        | Some power when power < 0.99995 ->
            "The study was planned for " + design + ", which give a power of " + Cell.display (probability power) + "."
        | Some _ -> "The study was planned for " + design + ", which give a power above 0.9999."
        | None -> "The study was planned for " + design + "."

    let private assumed (answer: PowerAnswer) : string =
        let request = answer.Request
        let values =
            [ for means in Option.toList request.Target.TrueMeans do
                  "true means in the pattern " + String.concat ", " (List.map Wording.number means)
              for effect in Option.toList (Option.ofNullable answer.Point.Effect) do
                  (if answer.Solved.IsEffect then "a detectable effect of " else "an effect of ")
                  + Cell.display (general effect)
              "an error standard deviation of " + Wording.number request.Deviation ]
        "The calculation is for " + Wording.series values + "."

    let private goal (answer: PowerAnswer) : string =
        let label = answer.Setup.Contrast.Label
        match answer.Request.Target with
        | PowerTarget.Single when answer.Setup.IsGated && answer.Setup.Scope.Rank.Value > 1 ->
            "Power is the probability that the F test rejects and "
            + label
            + " is then found, with the right sign, if the contrasts uncorrelated with it are 0. If they are not, it is higher."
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
        | PowerTarget.Best _
        | PowerTarget.Equivalence _
        | PowerTarget.Graph _ -> ""
        | PowerTarget.HalfWidth width ->
            "The sizes are the smallest at which the expected half-width for "
            + label
            + " is at most "
            + Wording.number width
            + "."

    /// The power, or the half-width, along an axis, with the design that is the answer.
    let curveFigure
        (request: PowerRequest)
        (across: string)
        (method: string)
        (curve: (float * float) list)
        (chosen: float * float)
        : Figure =
        let wanted, height =
            match request.Target with
            | PowerTarget.HalfWidth width -> Some width, "expected half-width"
            | _ -> request.Power, "power"
        let layers =
            [| layer "" Stroke.Line (Array.ofList curve)
               for level in Option.toList wanted do
                   layer "target" Stroke.Guide [| fst curve.Head, level; fst (List.last curve), level |]
               layer "this design" Stroke.Points [| chosen |] |]
        figure "power" ("Curve of " + height + " (" + method + ")") (Geometry.Plane(across, height, layers))

    let curveTable (points: PowerPoint list) : Table =
        table
            "curve"
            "Power curve"
            points
            [ "sizes", "sizes", sizes
              "df", "df", (fun p -> general p.Df)
              "effect", "effect", (fun p -> nullable general p.Effect)
              "power", "power", (fun p -> nullable probability p.Power)
              "se", "se", (fun p -> nullable (decimals 4) p.StandardError)
              "halfWidth", "half-width", (fun p -> nullable general p.HalfWidth) ]

    let private figureOf (answer: PowerAnswer) : Figure =
        let bySize = answer.Request.Design.IsAllocation
        let place (point: PowerPoint) =
            (if bySize then Seq.sum point.Sizes else point.Effect.Value),
            point.Power.GetValueOrDefault(point.HalfWidth.GetValueOrDefault())
        let height = if answer.Point.Power.HasValue then "power" else "expected half-width"
        curveFigure
            answer.Request
            (if bySize then "total sample size" else "effect")
            answer.Setup.Procedure.Name
            (List.map place answer.Curve.Value)
            (place answer.Point)
        |> Figures.captioned
            [ "The line is the "
              + height
              + " under "
              + ClaimWords.title answer.Setup.Claim
              + " at the "
              + Wording.percent answer.Request.Options.Level
              + " level, and the point is this design."
              goal answer ]

    let describe (answer: PowerAnswer) : Report =
        let request, setup, point = answer.Request, answer.Setup, answer.Point
        let statement = setup.Procedure.Statement(request.Options, setup.Claim, Assumptions.oneVariance point.Df)
        let solved = answer.Solved.Name
        let units = if request.Deviation = 1.0 then ", in units of sigma" else ""
        let ofContrast = request.Target.TrueMeans.IsNone
        { blank ("Power analysis, solved for the " + solved) with
            Facts =
                Array.concat
                    [ StatementWords.facts (Some point.Df) statement
                      [| fact "target" "" (Cell.Text request.Target.Name)
                         fact "solved" "" (Cell.Text solved)
                         fact
                             "contrast"
                             "Contrast"
                             (if ofContrast then Cell.Text setup.Contrast.Label else Cell.Missing)
                         fact
                             "sizes"
                             (if hasSizes point || request.Design.IsAllocation then "Sizes" else "")
                             (sizes point)
                         fact
                             "total"
                             (if hasSizes point || request.Design.IsAllocation then "Total" else "")
                             (rounded (Rounding.Significant 12) (Seq.sum point.Sizes))
                         fact "sd" (if units = "" then "Planning value of sigma" else "") (general request.Deviation)
                         fact "effect" ("Effect" + units) (nullable general point.Effect)
                         fact
                             "targetPower"
                             (if answer.Solved.IsSizes then "Power wanted" else "")
                             (optional (rounded (Rounding.Significant 15)) request.Power)
                         fact "power" "Power" (nullable probability point.Power)
                         fact
                             "se"
                             "Its standard error"
                             (nullable (rounded (Rounding.Significant 2)) point.StandardError)
                         fact "halfWidth" ("Expected half-width" + units) (nullable general point.HalfWidth) |]
                      StatementWords.criticalFacts (Some setup.Critical)
                      [| StatementWords.inflationFact setup.Inflation
                         ReportParts.findingsFact [ planned point; assumed answer ] |] ]
            Tables =
                [| table
                       "detectable"
                       ("Effects found with the same power" + units)
                       answer.Detectable.Value
                       [ "label", "contrast", (fun line -> Cell.Text line.Label)
                         "se", "se", (fun line -> general line.StandardError)
                         "effect", "effect", (fun line -> general line.Effect) ]
                   curveTable (if request.Curve then answer.Curve.Value else []) |]
            MainTable = if request.Curve then "curve" else ""
            Figures = lazy [| figureOf answer |]
            Notes =
                Array.ofList (
                    goal answer :: ClaimWords.notes setup.Claim
                    @ StudyWords.forControl setup.Scope.Named (Seq.toArray point.Sizes)
                )
            Conclusion = StatementWords.conclusion statement
            Methods = String.concat " " [ planned point; assumed answer; goal answer; StatementWords.methods statement ] }
