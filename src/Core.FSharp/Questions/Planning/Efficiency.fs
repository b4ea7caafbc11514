namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// How the classical methods compare on k equal groups (Scheffé 1953, sections 3 and 4; 1970, section 2).
[<RequireQualifiedAccess>]
module Efficiency =
    /// Scheffé's R (1953, eq. 16): the squared length of his interval for a contrast over that of Tukey's.
    let scheffeOverTukey (alpha: float) (k: int) (df: float) (weights: seq<float>) : float =
        let given = Seq.toArray weights
        Argument.require
            (given.Length <= k && Array.exists ((<>) 0.0) given && LinearFunction.sumsToZero given)
            "weights"
            (Array.sum given)
            "The weights must be a contrast of k levels."
        (ScheffePower.critical alpha k df / StudentizedRange.upperQuantile k df alpha) ** 2.0 * Linear.dot given given
        / (0.5 * Array.sumBy abs given) ** 2.0

    /// t²/S²: the squared length of an unadjusted interval over that of Scheffé's.
    let unadjustedOverScheffe (alpha: float) (k: int) (df: float) : float =
        (StudentT.upperQuantile df (alpha / 2.0) / ScheffePower.critical alpha k df) ** 2.0

    /// The real joint level of t intervals at a nominal level, over all contrasts.
    let repeatedTLevelForContrasts (level: float) (k: int) (df: float) : float =
        FisherF.cdf (float (k - 1)) df (StudentT.upperQuantile df ((1.0 - level) / 2.0) ** 2.0 / float (k - 1))

    /// The real joint level of t intervals at a nominal level, over all pairs.
    let repeatedTLevelForPairs (level: float) (k: int) (df: float) : float =
        StudentizedRange.cdf k df (Special.Sqrt2 * StudentT.upperQuantile df ((1.0 - level) / 2.0))

    /// The share of the S-method's observations that the modified S-method needs for power 1 - beta, in q dimensions
    /// (Scheffé 1970, eq. 8).
    let ofModifiedScheffe (alpha: float) (beta: float) (q: int) : float =
        let chi (p: float) (df: int) = sqrt (ChiSquared.upperQuantile (float df) p)
        ((chi beta (q - 1) + chi alpha (q - 1)) / (chi beta (q - 1) + chi alpha q)) ** 2.0
