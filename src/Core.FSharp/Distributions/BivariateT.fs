namespace Inference.Distributions

open System
open Inference.Numerics

/// Two correlated t variables that share one estimate of σ.
[<RequireQualifiedAccess>]
module BivariateT =
    /// P(|T₁| > c and |T₂| > c), as an integral over the angle of the spherical t, whose radius has a closed-form tail.
    let jointExceedance (df: float) (correlation: float) (c: float) : float =
        Argument.df df
        Argument.require (abs correlation <= 1.0) "correlation" correlation "A correlation must be from -1 to 1."
        Argument.point c
        let radiusTail (angle: float) =
            let square = (c / cos angle) ** 2.0
            exp (if Argument.isInfinite df then -0.5 * square else -0.5 * df * Special.log1p (square / df))
        let beyond (first: float) =
            let width = Math.PI / 2.0 - first
            let shares = [| 0.0; 0.001; 0.01; 0.1; 0.5; 0.9; 0.99; 0.999; 1.0 |]
            Quadrature.adaptive 1e-13 0.0 (shares |> Array.map (fun share -> first + share * width)) radiusTail
        let half = acos (abs correlation) / 2.0
        if c <= 0.0 then 1.0 else 2.0 / Math.PI * (beyond half + beyond (Math.PI / 2.0 - half))

    /// The joint density at (x, y).
    let density (df: float) (correlation: float) (x: float) (y: float) : float =
        Argument.df df
        Argument.require
            (abs correlation < 1.0)
            "correlation"
            correlation
            "A density needs a correlation inside (-1, 1)."
        Argument.point x
        Argument.point y
        let rest = (1.0 - correlation) * (1.0 + correlation)
        let square = x * x + (y - correlation * x) ** 2.0 / rest
        if not (Double.IsFinite square) then 0.0
        elif Argument.isInfinite df then exp (-0.5 * square) / (2.0 * Math.PI * sqrt rest)
        else exp (-0.5 * (df + 2.0) * Special.log1p (square / df)) / (2.0 * Math.PI * sqrt rest)
