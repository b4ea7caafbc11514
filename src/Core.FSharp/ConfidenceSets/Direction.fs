namespace Inference.Core

open Inference.Core.Describe

[<RequireQualifiedAccess; NoComparison; NoEquality>]
type DirectionMethod =
    /// A cone of one nappe if the F test rejects, and otherwise the ellipsoid around the origin.
    | Proper of rule: RadiusRule
    /// The same with two nappes, for a direction whose sign does not matter.
    | ProperUnoriented of rule: RadiusRule
    /// Box's improper set: exact for the unoriented direction, but sometimes the whole space.
    | Box

[<NoComparison; NoEquality>]
type internal DirectionOutcome =
    { Options: Options
      Method: DirectionMethod
      State: FitState
      Effects: Effects
      Set: DirectionSet
      Claim: Claim
      Radius: float
      Mu: float option
      Probe: float[] option }

module internal DirectionReport =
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
            match outcome.Set with
            | _ when effects.Count <> 2 -> []
            | DirectionSet.Cone cone ->
                nappes cone @ [ layer "inscribed ellipse" Stroke.Line (Effects.outline outcome.Radius effects) ]
            | _ -> [ layer "ellipse" Stroke.Region (Effects.outline outcome.Radius effects) ]
        [| if effects.Count = 2 then
               Effects.figure
                   (Wording.percent outcome.Options.Level + " confidence set for the direction")
                   layers
                   effects |]

    let private meaning (outcome: DirectionOutcome) : string list =
        match outcome.Set with
        | DirectionSet.Cone cone ->
            [ "The true vector points within "
              + Wording.significant 3 cone.Angle
              + " degrees of the axis"
              + (if cone.IsOriented then "" else " or of its opposite")
              + ", measured in the space where the errors are spherical." ]
        | DirectionSet.Ellipsoid _ ->
            [ "The F test does not reject, so the data cannot yet bound the direction. The vector lies in an ellipsoid around the origin, whose extent is shown."
              if outcome.Probe.IsSome then
                  "The given vector was tested as a point of that ellipsoid. Every direction is possible." ]
        | DirectionSet.All ->
            [ "Box's set is the whole space here: a trivially true statement. The proper method says what the data do bound." ]

    let describe (outcome: DirectionOutcome) : Report =
        let effects, name = outcome.Effects, (if outcome.Method.IsBox then "box" else "proper")
        let cone =
            match outcome.Set with
            | DirectionSet.Cone found -> Some found
            | _ -> None
        let opening = AnovaTable.opening "Direction of effects on " true outcome.State
        let kind =
            match outcome.Set with
            | DirectionSet.Cone _ -> "cone"
            | DirectionSet.Ellipsoid _ -> "ellipsoid"
            | DirectionSet.All -> "all"
        { opening with
            Facts =
                Array.concat
                    [ opening.Facts
                      Statement.facts name outcome.Options outcome.Claim (Some effects.Df)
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
                             (outcome.Probe |> optional (fun vector -> Cell.Flag(outcome.Set.Contains vector))) |] ]
            Tables =
                [| Effects.extent
                       "effects"
                       "Effects"
                       (if outcome.Set.IsEllipsoid then Some outcome.Radius else None)
                       (Effects.lines effects) |]
            Figures = lazy figures outcome
            Notes = Array.append opening.Notes (Array.ofList (meaning outcome @ outcome.Claim.Notes))
            Conclusion = Statement.conclusion name outcome.Options outcome.Claim
            Methods =
                Statement.methods
                    (if outcome.Method.IsBox then "Box 1954" else "Scheffé 1970")
                    outcome.Options
                    outcome.Claim
                    (Statement.degrees effects.Df) }

/// A confidence set for the direction of a vector of effects.
[<Sealed>]
type DirectionResult internal (outcome: DirectionOutcome) =
    inherit Reportable(fun () -> DirectionReport.describe outcome)
    member _.Set: DirectionSet = outcome.Set
    member _.Names: string list = List.ofArray outcome.Effects.Names
    member _.Estimates: float list = List.ofArray outcome.Effects.Centre

    /// The F statistic for the hypothesis that the vector is zero.
    member _.F: float = outcome.Effects.F

    /// f(F) for a proper cone, S₁ for the ellipsoid, and S₂ for Box's set.
    member _.Critical: float = outcome.Radius

    member _.Mu: float option = outcome.Mu
    member _.Guarantee: Guarantee = outcome.Claim.Guarantee
    member internal _.Outcome: DirectionOutcome = outcome

[<RequireQualifiedAccess>]
module Direction =
    /// The set for the direction of some effects (Scheffé 1970, section 4).
    let run
        (level: float)
        (method: DirectionMethod)
        (coordinates: Coordinates)
        (fit: Fit)
        : Result<DirectionResult, InferenceError> =
        attempt (fun () ->
            let options = Options.atLevel level
            Options.validate options
            let effects = Ellipsoid.effects coordinates fit.State
            if effects.Count < 2 then
                refuse (
                    InferenceError.InvalidData(
                        "A direction needs at least two effects, but there "
                        + (if effects.Count = 1 then "is one." else "are none.")
                        + " Name them with --terms or --contrast."
                    )
                )
            let protects =
                "the "
                + (if method.IsProper then "" else "unoriented ")
                + "direction of ("
                + String.concat ", " effects.Names
                + ")"
            let outcome (set: DirectionSet) (radius: float) (mu: float option) (claim: Claim) =
                DirectionResult
                    { Options = options
                      Method = method
                      State = fit.State
                      Effects = effects
                      Set = set
                      Claim = { claim with Notes = claim.Notes @ fit.State.SlopeNotes }
                      Radius = radius
                      Mu = mu
                      Probe = None }
            match method with
            | DirectionMethod.Box ->
                let radius = ProperSets(options.Alpha, effects.Count, effects.Df).S2
                let set =
                    if effects.Length > radius then
                        DirectionSet.Cone(Cone(effects, radius, false))
                    else
                        DirectionSet.All
                outcome set radius None (Calibration.claim "Box's confidence cone" protects Guarantee.Exact)
            | DirectionMethod.Proper rule
            | DirectionMethod.ProperUnoriented rule ->
                let sets, chosen = Coverage.choose options.Alpha effects.Count effects.Df rule
                let guarantee, notes = Coverage.guarantee sets chosen
                let claim =
                    { Calibration.claim "Scheffé's proper confidence set" protects guarantee with Notes = notes }
                if effects.Length > sets.S1 then
                    outcome
                        (DirectionSet.Cone(Cone(effects, chosen.At effects.F, method.IsProper)))
                        (chosen.At effects.F)
                        chosen.Mu
                        claim
                else
                    outcome (DirectionSet.Ellipsoid(Ellipsoid(effects, sets.S1, level))) sets.S1 chosen.Mu claim)

    /// The same result, whose report also says whether the set contains a vector.
    let testing (vector: seq<float>) (result: DirectionResult) : Result<DirectionResult, InferenceError> =
        attempt (fun () -> DirectionResult { result.Outcome with Probe = Some(result.Outcome.Effects.Checked vector) })
