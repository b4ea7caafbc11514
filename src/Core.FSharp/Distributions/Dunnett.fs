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
        1.0 - upperTail alternative controlSize treatmentSizes df c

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
