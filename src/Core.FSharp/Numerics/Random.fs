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

/// Normal and chi-square variates from one numbered stream of a seed, so that work can be split without changing it.
[<Sealed>]
type internal Variates(seed: int, stream: int) =
    let source = Xoshiro256StarStar(int (Hash.pair (uint64 seed) (uint64 stream) >>> 33), false)
    member _.Normal() : float = Normal.Sample(source, 0.0, 1.0)

    /// A chi-square variate over its df.
    member _.MeanSquare(df: float) : float = if df = infinity then 1.0 else Gamma.Sample(source, df / 2.0, df / 2.0)
