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
/// is 1 (Scheffé 1970, section 5). The last of the effects is the denominator. Shares of a total have one more
/// ratio, which is 1 less the others.
[<Sealed>]
type JointRatios internal (effects: Effects, radius: float, areShares: bool) =
    let last = effects.Count - 1
    let cone = Cone(effects, radius, false)

    member _.Kind: SectionKind =
        match compare (abs effects.Centre[last]) (radius * sqrt effects.Covariance[last].[last]) with
        | _ when effects.Length <= radius -> SectionKind.All
        | 0 -> SectionKind.Paraboloid
        | order when order > 0 -> SectionKind.Ellipsoid
        | _ -> SectionKind.Hyperboloid

    /// Whether the set holds these values of the ratios, in order. The wrong number throws an InferenceException, and
    /// so do shares that do not sum to 1.
    member _.Contains(ratios: seq<float>) : bool =
        let given = Seq.toArray ratios
        requireLength "The values, one for each ratio" (if areShares then last + 1 else last) given.Length
        if areShares && not (abs (Array.sum given - 1.0) <= 1e-9 * Array.sumBy abs given) then
            refuse (InferenceError.OutOfRange("sum of the shares", Array.sum given, "1"))
        cone.Contains(Array.append (Array.take last given) [| 1.0 |])

    /// For two ratios, or the first two of three shares, the boundary as one polyline for each branch.
    /// Unbounded branches are cut off far from the vertex.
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
