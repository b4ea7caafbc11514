/// The range W of k independent standard normals.
module internal Inference.Distributions.NormalRange

open Inference.Numerics
open Inference.Numerics.Special

/// From here on two pairs exceed w together too rarely to show, and the tail is the sum over pairs.
[<Literal>]
let private PairsFrom = 24.0

// The smallest value z runs over a fixed grid, so that the normal tails serve every k.
[<Literal>]
let private Step = 0.0625

[<Literal>]
let private Lowest = -18.0

[<Literal>]
let private GridSize = 384

let private gridPoint (i: int) : float = Lowest + Step * float i

let private logTails: Lazy<float[]> = lazy (Array.init GridSize (gridPoint >> logNormalTail))

let private firstIndex (w: float) : int = max 0 (int ((min -9.75 (-0.5 * w - 6.0) - Lowest) / Step))

/// At each z of the grid, log P(Z ≤ z + w | Z > z).
let private logWithin: float -> float[] =
    Memo.bounded 4096 (fun w ->
        let row, tails = Array.zeroCreate GridSize, logTails.Value
        for i in firstIndex w .. GridSize - 1 do
            row[i] <- log1p (-(min 1.0 (normalTail (gridPoint i + w) * exp -tails[i])))
        row)

let private fit (k: int) : Curve =
    // The law of the smallest value narrows as k grows.
    let stride =
        if k <= 6 then 4
        elif k <= 14 then 3
        elif k <= 50 then 2
        else 1
    let others, tails = float (k - 1), logTails.Value
    let density = Array.zeroCreate GridSize
    let mutable last = 0
    for i in 0..stride .. GridSize - 1 do
        density[i] <- float (k * stride) * Step * exp (others * tails[i] - 0.5 * gridPoint i * gridPoint i - LogSqrt2Pi)
        if density[i] > 1e-17 then
            last <- i
    let highest = last
    let logTail (w: float) =
        Jit.optimiseAtOnce ()
        let within = logWithin w
        let mutable total = 0.0
        let mutable i = firstIndex w / stride * stride
        let stop = min highest (int ((6.5 - 0.5 * w - Lowest) / Step))
        while i <= stop do
            let exponent = others * within[i]
            total <- total + (if exponent < -37.0 then density[i] else -density[i] * expm1 exponent)
            i <- i + stride
        log total
    Curve(logTail, 0.0, PairsFrom, 1.0, 16, 2e-12, 3)

let private curves: int -> Curve = Memo.bounded 256 fit

/// Below this the tail is 1 to every digit: P(W ≤ w) ≤ k P(|Z| ≤ w/2)^(k - 1).
let flatBelow (k: int) : float =
    let mass = exp ((-37.0 - log (float k)) / float (k - 1))
    if mass < 0.3 then 2.5 * mass else 2.0 * Normal.upperQuantile (0.5 * (1.0 - mass))

/// log P(W > w), fitted once for each k.
let logUpperTail (k: int) : float -> float =
    let curve, flat = curves k, flatBelow k
    let logPairs = log (float k * float (k - 1))
    fun w ->
        if w <= flat then 0.0
        elif w < PairsFrom then curve.At w
        else logPairs + logNormalTail (w / Sqrt2)

/// The log of an integral over the midpoint of an interval of length w that holds all k values.
let private overMidpoint (k: int) (w: float) (logIntegrand: float -> float) : float =
    let step = max (if w > 4.0 then 0.03 else 0.0) (0.5 / sqrt (float k + 4.0))
    Quadrature.logTrapezoid 0.0 step -infinity 0.0 logIntegrand

/// log P(W ≤ w), computed directly.
let logCdf (k: int) (w: float) : float =
    let integrand (centre: float) =
        let smallest = centre - 0.5 * w
        float (k - 1) * log (normalMass centre (0.5 * w)) - 0.5 * smallest * smallest
    if w > 30.0 then 0.0 else log (float k) - LogSqrt2Pi + overMidpoint k w integrand

/// The log density of W, for k ≥ 3: two values are the ends of the interval, and the others lie within it.
let logDensity (k: int) (w: float) : float =
    let integrand (centre: float) = float (k - 2) * log (normalMass centre (0.5 * w)) - centre * centre
    log (float k * float (k - 1)) - 2.0 * LogSqrt2Pi - 0.25 * w * w + overMidpoint k w integrand
