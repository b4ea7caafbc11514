namespace Inference.Numerics

open Inference.Core
open Inference.Numerics.Special

/// The logarithms of both tails of a distribution at one point.
[<Struct>]
type internal Tails =
    { LogLower: float
      LogUpper: float }

    member this.Lower: float = exp this.LogLower
    member this.Upper: float = exp this.LogUpper
    member this.Mirrored: Tails = { LogLower = this.LogUpper; LogUpper = this.LogLower }
    static member OfLower(value: float) : Tails = { LogLower = min 0.0 value; LogUpper = logComplement value }
    static member OfUpper(value: float) : Tails = Tails.OfLower(value).Mirrored

/// Incomplete gamma and beta ratios. MathNet's lose five digits at df 1e5, and more beyond.
module internal Incomplete =
    /// b0 + a1/(b1 + a2/(b2 + ...)), by Lentz's method.
    let inline private continuedFraction
        (first: float)
        ([<InlineIfLambda>] a: float -> float)
        ([<InlineIfLambda>] b: float -> float)
        : float =
        let nonzero (x: float) = if x = 0.0 then 1e-150 else x
        let mutable value = nonzero first
        let mutable c = value
        let mutable d = 0.0
        let mutable n = 1.0
        let mutable change = 0.0
        while not (abs (change - 1.0) < 4e-16) do
            let an, bn = a n, b n
            d <- 1.0 / nonzero (bn + an * d)
            c <- nonzero (bn + an / c)
            change <- c * d
            value <- value * change
            n <- n + 1.0
            if n > 2e7 then
                refuse (InferenceError.NotConverged "a tail probability")
        value

    /// a (u - log(1 + u)), given u and, for when u is not small, log(1 + u).
    let private deviance (a: float) (u: float) (logRatio: float) : float =
        if abs u < 0.5 then a * excessOverLog u else a * (u - logRatio)

    /// log(x^a exp(-x) / Γ(a)), without the cancellation of its three large terms.
    let logGammaKernel (a: float) (x: float) : float =
        0.5 * log a - LogSqrt2Pi - stirlingError a - deviance a ((x - a) / a) (log x - log a)

    /// Temme's uniform expansion (DLMF 8.12.8), where the series would take thousands of terms.
    let private gammaForLargeShape (a: float) (x: float) : Tails =
        let u = (x - a) / a
        let eta = float (sign u) * sqrt (2.0 * excessOverLog u)
        let z = abs eta * sqrt a
        let c0 =
            if abs eta > 0.01 then
                1.0 / u - 1.0 / eta
            else
                -1.0 / 3.0 + eta * (1.0 / 12.0 + eta * (-2.0 / 135.0 + eta * (1.0 / 864.0 + eta / 2835.0)))
        let c1 = -1.0 / 540.0 + eta * (-1.0 / 288.0 + eta / 378.0)
        let mills = if z < 30.0 then normalTail z / normalDensity z else farMillsRatio z
        let correction = (c0 + c1 / a) / sqrt a
        let smaller = -0.5 * z * z - LogSqrt2Pi + log (if u >= 0.0 then mills + correction else mills - correction)
        if u >= 0.0 then Tails.OfUpper smaller else Tails.OfLower smaller

    /// The tails of the gamma distribution with shape a.
    let gamma (a: float) (x: float) : Tails =
        if x <= 0.0 then
            Tails.OfLower -infinity
        elif x / a > 1e300 then
            Tails.OfUpper -infinity
        elif a > 1e6 && abs (x - a) < 0.1 * a then
            gammaForLargeShape a x
        elif x < a + 1.0 then
            let mutable term = 1.0
            let mutable total = 1.0
            let mutable n = a
            while term > 1e-17 * total do
                n <- n + 1.0
                term <- term * x / n
                total <- total + term
            Tails.OfLower(logGammaKernel a x + log (total / a))
        else
            let fraction = continuedFraction (x - a + 1.0) (fun n -> n * (a - n)) (fun n -> x - a + 1.0 + 2.0 * n)
            Tails.OfUpper(logGammaKernel a x - log fraction)

    /// DiDonato and Morris (1992), eq. 40. With λ = a y - b x given accurately, nothing in it cancels.
    let private betaFraction (a: float) (b: float) (x: float) (y: float) (lambda: float) : float =
        continuedFraction
            (a / (a + 1.0) * (lambda + 1.0))
            (fun n ->
                let s = a + (2.0 * n - 1.0)
                (a + (n - 1.0)) / s * ((a + b + (n - 1.0)) * x / s) * n * ((b - n) * x))
            (fun n ->
                n
                + n * ((b - n) * x) / (a + (2.0 * n - 1.0))
                + (a + n) / (a + 2.0 * n + 1.0) * (lambda + 1.0 + n * (1.0 + y)))

    /// The beta variable x of F(2a, 2b) at f, y = 1 - x, λ, and log(x^a y^b / B(a, b)).
    /// Everything is derived from f - 1, which is exact where it matters.
    let inline private betaTerms (a: float) (b: float) (f: float) : struct (float * float * float * float) =
        let logOdds = log a - log b + log f
        let odds = if abs logOdds < 600.0 then a / b * f else exp logOdds
        let x, y = (if odds > 1.0 then 1.0 / (1.0 + 1.0 / odds) else odds / (1.0 + odds)), 1.0 / (1.0 + odds)
        let logX = if x > 1e-290 then log x else logOdds
        let logY = if y > 1e-290 then log y else -logOdds
        let lambda = if odds > 1.0 then b * x * ((1.0 - f) / f) else a * y * (1.0 - f)
        let kernel =
            0.5 * log (a / (a + b) * b) - LogSqrt2Pi + stirlingError (a + b)
            - stirlingError a
            - stirlingError b
            - deviance a (-lambda / a) (logX + log1p (b / a))
            - deviance b (lambda / b) (logY + log1p (a / b))
        struct (x, y, lambda, kernel)

    /// The log density of log F(2a, 2b), at a positive and finite f.
    let logBetaKernel (a: float) (b: float) (f: float) : float =
        let struct (_, _, _, kernel) = betaTerms a b f
        kernel

    /// The tails of F(2a, 2b) at f.
    let beta (a: float) (b: float) (f: float) : Tails =
        if f <= 0.0 then
            Tails.OfLower -infinity
        elif f = infinity then
            Tails.OfUpper -infinity
        else
            let struct (x, y, lambda, kernel) = betaTerms a b f
            if lambda > x - y then
                Tails.OfLower(kernel - log (betaFraction a b x y lambda))
            else
                Tails.OfUpper(kernel - log (betaFraction b a y x -lambda))
