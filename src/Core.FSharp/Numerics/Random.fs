namespace Inference.Numerics

open MathNet.Numerics.Distributions
open MathNet.Numerics.Random

module internal Hash =
    /// The SplitMix64 finaliser: spreads a counter over all 64 bits.
    let mix (value: uint64) : uint64 =
        let a = (value ^^^ (value >>> 30)) * 0xBF58476D1CE4E5B9UL
        let b = (a ^^^ (a >>> 27)) * 0x94D049BB133111EBUL
        b ^^^ (b >>> 31)

    let pair (first: uint64) (second: uint64) : uint64 = mix (mix (first + 0x9E3779B97F4A7C15UL) + second)

/// Variates from one numbered stream of a seed, so that work can be split without changing it.
[<Sealed>]
type internal Variates(seed: int, stream: int) =
    let source = Xoshiro256StarStar(int (Hash.pair (uint64 seed) (uint64 stream) >>> 33), false)
    member _.Normal() : float = Normal.Sample(source, 0.0, 1.0)

    /// A whole number from 0 up to a bound, which is left out.
    member _.Below(bound: int) : int = source.Next bound

    /// Where both shapes are tiny, both gamma variates can underflow. The law is then at its ends.
    member _.Beta(a: float, b: float) : float =
        match Gamma.Sample(source, a, 1.0), Gamma.Sample(source, b, 1.0) with
        | 0.0, 0.0 -> if source.NextDouble() < a / (a + b) then 1.0 else 0.0
        | x, y -> x / (x + y)

    /// The median of the trials' uniform variates settles half of them at once (Knuth 1997, section 3.4.1).
    member this.Binomial(trials: float, p: float) : float =
        if trials <= 32.0 then
            float (Binomial.Sample(source, System.Math.Clamp(p, 0.0, 1.0), int trials))
        else
            let rank = floor (trials / 2.0) + 1.0
            match this.Beta(rank, trials + 1.0 - rank) with
            | median when median >= p -> this.Binomial(rank - 1.0, p / median)
            | median -> rank + this.Binomial(trials - rank, (p - median) / (1.0 - median))

    /// The time of a late arrival settles most of them at once, in the same way.
    member this.Poisson(mean: float) : float =
        if mean < 16.0 then
            if mean > 0.0 then float (Poisson.Sample(source, mean)) else 0.0
        else
            let arrivals = floor (0.875 * mean)
            match Gamma.Sample(source, arrivals, 1.0) with
            | time when time < mean -> arrivals + this.Poisson(mean - time)
            | time -> this.Binomial(arrivals - 1.0, mean / time)

    /// A chi-square variate over its df.
    member _.MeanSquare(df: float) : float = if df = infinity then 1.0 else Gamma.Sample(source, df / 2.0, df / 2.0)
