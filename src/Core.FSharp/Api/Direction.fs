namespace Inference.Core

open Inference

/// A confidence set for the direction of a vector.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type DirectionSet =
    | Cone of cone: Cone
    /// The data do not bound the direction: the vector lies in this ellipsoid around the origin.
    | Ellipsoid of ellipsoid: Ellipsoid
    /// Every direction, which only Box's improper set can say.
    | All

    /// Whether the set holds a vector. For the ellipsoid its length matters; for the others only its direction.
    member this.Contains(vector: seq<float>) : bool =
        match this with
        | Cone cone -> cone.Contains vector
        | Ellipsoid ellipsoid -> ellipsoid.Contains vector
        | All -> Seq.exists ((<>) 0.0) vector

/// A confidence set for the direction of a vector of effects.
[<Sealed>]
type DirectionResult internal (outcome: DirectionOutcome) =
    inherit Reportable(fun host -> DirectionReport.describe host outcome)
    member _.Set: DirectionSet =
        match outcome.Cone with
        | Some cone -> DirectionSet.Cone cone
        | None when outcome.IsEllipsoid ->
            DirectionSet.Ellipsoid(Ellipsoid(outcome.Effects, outcome.Radius, outcome.Statement.Options.Level))
        | None -> DirectionSet.All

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
    /// The 95% level.
    let defaults: RegionOptions = Ellipsoid.defaults

    /// The set for the direction of some effects (Scheffé 1970, section 4).
    let runWith
        (settings: RegionOptions)
        (method: DirectionMethod)
        (coordinates: Coordinates)
        (fit: Fit)
        : Result<DirectionResult, InferenceError> =
        Work.run (Options.atLevel settings.Level) (DirectionSets.run method coordinates fit.State >> DirectionResult)

    /// The same with the default settings.
    let run (method: DirectionMethod) (coordinates: Coordinates) (fit: Fit) : Result<DirectionResult, InferenceError> =
        runWith defaults method coordinates fit

    /// The same result, whose report also says whether the set contains a vector.
    let testing (vector: seq<float>) (result: DirectionResult) : Result<DirectionResult, InferenceError> =
        attempt (fun () -> DirectionResult { result.Outcome with Probe = Some(result.Outcome.Effects.Checked vector) })
