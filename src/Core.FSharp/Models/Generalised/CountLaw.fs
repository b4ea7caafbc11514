namespace Inference.Core.Generalised

open System
open MathNet.Numerics
open Inference.Core
open Inference.Numerics

/// The law of a count given its linear predictor η: the log odds, or the log of the rate for a unit of exposure.
[<RequireQualifiedAccess>]
type internal CountLaw =
    | Binomial
    | Poisson
    /// The variance is μ + μ²/θ.
    | NegativeBinomial of theta: float

/// A pattern's part in the likelihood at one η.
[<Struct>]
type internal Contribution =
    {
        /// −2 log likelihood, less a constant that does not depend on η.
        Deviance: float
        /// The first derivative of the log likelihood in η, and minus the second, as observed and as expected.
        Score: float
        Curvature: float
        Information: float
    }

module internal CountLaw =
    /// Past this, exp overflows or underflows.
    let private largestPredictor: float = 700.0

    let inline private bounded (eta: float) : float = Math.Clamp(eta, -largestPredictor, largestPredictor)

    /// For a pattern of some rows, with their total count and size.
    let at (law: CountLaw) (y: float) (size: float) (rows: float) (predictor: float) : Contribution =
        let eta = bounded predictor
        match law with
        | CountLaw.Binomial ->
            // In terms of the rarer outcome, so that neither probability is rounded to 0 or 1.
            let odds = exp -(abs eta)
            let rare, count = odds / (1.0 + odds), (if eta > 0.0 then size - y else y)
            let weight = size * rare * (1.0 - rare)
            { Deviance = 2.0 * (count * abs eta + size * (if odds < 1e-8 then odds else log (1.0 + odds)))
              Score = (if eta > 0.0 then size * rare - count else count - size * rare)
              Curvature = weight
              Information = weight }
        | CountLaw.Poisson ->
            let mean = size * exp eta
            { Deviance = 2.0 * (mean - y + (if y > 0.0 then y * log (y / mean) else 0.0))
              Score = y - mean
              Curvature = mean
              Information = mean }
        | CountLaw.NegativeBinomial theta ->
            // The sum of like rows is negative binomial, with θ times their number.
            let mean, shape = size * exp eta, theta * rows
            let share = shape / (shape + mean)
            { Deviance =
                2.0
                * ((if y > 0.0 then y * log (y / mean) else 0.0)
                   + (y + shape) * Special.log1p ((mean - y) / (y + shape)))
              Score = (y - mean) * share
              Curvature = mean * share * (y + shape) / (shape + mean)
              Information = mean * share }

    /// The η of a pattern alone, kept finite by half an event.
    let start (law: CountLaw) (y: float) (size: float) : float =
        if law.IsBinomial then log ((y + 0.5) / (size - y + 0.5)) else log ((y + 0.5) / size)

    let inverse (law: CountLaw) (eta: float) : float = if law.IsBinomial then Transform.logistic eta else exp eta
    let link (law: CountLaw) (mean: float) : float = if law.IsBinomial then Transform.logit mean else log mean

    /// The derivative of the mean in η.
    let slope (law: CountLaw) (mean: float) : float = if law.IsBinomial then mean * (1.0 - mean) else mean

    /// The variance for a unit of size, in a row of the given size.
    let variance (law: CountLaw) (size: float) (eta: float) : float =
        match law with
        | CountLaw.Binomial -> Transform.logistic (bounded eta) * Transform.logistic -(bounded eta)
        | CountLaw.Poisson -> exp (bounded eta)
        | CountLaw.NegativeBinomial theta -> exp (bounded eta) * (1.0 + size * exp (bounded eta) / theta)

    /// Whether a count is as small or as large as it can be, so that η could run off to infinity.
    let isExtreme (law: CountLaw) (y: float) (size: float) : bool = y = 0.0 || (law.IsBinomial && y = size)

    /// ψ(y + θ) − ψ(θ), which would cancel where θ is large.
    let digammaRise (y: float) (theta: float) : float =
        if theta < 100.0 then
            SpecialFunctions.DiGamma(y + theta) - SpecialFunctions.DiGamma theta
        else
            let correction (x: float) =
                0.5 / x + (1.0 / 12.0 - (1.0 / 120.0 - 1.0 / (252.0 * x * x)) / (x * x)) / (x * x)
            Special.log1p (y / theta) + correction theta - correction (y + theta)
