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
    /// The noncentrality under which t is exceeded with this probability.
    let private lowerNoncentrality (df: float) (tail: float) (multiplier: float) (t: float) : float =
        let spread = sqrt (1.0 + t * t / (2.0 * df))
        Roots.ofDecreasing 1e-11 1e150 (t - multiplier * spread) spread (fun ncp ->
            log tail - log (max 1e-320 (NoncentralT.upperTail df ncp t)))

    /// The limits invert the noncentral t at the tail that the row's multiplier has, so they exclude 0 when the row's do.
    let row (options: Options) (sigma: float) (found: Decided) : StandardisedRow =
        match found.Estimate.Option, found.StandardError.Option, found.Df.Option, found.Multiplier.Option with
        | Some estimate, Some se, Some df, Some multiplier ->
            let limit (sign: float) (isOpen: bool) =
                if isOpen then
                    -sign * infinity
                else
                    sign * se / sigma
                    * lowerNoncentrality df (StudentT.upperTail df multiplier) multiplier (sign * estimate / se)
            StandardisedRow(
                found.Label,
                Some(estimate / sigma),
                Some(limit 1.0 options.Alternative.IsLess),
                Some(limit -1.0 options.Alternative.IsGreater)
            )
        | estimate, _, _, _ ->
            StandardisedRow(found.Label, estimate |> Option.map (fun value -> value / sigma), None, None)

    /// The half-width, where the rows are plain differences of two levels and all have the same.
    let leastSignificant (options: Options) (rows: Decided[]) : float option =
        let halfWidth (found: Decided) = found.Multiplier.Or(nan) * found.StandardError.Or(nan)
        let isPlain (found: Decided) = found.IsDifference && found.Multiplier.IsSome && found.StandardError.IsSome
        if options.Null = 0.0 && Array.forall isPlain rows && not (Decided.varies 1e-7 halfWidth rows) then
            Some(halfWidth rows[0])
        else
            None
