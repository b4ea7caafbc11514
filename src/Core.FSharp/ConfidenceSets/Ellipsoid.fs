namespace Inference.Core

open System
open MathNet.Numerics.LinearAlgebra
open Inference.Core.Describe
open Inference.Distributions
open Inference.Numerics

/// A vector of estimates whose estimated covariance has full rank, and its standardised form η (Scheffé 1970, eq. 33).
[<Sealed>]
type internal Effects(names: string[], centre: float[], covariance: float[][], df: float) =
    let factor = Linear.factorWithin 1e-10 covariance
    member _.Names: string[] = names
    member _.Centre: float[] = centre
    member _.Covariance: float[][] = covariance
    member _.Df: float = df
    member _.Count: int = names.Length
    member _.IsIndependent: bool = factor.Rank = names.Length
    member val Standard: float[] = Linear.whiten factor centre
    member this.Length: float = Linear.norm this.Standard
    member this.F: float = this.Length * this.Length / float names.Length
    member _.InUnits(standard: float[]) : float[] = factor.Rows |> Array.map (Linear.dot standard)
    member _.Whiten(point: float[]) : float[] = Linear.whiten factor point

    member _.Checked(point: seq<float>) : float[] =
        let values = Seq.toArray point
        requireLength "The vector, one value for each coordinate" names.Length values.Length
        values |> Array.iter (requireFinite "A coordinate")
        values

module internal Effects =
    let ofRows (estimates: Estimates) (rows: Row[]) : Effects =
        for row in rows do
            if not (estimates.Design.IsEstimable row.Vector) then
                refuse (InferenceError.NotEstimable row.Label)
        if rows.Length > Limits.modelColumns then
            refuse (
                InferenceError.LimitExceeded(
                    "dimensions of a confidence set",
                    float Limits.modelColumns,
                    "Use fewer effects."
                )
            )
        let vectors = rows |> Array.map _.Vector
        let varies =
            vectors |> Array.map (fun vector -> if estimates.Design.Supports vector then estimates.Variance else 0.0)
        let covariance =
            estimates.Design.Covariance.Gram vectors |> Array.map2 (fun variance -> Array.map ((*) variance)) varies
        Effects(rows |> Array.map _.Label, Array.map estimates.Of vectors, covariance, estimates.Design.Df)

    let levels (estimates: Estimates) : Row[] =
        estimates.Design.Names |> Array.mapi (fun i name -> { Label = name; Vector = Sparse.unit i })

    let independent (estimates: Estimates) (rows: Row[]) : Effects =
        let effects = ofRows estimates rows
        if not effects.IsIndependent then
            refuse (
                InferenceError.InvalidCovariance(
                    "the effects "
                    + Wording.listing effects.Names
                    + " are linearly dependent. Leave one out, or give independent contrasts."
                )
            )
        effects

    /// The boundary of a two-dimensional ellipse about the estimates.
    let outline (radius: float) (effects: Effects) : (float * float)[] =
        Array.init 181 (fun i ->
            let offset =
                effects.InUnits [| radius * Double.CosPi(float i / 90.0); radius * Double.SinPi(float i / 90.0) |]
            effects.Centre[0] + offset[0], effects.Centre[1] + offset[1])

    /// Each named estimate with its standard error and the ellipsoid's shadow on it.
    let extent (key: string) (title: string) (radius: float option) (lines: (string * float * float)[]) : Table =
        let value = supportedBy [ for _, _, se in lines -> se ]
        let limit (sign: float) (_, estimate: float, se: float) =
            radius |> optional (fun s -> value (estimate + sign * s * se))
        table
            key
            title
            lines
            [ "label", "effect", (fun (name, _, _) -> Cell.Text name)
              "estimate", "estimate", (fun (_, estimate, _) -> value estimate)
              "se", "se", (fun (_, _, se) -> value se)
              "lower", "lower", limit -1.0
              "upper", "upper", limit 1.0 ]

    let lines (effects: Effects) : (string * float * float)[] =
        effects.Names |> Array.mapi (fun i name -> name, effects.Centre[i], sqrt effects.Covariance[i].[i])

    let figure (title: string) (layers: Layer list) (effects: Effects) : Figure =
        let marks =
            [ layer "estimate" Stroke.Points [| effects.Centre[0], effects.Centre[1] |]
              layer "origin" Stroke.Points [| 0.0, 0.0 |] ]
        figure "set" title (Geometry.Plane(effects.Names[0], effects.Names[1], Array.ofList (layers @ marks)))

/// A confidence ellipsoid for a vector of effects (Scheffé 1970, eq. 34).
[<Sealed>]
type Ellipsoid internal (effects: Effects, radius: float, level: float) =
    inherit
        Reportable(fun () ->
            let title = Wording.percent level + " confidence ellipsoid"
            { blank title with
                Facts =
                    [| fact "level" "" (general level)
                       fact "df" "" (general effects.Df)
                       fact "critical" "Radius" (general radius) |]
                Tables = [| Effects.extent "extent" "Extent" (Some radius) (Effects.lines effects) |]
                MainTable = "extent"
                Figures =
                    lazy
                        [| if effects.Count = 2 then
                               Effects.figure
                                   title
                                   [ layer "ellipse" Stroke.Region (Effects.outline radius effects) ]
                                   effects |]
                Conclusion = "The level is exact for the vector, and so for all its linear combinations at once."
                Methods =
                    "An exact " + title + " was formed (Scheffé 1953), using " + Statement.degrees effects.Df + "." })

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
        let combinations (typed: Typed list) =
            Effects.independent state.Estimates (Scope.typedRows state.Estimates.Design Space.AllCombinations typed)
        let coefficients (terms: Terms) (names: string list) =
            let estimates = state.Scaled(terms.Coefficients names)
            Effects.independent estimates (Effects.levels estimates)
        match coordinates, state.Terms with
        | Coordinates.Contrasts contrasts, _ -> combinations (List.map Given contrasts)
        | Coordinates.Text texts, _ -> combinations (List.map Written texts)
        | Coordinates.Terms names, Some terms -> coefficients terms names
        | Coordinates.Terms names, None ->
            combinations [ for name in names -> Given(Contrast.ofWeights name [ name, 1.0 ]) ]
        | Coordinates.Default, Some terms -> coefficients terms []
        | Coordinates.Default, None when state.Model.IsNone ->
            Effects.independent state.Estimates (Effects.levels state.Estimates)
        | Coordinates.Default, None ->
            refuse (
                InferenceError.InvalidData
                    "A one-way layout has no slopes. Name the effects (--contrast, twice or more), or give a model (--model)."
            )

    /// The exact confidence ellipsoid of some effects.
    let ofFit (level: float) (coordinates: Coordinates) (fit: Fit) : Result<Ellipsoid, InferenceError> =
        attempt (fun () ->
            let options, found = Options.atLevel level, effects coordinates fit.State
            Options.validate options
            if found.Count = 0 then
                refuse (InferenceError.InvalidData "An ellipsoid needs at least one effect.")
            Ellipsoid(found, Radius.upperQuantile (float found.Count) found.Df options.Alpha, level))
