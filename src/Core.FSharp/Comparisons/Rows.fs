/// The one place where intervals, p-values and decisions are made, so that they cannot disagree.
module internal Inference.Core.Rows

open System
open Inference.Distributions

/// Whether an interval leaves out the null value.
let excludesNull (options: Options) (estimate: float) (halfWidth: float) : bool =
    (not options.Alternative.IsLess && estimate - halfWidth > options.Null)
    || (not options.Alternative.IsGreater && estimate + halfWidth < options.Null)

let undefined (design: Design) (row: Row) (reason: string) : ComparisonRow =
    { Label = row.Label
      Weights = design.Named row.Vector
      Estimate = None
      StandardError = None
      Df = None
      T = None
      Multiplier = None
      Lower = None
      Upper = None
      P = None
      PIsBound = false
      Decision = Decision.Undefined
      Reason = Some reason }

let private notConverged (row: Row) : 'T =
    refuse (InferenceError.NotConverged("the test of " + Wording.quote row.Label))

let decision (options: Options) (t: float) (p: float) : Decision =
    if p >= options.Alpha then Decision.NotSignificant
    elif (if options.TwoSided then t > 0.0 else options.Alternative.IsGreater) then Decision.Positive
    else Decision.Negative

let tested (options: Options) (design: Design) (row: Row) (observed: Observed) (p: PValue) : ComparisonRow =
    let t = (observed.Estimate - options.Null) / observed.StandardError
    if not (Double.IsFinite t && p.Value >= 0.0) then
        notConverged row
    { undefined design row "" with
        Estimate = Some observed.Estimate
        StandardError = Some observed.StandardError
        Df = Some observed.Df
        T = Some t
        P = Some p.Value
        PIsBound = p.IsBound
        Reason = None
        Decision = decision options t p.Value }

/// The relative error of a tail that is computed by quadrature and then fitted.
let private quadratureError: float = 1e-6

/// Within its stated error, p may land on the wrong side of α. A larger gap means that the law contradicts itself.
let private contradicts (options: Options) (critical: CriticalPoint) (t: float) (p: PValue) : bool =
    let allowed = if critical.Error > 0.0 then Tuning.statedPError options.Alpha else quadratureError * options.Alpha
    if t > critical.Point then
        not p.IsBound && p.Value > options.Alpha + allowed
    else
        p.Value < options.Alpha - allowed

/// The limits decide, and p is moved to their side of α.
let interval (options: Options) (design: Design) (row: Row) (observed: Observed) (law: Law) : ComparisonRow =
    let critical, t = Law.critical law, Observed.statistic options observed
    let halfWidth, p = critical.Point * observed.StandardError, law.Tail t
    if not (Double.IsFinite halfWidth) then
        refuse Law.tooLarge
    if contradicts options critical t p then
        notConverged row
    let agreeing =
        if excludesNull options observed.Estimate halfWidth then
            min p.Value (Math.BitDecrement options.Alpha)
        else
            max p.Value options.Alpha
    { tested options design row observed { p with Value = agreeing } with
        Multiplier = Some critical.Point
        Lower = Some(if options.Alternative.IsLess then -infinity else observed.Estimate - halfWidth)
        Upper = Some(if options.Alternative.IsGreater then infinity else observed.Estimate + halfWidth) }

/// Holds once what neighbouring rows have in common.
let sharingWith (previous: ComparisonRow) (row: ComparisonRow) : ComparisonRow =
    let either (earlier: float option) (own: float option) =
        if earlier.IsSome && own.IsSome && earlier.Value = own.Value then earlier else own
    { row with
        StandardError = either previous.StandardError row.StandardError
        Df = either previous.Df row.Df
        Multiplier = either previous.Multiplier row.Multiplier }
