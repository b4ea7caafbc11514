namespace Inference.Core

open Inference
open Inference.Distributions

/// A radius rule made definite.
[<NoComparison; NoEquality>]
type internal ChosenRadius = { Mu: float option; At: float -> float; Reach: float -> float; KnownSafe: bool }

/// The operating characteristics of Scheffé's proper confidence sets for q effects (1970, section 4).
/// δ is the length of the true vector in standard units, √(ξ'B⁻¹ξ)/σ; at δ = 0 the limit from above is given.
[<RequireQualifiedAccess>]
module Coverage =
    /// The exponent of eq. 10 that is used by default: 1.35, 1.75 or 2 for q = 2, 3 or more. Below a level of 0.90 it
    /// is lowered, if need be, to the largest safe one.
    let defaultMu (alpha: float) (q: int) (df: float) : float =
        let usual =
            if q = 2 then 1.35
            elif q = 3 then 1.75
            else 2.0
        let sets = ProperSets(alpha, q, df)
        if alpha <= 0.1 + 1e-12 || sets.Coefficient(sets.PowerReach usual) >= sets.Level then
            usual
        else
            min usual (floor (100.0 * sets.LargestSafeMu - 0.05) / 100.0)

    let internal choose (alpha: float) (q: int) (df: float) (rule: RadiusRule) : ProperSets * ChosenRadius =
        let sets = ProperSets(alpha, q, df)
        let power (mu: float) (safe: bool) =
            { Mu = Some mu; At = sets.Power mu; Reach = sets.PowerReach mu; KnownSafe = safe }
        match rule with
        | RadiusRule.Default -> sets, power (defaultMu alpha q df) true
        | RadiusRule.Exponent mu ->
            requirePositive "exponent mu" mu
            sets, power mu (alpha <= 0.1 && mu <= defaultMu alpha q df)
        | RadiusRule.Custom f -> sets, { Mu = None; At = f; Reach = sets.Reach f; KnownSafe = false }

    /// Conservative where the rule keeps the level; otherwise approximate, with the real coefficient.
    let internal guarantee (sets: ProperSets) (chosen: ChosenRadius) : Guarantee * MethodNote list =
        match (if chosen.KnownSafe then sets.Level else sets.Coefficient chosen.Reach) with
        | lowest when lowest >= sets.Level - 1e-8 -> Guarantee.Conservative, []
        | lowest -> Guarantee.Approximate, [ MethodNote.CoverageFalls lowest ]

    /// S₁ and S₂ of eq. 5.
    let radii (alpha: float) (q: int) (df: float) : float * float =
        let sets = ProperSets(alpha, q, df) in sets.S1, sets.S2

    /// Pr{I}, Pr{II} and Pr{III}. At a distance of 0, where the coverage jumps, they are their limits from above.
    let parts
        (alpha: float)
        (q: int)
        (df: float)
        (rule: RadiusRule)
        (delta: float)
        : Result<CoverageParts, InferenceError> =
        Argument.require (delta >= 0.0 && delta < infinity) "delta" delta "A length must be finite and not negative."
        attempt (fun () ->
            let sets, chosen = choose alpha q df rule
            { Ellipsoid = sets.Ellipsoid delta
              Cone = sets.Cone(chosen.Reach, delta)
              OppositeCone = sets.Cone(chosen.Reach, -delta) })

    /// Where the oriented set's coverage has its lowest local minimum, and its value there.
    let dip (alpha: float) (q: int) (df: float) (rule: RadiusRule) : Result<(float * float) option, InferenceError> =
        attempt (fun () -> let sets, chosen = choose alpha q df rule in sets.Dip chosen.Reach)

    /// The confidence coefficient of the oriented set: its least coverage over δ. The unoriented set's is no smaller.
    let confidenceCoefficient (alpha: float) (q: int) (df: float) (rule: RadiusRule) : Result<float, InferenceError> =
        attempt (fun () -> let sets, chosen = choose alpha q df rule in sets.Coefficient chosen.Reach)

    /// The largest exponent of eq. 10 whose confidence coefficient is still 1 - alpha.
    let largestSafeMu (alpha: float) (q: int) (df: float) : float = ProperSets(alpha, q, df).LargestSafeMu

    /// The crude lower bound of eq. 23, which holds for every f(F).
    let lowerBound (alpha: float) (q: int) (df: float) : float =
        0.5 * (1.0 - alpha + (Radius.tails (float q) df (snd (radii alpha q df))).Lower)

    /// The probability that the proper set is a cone: the power of the F test.
    let probabilityOfCone (alpha: float) (q: int) (df: float) (delta: float) : float =
        NoncentralF.upperTail (float q) df (delta * delta) (fst (radii alpha q df) ** 2.0 / float q)

    /// The probability that Box's set, or Fieller's for q = 2, is the whole space (eq. 26).
    let probabilityOfTrivial (alpha: float) (q: int) (df: float) (delta: float) : float =
        NoncentralF.cdf (float q) df (delta * delta) (snd (radii alpha q df) ** 2.0 / float q)
