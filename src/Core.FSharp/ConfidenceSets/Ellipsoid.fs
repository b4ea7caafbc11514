namespace Inference.Core

open MathNet.Numerics.LinearAlgebra
open Inference.Numerics

/// A confidence ellipsoid for a vector of effects (Scheffé 1970, eq. 34).
[<Sealed>]
type Ellipsoid internal (effects: Effects, radius: float, level: float) =
    inherit Reportable(fun () -> EffectsReport.ellipsoid level radius effects)

    member _.Names: string list = List.ofArray effects.Names
    member _.Centre: float list = List.ofArray effects.Centre

    /// Scheffé's S: the radius in standard errors.
    member _.Radius: float = radius

    /// Whether the ellipsoid holds a point. One of the wrong length throws an InferenceException.
    member _.Contains(point: seq<float>) : bool =
        Linear.norm (effects.Whiten(Array.map2 (-) (effects.Checked point) effects.Centre)) <= radius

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

/// The effects whose vector is estimated.
[<RequireQualifiedAccess; NoComparison>]
type Coordinates =
    /// A linear model's slopes, or every one of given estimates.
    | Default
    /// Coefficients of a linear model, or given estimates, by name.
    | Terms of names: string list
    /// Linear combinations of the compared levels.
    | Contrasts of contrasts: Contrast list
    /// The same, written as text.
    | Text of texts: string list

[<RequireQualifiedAccess>]
module Ellipsoid =
    let internal effects (coordinates: Coordinates) (state: FitState) : Effects =
        let combinations (own: OwnContrast list) =
            let estimates = orFail state.Estimates
            Effects.independent estimates (Scope.ownRows estimates.Design Space.AllCombinations own)
        let whole (target: Target) =
            let estimates = orFail (FitState.estimate target state)
            Effects.independent estimates (Effects.levels estimates)
        match coordinates with
        | Coordinates.Contrasts contrasts -> combinations (List.map Given contrasts)
        | Coordinates.Text texts -> combinations (List.map Written texts)
        | Coordinates.Terms names when state.Model.Summary.HasCoefficients -> whole (Target.Coefficients names)
        | Coordinates.Terms names -> combinations [ for name in names -> Given(Contrast.ofWeights name [ name, 1.0 ]) ]
        | Coordinates.Default -> whole Target.Slopes

    /// The exact confidence ellipsoid of some effects.
    let ofFit (level: float) (coordinates: Coordinates) (fit: Fit) : Result<Ellipsoid, InferenceError> =
        attempt (fun () ->
            let options, found = Options.atLevel level, effects coordinates fit.State
            Options.validate options
            if found.Count = 0 then
                refuse (InferenceError.InvalidData "An ellipsoid needs at least one effect.")
            Ellipsoid(found, Scheffe.critical options.Alpha found.Count found.Df, level))
