namespace Inference.Core.GeneralisedMixed

open Inference.Core.Generalised
open Inference.Numerics

/// The normal likelihood exp(−Weight (Response − η)² / 2) that stands in for a count's own.
[<Struct>]
type internal Site = { Weight: float; Response: float }

/// A count, with the mean and variance of its η given all the data.
[<Struct>]
type internal Belief = { Events: float; Size: float; Mean: float; Variance: float }

/// Expectation propagation (Minka 2001). A site is the regression of the count's score on η, under the law that η would
/// have with the count's true likelihood in the site's place. With no variance it is the step of a generalised linear model.
module internal Site =
    /// Gauss and Hermite's nodes for the standard normal law, and the logs of their weights.
    let private hermite (count: int) : float[] * float[] =
        let jacobi = Matrix.zeros count count
        for k in 1 .. count - 1 do
            jacobi[k][k - 1] <- sqrt (float k)
            jacobi[k - 1][k] <- sqrt (float k)
        let logWeight (x: float) =
            let mutable before, last, squares = 0.0, 1.0, 1.0
            for k in 1 .. count - 1 do
                let next = (x * last - sqrt (float (k - 1)) * before) / sqrt (float k)
                before <- last
                last <- next
                squares <- squares + next * next
            -(log squares)
        let nodes = (Symmetric.spectrum jacobi).Values
        nodes, Array.map logWeight nodes

    /// Each rule serves up to its variance of η, where it agrees with the next to about seven digits.
    let private rules: (float * Lazy<float[] * float[]>)[] =
        [| for most, count in [ 0.01, 4; 0.1, 6; 0.5, 12; 2.0, 24; infinity, 48 ] -> most, lazy hermite count |]

    /// Below this variance η is as good as known.
    let private certain: float = 1e-10

    let private ruleFor (variance: float) : float[] * float[] =
        let mutable place = 0
        while variance > fst rules[place] do
            place <- place + 1
        (snd rules[place]).Value

    /// Keeps a count far out in a tail from dividing by 0.
    let private leastWeight: float = 1e-100

    /// The site that has the likelihood's own slope and curvature at one η.
    let tangent (law: CountLaw) (events: float) (size: float) (eta: float) : Site =
        let part = CountLaw.at law events size 1.0 eta
        let weight = max leastWeight part.Curvature
        { Weight = weight; Response = eta + part.Score / weight }

    /// The log of the count's likelihood over the site's, less a constant.
    let inline private tilt
        (dispersion: float)
        (old: Site)
        (belief: Belief)
        (part: Contribution)
        (offset: float)
        : float =
        0.5 * (old.Weight * offset * (offset + 2.0 * (belief.Mean - old.Response)) - part.Deviance) / dispersion

    let matched (law: CountLaw) (dispersion: float) (old: Site) (belief: Belief) : Site =
        Jit.optimiseAtOnce ()
        if not (belief.Variance > certain) then
            tangent law belief.Events belief.Size belief.Mean
        else
            let (nodes, logWeights), spread = ruleFor belief.Variance, sqrt belief.Variance
            let mutable top, total, first, second, score, cross = -infinity, 0.0, 0.0, 0.0, 0.0, 0.0
            for j in 0 .. nodes.Length - 1 do
                let x = spread * nodes[j]
                let part = CountLaw.at law belief.Events belief.Size 1.0 (belief.Mean + x)
                let logMass = logWeights[j] + tilt dispersion old belief part x
                // The sums are kept relative to the largest mass so far.
                let kept, mass = if logMass > top then exp (top - logMass), 1.0 else 1.0, exp (logMass - top)
                top <- max top logMass
                total <- kept * total + mass
                first <- kept * first + mass * x
                second <- kept * second + mass * x * x
                score <- kept * score + mass * part.Score
                cross <- kept * cross + mass * x * part.Score
            let shift, meanScore = first / total, score / total
            let variance = second / total - shift * shift
            let weight = (shift * meanScore - cross / total) / variance
            // Far from the solution one node has all the mass.
            if variance > 0.05 * belief.Variance && weight > leastWeight then
                { Weight = weight; Response = belief.Mean + shift + meanScore / weight }
            else
                tangent law belief.Events belief.Size (belief.Mean + shift)

    /// The slope of a negative binomial count's log likelihood in 1/θ, averaged under the same law.
    let clumpingScore (law: CountLaw) (site: Site) (belief: Belief) : float =
        let y, (nodes, logWeights) = belief.Events, ruleFor belief.Variance
        let slope: float -> float =
            match law with
            | CountLaw.NegativeBinomial theta when theta < 1e7 * (1.0 + y) ->
                let rise = CountLaw.digammaRise y theta
                fun mean -> theta * theta * (Special.log1p (mean / theta) + (y - mean) / (theta + mean) - rise)
            | _ -> fun mean -> 0.5 * ((y - mean) * (y - mean) - y)
        let mutable top, total, sum = -infinity, 0.0, 0.0
        for j in 0 .. nodes.Length - 1 do
            let x = sqrt belief.Variance * nodes[j]
            let logMass = logWeights[j] + tilt 1.0 site belief (CountLaw.at law y belief.Size 1.0 (belief.Mean + x)) x
            let kept, mass = if logMass > top then exp (top - logMass), 1.0 else 1.0, exp (logMass - top)
            top <- max top logMass
            total <- kept * total + mass
            sum <- kept * sum + mass * slope (belief.Size * exp (belief.Mean + x))
        sum / total
