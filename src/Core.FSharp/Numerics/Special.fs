/// Elementary functions that keep their relative accuracy near zero, and the normal tail.
module internal Inference.Numerics.Special

open System
open MathNet.Numerics

[<Literal>]
let Sqrt2 = 1.4142135623730951

[<Literal>]
let LogSqrt2Pi = 0.91893853320467274

/// log(1 + x). .NET's own Double.LogP1 is log(1 + x) as written, with no correct digit near 0.
let log1p (x: float) : float = SpecialFunctions.Log1p x

/// exp(x) - 1. MathNet's Expm1 has only seven digits near 0.068.
let inline expm1 (x: float) : float =
    if abs x > 0.03 then
        exp x - 1.0
    else
        let high = 1.0 / 120.0 + x * (1.0 / 720.0 + x * (1.0 / 5040.0 + x * (1.0 / 40320.0)))
        x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * high))))

/// log(1 - exp x), for x <= 0.
let logComplement (x: float) : float = if x > -0.7 then log (-(expm1 (min x 0.0))) else log1p (-(exp x))

/// x - log(1 + x), by the series of atanh where the difference would cancel.
let excessOverLog (x: float) : float =
    if abs x > 0.5 then
        x - log1p x
    else
        let r = x / (2.0 + x)
        let mutable series = 0.0
        for j in 18..-1..1 do
            series <- (series + 1.0 / float (2 * j + 1)) * r * r
        r * (x - 2.0 * series)

/// log Γ(a) minus Stirling's approximation (a - 1/2) log a - a + log √(2π). Subtracting that from MathNet's GammaLn would
/// cancel at large a, where the tails need it most.
let private stirlingErrorOf (a: float) : float =
    let mutable x = a
    let mutable shift = 0.0
    while x < 12.0 do
        shift <- shift + (x + 0.5) * log1p (1.0 / x) - 1.0
        x <- x + 1.0
    let w = 1.0 / (x * x)
    let high = 1.0 / 1680.0 - w * (1.0 / 1188.0 - w * (691.0 / 360360.0))
    shift + (1.0 / 12.0 - w * (1.0 / 360.0 - w * (1.0 / 1260.0 - w * high))) / x

let private atHalves: float[] = [| for halves in 0..23 -> stirlingErrorOf (0.5 * float halves) |]

/// Whole df give multiples of a half, which are tabled.
let stirlingError (a: float) : float =
    if a > 0.0 && a < 12.0 && floor (2.0 * a) = 2.0 * a then
        atHalves[int (2.0 * a)]
    else
        stirlingErrorOf a

let normalTail (z: float) : float = 0.5 * SpecialFunctions.Erfc(z / Sqrt2)

let normalDensity (z: float) : float = exp (-0.5 * z * z - LogSqrt2Pi)

/// The normal tail over its density, for z >= 30, where the asymptotic series has converged.
let farMillsRatio (z: float) : float =
    let w = 1.0 / (z * z)
    (1.0 - w * (1.0 - 3.0 * w * (1.0 - 5.0 * w * (1.0 - 7.0 * w * (1.0 - 9.0 * w * (1.0 - 11.0 * w)))))) / z

let logNormalTail (z: float) : float =
    if z < 0.0 then log1p (-(normalTail -z))
    elif z < 30.0 then log (normalTail z)
    elif z > 1e150 then -infinity
    else -0.5 * z * z - LogSqrt2Pi + log (farMillsRatio z)

/// P(centre - half < Z < centre + half). A narrow interval goes by series, as the difference would cancel.
let normalMass (centre: float) (half: float) : float =
    let c = abs centre
    if half * (1.0 + c) < 0.02 then
        let c2, h2 = c * c, half * half
        let sixth = ((c2 - 15.0) * c2 + 45.0) * c2 - 15.0
        let series = (c2 - 1.0) / 6.0 + h2 * (((c2 - 6.0) * c2 + 3.0) / 120.0 + h2 * sixth / 5040.0)
        2.0 * half * normalDensity c * (1.0 + h2 * series)
    else
        normalTail (c - half) - normalTail (c + half)

let choose (n: int) (k: int) : float =
    let mutable count = if k < 0 || k > n then 0.0 else 1.0
    for i in 1 .. min k (n - k) do
        count <- Math.Round(count * float (n - i + 1) / float i)
    count
