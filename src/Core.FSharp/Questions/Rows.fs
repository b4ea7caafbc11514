/// The one place where rows are made, so that limits, p and decision cannot disagree.
module internal Inference.Core.Rows

open System
open Inference
open Inference.Distributions

/// Whether an interval leaves out the null value.
let excludesNull (options: Options) (estimate: float) (halfWidth: float) : bool =
    (not options.Alternative.IsLess && estimate - halfWidth > options.Null)
    || (not options.Alternative.IsGreater && estimate + halfWidth < options.Null)

let private none: RowNumbers =
    { Estimate = nan
      StandardError = nan
      Df = nan
      T = nan
      Multiplier = nan
      Lower = nan
      Upper = nan
      P = nan }

let private create (frame: RowFrame) (row: LinearFunction) (numbers: RowNumbers) (decision: Decision) : ComparisonRow =
    { Function = row
      Frame = frame
      Numbers = numbers
      Place = nan
      IsBound = false
      Verdict = decision
      Lack = null
      Standardised = null }

let undefined (frame: RowFrame) (row: LinearFunction) (reason: string) : ComparisonRow =
    { create frame row none Decision.Undefined with Lack = reason }

let private decision (options: Options) (t: float) (isSignificant: bool) : Decision =
    if not isSignificant then Decision.NotSignificant
    elif (if options.TwoSided then t > 0.0 else options.Alternative.IsGreater) then Decision.Positive
    else Decision.Negative

let private statistic (options: Options) (observed: Observed) : RowNumbers =
    { none with
        Estimate = observed.Estimate
        StandardError = observed.StandardError
        Df = observed.Df
        T = observed.At options.Null }

/// A row with its limits at a critical value, and no p. The limits decide; but ties can put the limit of an inverted test
/// on the null value, so there the statistic does.
let limited
    (options: Options)
    (frame: RowFrame)
    (row: LinearFunction)
    (observed: Observed)
    (critical: float)
    : ComparisonRow =
    let numbers = statistic options observed
    let openEnd (side: float) (other: float) = if Double.IsNaN other then nan else side * infinity
    let lower, upper =
        match options.Alternative with
        | Alternative.TwoSided -> observed.Limit(-1.0, critical), observed.Limit(1.0, critical)
        | Alternative.Less -> let upper = observed.Limit(1.0, critical) in openEnd -1.0 upper, upper
        | Alternative.Greater -> let lower = observed.Limit(-1.0, critical) in lower, openEnd 1.0 lower
    let isSignificant =
        if observed.Test.IsSome then
            Observed.oriented options numbers.T > critical
        else
            lower > options.Null || upper < options.Null
    create
        frame
        row
        { numbers with Multiplier = critical; Lower = lower; Upper = upper }
        (decision options numbers.T isSignificant)

/// From the one-sided test against the nearer margin, a row of equivalence with the limits of both sides.
let againstMargins (options: Options) (observed: Observed) (oneSided: ComparisonRow) : ComparisonRow =
    let both = (limited options oneSided.Frame oneSided.Function observed oneSided.Numbers.Multiplier).Numbers
    { oneSided with
        Numbers = { oneSided.Numbers with Lower = both.Lower; Upper = both.Upper }
        Verdict = if oneSided.IsSignificant then Decision.Equivalent else Decision.NotSignificant }

/// A row whose limits are the extremes of several others', as Hsu's are. It has no statistic of its own.
let constrained
    (frame: RowFrame)
    (row: LinearFunction)
    (estimate: float)
    (lower: float, upper: float)
    (verdict: Decision)
    : ComparisonRow =
    create frame row { none with Estimate = estimate; Lower = lower; Upper = upper } verdict

let private notConverged (row: ComparisonRow) : 'T =
    refuse (InferenceError.NotConverged("the test of " + Wording.quote row.Label))

let private withP (p: PValue) (row: ComparisonRow) : ComparisonRow =
    if not (Double.IsFinite row.Numbers.T && p.Value >= 0.0) then
        notConverged row
    { row with Numbers = { row.Numbers with P = p.Value }; IsBound = p.IsBound }

/// A row that is decided by its p, and has no limits.
let tested (options: Options) (frame: RowFrame) (row: LinearFunction) (observed: Observed) (p: PValue) : ComparisonRow =
    let numbers = statistic options observed
    create frame row numbers (decision options numbers.T (p.Value < options.Alpha)) |> withP p

/// The same for a row that is already made, given its p after a further adjustment.
let retested (options: Options) (p: float) (row: ComparisonRow) : ComparisonRow =
    { row with
        Numbers = { row.Numbers with Multiplier = nan; Lower = nan; Upper = nan; P = p }
        Verdict = decision options row.Numbers.T (p < options.Alpha) }

/// A row that was decided by its p, with a one-sided limit that agrees.
let withLimit (options: Options) (limit: float) (row: ComparisonRow) : ComparisonRow =
    let lower, upper = if options.Alternative.IsGreater then limit, infinity else -infinity, limit
    { row with Numbers = { row.Numbers with Lower = lower; Upper = upper } }

/// The relative error of a tail that is computed by quadrature and then fitted.
let private quadratureError: float = 1e-6

/// Within its stated error, p may land on the wrong side of α. A larger gap means that the law contradicts itself.
let private contradicts (options: Options) (law: Law) (t: float) (p: PValue) : bool =
    let allowed = max law.Slack (quadratureError * options.Alpha)
    if t > law.Critical.Value.Point then
        not p.IsBound && p.Value > options.Alpha + allowed
    else
        p.Value < options.Alpha - allowed

/// A row with limits and p from one law. Its p is moved to the side of α that the limits chose.
let interval
    (options: Options)
    (frame: RowFrame)
    (row: LinearFunction)
    (observed: Observed)
    (law: Law)
    : ComparisonRow =
    let critical = Law.critical law
    if observed.Test.IsNone && not (Double.IsFinite(critical.Point * observed.StandardError)) then
        refuse Law.tooLarge
    let made = limited options frame row observed critical.Point
    let t = Observed.oriented options made.Numbers.T
    let p = law.Tail t
    if contradicts options law t p then
        notConverged made
    withP
        { p with
            Value =
                if made.IsSignificant then
                    min p.Value (Math.BitDecrement options.Alpha)
                else
                    max p.Value options.Alpha }
        made

/// Whether the rows that have a number differ in it by more than a share of its size.
let vary (share: float) (select: RowNumbers -> float) (rows: ComparisonRow[]) : bool =
    let mutable least, largest = infinity, -infinity
    for row in rows do
        let value = select row.Numbers
        if value < least then
            least <- value
        if value > largest then
            largest <- value
    largest - least > share * abs least
