namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics
open Inference.Numerics.Special

/// Rows Xᵢ = λᵢZ + √(1 − λᵢ²) Yᵢ, whose Y have small correlations ρ. Rows with nearly the same λ form a class.
[<NoComparison; NoEquality>]
type internal CommonFactor =
    {
        Loadings: float[]
        Counts: float[]
        /// For k = 1, 2 and so on, the sum of ρᵏ over the pairs of rows, by their two classes.
        PairSums: Matrix[]
    }

module internal CommonFactor =
    /// Terms of Mehler's series, which are enough up to this correlation.
    let private terms: int = 12

    let private mostCorrelation: float = 0.6

    /// Past this loading, the integral over Z would need a very fine grid.
    let private mostLoading: float = 0.98

    /// Classes in a unit of atanh λ.
    let private classesPerUnit: float = 32.0

    /// The λ whose products are nearest to the correlations off the diagonal, by Heron's iteration. All 0 if none helps.
    let private fitLoadings (correlation: Matrix) : float[] =
        let fromOthers (loadings: float[]) = Array.map2 (-) (Matrix.apply correlation loadings) loadings
        let mutable loadings = correlation[0] |> Array.map (fun r -> if r < 0.0 then -0.7 else 0.7)
        for _ in 1..12 do
            let squares = Vectors.dot loadings loadings
            loadings <- Array.map2 (fun l sum -> 0.5 * (l + sum / (squares - l * l))) loadings (fromOthers loadings)
        let squares = Vectors.dot loadings loadings
        let gain =
            2.0 * Vectors.dot loadings (fromOthers loadings) - squares * squares
            + Array.sumBy (fun l -> pown l 4) loadings
        if gain > 0.0 then loadings else Vectors.zeros loadings.Length

    /// None if some correlation given the factor is too large.
    let private sumPairs (correlation: Matrix) (loadings: float[]) (signs: float[]) (classOf: int[]) : Matrix[] option =
        Jit.optimiseAtOnce ()
        let sums = Array.init loadings.Length (fun _ -> Matrix.zeros loadings.Length terms)
        let scales = loadings |> Array.map (fun l -> 1.0 / sqrt (1.0 - l * l))
        let mutable largest = 0.0
        for i in 0 .. classOf.Length - 1 do
            for j in 0 .. i - 1 do
                let a, b = classOf[i], classOf[j]
                let rho = (signs[i] * signs[j] * correlation[i][j] - loadings[a] * loadings[b]) * scales[a] * scales[b]
                let own = sums[a][b]
                let mutable power = rho
                let mutable k = 0
                largest <- Math.Max(largest, abs rho)
                while k < terms && abs power > 1e-12 do
                    own[k] <- own[k] + power
                    power <- power * rho
                    k <- k + 1
        if largest <= mostCorrelation then
            Some(Array.init terms (fun k -> sums |> Array.map (Array.map (fun own -> own[k]))))
        else
            None

    let tryFit (twoSided: bool) (correlation: Matrix) : CommonFactor option =
        let fitted = fitLoadings correlation
        let signs = fitted |> Array.map (fun l -> if twoSided && l < 0.0 then -1.0 else 1.0)
        let own = Array.map2 (*) signs fitted
        if own |> Array.forall (fun l -> abs l <= mostLoading) then
            let keys = own |> Array.map (fun l -> int (Math.Round(classesPerUnit * Math.Atanh l)))
            let distinct = Array.sort (Array.distinct keys)
            let classOf = keys |> Array.map (fun key -> Array.BinarySearch(distinct, key))
            let counts, totals = Vectors.zeros distinct.Length, Vectors.zeros distinct.Length
            for i in 0 .. own.Length - 1 do
                counts[classOf[i]] <- counts[classOf[i]] + 1.0
                totals[classOf[i]] <- totals[classOf[i]] + own[i]
            let loadings = Array.map2 (/) totals counts
            sumPairs correlation loadings signs classOf
            |> Option.map (fun sums -> { Loadings = loadings; Counts = counts; PairSums = sums })
        else
            None

/// The largest of many t variables that are nearly independent given one common factor, as the entries of a variety trial
/// are against a check. With qᵢ the chance that row i stays within the limit, given the factor,
///
///     log P(all stay within) ≈ Σ log qᵢ + Σ over pairs Σₖ ρᵢⱼᵏ cₖ(i) cₖ(j).
///
/// The first sum is Dunnett's law at the nearest loadings (Hsu 1992). The second adds each pair's dependence by Mehler's
/// series, where cₖ is the mean of the normalised Hermite polynomial within the limits. Triples are left out.
[<Sealed>]
type internal NearProductLaw(twoSided: bool, factor: CommonFactor) =
    /// What triples add has been under a fifth of the pairs' terms, taken without their signs. The stated error is this share.
    static let errorShare = 1.0 / 3.0

    /// The relative error from the quadrature and the fitted curve.
    static let rounding = 1e-5

    /// Past this, the tail is a fixed multiple of one row's.
    static let far = 24.0

    let loadings, terms = factor.Loadings, factor.PairSums.Length
    let scales = loadings |> Array.map (fun l -> 1.0 / sqrt (1.0 - l * l))
    let count = Array.sum factor.Counts
    let step = 1.0 / (Array.max scales * (1.0 + 0.42 * log count))
    let roots = Array.init (terms + 2) (float >> sqrt)
    let series = TabledTail.table.Value

    /// Adds the integral of each polynomial against the normal density, from x on.
    let addBeyond (means: Matrix) (place: int) (weight: float) (x: float) =
        Jit.optimiseAtOnce ()
        let mutable previous = 0.0
        let mutable current = weight * normalDensity x
        for k in 0 .. terms - 1 do
            means[k][place] <- means[k][place] + current / roots[k + 1]
            let next = (x * current - roots[k] * previous) / roots[k + 1]
            previous <- current
            current <- next

    /// P(some row exceeds w | Z = z), and its error.
    let given (means: Matrix) (w: float) (z: float) : struct (float * float) =
        Jit.optimiseAtOnce ()
        let mutable logAll = 0.0
        for own in means do
            Array.Clear own
        for i in 0 .. loadings.Length - 1 do
            let upper = (w - loadings[i] * z) * scales[i]
            let lower = (-w - loadings[i] * z) * scales[i]
            let beyond = TabledTail.upper series upper + (if twoSided then TabledTail.upper series -lower else 0.0)
            let outside = Math.Min(beyond, 1.0 - 1e-12)
            logAll <- logAll + factor.Counts[i] * log1p -outside
            addBeyond means i (-1.0 / (1.0 - outside)) upper
            if twoSided then
                addBeyond means i (1.0 / (1.0 - outside)) lower
        let mutable pairs = 0.0
        let mutable size = 0.0
        for k in 0 .. (if logAll > -40.0 then terms - 1 else -1) do
            let mutable term = 0.0
            for i in 0 .. loadings.Length - 1 do
                term <- term + means[k][i] * Vectors.dot factor.PairSums[k].[i] means[k]
            pairs <- pairs + term
            size <- size + abs term
        // Where nearly every row exceeds w the series fails, and the answer is 1 anyway.
        let corrected = logAll + Math.Min(pairs, -0.5 * logAll)
        struct (-(expm1 corrected), errorShare * size * exp corrected)

    /// The tail and its error, for a known σ.
    let known: float -> struct (float * float) =
        Memo.bounded 10_000 (fun (w: float) ->
            let means = Matrix.zeros terms loadings.Length
            let reach (slope: float) = int (ceil ((max 0.0 (slope * w) + 6.0) / step))
            let mutable tail = 0.0
            let mutable error = 0.0
            for i in (if twoSided then 0 else -(reach -(Array.min loadings))) .. reach (Array.max loadings) do
                let weight = (if twoSided && i > 0 then 2.0 else 1.0) * step * normalDensity (float i * step)
                let struct (own, ownError) = given means w (float i * step)
                tail <- tail + weight * own
                error <- error + weight * ownError
            struct (tail, error + rounding * tail))

    let curve =
        let logTail (w: float) = let struct (tail, _) = known w in log tail
        Curve(logTail, (if twoSided then 0.0 else -6.0), far, 3.0, 12, 1e-6, 3)

    let logTail (w: float) =
        if w < -6.0 then 0.0
        elif w < far then curve.At w
        else curve.At far - logNormalTail far + logNormalTail w

    /// The relative error changes slowly, so that of the nearest half unit serves.
    let logError (w: float) =
        let struct (tail, error) = known (Math.Clamp(Math.Round(2.0 * w) / 2.0, 0.5, 12.0))
        logTail w + log (error / tail)

    let average (df: float) (logValue: float -> float) (t: float) =
        Studentize.logAverage df (4.0 + 1.5 * log count) 1e-9 1.0 logValue t

    member _.Tails(df: float, t: float) : Tails =
        if t = infinity then Tails.OfUpper -infinity
        elif t = -infinity || (twoSided && t <= 0.0) then Tails.OfUpper 0.0
        else Tails.OfUpper(min 0.0 (average df logTail t))

    /// The critical value, and the error of its level.
    member this.Critical(df: float, alpha: float) : CriticalPoint * float =
        let tails (t: float) = this.Tails(df, t)
        let bonferroni = StudentT.sidedQuantile twoSided df (alpha / count)
        let point = (if twoSided then Roots.positiveQuantile else Roots.signedQuantile) tails bonferroni 0.05 alpha
        let shift, inLevel = 1e-3 * max 1.0 (abs point), exp (average df logError point)
        { Point = point; Error = inLevel * shift / (alpha - (tails (point + shift)).Upper) }, inLevel

    /// Whether every tail has at most the error that is allowed for its size.
    member _.IsWithin(allowed: float -> float) : bool =
        [ 0.5..0.25..12.0 ] |> List.forall (fun w -> let struct (tail, error) = known w in error <= allowed tail)
