namespace Inference.Core

open MathNet.Numerics.LinearAlgebra
open Inference.Numerics

/// A confidence ellipsoid for a vector of effects (Scheffé 1970, eq. 34).
[<Sealed>]
type Ellipsoid internal (effects: Effects, radius: float, level: float) =
    inherit Reportable(fun _ -> EffectsReport.ellipsoid level radius effects)

    member _.Names: string list = List.ofArray effects.Names
    member _.Centre: float list = List.ofArray effects.Centre

    /// Scheffé's S: the radius in standard errors.
    member _.Radius: float = radius

    /// Whether the ellipsoid holds a point. One of the wrong length throws an InferenceException.
    member _.Contains(point: seq<float>) : bool = effects.Holds(radius, point)

    /// The half-length and unit direction of each principal axis, longest first.
    member _.Axes: (float * float list) list =
        let decomposition = Matrix<float>.Build.DenseOfRowArrays(effects.Covariance).Evd Symmetricity.Symmetric
        List.init effects.Count (fun i ->
            radius * sqrt (max 0.0 decomposition.D[i, i]), List.ofSeq (decomposition.EigenVectors.Column i))
        |> List.sortByDescending fst

    /// The ellipsoid's shadow on a linear combination of its coordinates, which is Scheffé's interval.
    member _.Project(weights: seq<float>) : float * float =
        let vector = Sparse.ofDense (effects.Checked weights)
        let half = radius * (Dense effects.Covariance).Deviation vector
        vector.Dot effects.Centre - half, vector.Dot effects.Centre + half


/// Settings of an ellipsoid or of a set for a direction. Start from Ellipsoid.defaults or Direction.defaults.
type RegionOptions = { Level: float }

[<RequireQualifiedAccess>]
module Ellipsoid =
    /// The 95% level.
    let defaults: RegionOptions = { Level = 0.95 }

    /// The exact confidence ellipsoid of some effects.
    let runWith (settings: RegionOptions) (coordinates: Coordinates) (fit: Fit) : Result<Ellipsoid, InferenceError> =
        Work.run (Options.atLevel settings.Level) (fun options ->
            Options.validate options
            let found = Effects.ofCoordinates coordinates fit.State
            if found.Count = 0 then
                refuse (InferenceError.Data "An ellipsoid needs at least one effect.")
            Ellipsoid(found, Scheffe.critical options.Alpha found.Count found.Df, options.Level))

    /// The same with the default settings.
    let run (coordinates: Coordinates) (fit: Fit) : Result<Ellipsoid, InferenceError> = runWith defaults coordinates fit
