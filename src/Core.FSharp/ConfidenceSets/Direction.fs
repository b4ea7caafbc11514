namespace Inference.Core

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
    member _.Guarantee: Guarantee = outcome.Statement.Guarantee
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
            let state = VarianceChoice.settle fit.State
            let effects = Ellipsoid.effects coordinates state
            if effects.Count < 2 then
                refuse (
                    InferenceError.InvalidData(
                        "A direction needs at least two effects, but there "
                        + (if effects.Count = 1 then "is one." else "are none.")
                        + " Name coefficients "
                        + Remedy.NameTerms.Hint
                        + " or contrasts "
                        + Remedy.NameContrasts.Hint
                        + "."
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
                    { Statement =
                        { Name = (if method.IsBox then "box" else "proper")
                          Citation = (if method.IsBox then "Box 1954" else "Scheffé 1970")
                          Claim = { claim with Notes = claim.Notes @ state.Model.Summary.SlopeNotes }
                          Footing = effects.Footing
                          Options = options }
                      Method = method
                      State = state
                      Effects = effects
                      Set = set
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
