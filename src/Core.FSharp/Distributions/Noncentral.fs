namespace Inference.Distributions

open System
open Inference.Numerics
open Inference.Numerics.Special

/// The noncentral t distribution: (Z + ncp)/S.
[<RequireQualifiedAccess>]
module NoncentralT =
    /// log E exp(logValue S), for a value that changes fastest where t S - ncp is near 0.
    let private logAverage (df: float) (ncp: float) (t: float) (logValue: float -> float) : float =
        let cliff = log (max 1.0 (abs ncp)) - log (abs t)
        let start = if t > 0.0 then min 0.0 (log (max (sqrt df) (abs ncp)) - log t) else 0.0
        Studentize.logAverageAcross df cliff (1.0 / (1.0 + abs ncp)) start logValue

    /// log E P(Z > t S - ncp). The integrand is positive, so both tails keep their relative accuracy.
    let private logUpperTail (df: float) (ncp: float) (t: float) : float =
        if Argument.isInfinite df || t = 0.0 || Double.IsInfinity t then
            logNormalTail (t - ncp)
        else
            min 0.0 (logAverage df ncp t (fun s -> logNormalTail (t * s - ncp)))

    let private validate (df: float) (ncp: float) (t: float) : unit =
        Argument.df df
        Argument.require (Double.IsFinite ncp) "ncp" ncp "The noncentrality must be finite."
        Argument.point t

    /// P(T > t).
    let upperTail (df: float) (ncp: float) (t: float) : float =
        validate df ncp t
        exp (logUpperTail df ncp t)

    /// P(T ≤ t).
    let cdf (df: float) (ncp: float) (t: float) : float = upperTail df -ncp -t

    /// The t with P(T > t) = alpha.
    let upperQuantile (df: float) (ncp: float) (alpha: float) : float =
        validate df ncp 0.0
        Argument.alpha alpha
        let tails (t: float) =
            if alpha <= 0.5 then
                Tails.OfUpper(logUpperTail df ncp t)
            else
                Tails.OfLower(logUpperTail df -ncp -t)
        Roots.signedQuantile tails ncp (1.0 / (1.0 + abs ncp)) alpha

    /// The t with P(T ≤ t) = p.
    let quantile (df: float) (ncp: float) (p: float) : float =
        Argument.probability p
        0.0 - upperQuantile df -ncp p

    /// The density at t: E S φ(t S - ncp).
    let density (df: float) (ncp: float) (t: float) : float =
        validate df ncp t
        let size, shift = abs t, (if t < 0.0 then -ncp else ncp)
        if Argument.isInfinite df || size = infinity then
            normalDensity (size - shift)
        else
            exp (logAverage df shift size (fun s -> log s - 0.5 * (size * s - shift) ** 2.0) - LogSqrt2Pi)

/// The noncentral F distribution. The numerator's χ² has mean df1 + ncp.
[<RequireQualifiedAccess>]
module NoncentralF =
    /// A Poisson mixture of a central value, given by its log at a numerator df and a point. It is summed outward
    /// from its largest term.
    let private logMixture (df1: float) (ncp: float) (f: float) (central: float -> float -> float) : float =
        let mean = ncp / 2.0
        let term (j: float) =
            let df = df1 + 2.0 * j
            if j < 0.0 then
                -infinity
            else
                Incomplete.logGammaKernel (j + 1.0) mean - log mean + central df (f * (df1 / df))
        if ncp = 0.0 || f <= 0.0 || f = infinity || Argument.isInfinite df1 then
            central df1 f
        else
            let mode = round (Roots.peak (0.1 / sqrt (1.0 + mean)) mean (1.0 + sqrt mean) (abs >> term) |> abs)
            // The terms form a smooth bell at least √mode/2 wide, so every stride-th one gives the same sum.
            let stride = max 1.0 (floor (sqrt mode / 6.0))
            if term mode < -1e4 then term mode else Quadrature.logTrapezoid mode stride -infinity 0.0 term

    let private logTail (df1: float) (df2: float) (ncp: float) (f: float) (side: Tails -> float) : float =
        min 0.0 (logMixture df1 ncp f (fun df point -> side (FisherF.tails df df2 point)))

    let private validate (df1: float) (df2: float) (ncp: float) (f: float) : unit =
        Argument.df df1
        Argument.df df2
        Argument.require (ncp >= 0.0 && ncp < infinity) "ncp" ncp "The noncentrality must be finite and not negative."
        Argument.point f

    /// P(F > f).
    let upperTail (df1: float) (df2: float) (ncp: float) (f: float) : float =
        validate df1 df2 ncp f
        exp (logTail df1 df2 ncp f _.LogUpper)

    /// P(F ≤ f).
    let cdf (df1: float) (df2: float) (ncp: float) (f: float) : float =
        validate df1 df2 ncp f
        exp (logTail df1 df2 ncp f _.LogLower)

    /// The f with P(F > f) = alpha.
    let upperQuantile (df1: float) (df2: float) (ncp: float) (alpha: float) : float =
        validate df1 df2 ncp 0.0
        Argument.alpha alpha
        let tails (f: float) =
            if alpha <= 0.5 then
                Tails.OfUpper(logTail df1 df2 ncp f _.LogUpper)
            else
                Tails.OfLower(logTail df1 df2 ncp f _.LogLower)
        Roots.positiveQuantile tails (1.0 + ncp / df1) (1.0 / sqrt (1.0 + ncp / 4.0)) alpha

    /// The f with P(F ≤ f) = p.
    let quantile (df1: float) (df2: float) (ncp: float) (p: float) : float =
        validate df1 df2 ncp 0.0
        Argument.probability p
        let tails (f: float) = Tails.OfLower(logTail df1 df2 ncp f _.LogLower)
        if p >= 0.5 then
            upperQuantile df1 df2 ncp (1.0 - p)
        else
            Roots.positiveLowerQuantile tails (1.0 + ncp / df1) (1.0 / sqrt (1.0 + ncp / 4.0)) p

    /// The density at f.
    let density (df1: float) (df2: float) (ncp: float) (f: float) : float =
        validate df1 df2 ncp f
        if f > 0.0 && f < infinity then
            exp (logMixture df1 ncp f (fun df -> FisherF.logKernel df df2) - log f)
        else
            exp (log (FisherF.density df1 df2 f) - ncp / 2.0)
