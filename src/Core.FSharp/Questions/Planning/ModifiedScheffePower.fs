namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// The operating characteristic of the modified S-method for k means, or q = k - 1 dimensions (Scheffé 1970,
/// section 2). Effects are in standard errors, as in ScheffePower.
///
/// Standardised, the estimate has a normal part x along the true vector, and a part of length v at right angles to it,
/// a χ on q - 1 df. With s = σ̂/σ, the F test rejects when x² + v² > S₁²s². Each probability integrates x exactly.
[<RequireQualifiedAccess>]
module ModifiedScheffePower =
    let private tolerance: float = 1e-9

    /// E value(v), for the χ on q - 1 df, with the kinks of the value.
    let private overLength (k: int) (kinks: float list) (value: float -> float) : float =
        let root = sqrt (float (k - 2))
        Studentize.average (float (k - 2)) tolerance [ for v in kinks -> v / root ] (fun chi -> value (root * chi))

    /// The |x| that the F test needs, at a radius S₁s.
    let private needed (radius: float) (v: float) : float = sqrt (max 0.0 (radius * radius - v * v))

    let private requireEffects (largest: float) (delta: float) : unit =
        Argument.require (delta >= 0.0 && delta < infinity) "delta" delta "An effect must be finite and not negative."
        Argument.require (largest >= delta) "largest" largest "The largest effect must be at least δ."

    /// P₁: that no contrast whose value is zero is called significant, when the largest effect is `largest`.
    /// It is 1 - alpha at 0, is higher just above, and returns to 1 - alpha as the effect grows.
    let noFalseDiscovery (alpha: float) (k: int) (df: float) (largest: float) : float =
        requireEffects largest 0.0
        let s1 = ScheffePower.critical alpha k df
        if largest = 0.0 then
            1.0 - alpha
        elif k = 2 then
            1.0
        else
            let s2 = ScheffePower.critical alpha (k - 1) df
            // Some null contrast passes S₂, but the F test holds it back.
            let heldBack (s: float) =
                overLength k [ s2 * s; s1 * s ] (fun v ->
                    if v > s2 * s && largest < infinity then Special.normalMass largest (needed (s1 * s) v) else 0.0)
            1.0 - alpha + Studentize.average df tolerance [ 1.0 / s1; sqrt (float k) / s2 ] heldBack

    /// P₂: that every normalised contrast of at least δ is found, when the largest is exactly `largest`, which may be
    /// infinite. The least estimate among them is x sin γ - v cos γ, with sin γ = δ/largest.
    /// Two means have only one contrast, and there it is the power at δ.
    let allDetected (alpha: float) (k: int) (df: float) (largest: float) (delta: float) : float =
        requireEffects largest delta
        let s1, sine = ScheffePower.critical alpha k df, (if largest = delta then 1.0 else delta / largest)
        if k = 2 then
            NoncentralT.upperTail df delta s1
        else
            let s2, cosine = ScheffePower.critical alpha (k - 1) df, sqrt (1.0 - sine * sine)
            let given (s: float) =
                let room = delta - s2 * s
                if sine = 0.0 then
                    ChiSquared.cdf (float (k - 2)) (max 0.0 room ** 2.0)
                else
                    // Up to this v the F test asks more of x than the contrasts do.
                    let crossing = s * (sine * needed s1 s2 - cosine * s2)
                    let steps = [ for z in [ -6.0; -2.0; 0.0; 2.0; 6.0 ] -> (room + z * sine) / cosine ]
                    overLength k (crossing :: steps) (fun v ->
                        Special.normalTail (max ((v * cosine - room) / sine) (needed (s1 * s) v - largest)))
            let slope = cosine * sqrt (float (k - 2))
            let kinks = [ for room in [ -6.0 * sine; 0.0; slope; slope + 2.0; slope + 7.0 ] -> (delta - room) / s2 ]
            min 1.0 (Studentize.average df tolerance (largest / s1 :: kinks) given)

    /// That one contrast of δ is found with the right sign, when every contrast uncorrelated with it is zero.
    /// Any other effect helps the F test, so this is the least power for that contrast.
    let detected (alpha: float) (k: int) (df: float) (delta: float) : float = allDetected alpha k df delta delta

    /// The least P₂ when no effect is above `largest`. A larger effect adds contrasts to find but helps the F test, so
    /// the least need not be at the bound, and is searched for over γ.
    let leastAllDetected (alpha: float) (k: int) (df: float) (largest: float) (delta: float) : float =
        requireEffects largest delta
        let at (gamma: float) = allDetected alpha k df (max delta (delta / sin gamma)) delta
        if k = 2 || largest = delta || delta = 0.0 then
            allDetected alpha k df largest delta
        else
            let first, steps = asin (delta / largest), 6
            let angle (step: int) =
                first + (System.Math.PI / 2.0 - first) * float (max 0 (min steps step)) / float steps
            let lowest, step = List.min [ for step in 0..steps -> at (angle step), step ]
            min lowest (at (Roots.peakBetween 1e-3 (angle (step - 1)) (angle (step + 1)) (at >> (~-))))
