namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics
open Inference.Numerics.Special

/// The largest of t variables whose correlations are products λᵢλⱼ (Dunnett 1955).
/// Given the common factor they are independent, which leaves one integral for it and one for σ̂.
[<Sealed>]
type internal ProductLaw(twoSided: bool, loadings: float[]) =
    let classes =
        loadings
        |> Array.map (fun l -> if twoSided then abs l else l)
        |> Array.sort
        |> Array.countBy (fun l -> Math.Round(l, 14))
    let slopes = classes |> Array.map fst
    let counts = classes |> Array.map (snd >> float)
    let inverseSpreads = slopes |> Array.map (fun l -> 1.0 / sqrt ((1.0 - l) * (1.0 + l)))
    let series = TabledTail.table.Value
    let logCount = log (float loadings.Length)
    let step = 0.7 / (Array.max inverseSpreads * (1.0 + 0.42 * logCount))

    /// P(some variable exceeds w | the common factor is z), built up without subtracting from 1.
    let exceeds (w: float) (z: float) =
        Jit.optimiseAtOnce ()
        let mutable some = 0.0
        for i in 0 .. slopes.Length - 1 do
            let near = (w - slopes[i] * z) * inverseSpreads[i]
            let far = (w + slopes[i] * z) * inverseSpreads[i]
            let one =
                TabledTail.upper series near
                + (if twoSided && far * far - near * near < 60.0 then TabledTail.upper series far else 0.0)
            let any = if counts[i] = 1.0 then one else -(expm1 (counts[i] * log1p (-(min 1.0 one))))
            some <- some + any * (1.0 - some)
        some

    let logNormalLaw (w: float) =
        Jit.optimiseAtOnce ()
        let reach (slope: float) = int (ceil ((max 0.0 (slope * w) + 7.2) / step))
        let mutable total = 0.0
        for i in (if twoSided then 0 else -(reach -(Array.min slopes))) .. reach (Array.max slopes) do
            let z = float i * step
            total <- total + (if twoSided && i > 0 then 2.0 else 1.0) * normalDensity z * exceeds w z
        log (total * step)

    let curve = Curve(logNormalLaw, (if twoSided then 0.0 else -9.0), 36.0, 3.0, 20, 5e-11, 8)
    let farRatio = lazy (curve.At 36.0 - logNormalTail 36.0)

    let logKnownSigma (w: float) =
        if w < -9.0 then 0.0
        elif w < 36.0 then curve.At w
        else farRatio.Value + logNormalTail w

    /// The logs of the cdf and of the density at w, given z. The product keeps the lower tail's relative accuracy.
    let given (w: float) (z: float) =
        let mutable logAll = 0.0
        let mutable rate = 0.0
        for i in 0 .. slopes.Length - 1 do
            let centre, limit = slopes[i] * z * inverseSpreads[i], w * inverseSpreads[i]
            let logOne = if twoSided then log (normalMass centre limit) else logNormalTail (centre - limit)
            let edge (x: float) = exp (-0.5 * x * x - LogSqrt2Pi - logOne) * inverseSpreads[i]
            logAll <- logAll + counts[i] * logOne
            rate <- rate + counts[i] * (edge (limit - centre) + (if twoSided then edge (limit + centre) else 0.0))
        if logAll > -infinity then logAll, logAll + log rate else logAll, logAll

    /// Where every variable is confined, each narrows the law of z.
    let fineStep =
        min step (0.7 / sqrt (1.0 + Array.sum (Array.map2 (fun n l -> n * l * l / (1.0 - l * l)) counts slopes)))

    /// The log of the average over z of one of those two. A normal density underflows beyond 39.
    let overFactor (select: float * float -> float) (w: float) =
        let reach = int ((if w < 0.0 then 39.0 else min 39.0 (w + 8.0)) / fineStep)
        let terms = [| for i in -reach .. reach -> let z = float i * fineStep in select (given w z) - 0.5 * z * z |]
        match Array.max terms with
        | top when top > -infinity -> top - LogSqrt2Pi + log (fineStep * Array.sumBy (fun x -> exp (x - top)) terms)
        | _ -> -infinity

    let lowerSharpness = sqrt ((7.0 + 3.0 * logCount) ** 2.0 + 4.0 * float loadings.Length)

    member _.Tails(df: float, c: float) : Tails =
        if c = infinity then Tails.OfUpper -infinity
        elif c = -infinity || (twoSided && c <= 0.0) then Tails.OfUpper 0.0
        else Tails.OfUpper(Studentize.logAverage df (7.0 + 3.0 * logCount) 1e-13 1.0 logKnownSigma c)

    member this.UpperQuantile(df: float, alpha: float) : float =
        let bonferroni = StudentT.sidedQuantile twoSided df (alpha / float loadings.Length)
        let tails (c: float) = this.Tails(df, c)
        if twoSided then
            Roots.positiveQuantile tails bonferroni 0.05 alpha
        else
            Roots.signedQuantile tails bonferroni 0.05 alpha

    /// The tails, with the lower one computed directly where it is small.
    member this.LowerTails(df: float, c: float) : Tails =
        let tails, side = this.Tails(df, c), (if c < 0.0 then -1.0 else 1.0)
        if tails.Upper < 0.99 || c = -infinity || (twoSided && c <= 0.0) then
            tails
        elif StudentT.cdf df c = 0.0 then
            Tails.OfLower -infinity
        else
            let flat = if twoSided then 0.0 else 1e-13
            Tails.OfLower(Studentize.logAverage df lowerSharpness flat 1.0 (fun w -> overFactor fst (side * w)) (abs c))

    member this.Quantile(df: float, p: float) : float =
        if p >= 0.5 then this.UpperQuantile(df, 1.0 - p)
        elif twoSided then Roots.positiveLowerQuantile (fun c -> this.LowerTails(df, c)) 1.0 0.2 p
        else 0.0 - Roots.signedQuantile (fun c -> this.LowerTails(df, -c).Mirrored) 0.0 0.2 p

    member _.Density(df: float, c: float) : float =
        // The density is at most the sum of the variables' own.
        if StudentT.density df c = 0.0 || (twoSided && (c < 0.0 || (c = 0.0 && loadings.Length > 1))) then
            0.0
        else
            Studentize.density df lowerSharpness 1.0 (overFactor snd) c

/// The largest t statistic of several treatments against one control.
[<RequireQualifiedAccess>]
module Dunnett =
    let private law
        (alternative: Alternative)
        (controlSize: float)
        (treatmentSizes: seq<float>)
        (df: float)
        : ProductLaw =
        let sizes = Seq.toArray treatmentSizes
        Argument.df df
        Argument.require (sizes.Length > 0) "treatmentSizes" 0.0 "There must be at least one treatment."
        for size in Array.append [| controlSize |] sizes do
            Argument.require
                (size > 0.0 && size < 1e7 * controlSize)
                "size"
                size
                "Sizes must be positive and below 1e7 times the control's."
        ProductLaw(alternative.IsTwoSided, sizes |> Array.map (fun n -> sqrt (n / (n + controlSize))))

    /// P(max T > c), or P(max |T| > c) when two-sided.
    let upperTail
        (alternative: Alternative)
        (controlSize: float)
        (treatmentSizes: seq<float>)
        (df: float)
        (c: float)
        : float =
        Argument.point c
        (law alternative controlSize treatmentSizes df).Tails(df, c).Upper

    /// One minus the upper tail.
    let cdf
        (alternative: Alternative)
        (controlSize: float)
        (treatmentSizes: seq<float>)
        (df: float)
        (c: float)
        : float =
        Argument.point c
        (law alternative controlSize treatmentSizes df).LowerTails(df, c).Lower

    /// The c whose upper tail is alpha.
    let upperQuantile
        (alternative: Alternative)
        (controlSize: float)
        (treatmentSizes: seq<float>)
        (df: float)
        (alpha: float)
        : float =
        Argument.alpha alpha
        (law alternative controlSize treatmentSizes df).UpperQuantile(df, alpha)

    /// The c whose cdf is p.
    let quantile
        (alternative: Alternative)
        (controlSize: float)
        (treatmentSizes: seq<float>)
        (df: float)
        (p: float)
        : float =
        Argument.probability p
        (law alternative controlSize treatmentSizes df).Quantile(df, p)

    /// The density at c.
    let density
        (alternative: Alternative)
        (controlSize: float)
        (treatmentSizes: seq<float>)
        (df: float)
        (c: float)
        : float =
        Argument.point c
        (law alternative controlSize treatmentSizes df).Density(df, c)
