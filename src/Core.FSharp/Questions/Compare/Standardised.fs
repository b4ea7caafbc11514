namespace Inference.Core

open Inference
open Inference.Distributions
open Inference.Numerics


/// The sizes of a family's differences.
module internal Standardised =
    /// The noncentrality under which t is exceeded as often as the multiplier is under none.
    let private lowerNoncentrality (df: float, multiplier: float) (t: float) : float =
        let spread, tail = sqrt (1.0 + t * t / (2.0 * df)), StudentT.upperTail df multiplier
        Roots.ofDecreasing 1e-11 1e150 (t - multiplier * spread) spread (fun ncp ->
            log tail - log (max 1e-320 (NoncentralT.upperTail df ncp t)))

    /// The same from a curve of its ratio to t − multiplier, which keeps its sign exact.
    let private fittedNoncentrality: float * float -> float -> float =
        Memo.bounded 64 (fun (df: float, multiplier: float) ->
            let solve = lowerNoncentrality (df, multiplier)
            let curve = Curve((fun x -> solve (multiplier + sinh x) / sinh x), -8.0, 8.0, 1.0, 12, 1e-9, 5)
            fun t ->
                let x = System.Math.Asinh(t - multiplier)
                if abs x < 8.0 then (t - multiplier) * curve.At x else solve t)

    /// Rows with one df and multiplier that repay a curve.
    let private manyRows: int = 100

    /// The limits invert the noncentral t at the tail that the row's multiplier has, so they exclude 0 when the row's do.
    let private row
        (options: Options)
        (sigma: float)
        (noncentrality: float * float -> float -> float)
        (found: ComparisonRow)
        : ComparisonRow =
        let numbers = found.Numbers
        let limit (sign: float) (isOpen: bool) =
            if not found.Multiplier.HasValue then
                absent
            elif isOpen then
                present (-sign * infinity)
            else
                present (
                    sign * numbers.StandardError / sigma
                    * noncentrality (numbers.Df, numbers.Multiplier) (sign * numbers.Estimate / numbers.StandardError)
                )
        { found with
            Standardised =
                { Label = found.Label
                  Estimate = present (numbers.Estimate / sigma)
                  Lower = limit 1.0 options.Alternative.IsLess
                  Upper = limit -1.0 options.Alternative.IsGreater } }

    let rows (options: Options) (sigma: float) (all: ComparisonRow[]) : ComparisonRow[] =
        let counts =
            all
            |> Array.countBy (fun found -> found.Df.GetValueOrDefault(), found.Multiplier.GetValueOrDefault())
            |> dict
        let noncentrality (law: float * float) =
            if counts[law] >= manyRows then fittedNoncentrality law else lowerNoncentrality law
        Threads.initFrom manyRows ignore all.Length (Array.get all >> row options sigma noncentrality)

    /// The half-width, where the rows are plain differences of two levels and all have the same.
    let leastSignificant (options: Options) (rows: ComparisonRow[]) : float option =
        let halfWidth (numbers: RowNumbers) = numbers.Multiplier * numbers.StandardError
        let isPlain (found: ComparisonRow) =
            LinearFunction.isPair found.Function.Vector
            && abs found.Function.Vector.Weight[0] = 1.0
            && found.Lower.HasValue
            && found.StandardError.HasValue
        if options.Null = 0.0 && Array.forall isPlain rows && not (Rows.vary 1e-7 halfWidth rows) then
            Some(halfWidth rows[0].Numbers)
        else
            None
