/// The shorter of Tukey's and Scheffé's intervals for every contrast, times the λ that makes the joint level exact.
/// Coverage fails when max(max t / q, Scheffé's statistic / S) exceeds λ: the law of the pairs, with h at least q/S.
module internal Inference.Core.TukeyScheffe

open Inference
open Inference.Distributions
open Inference.Numerics

let private mostUnequalGroups: int = 200

/// The error of λ, by default: five digits.
let private inflationPrecision: float = 4.5e-5

/// Why the method does not apply, if it does not.
let obstacle (design: Design) (space: Space) : InferenceError option =
    let declined (reason: string) = Some(InferenceError.Declined("tukey-scheffe", reason, "Use scheffe."))
    let most =
        if design.IsComplete && Shortest.isBalanced design.Covariance then
            Limits.maxTLevels
        else
            mostUnequalGroups
    match Rules.beyondContrasts "tukey-scheffe" design space with
    | Some error -> Some error
    | None when space.IsInteractions -> declined "interaction contrasts have a smaller space of their own."
    | None when design.Count > most ->
        declined (
            "it takes up to "
            + Wording.count Limits.maxTLevels
            + " groups of equal size, or "
            + Wording.count mostUnequalGroups
            + " of unequal size."
        )
    | None -> Rules.lacksContrasts "tukey-scheffe" design

let private pairsSampler (scope: Scope) : Sampler =
    if scope.IsSymmetric then
        Intermediate.balancedSampler scope.Design.Count Basis.pairs
    else
        Listed.sampler true (Canonical.standardise true scope.Covariance (NamedRows.pairVectors scope.Design.Count))

/// q/S as a function of log α. It varies slowly, so it is fitted against log(-log α).
let private ratioAt (k: int) (df: float) : float -> float =
    let ratio (y: float) =
        let alpha = exp (-(min (exp y) (min 600.0 (500.0 * df))))
        MaxT.rangeCritical k df alpha / Scheffe.critical alpha (k - 1) df
    let curve = Curve(ratio, -7.0, 7.0, 2.0, 10, 1e-7, 2)
    fun logAlpha -> curve.At(log (System.Math.Clamp(-logAlpha, 1e-3, 700.0)))

let private combined (options: Options) (scope: Scope) (df: float) : Rule =
    let k = scope.Design.Count
    let q, s = MaxT.rangeCritical k df options.Alpha, Scheffe.critical options.Alpha (k - 1) df
    if not (System.Double.IsFinite(q * s)) then
        refuse Law.tooLarge
    let precision =
        match options.Precision with
        | Some wanted -> wanted * q / s
        | None -> min (inflationPrecision * q) (Tuning.defaultPrecision * q / s)
    let engine = Engine(Directions(pairsSampler scope), df, Some(q / s), precision, options)
    let inflation, ratio = engine.Critical.Point / q, ratioAt k df
    // The α at which a statistic is just significant; `onTukeyScale` puts it on the scale of max t, given q/S.
    let pValue (onTukeyScale: float -> float -> float) (t: float) =
        let tail (logAlpha: float) = let floor = ratio logAlpha in engine.Tail(onTukeyScale t floor, Some floor)
        let gap (logAlpha: float) = log (max 1e-303 (tail logAlpha).Value) - logAlpha
        let logAlpha = min 0.0 (Roots.ofDecreasing 1e-8 700.0 (gap -3.0 - 3.0) 0.1 gap)
        { tail logAlpha with Value = exp logAlpha }
    let law (classical: float) (tail: float -> PValue) =
        { Critical = lazy { Point = inflation * classical; Error = engine.Critical.Error * classical / q }
          Tail = tail
          TailAlone = tail
          Slack = Tuning.allowedPError options (k - 1) options.Alpha }
    let byTukey, byScheffe = law q (Law.fitted 1e-5 (pValue (fun t _ -> t))), law s (Law.fitted 1e-5 (pValue (*)))
    let lawOf (row: LinearFunction) =
        // For a pair Tukey's value is the smaller at every level.
        if LinearFunction.isPair row.Vector then
            byTukey
        else
            let stretch = Tukey.length options scope row / scope.Covariance.Deviation row.Vector
            law (min (q * stretch) s) (fun t -> [ byTukey.Tail(t / stretch); byScheffe.Tail t ] |> List.minBy _.Value)
    { Rules.uniform byScheffe with Inflation = Some inflation; Planned = lawOf; PostHoc = lawOf }

let private calibrate (options: Options) (scope: Scope) : Rules =
    obstacle scope.Design scope.Space |> Option.iter refuse
    let ofTwo (df: float) = { Rules.uniform (Scheffe.law options.Alpha 1 df) with Inflation = Some 1.0 }
    { Claim = Claim.Of("the Tukey-Scheffé method", Protected.Whole(scope.Design, scope.Space), Guarantee.Exact)
      At = if scope.Design.Count = 2 then ofTwo else combined options scope }

let entry: Entry =
    Entry.create
        "tukey-scheffe"
        "every contrast; exact, and the shorter of the two"
        "Tukey 1953; Scheffé 1953"
        [ Ability.EveryContrast; Ability.Sampled ]
        (SingleStep calibrate)
