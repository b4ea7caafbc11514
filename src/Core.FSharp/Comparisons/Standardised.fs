namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// A comparison in units of the error standard deviation: Cohen's d, for a pair.
[<Sealed>]
type StandardisedRow internal (label: string, estimate: float option, lower: float option, upper: float option) =
    member _.Label: string = label
    member _.Estimate: float option = estimate
    member _.Lower: float option = lower
    member _.Upper: float option = upper
    override _.ToString() : string = BackTransformed(label, estimate, lower, upper).ToString()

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
        (found: Decided)
        : StandardisedRow =
        match found.Estimate.Option, found.StandardError.Option, found.Df.Option, found.Multiplier.Option with
        | Some estimate, Some se, Some df, Some multiplier ->
            let limit (sign: float) (isOpen: bool) =
                if isOpen then
                    -sign * infinity
                else
                    sign * se / sigma * noncentrality (df, multiplier) (sign * estimate / se)
            StandardisedRow(
                found.Label,
                Some(estimate / sigma),
                Some(limit 1.0 options.Alternative.IsLess),
                Some(limit -1.0 options.Alternative.IsGreater)
            )
        | estimate, _, _, _ ->
            StandardisedRow(found.Label, estimate |> Option.map (fun value -> value / sigma), None, None)

    let rows (options: Options) (sigma: float) (all: Decided[]) : StandardisedRow[] =
        let counts = all |> Array.countBy (fun found -> found.Df.Or 0.0, found.Multiplier.Or 0.0) |> dict
        let noncentrality (law: float * float) =
            if counts[law] >= manyRows then fittedNoncentrality law else lowerNoncentrality law
        Threads.initFrom manyRows ignore all.Length (Array.get all >> row options sigma noncentrality)

    /// The half-width, where the rows are plain differences of two levels and all have the same.
    let leastSignificant (options: Options) (rows: Decided[]) : float option =
        let halfWidth (found: Decided) = found.Multiplier.Or(nan) * found.StandardError.Or(nan)
        let isPlain (found: Decided) = found.IsDifference && found.Multiplier.IsSome && found.StandardError.IsSome
        if options.Null = 0.0 && Array.forall isPlain rows && not (Decided.varies 1e-7 halfWidth rows) then
            Some(halfWidth rows[0])
        else
            None
