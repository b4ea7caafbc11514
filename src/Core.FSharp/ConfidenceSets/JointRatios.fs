namespace Inference.Core

open System
open Inference.Numerics

/// The shape of a cone's section. For two ratios these are an ellipse, a parabola, a hyperbola and the plane.
[<RequireQualifiedAccess>]
type SectionKind =
    | Ellipsoid
    | Paraboloid
    /// Two unbounded sheets.
    | Hyperboloid
    | All

/// The joint confidence set of several ratios with one denominator: the section of the cone where the denominator
/// is 1 (Scheffé 1970, section 5). The last of the effects is the denominator.
[<Sealed>]
type JointRatios internal (effects: Effects, radius: float) =
    let last = effects.Count - 1
    let cone = Cone(effects, radius, false)

    member _.Kind: SectionKind =
        match compare (abs effects.Centre[last]) (radius * sqrt effects.Covariance[last].[last]) with
        | _ when effects.Length <= radius -> SectionKind.All
        | 0 -> SectionKind.Paraboloid
        | order when order > 0 -> SectionKind.Ellipsoid
        | _ -> SectionKind.Hyperboloid

    /// Whether the set holds these values of the ratios, in order. The wrong number throws an InferenceException.
    member _.Contains(ratios: seq<float>) : bool =
        requireLength "The values, one for each ratio" last (Seq.length ratios)
        cone.Contains(Seq.append ratios [ 1.0 ])

    /// For two ratios, the boundary as one polyline for each branch. Unbounded branches are cut off far from the vertex.
    member this.Outline: (float * float) list list =
        if last <> 2 || this.Kind.IsAll then
            []
        else
            let axis = effects.Standard |> Array.map (fun eta -> eta / effects.Length)
            let basis, _ = Linear.span [| axis; yield! Array.init 3 (fun i -> (Sparse.unit i).Dense 3) |]
            let edge (turn: float) =
                cone.Edge(Array.map2 (fun a b -> Double.CosPi turn * a + Double.SinPi turn * b) basis[1] basis[2])
            let ring = Array.init 720 (fun i -> edge (float i / 360.0))
            let branch (sign: float) =
                let heights = ring |> Array.map (fun point -> sign * point[2])
                let lowest, cut =
                    Array.IndexOf(heights, Array.min heights),
                    (if this.Kind.IsEllipsoid then 0.0 else 0.15 * Array.max heights)
                [ for i in lowest .. lowest + ring.Length do
                      let point = ring[i % ring.Length]
                      if sign * point[2] > max 0.0 cut then
                          point[0] / point[2], point[1] / point[2] ]
            [ branch 1.0; branch -1.0 ] |> List.filter (List.isEmpty >> not)

    override this.ToString() : string =
        match this.Kind with
        | SectionKind.Ellipsoid -> if last = 2 then "ellipse" else "ellipsoid"
        | SectionKind.Paraboloid -> if last = 2 then "parabola" else "paraboloid"
        | SectionKind.Hyperboloid -> if last = 2 then "hyperbola" else "hyperboloid"
        | SectionKind.All -> "all"
