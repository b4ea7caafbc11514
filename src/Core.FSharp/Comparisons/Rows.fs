/// The one place where intervals, p-values and decisions are made, so that they cannot disagree.
module internal Inference.Core.Rows

open System
open Inference.Distributions

/// Whether an interval leaves out the null value.
let excludesNull (options: Options) (estimate: float) (halfWidth: float) : bool =
    (not options.Alternative.IsLess && estimate - halfWidth > options.Null)
    || (not options.Alternative.IsGreater && estimate + halfWidth < options.Null)

let undefined (design: Design) (row: Row) (reason: string) : Decided =
    { Row = row
      Design = design
      Estimate = Slot.Empty
      StandardError = Slot.Empty
      Df = Slot.Empty
      T = Slot.Empty
      Multiplier = Slot.Empty
      Lower = Slot.Empty
      Upper = Slot.Empty
      P = Slot.Empty
      PIsBound = false
      Decision = Decision.Undefined
      Reason = Some reason }

let private notConverged (row: Row) : 'T =
    refuse (InferenceError.NotConverged("the test of " + Wording.quote row.Label))

let decision (options: Options) (t: float) (p: float) : Decision =
    if p >= options.Alpha then Decision.NotSignificant
    elif (if options.TwoSided then t > 0.0 else options.Alternative.IsGreater) then Decision.Positive
    else Decision.Negative

let private withStatistic
    (options: Options)
    (design: Design)
    (row: Row)
    (observed: Observed)
    (t: float)
    (p: PValue)
    : Decided =
    if not (Double.IsFinite t && p.Value >= 0.0) then
        notConverged row
    { Row = row
      Design = design
      Estimate = Slot.Of observed.Estimate
      StandardError = Slot.Of observed.StandardError
      Df = Slot.Of observed.Df
      T = Slot.Of t
      Multiplier = Slot.Empty
      Lower = Slot.Empty
      Upper = Slot.Empty
      P = Slot.Of p.Value
      PIsBound = p.IsBound
      Decision = decision options t p.Value
      Reason = None }

let tested (options: Options) (design: Design) (row: Row) (observed: Observed) (p: PValue) : Decided =
    withStatistic options design row observed (observed.At options.Null) p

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
let interval (options: Options) (design: Design) (row: Row) (observed: Observed) (law: Law) : Decided =
    let critical, signed = Law.critical law, observed.At options.Null
    let t = Observed.oriented options signed
    let p = law.Tail t
    if observed.Score.IsNone && not (Double.IsFinite(critical.Point * observed.StandardError)) then
        refuse Law.tooLarge
    if contradicts options critical t p then
        notConverged row
    let lower = if options.Alternative.IsLess then -infinity else observed.Where critical.Point
    let upper = if options.Alternative.IsGreater then infinity else observed.Where -critical.Point
    let agreeing =
        if lower > options.Null || upper < options.Null then
            min p.Value (Math.BitDecrement options.Alpha)
        else
            max p.Value options.Alpha
    { withStatistic options design row observed signed { p with Value = agreeing } with
        Multiplier = Slot.Of critical.Point
        Lower = Slot.Of lower
        Upper = Slot.Of upper }
