namespace Inference.Distributions

open System
open Inference.Numerics
open Inference.Numerics.Special

/// The range of k independent standard normals, over an independent estimate of their standard deviation.
[<RequireQualifiedAccess>]
module StudentizedRange =
    let private validate (k: int) (df: float) : unit =
        Argument.require (k >= 2 && k <= 1_000_000) "k" (float k) "The number of groups must be from 2 to 1,000,000."
        Argument.df df

    /// On the log scale the range's law narrows like 1/log k.
    let private sharpness (k: int) : float = 5.0 + 4.0 * log (float k)

    /// The lower tail falls like q^(k - 1), which needs finer steps.
    let private lowerSharpness (k: int) : float = sqrt (sharpness k ** 2.0 + 4.0 * float k)

    /// log P(Q > q) as a function of q. The cdf cannot be had from it where that is small.
    let internal logUpperTail (k: int) (df: float) : float -> float =
        if k = 2 then
            fun q -> (Radius.tails 1.0 df (q / Sqrt2)).LogUpper
        else
            let average =
                Studentize.logAverage df (sharpness k) (NormalRange.flatBelow k) 2.0 (NormalRange.logUpperTail k)
            fun q ->
                if q <= 0.0 then 0.0
                elif q = infinity then -infinity
                else min 0.0 (average q)

    let private lowerTails (k: int) (df: float) (q: float) : Tails =
        let upper = logUpperTail k df q
        if k = 2 then
            Radius.tails 1.0 df (q / Sqrt2)
        elif upper < log 0.9 || q <= 0.0 then
            Tails.OfUpper upper
        else
            Tails.OfLower(Studentize.logAverage df (lowerSharpness k) 0.0 infinity (NormalRange.logCdf k) q)

    /// P(Q > q).
    let upperTail (k: int) (df: float) (q: float) : float =
        validate k df
        Argument.point q
        exp (logUpperTail k df q)

    /// P(Q ≤ q).
    let cdf (k: int) (df: float) (q: float) : float =
        validate k df
        Argument.point q
        (lowerTails k df q).Lower

    /// The q with P(Q > q) = alpha.
    let upperQuantile (k: int) (df: float) (alpha: float) : float =
        validate k df
        Argument.alpha alpha
        let tails = if alpha > 0.99 then lowerTails k df else logUpperTail k df >> Tails.OfUpper
        // A rough start from the union bound over pairs, widened for the estimated σ.
        let z = sqrt (max 0.5 (2.0 * log (float k ** 1.6 / (6.0 * Math.Clamp(alpha, 1e-300, 1.0)))))
        Roots.positiveQuantile tails (Sqrt2 * z * exp (min 200.0 (z * z / (4.0 * df + 2.0)))) 0.06 alpha

    /// The q with P(Q ≤ q) = p.
    let quantile (k: int) (df: float) (p: float) : float =
        validate k df
        Argument.probability p
        if p >= 0.5 then
            upperQuantile k df (1.0 - p)
        else
            Roots.positiveLowerQuantile (lowerTails k df) (sqrt (4.0 * log (float k))) 0.2 p

    /// The density at q.
    let density (k: int) (df: float) (q: float) : float =
        validate k df
        Argument.point q
        let ofPair = if q < 0.0 then 0.0 else Sqrt2 * StudentT.density df (q / Sqrt2)
        if k = 2 || ofPair = 0.0 then ofPair
        elif q = 0.0 then 0.0
        else Studentize.density df (lowerSharpness k) 2.0 (NormalRange.logDensity k) q

    /// P(Q > q) as a function of q, for many values at one k and df: it fits the logarithm of the tail as it goes.
    let upperTailCurve (k: int) (df: float) : float -> float =
        validate k df
        let direct = logUpperTail k df
        let curve = Curve(direct, 0.0, 64.0, 1.0, 16, 2e-12, 6)
        let startsFlat = lazy (k >= 20 && (lowerTails k df 0.25).Lower < 1e-17)
        fun q ->
            Argument.point q
            // At fractional df the tail is not smooth at 0.
            if q > 0.25 && q < 64.0 then exp (min 0.0 (curve.At q))
            elif q <= 0.25 && startsFlat.Value then 1.0
            else exp (direct q)
