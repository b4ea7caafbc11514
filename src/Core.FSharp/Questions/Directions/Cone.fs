namespace Inference.Core

open System
open Inference.Numerics

/// The cone from the origin that is circumscribed about an ellipsoid of effects (Scheffé 1970, eq. 36 and 37).
[<Sealed>]
type Cone internal (effects: Effects, radius: float, oriented: bool) =
    let halfAngle = asin (min 1.0 (radius / effects.Length))
    let normalised (vector: float[]) = let length = Linear.norm vector in vector |> Array.map (fun x -> x / length)

    /// The direction of the estimate, as a unit vector in the effects' own units.
    member _.Axis: float list = List.ofArray (normalised effects.Centre)

    /// The semi-vertex angle in degrees, in the space where the errors are spherical.
    member _.Angle: float = halfAngle * 180.0 / Math.PI

    /// Whether the cone has one nappe. Otherwise its reflection in the origin belongs to it.
    member _.IsOriented: bool = oriented

    /// Whether the cone holds a direction. One of the wrong length throws an InferenceException.
    member _.Contains(direction: seq<float>) : bool =
        let given = effects.Checked direction
        let largest = given |> Array.map abs |> Array.max
        let unit = normalised (effects.Whiten(given |> Array.map (fun x -> x / largest)))
        let along = Linear.dot unit effects.Standard
        largest > 0.0
        && (along > 0.0 || not oriented)
        && Linear.norm (Array.map2 (fun eta u -> eta - along * u) effects.Standard unit) <= radius

    /// The point of the cone's surface on the side of a standardised unit vector at right angles to the axis.
    member internal _.Edge(side: float[]) : float[] =
        effects.InUnits(
            Array.map2
                (fun eta s -> cos halfAngle * (cos halfAngle * eta + sin halfAngle * effects.Length * s))
                effects.Standard
                side
        )

    /// In two dimensions, where the two edges touch the ellipse, in counterclockwise order.
    member internal this.Tangents: float[] * float[] =
        let axis = normalised effects.Standard
        let first, second = this.Edge [| axis[1]; -axis[0] |], this.Edge [| -axis[1]; axis[0] |]
        if first[0] * second[1] >= first[1] * second[0] then first, second else second, first

    /// In two dimensions, the angles of the edges in the effects' own units: degrees counterclockwise from the first
    /// coordinate. The first is from -180 to 180, and the second is the larger.
    member this.BoundingAngles: (float * float) option =
        if effects.Count = 2 then
            let first, second = this.Tangents
            let start = atan2 first[1] first[0]
            let sweep = atan2 (first[0] * second[1] - first[1] * second[0]) (Linear.dot first second)
            Some(start * 180.0 / Math.PI, (start + sweep) * 180.0 / Math.PI)
        else
            None

    override this.ToString() : string = "a cone of semi-vertex angle " + Wording.significant 4 this.Angle + " degrees"
