namespace Inference.Core

open System
open Inference.Distributions
open Inference.Numerics

/// Scheffé's three statements about a contrast, or none.
[<RequireQualifiedAccess>]
type Decision =
    | Positive
    | Negative
    | NotSignificant
    /// The row has no estimate or no standard error.
    | Undefined

    /// The name used in every output.
    member this.Name: string =
        match this with
        | Positive -> "positive"
        | Negative -> "negative"
        | NotSignificant -> "not-significant"
        | Undefined -> "undefined"

    member this.IsSignificant: bool = this.IsPositive || this.IsNegative

/// One comparison. An undefined one has no numbers, and a method that only tests gives no limits.
type ComparisonRow =
    {
        Label: string
        Weights: (string * float) list
        Estimate: float option
        StandardError: float option
        Df: float option
        T: float option
        /// The half-width over the standard error.
        Multiplier: float option
        Lower: float option
        Upper: float option
        /// The smallest error rate at which the row is significant.
        P: float option
        /// Whether P is only an upper bound.
        PIsBound: bool
        Decision: Decision
        /// Why the row is undefined.
        Reason: string option
    }

    override this.ToString() : string =
        let shown (lead: string) (value: float option) =
            value |> Option.fold (fun _ x -> lead + Wording.significant 5 x) ""
        this.Label
        + shown " = " this.Estimate
        + shown ", from " this.Lower
        + shown " to " this.Upper
        + shown (if this.PIsBound then ", p <= " else ", p = ") (this.P |> Option.map (max 1e-300))
        + ": "
        + this.Decision.Name

/// A method made ready for a design: it turns any fit with that design into rows.
[<NoComparison; NoEquality>]
type internal Prepared =
    { Claim: Claim
      Critical: float option
      CriticalError: float option
      Inflation: float option
      Rows: FitState -> Estimates -> ComparisonRow[]
      Explore: Estimates -> Row -> ComparisonRow }

/// The one place where intervals, p-values and decisions are made, so that they cannot disagree.
module internal Rows =
    let private undefined (design: Design) (row: Row) (reason: string) : ComparisonRow =
        { Label = row.Label
          Weights = (Row.toContrast design.Names row).Weights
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

    let private unsupported (design: Design) (row: Row) : ComparisonRow =
        undefined design row (if design.IsEstimable row.Vector then "it has no variance" else "it is not estimable")

    /// A departure from the null value, signed so that larger is more significant.
    let oriented (options: Options) (departure: float) : float =
        match options.Alternative with
        | Alternative.TwoSided -> abs departure
        | Alternative.Greater -> departure
        | Alternative.Less -> -departure

    let private tested
        (options: Options)
        (design: Design)
        (row: Row)
        (estimate: float)
        (se: float, df: float)
        (p: PValue)
        : ComparisonRow =
        if not (Double.IsFinite(estimate / se) && p.Value >= 0.0) then
            refuse (InferenceError.NotConverged("the test of " + Wording.quote row.Label))
        let positive = if options.TwoSided then estimate > options.Null else options.Alternative.IsGreater
        { undefined design row "" with
            Estimate = Some estimate
            StandardError = Some se
            Df = Some df
            T = Some((estimate - options.Null) / se)
            P = Some p.Value
            PIsBound = p.IsBound
            Reason = None
            Decision =
                if p.Value >= options.Alpha then Decision.NotSignificant
                elif positive then Decision.Positive
                else Decision.Negative }

    let private interval
        (options: Options)
        (design: Design)
        (row: Row)
        (estimate: float)
        (se: float, df: float)
        (halfWidth: float)
        (p: PValue)
        : ComparisonRow =
        let lower = if options.Alternative.IsLess then -infinity else estimate - halfWidth
        let upper = if options.Alternative.IsGreater then infinity else estimate + halfWidth
        // Within the accuracy of the tail, p may land on the wrong side of α. The limits decide.
        let agreeing =
            if lower > options.Null || upper < options.Null then
                min p.Value (Math.BitDecrement options.Alpha)
            else
                max p.Value options.Alpha
        { tested options design row estimate (se, df) { p with Value = agreeing } with
            Multiplier = Some(halfWidth / se)
            Lower = Some lower
            Upper = Some upper }

    let private gauged (options: Options) (estimates: Estimates) (row: Row) (gauge: Gauge option) : ComparisonRow =
        match gauge with
        | None -> unsupported estimates.Design row
        | Some found ->
            let estimate, sigma = estimates.Of row.Vector, estimates.Sigma
            let p = found.PValue(oriented options (estimate - options.Null) / sigma)
            interval
                options
                estimates.Design
                row
                estimate
                (estimates.StandardError row.Vector, estimates.Design.Df)
                (found.HalfWidth * sigma)
                p

    let private singleStep (options: Options) (scope: Scope) (calibration: Calibration) : Prepared =
        let measure (how: Row -> Gauge) (row: Row) =
            options.Cancellation.ThrowIfCancellationRequested()
            if scope.Design.Supports row.Vector then Some(how row) else None
        let gauges = scope.Rows |> Array.map (measure calibration.Measure)
        { Claim = calibration.Claim
          Critical = Some calibration.Critical
          CriticalError = Some calibration.CriticalError
          Inflation = calibration.Inflation
          Rows = (fun _ estimates -> Array.map2 (gauged options estimates) scope.Rows gauges)
          Explore = (fun estimates row -> gauged options estimates row (measure calibration.Explore row)) }

    let private withoutFollowUps
        (claim: Claim)
        (critical: float option)
        (rows: FitState -> Estimates -> ComparisonRow[])
        : Prepared =
        let outside (row: Row) =
            refuse (
                InferenceError.OutsideFamily(
                    row.Label,
                    "follow-ups need a single-step method with pooled variance, such as max-t or tukey-scheffe."
                )
            )
        { Claim = claim
          Critical = critical
          CriticalError = critical |> Option.map (fun _ -> 0.0)
          Inflation = None
          Rows = rows
          Explore = fun _ -> outside }

    let private separate (name: string) (options: Options) (scope: Scope) (law: SeparateLaw) : Prepared =
        let row (groups: GroupSummary[]) (estimates: Estimates) (row: Row) =
            options.Cancellation.ThrowIfCancellationRequested()
            match SeparateVariances.errorOf scope.Design.Names groups row.Vector with
            | Error reason -> undefined scope.Design row reason
            | Ok(se, df) ->
                let estimate = estimates.Of row.Vector
                interval
                    options
                    scope.Design
                    row
                    estimate
                    (se, df)
                    (law.Critical df * se)
                    (PValue.Of(law.Tail df (oriented options (estimate - options.Null) / se)))
        withoutFollowUps law.Claim None (fun state estimates ->
            scope.Rows |> Array.map (row (Spread.groupsOf name state) estimates))

    let evidence (options: Options) (space: Space) (members: Sparse[]) (estimates: Estimates) : Evidence =
        { T =
            members
            |> Array.map (fun vector ->
                oriented options (estimates.Of vector - options.Null) / estimates.StandardError vector)
          Radius = lazy sqrt ((estimates.Test space).SumOfSquares / estimates.Variance) }

    let private testsOnly (options: Options) (scope: Scope) (tests: Tests) : Prepared =
        let design, members = scope.Design, scope.Members
        let rows (_: FitState) (estimates: Estimates) =
            let pValues = Collections.Generic.Queue(tests.PValues(evidence options scope.Space members estimates))
            [| for row in scope.Rows ->
                   if design.Supports row.Vector then
                       tested
                           options
                           design
                           row
                           (estimates.Of row.Vector)
                           (estimates.StandardError row.Vector, design.Df)
                           (pValues.Dequeue())
                   else
                       unsupported design row |]
        withoutFollowUps tests.Claim tests.Critical rows

    let prepare (options: Options) (procedure: Procedure) (scope: Scope) : Prepared =
        match procedure.Entry.Method with
        | SingleStep calibrate -> singleStep options scope (calibrate options scope)
        | SeparateVariances law -> separate procedure.Name options scope (law options scope)
        | TestsOnly tests -> testsOnly options scope (tests options scope)
