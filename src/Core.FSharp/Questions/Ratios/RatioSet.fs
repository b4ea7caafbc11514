namespace Inference.Core

open System
open Inference.Distributions

/// A confidence set for a ratio. Every shape is a result, and none is an error.
[<RequireQualifiedAccess>]
type RatioSet =
    | Interval of lower: float * upper: float
    /// Two rays: everything up to the lower end, and from the upper end on.
    | Outside of lower: float * upper: float
    | AtLeast of lower: float
    | AtMost of upper: float
    | Point of value: float
    /// The whole line.
    | All

    /// The name used in JSON.
    member this.Name: string =
        match this with
        | Interval _ -> "interval"
        | Outside _ -> "outside"
        | AtLeast _ -> "at-least"
        | AtMost _ -> "at-most"
        | Point _ -> "point"
        | All -> "all"

    /// The closed pieces of the set, whose ends may be infinite.
    member this.Segments: (float * float) list =
        match this with
        | Interval(lower, upper) -> [ lower, upper ]
        | Outside(lower, upper) -> [ -infinity, lower; upper, infinity ]
        | AtLeast lower -> [ lower, infinity ]
        | AtMost upper -> [ -infinity, upper ]
        | Point value -> [ value, value ]
        | All -> [ -infinity, infinity ]

    /// The ends of the set; for two rays, those of the gap between them.
    member this.Ends: float * float =
        match this with
        | Outside(lower, upper) -> lower, upper
        | _ -> this.Segments.Head

    member this.Contains(value: float) : bool =
        this.Segments |> List.exists (fun (lower, upper) -> lower <= value && value <= upper)

[<RequireQualifiedAccess>]
module RatioSet =
    /// Solves the quadratic of Scheffé (1970, eq. 39) for a numerator written as slope × denominator + rest, with the
    /// rest uncorrelated with the denominator. In that form (the one below eq. 41) the discriminant does not cancel,
    /// and taking the second root from the product of the two survives a leading coefficient near zero.
    let internal ofParts
        (critical: float)
        (slope: float)
        (rest: float, restError: float)
        (denominator: float, error: float)
        : RatioSet =
        let up, down = max (abs rest) (critical * restError), max (abs denominator) (critical * error)
        let theta, r, phi, d = rest / up, critical * restError / up, denominator / down, critical * error / down
        let a, b, c = (phi - d) * (phi + d), theta * phi, (theta - r) * (theta + r)
        let discriminant = d * d * theta * theta + r * r * a
        let ratio (root: float) = slope + root * (up / down)
        let larger = b + Math.CopySign(sqrt (max 0.0 discriminant), b)
        if down = 0.0 then
            RatioSet.All
        elif up = 0.0 then
            RatioSet.Point slope
        elif a <= 0.0 && discriminant <= 0.0 then
            RatioSet.All
        elif a = 0.0 && b > 0.0 then
            RatioSet.AtLeast(ratio (c / larger))
        elif a = 0.0 then
            RatioSet.AtMost(ratio (c / larger))
        elif discriminant <= 0.0 then
            RatioSet.Point(ratio (b / a))
        else
            let first, second = ratio (larger / a), ratio (c / larger)
            if a > 0.0 then
                RatioSet.Interval(min first second, max first second)
            else
                RatioSet.Outside(min first second, max first second)

    /// Fieller's set from two estimates, each with its variance, their covariance, and any critical value S.
    let ofEstimates
        (critical: float)
        (numerator: float, numeratorVariance: float)
        (denominator: float, denominatorVariance: float)
        (covariance: float)
        : RatioSet =
        Argument.require
            (critical > 0.0 && critical < infinity)
            "critical"
            critical
            "A critical value must be positive."
        Argument.require (Double.IsFinite(numerator + denominator)) "numerator" numerator "Estimates must be finite."
        let product = numeratorVariance * denominatorVariance
        Argument.require
            (min numeratorVariance denominatorVariance >= 0.0 && covariance * covariance <= product * (1.0 + 1e-12))
            "covariance"
            covariance
            "The covariance matrix is not valid."
        let slope = if denominatorVariance > 0.0 then covariance / denominatorVariance else 0.0
        ofParts
            critical
            slope
            (numerator - slope * denominator, sqrt (max 0.0 (numeratorVariance - slope * covariance)))
            (denominator, sqrt denominatorVariance)
