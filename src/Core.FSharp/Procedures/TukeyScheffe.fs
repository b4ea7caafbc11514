/// The shorter of Tukey's and Scheffé's intervals for every contrast, times the λ that makes the joint level exact.
/// Coverage fails when max(max t / q, Scheffé's statistic / S) exceeds λ: the law of the pairs, with h at least q/S.
module internal Inference.Core.TukeyScheffe

open Inference.Distributions
open Inference.Numerics

let private mostUnequalGroups: int = 200

let requireApplicable (scope: Scope) : unit =
    let design = scope.Design
    let decline (reason: string) = refuse (InferenceError.NotApplicable("tukey-scheffe", reason, "Use scheffe."))
    Calibration.requireContrasts "tukey-scheffe" scope
    if scope.Space.IsInteractions then
        decline "interaction contrasts have a smaller space of their own."
    if design.Count > (if Calibration.isSymmetric design then Limits.maxTLevels else mostUnequalGroups) then
        decline (
            "it takes up to "
            + Wording.count Limits.maxTLevels
            + " groups of equal size, or "
            + Wording.count mostUnequalGroups
            + " of unequal size."
        )
    Calibration.requireEstimablePairs "tukey-scheffe" design

let private pairsSampler (design: Design) : Sampler =
    if Calibration.isSymmetric design then
        Intermediate.balancedSampler design.Count Basis.pairs
    else
        Listed.sampler true (Canonical.standardise true design.Covariance (NamedRows.pairVectors design.Count))

/// q/S as a function of log α. It varies slowly, so it is fitted against log(-log α).
let private ratioAt (k: int) (df: float) : float -> float =
    let ratio (y: float) =
        let alpha = exp (-(min (exp y) (min 600.0 (500.0 * df))))
        MaxT.rangeCritical k df alpha / Radius.upperQuantile (float (k - 1)) df alpha
    let curve = Curve(ratio, -7.0, 7.0, 2.0, 10, 1e-7, 2)
    fun logAlpha -> curve.At(log (System.Math.Clamp(-logAlpha, 1e-3, 700.0)))

let private combined (options: Options) (design: Design) (claim: Claim) : Calibration =
    let k, df = design.Count, design.Df
    let q, s = MaxT.rangeCritical k df options.Alpha, Radius.upperQuantile (float (k - 1)) df options.Alpha
    let precision (_: float) =
        options.Precision
        |> Option.fold (fun _ wanted -> wanted * q / s) (min (4.5e-5 * q) (MaxT.defaultPrecision * q / s))
    let engine = Engine(pairsSampler design, df, Some(q / s), precision, options)
    let critical, error = engine.Critical
    let inflation, ratio = critical / q, ratioAt k df
    // The α at which a statistic is just significant; `onTukeyScale` puts it on the scale of max t, given q/S.
    let pValue (onTukeyScale: float -> float -> float) (t: float) =
        let tail (logAlpha: float) = let floor = ratio logAlpha in engine.Tail(onTukeyScale t floor, Some floor)
        let gap (logAlpha: float) = log (max 1e-303 (tail logAlpha).Value) - logAlpha
        let logAlpha = min 0.0 (Roots.ofDecreasing 1e-8 700.0 (gap -3.0 - 3.0) 0.1 gap)
        { tail logAlpha with Value = exp logAlpha }
    let byTukey, byScheffe = MaxT.fitted 1e-5 (pValue (fun t _ -> t)), MaxT.fitted 1e-5 (pValue (*))
    let measure (row: Row) =
        let length, se = Tukey.scale design row, Calibration.standardError design row
        let smaller (estimate: float) =
            // The other statistic cannot be the significant one if its critical value is always the larger.
            if Row.isPair row.Vector then
                byTukey (estimate / length)
            else
                [ byTukey (estimate / length); byScheffe (estimate / se) ] |> List.minBy _.Value
        { HalfWidth = inflation * min (q * length) (s * se); PValue = smaller }
    { Claim = claim
      Critical = inflation * s
      CriticalError = error * s / q
      Inflation = Some inflation
      Measure = measure
      Explore = measure }

let calibrate (options: Options) (scope: Scope) : Calibration =
    requireApplicable scope
    let claim = Calibration.claim "the Tukey-Scheffé method" (Space.describe scope.Design scope.Space) Guarantee.Exact
    if scope.Design.Count = 2 then
        { Scheffe.calibrate options scope with Claim = claim; Inflation = Some 1.0 }
    else
        combined options scope.Design claim
