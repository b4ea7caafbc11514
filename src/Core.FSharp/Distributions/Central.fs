namespace Inference.Distributions

open System
open MathNet.Numerics
open Inference.Numerics

/// A wrong argument to a distribution is the caller's bug, and throws.
module internal Argument =
    let require (holds: bool) (name: string) (value: float) (rule: string) : unit =
        if not holds then
            raise (ArgumentOutOfRangeException(name, value, rule))

    let df (value: float) : unit = require (value > 0.0) "df" value "Degrees of freedom must be positive."
    let point (value: float) : unit = require (not (Double.IsNaN value)) "x" value "The argument must be a number."
    let alpha (value: float) : unit =
        require (value >= 0.0 && value <= 1.0) "alpha" value "A probability must be from 0 to 1."

    let probability (value: float) : unit =
        require (value >= 0.0 && value <= 1.0) "p" value "A probability must be from 0 to 1."

    /// Past this, df are infinite to every digit of a double.
    let isInfinite (df: float) : bool = df > 1e25

/// The standard normal distribution.
[<RequireQualifiedAccess>]
module Normal =
    /// P(Z > z).
    let upperTail (z: float) : float =
        Argument.point z
        Special.normalTail z

    /// P(Z ≤ z).
    let cdf (z: float) : float = upperTail -z

    /// The z with P(Z > z) = alpha.
    let upperQuantile (alpha: float) : float =
        Argument.alpha alpha
        Special.Sqrt2 * SpecialFunctions.ErfcInv(2.0 * alpha) + 0.0

    /// The z with P(Z ≤ z) = p.
    let quantile (p: float) : float =
        Argument.probability p
        0.0 - upperQuantile p

    /// The density at z.
    let density (z: float) : float =
        Argument.point z
        Special.normalDensity z

/// The χ² distribution.
[<RequireQualifiedAccess>]
module ChiSquared =
    let internal tails (df: float) (x: float) : Tails =
        Argument.df df
        Argument.point x
        if df = infinity then
            Tails.OfLower(if x = infinity then 0.0 else -infinity)
        else
            Incomplete.gamma (df / 2.0) (x / 2.0)

    /// P(X > x).
    let upperTail (df: float) (x: float) : float = (tails df x).Upper

    /// P(X ≤ x).
    let cdf (df: float) (x: float) : float = (tails df x).Lower

    /// The x with P(X > x) = alpha.
    let upperQuantile (df: float) (alpha: float) : float =
        Argument.df df
        Argument.alpha alpha
        if df = infinity then
            infinity
        else
            Roots.positiveQuantile (tails df) df (min 1.0 (2.0 / sqrt df)) alpha

    /// The x with P(X ≤ x) = p.
    let quantile (df: float) (p: float) : float =
        Argument.df df
        Argument.probability p
        if df = infinity then
            infinity
        else
            Roots.positiveLowerQuantile (tails df) df (min 1.0 (2.0 / sqrt df)) p

    /// The density at x.
    let density (df: float) (x: float) : float =
        Argument.df df
        Argument.point x
        if x < 0.0 || x = infinity || df = infinity then 0.0
        elif x = 0.0 then 0.5 * 0.0 ** (df / 2.0 - 1.0)
        else exp (Incomplete.logGammaKernel (df / 2.0) (x / 2.0) - log x)

/// The F distribution.
[<RequireQualifiedAccess>]
module FisherF =
    let internal tails (df1: float) (df2: float) (f: float) : Tails =
        Argument.df df1
        Argument.df df2
        Argument.point f
        match Argument.isInfinite df1, Argument.isInfinite df2 with
        | _ when f <= 0.0 -> Tails.OfLower -infinity
        | true, true -> Tails.OfLower(if f < 1.0 then -infinity else 0.0)
        | false, true -> Incomplete.gamma (df1 / 2.0) (df1 / 2.0 * f)
        | true, false -> (Incomplete.gamma (df2 / 2.0) (df2 / 2.0 / f)).Mirrored
        | false, false -> Incomplete.beta (df1 / 2.0) (df2 / 2.0) f

    /// P(F > f).
    let upperTail (df1: float) (df2: float) (f: float) : float = (tails df1 df2 f).Upper

    /// P(F ≤ f).
    let cdf (df1: float) (df2: float) (f: float) : float = (tails df1 df2 f).Lower

    /// The f with P(F > f) = alpha.
    let upperQuantile (df1: float) (df2: float) (alpha: float) : float =
        Argument.df df1
        Argument.df df2
        Argument.alpha alpha
        if Argument.isInfinite (min df1 df2) then
            1.0
        else
            Roots.positiveQuantile (tails df1 df2) 1.0 (min 1.0 (2.0 / sqrt (min df1 df2))) alpha

    /// The f with P(F ≤ f) = p.
    let quantile (df1: float) (df2: float) (p: float) : float =
        Argument.probability p
        1.0 / upperQuantile df2 df1 p

    /// The log density of log F, at a positive and finite f.
    let internal logKernel (df1: float) (df2: float) (f: float) : float =
        let gamma (a: float) (x: float) = if x = infinity then -infinity else Incomplete.logGammaKernel a x
        match Argument.isInfinite df1, Argument.isInfinite df2 with
        | true, true -> if f = 1.0 then infinity else -infinity
        | false, true -> gamma (df1 / 2.0) (df1 / 2.0 * f)
        | true, false -> gamma (df2 / 2.0) (df2 / 2.0 / f)
        | false, false -> Incomplete.logBetaKernel (df1 / 2.0) (df2 / 2.0) f

    /// The density at f.
    let density (df1: float) (df2: float) (f: float) : float =
        Argument.df df1
        Argument.df df2
        Argument.point f
        if f < 0.0 || f = infinity then 0.0
        elif f = 0.0 then 0.0 ** (df1 / 2.0 - 1.0)
        else exp (logKernel df1 df2 f - log f)

/// The length of a standard normal vector of some rank, over an independent estimate of σ: √(rank · F).
module internal Radius =
    let tails (rank: float) (df: float) (x: float) : Tails =
        if x <= 0.0 then
            Tails.OfLower -infinity
        elif x > 1e100 && df < 1e20 then
            // x² may overflow, and the tail is a pure power by now.
            Tails.OfUpper((FisherF.tails rank df (1e200 / rank)).LogUpper - df * log (x / 1e100))
        else
            FisherF.tails rank df (x * x / rank)

    let upperTail (rank: float) (df: float) (x: float) : float = (tails rank df x).Upper

    let upperQuantile (rank: float) (df: float) (alpha: float) : float =
        Roots.positiveQuantile (tails rank df) (sqrt rank + 1.0) 0.3 alpha

/// Student's t distribution.
[<RequireQualifiedAccess>]
module StudentT =
    /// P(T > t).
    let upperTail (df: float) (t: float) : float =
        Argument.df df
        Argument.point t
        let half = 0.5 * Radius.upperTail 1.0 df (abs t)
        if t >= 0.0 then half else 1.0 - half

    /// P(T ≤ t).
    let cdf (df: float) (t: float) : float = upperTail df -t

    /// The t with P(T > t) = alpha.
    let upperQuantile (df: float) (alpha: float) : float =
        Argument.df df
        Argument.alpha alpha
        if alpha <= 0.5 then
            Radius.upperQuantile 1.0 df (2.0 * alpha)
        else
            -(Radius.upperQuantile 1.0 df (2.0 * (1.0 - alpha)))

    /// The t with P(T ≤ t) = p.
    let quantile (df: float) (p: float) : float =
        Argument.probability p
        0.0 - upperQuantile df p

    /// E σ̂/σ, which is also the density at 0 over the normal one.
    let internal meanSigma (df: float) : float =
        if df > 1e15 then
            1.0
        else
            exp (
                0.5 * df * Special.log1p (1.0 / df) - 0.5 + Special.stirlingError ((df + 1.0) / 2.0)
                - Special.stirlingError (df / 2.0)
            )

    /// The density at t.
    let density (df: float) (t: float) : float =
        Argument.df df
        Argument.point t
        if Argument.isInfinite df then
            Special.normalDensity t
        else
            let logBase = if abs t > 1e100 then 2.0 * log (abs t) - log df else Special.log1p (t * t / df)
            meanSigma df * exp (-0.5 * (df + 1.0) * logBase - Special.LogSqrt2Pi)

    let internal sidedTail (twoSided: bool) (df: float) (t: float) : float =
        if twoSided then Radius.upperTail 1.0 df t else upperTail df t

    let internal sidedQuantile (twoSided: bool) (df: float) (alpha: float) : float =
        upperQuantile df (if twoSided then alpha / 2.0 else alpha)
