namespace Inference.Core

open Inference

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
    {
        Statement: Statement
        Method: DirectionMethod
        State: FitState
        Effects: Effects
        /// Without one, a proper set is the ellipsoid around the origin, and Box's is the whole space.
        Cone: Cone option
        Radius: float
        Mu: float option
        /// A vector to be reported as inside the set or not.
        Probe: float[] option
    }

    member this.IsEllipsoid: bool = this.Cone.IsNone && not this.Method.IsBox

    member this.Contains(vector: seq<float>) : bool =
        match this.Cone with
        | Some cone -> cone.Contains vector
        | None -> if this.IsEllipsoid then this.Effects.Holds(this.Radius, vector) else Seq.exists ((<>) 0.0) vector

/// Confidence sets for the direction of some effects (Scheffé 1970, section 4).
module internal DirectionSets =
    let run
        (method: DirectionMethod)
        (coordinates: Coordinates)
        (given: FitState)
        (options: Options)
        : DirectionOutcome =
        Options.validate options
        let state = Pooling.settle options given
        let effects = Effects.ofCoordinates coordinates state
        if effects.Count < 2 then
            refuse (
                InferenceError.Data(
                    "A direction needs at least two effects, but there "
                    + (if effects.Count = 1 then "is one." else "are none.")
                    + " Name coefficients "
                    + Remedy.NameTerms.Hint
                    + " or contrasts "
                    + Remedy.NameContrasts.Hint
                    + "."
                )
            )
        let protects = Protected.Direction(method.IsProper, effects.Names)
        let outcome (name: string, citation: string) (claim: Claim) (isCone: bool) (radius: float) (mu: float option) =
            { Statement =
                { Name = name
                  Citation = citation
                  Claim = claim
                  Assumptions = effects.Assumptions
                  Options = options }
              Method = method
              State = state
              Effects = effects
              Cone = if isCone then Some(Cone(effects, radius, method.IsProper)) else None
              Radius = radius
              Mu = mu
              Probe = None }
        match method with
        | DirectionMethod.Box ->
            let radius = ProperSets(options.Alpha, effects.Count, effects.Df).S2
            outcome
                ("box", "Box 1954")
                (Claim.Of("Box's confidence cone", protects, Guarantee.Exact))
                (effects.Length > radius)
                radius
                None
        | DirectionMethod.Proper rule
        | DirectionMethod.ProperUnoriented rule ->
            let sets, chosen = Coverage.choose options.Alpha effects.Count effects.Df rule
            let (guarantee, notes), rejects = Coverage.guarantee sets chosen, effects.Length > sets.S1
            let claim = { Claim.Of("Scheffé's proper confidence set", protects, guarantee) with Notes = notes }
            outcome
                ("proper", "Scheffé 1970")
                claim
                rejects
                (if rejects then chosen.At effects.F else sets.S1)
                chosen.Mu
