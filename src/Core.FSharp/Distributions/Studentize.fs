/// Averages over S = σ̂/σ, which turn a law for known σ into one for estimated σ. The variable is x = log S.
module internal Inference.Distributions.Studentize

open Inference.Numerics
open Inference.Numerics.Special

/// The log density of log S, less its value at 0. Near 0 the series avoids a cancellation that df would magnify.
let inline private logShape (df: float) (x: float) (s: float) : float =
    if df < 200.0 || abs x > 0.25 then
        df * (x - 0.5 * (s * s - 1.0))
    else
        -0.5 * df * excessOverLog (expm1 (2.0 * x))

let private logPeak (df: float) : float = 0.5 * log (2.0 * df) - LogSqrt2Pi - stirlingError (df / 2.0)

/// log E exp(logValue(q S)), by the trapezoid rule. `sharpness` is the number of steps that logValue needs in a unit
/// of log w; it is constant below `flat`; and it falls like -w²/(2 variance), which locates the peak.
let logAverage
    (df: float)
    (sharpness: float)
    (flat: float)
    (variance: float)
    (logValue: float -> float)
    (q: float)
    : float =
    if Argument.isInfinite df || q = 0.0 then
        logValue q
    else
        let spread = abs q / sqrt (variance * df)
        let start =
            if q < 0.0 then 0.0
            elif spread > 1e8 then -(log (abs q) - 0.5 * log (variance * df))
            else -0.5 * log1p (spread * spread)
        let step = 1.0 / sqrt (4.0 * df + sharpness * sharpness)
        let geometricFrom = min (log flat - log (abs q)) (-18.5 - 0.5 * log (max 1.0 df))
        let integrand (x: float) =
            let s = exp x
            logShape df x s + logValue (q * s)
        logPeak df + Quadrature.logTrapezoid start step geometricFrom df integrand

/// The density of W/S at a finite q, from the log density of W.
let density (df: float) (sharpness: float) (variance: float) (logDensity: float -> float) (q: float) : float =
    // The density of log |W| is averaged, so 0 is approached from above.
    let side, size = (if q < 0.0 then -1.0 else 1.0), (if q = 0.0 then 1e-30 else abs q)
    exp (logAverage df sharpness 0.0 variance (fun w -> log w + logDensity (side * w)) size - log size)

/// log E exp(logValue S), adaptively, for a log-concave value with a cliff of the given width at log S = cliff.
let logAverageAcross (df: float) (cliff: float) (width: float) (start: float) (logValue: float -> float) : float =
    let integrand (x: float) = logShape df x (exp x) + logValue (exp x)
    let scale = min width (1.0 / sqrt (2.0 * df + 1.0))
    let mode = Roots.peak (0.01 * scale) start scale integrand
    let top = integrand mode
    let rec outward (stride: float) =
        if integrand (mode + stride) > top - 45.0 then
            mode + stride :: outward (2.0 * stride)
        else
            [ mode + stride ]
    if top < -1e4 then
        top
    else
        let points = mode :: outward scale @ outward -scale
        let low, high = List.min points, List.max points
        let marks =
            [ for offset in [ -9.0; -3.0; 0.0; 3.0; 9.0 ] -> cliff + offset * width ]
            |> List.filter (fun x -> x > low && x < high)
        logPeak df
        + top
        + log (Quadrature.adaptive 1e-12 0.0 (Array.ofList (points @ marks)) (fun x -> exp (integrand x - top)))

/// E value(S) for a bounded value, to an absolute tolerance. The kinks are values of S.
let average (df: float) (tolerance: float) (kinks: float list) (value: float -> float) : float =
    if df > 1e14 then
        value 1.0
    else
        let scale, peak = 1.0 / sqrt (2.0 * df), logPeak df
        let rec outward (x: float) = if logShape df x (exp x) > -26.0 then x :: outward (2.5 * x) else [ x ]
        let points = 0.0 :: outward (min 1.0 (2.9 * scale)) @ outward (-2.9 * scale)
        let low, high = List.min points, List.max points
        let marks = kinks |> List.filter (fun s -> s > exp low && s < exp high) |> List.map log
        let integrand (x: float) =
            let density = exp (peak + logShape df x (exp x))
            if density < 1e-4 * tolerance * min 1.0 df then 0.0 else density * value (exp x)
        Quadrature.adaptive 0.0 tolerance (Array.ofList (points @ marks)) integrand
