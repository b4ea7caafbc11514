/// The tables and pictures of a vector of effects and its ellipsoid.
module internal Inference.Core.EffectsReport

open System
open Inference
open Inference.Core.Describe

/// The boundary of a two-dimensional ellipse about the estimates.
let outline (radius: float) (effects: Effects) : (float * float)[] =
    Array.init 181 (fun i ->
        let offset = effects.InUnits [| radius * Double.CosPi(float i / 90.0); radius * Double.SinPi(float i / 90.0) |]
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
    Describe.figure "set" title (Geometry.Plane(effects.Names[0], effects.Names[1], Array.ofList (layers @ marks)))

let ellipsoid (level: float) (radius: float) (effects: Effects) : Report =
    let title, assumptions = Wording.percent level + " confidence ellipsoid", effects.Assumptions
    let promise =
        [ "The level is "
          + nameOf (assumptions.Limit Guarantee.Exact)
          + " for the vector, and so for all its linear combinations at once"
          + String.concat ", if " ("" :: Option.toList (AssumptionWords.condition assumptions.Estimator))
          + "."
          yield! DoubtWords.caveats assumptions.Doubts.Value ]
        |> String.concat " "
    { blank title with
        Facts =
            [| fact "level" "" (general level)
               fact "df" "" (general effects.Df)
               fact "critical" "Radius" (general radius) |]
        Tables = [| extent "extent" "Extent" (Some radius) (lines effects) |]
        MainTable = "extent"
        Figures =
            lazy
                [| if effects.Count = 2 then
                       figure title [ layer "ellipse" Stroke.Region (outline radius effects) ] effects
                       |> Figures.captioned
                           [ "The shading is the "
                             + Wording.percent level
                             + " confidence ellipse of the two effects together." ] |]
        Conclusion = promise
        Methods =
            "A "
            + title
            + " was formed (Scheffé 1953). It assumes "
            + AssumptionWords.assumes assumptions.Estimator
            + ". It used "
            + AssumptionWords.uses assumptions.Estimator
            + ". "
            + promise }
