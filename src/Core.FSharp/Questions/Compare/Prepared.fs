namespace Inference.Core

open Inference
open Inference.Distributions
open Inference.Numerics

/// A method made ready for a scope. It turns any estimates with that scope into rows, or into decisions alone.
[<NoComparison; NoEquality>]
type internal Prepared =
    {
        Claim: Claim
        /// None where the rows share no critical value.
        Critical: CriticalPoint option
        /// The numerical error of the critical value at a row's df.
        ErrorAt: float -> float
        Inflation: float option
        /// Every row of the scope, with a report of the share done.
        Rows: (float -> unit) -> Estimates -> ComparisonRow[]
        /// Whether each member's row would be significant.
        Rejects: Estimates -> bool[]
        Explore: Estimates -> LinearFunction -> ComparisonRow
    }

module internal Prepared =
    let private intervalOf
        (options: Options)
        (estimates: Estimates)
        : (float -> Law) -> LinearFunction -> ComparisonRow =
        let frame = RowFrame.Of estimates
        fun lawAt row ->
            match Observed.ofVector estimates row.Vector with
            | Ok observed -> Rows.interval options frame row observed (lawAt observed.Df)
            | Error reason -> Rows.undefined frame row reason


    /// Fewer rows than this do not repay a second thread.
    let private manyRows: int = 2_000

    /// A sampled law uses the cores itself, and a user's functions may not expect two callers.
    let private eachRow
        (procedure: Procedure)
        (scope: Scope)
        (progress: float -> unit)
        (make: int -> LinearFunction -> ComparisonRow)
        : ComparisonRow[] =
        let rows = Array.zeroCreate scope.Rows.Length
        let fill (report: float -> unit) (first: int) (last: int) =
            for i in first..last do
                report (float i / float rows.Length)
                rows[i] <- make i scope.Rows[i]
        // The limits of one row of ranks can take a pass over all its values.
        let rowsInPart, areFew = if scope.IsLinear then 128, rows.Length < manyRows else 1, false
        if areFew || procedure.MaySample || procedure.Entry.Can Ability.Custom then
            fill progress 0 (rows.Length - 1)
        else
            let fillPart (part: int) = fill ignore (part * rowsInPart) (min rows.Length ((part + 1) * rowsInPart) - 1)
            Threads.init progress ((rows.Length - 1) / rowsInPart + 1) fillPart |> ignore
        rows

    /// The laws are found once, and serve every response with this design.
    let private byOneRule
        (options: Options)
        (procedure: Procedure)
        (scope: Scope)
        (claim: Claim)
        (rule: Rule)
        : Prepared =
        let critical = Law.critical rule.Law
        let usual, watch = Some rule.Law, Work.watch options
        let lawOf (i: int) (row: LinearFunction) =
            watch (float i / float scope.Rows.Length)
            if scope.Design.Supports row.Vector then
                let law = rule.Planned row
                if obj.ReferenceEquals(law, rule.Law) then usual else Some law
            else
                None
        let laws = Array.mapi lawOf scope.Rows
        let unitWidths =
            lazy
                Array.map2
                    (fun law vector -> (Law.critical law).Point * scope.Covariance.Deviation vector)
                    (Array.choose id laws)
                    scope.Members
        let multipliers = lazy (laws |> Array.choose (Option.map (Law.critical >> _.Point)))
        let rejects (estimates: Estimates) =
            if obj.ReferenceEquals(estimates.Covariance, scope.Covariance) && estimates.Tests.IsNone then
                let sigma = sqrt estimates.Variance
                Array.map2
                    (fun vector width -> Rows.excludesNull options (estimates.Of vector) (width * sigma))
                    scope.Members
                    unitWidths.Value
            else
                let exceeds (multiplier: float) (row: Observed) = Observed.statistic options row > multiplier
                Array.map2
                    (fun vector multiplier -> Observed.ofVector estimates vector |> Result.exists (exceeds multiplier))
                    scope.Members
                    multipliers.Value
        { Claim = claim
          Critical = Some critical
          ErrorAt = (fun _ -> critical.Error)
          Inflation = rule.Inflation
          Rows =
            (fun progress estimates ->
                let make = intervalOf options estimates in
                eachRow procedure scope progress (fun i -> make (fun _ -> laws[i].Value)))
          Rejects = rejects
          Explore = (fun estimates row -> intervalOf options estimates (fun _ -> rule.PostHoc row) row) }

    let private atEachRowsDf (options: Options) (procedure: Procedure) (scope: Scope) (calibration: Rules) : Prepared =
        let rule, isCustom = Memo.bounded 200 calibration.At, procedure.Entry.Can Ability.Custom
        // A positive critical value is least at infinite df, which settles most rows at no cost.
        let least =
            lazy
                (scope.SupportedRows
                 |> Array.map (if isCustom then (fun _ -> 0.0) else (calibration.At infinity).Multiplier))
        let supported = lazy scope.SupportedRows
        let rejects (estimates: Estimates) (row: LinearFunction) (floor: float) =
            let exceeds (t: float) (df: unit -> Result<float, string>) =
                (t > floor || floor <= 0.0)
                && df () |> Result.exists (fun df -> (((calibration.At df).Planned row).Tail t).Value < options.Alpha)
            if estimates.Tests.IsSome then
                Observed.ofVector estimates row.Vector
                |> Result.exists (fun found -> exceeds (Observed.statistic options found) (fun () -> Ok found.Df))
            else
                exceeds
                    (Observed.oriented options (estimates.Of row.Vector - options.Null)
                     / estimates.StandardError row.Vector)
                    (fun () -> estimates.Degrees.Of row.Vector)
        { Claim = calibration.Claim
          Critical = None
          ErrorAt = (fun df -> if procedure.MaySample then (rule df).Law.Critical.Value.Error else 0.0)
          Inflation = None
          Rows =
            (fun progress estimates ->
                let make = intervalOf options estimates in
                eachRow procedure scope progress (fun _ row -> make (fun df -> (rule df).Planned row) row))
          Rejects = (fun estimates -> Array.map2 (rejects estimates) supported.Value least.Value)
          Explore = (fun estimates row -> intervalOf options estimates (fun df -> (rule df).PostHoc row) row) }

    let private testsOnly (options: Options) (scope: Scope) (tests: Tests) : Prepared =
        /// A method's verdict on each of some contrasts; None for one that cannot be tested.
        let judged (judge: Evidence -> 'T[]) (estimates: Estimates) (vectors: Sparse[]) =
            let all = Array.map (Observed.ofVector estimates) vectors
            let testable = Array.choose Result.toOption all
            let evidence =
                { T = Array.map (Observed.statistic options) testable
                  Df = testable |> Array.map _.Df
                  Largest = lazy sqrt ((estimates.LargestIn scope.Space).SumOfSquares / estimates.Variance) }
            let verdicts = System.Collections.Generic.Queue(judge evidence)
            all |> Array.map (Result.map (fun observed -> struct (observed, verdicts.Dequeue())))
        let line (frame: RowFrame) (row: LinearFunction) (verdict: Result<struct (Observed * PValue), string>) =
            match verdict with
            | Ok(observed, p) -> Rows.tested options frame row observed p
            | Error reason -> Rows.undefined frame row reason
        { Claim = tests.Claim
          Critical = Option.map2 (fun at df -> { Point = at df; Error = 0.0 }) tests.Critical scope.Degrees.Shared
          ErrorAt = (fun _ -> 0.0)
          Inflation = None
          Rows =
            (fun _ estimates ->
                scope.Rows
                |> Array.map _.Vector
                |> judged tests.PValues estimates
                |> Array.map2 (line (RowFrame.Of estimates)) scope.Rows)
          Rejects =
            (fun estimates ->
                judged tests.Rejects estimates scope.Members
                |> Array.map (Result.exists (fun (struct (_, rejected)) -> rejected)))
          Explore = (fun _ -> Rules.outside "follow-ups need a single-step method, such as max-t or scheffe.") }

    let create (options: Options) (procedure: Procedure) (scope: Scope) : Prepared =
        Applying.requireSuited procedure scope
        match procedure.Entry.Method with
        | TestsOnly tests -> testsOnly options scope (tests options scope)
        | SingleStep calibrate ->
            // A user's functions are called at no df that the rows do not have.
            let calibration, isCustom = calibrate options scope, procedure.Entry.Can Ability.Custom
            match scope.Degrees with
            | Common df -> byOneRule options procedure scope calibration.Claim (calibration.At df)
            | PerContrast _ when
                (not isCustom || procedure.ProtectsEveryContrast) && (calibration.At infinity).InvertsTest
                ->
                byOneRule options procedure scope calibration.Claim (calibration.At infinity)
            | PerContrast _ -> atEachRowsDf options procedure scope calibration
