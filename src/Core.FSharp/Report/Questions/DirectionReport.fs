namespace Inference.Core

open Inference.Core.Describe



module internal DirectionReport =
    let private caption (outcome: DirectionOutcome) : string =
        let level, method = Wording.percent outcome.Statement.Options.Level, ClaimWords.title outcome.Statement.Claim
        match outcome.Cone with
        | Some _ ->
            "The shading is the "
            + level
            + " confidence set for the direction, by "
            + method
            + ". It has no end, and is cut off here."
        | None when outcome.IsEllipsoid ->
            "The shading is a "
            + level
            + " confidence ellipse for the effects, by "
            + method
            + ". Every direction is possible."
        | None ->
            "The shading is an ellipse around the estimate that holds the origin, so the "
            + level
            + " set of directions by "
            + method
            + " is the whole plane."

    let private figures (outcome: DirectionOutcome) : Figure[] =
        let effects = outcome.Effects
        let nappes (cone: Cone) =
            let first, second = cone.Tangents
            // The cone has no end, so it is drawn out to a frame around the ellipse.
            let frame =
                Array.init 2 (fun i -> 1.2 * (abs effects.Centre[i] + outcome.Radius * sqrt effects.Covariance[i].[i]))
            let onFrame (sign: float) (share: float) =
                let ray = Array.map2 (fun a b -> (1.0 - share) * a + share * b) first second
                let reach = sign / max (abs ray[0] / frame[0]) (abs ray[1] / frame[1])
                reach * ray[0], reach * ray[1]
            [ for sign in (if cone.IsOriented then [ 1.0 ] else [ 1.0; -1.0 ]) do
                  layer
                      "cone"
                      Stroke.Region
                      [| 0.0, 0.0
                         for step in 0..400 do
                             onFrame sign (float step / 400.0) |]
                  layer "its edges" Stroke.Line [| onFrame sign 0.0; 0.0, 0.0; onFrame sign 1.0 |] ]
        let layers =
            match outcome.Cone with
            | _ when effects.Count <> 2 -> []
            | Some cone ->
                nappes cone @ [ layer "inscribed ellipse" Stroke.Line (EffectsReport.outline outcome.Radius effects) ]
            | _ -> [ layer "ellipse" Stroke.Region (EffectsReport.outline outcome.Radius effects) ]
        [| if effects.Count = 2 then
               EffectsReport.figure
                   (Wording.percent outcome.Statement.Options.Level + " confidence set for the direction")
                   layers
                   effects
               |> Figures.captioned [ caption outcome ] |]

    let private meaning (outcome: DirectionOutcome) : string list =
        match outcome.Cone with
        | Some cone ->
            [ "The true vector points within "
              + Wording.significant 3 cone.Angle
              + " degrees of the axis"
              + (if cone.IsOriented then "" else " or of its opposite")
              + ", measured in the space where the errors are spherical." ]
        | None when outcome.IsEllipsoid ->
            [ "The F test does not reject, so the data cannot yet bound the direction. The vector lies in an ellipsoid around the origin, whose extent is shown."
              if outcome.Probe.IsSome then
                  "The given vector was tested as a point of that ellipsoid. Every direction is possible." ]
        | None ->
            [ "Box's set is the whole space here: a trivially true statement. The proper method says what the data do bound." ]

    let describe (host: Host) (outcome: DirectionOutcome) : Report =
        let effects = outcome.Effects
        let cone = outcome.Cone
        let opening = ModelReport.opening host "Direction of effects on " outcome.State
        let kind =
            match outcome.Cone with
            | Some _ -> "cone"
            | None when outcome.IsEllipsoid -> "ellipsoid"
            | None -> "all"
        { opening with
            Facts =
                Array.concat
                    [ opening.Facts
                      StatementWords.facts (Some effects.Df) outcome.Statement
                      [| fact "outcome" "Outcome" (Cell.Text kind)
                         fact "oriented" "" (Cell.Flag outcome.Method.IsProper)
                         fact "f" "F statistic" (general effects.F)
                         fact "critical" "Critical value" (general outcome.Radius)
                         fact "mu" "Exponent mu" (optional general outcome.Mu)
                         fact "axis" "Axis" (cone |> optional (_.Axis >> Array.ofList >> numbers))
                         fact "angle" "Semi-vertex angle, in degrees" (cone |> optional (_.Angle >> general))
                         fact
                             "boundingAngles"
                             ("Edges, in degrees from " + effects.Names[0] + " towards " + effects.Names[1])
                             (cone
                              |> Option.bind _.BoundingAngles
                              |> optional (fun (first, last) -> numbers [| first; last |]))
                         fact
                             "contains"
                             "Contains the given vector"
                             (outcome.Probe |> optional (fun vector -> Cell.Flag(outcome.Contains vector))) |] ]
            Tables =
                [| yield! opening.Tables
                   EffectsReport.extent
                       "effects"
                       "Effects"
                       (if outcome.IsEllipsoid then Some outcome.Radius else None)
                       (EffectsReport.lines effects) |]
            Figures = lazy figures outcome
            Notes =
                Array.append
                    opening.Notes
                    (Array.ofList (
                        meaning outcome
                        @ ClaimWords.notes outcome.Statement.Claim
                        @ GridWords.onSlopes host outcome.State.Model
                    ))
            Conclusion = StatementWords.conclusion outcome.Statement
            Methods =
                [ yield! ModelWords.methods outcome.State
                  "The effects were " + Wording.listing effects.Names + "."
                  StatementWords.methods outcome.Statement ]
                |> String.concat " " }
