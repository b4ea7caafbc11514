namespace Inference.Core

open System.Collections.Generic
open Inference.Numerics

/// One error rate over many responses.
[<RequireQualifiedAccess>]
module Across =
    let private tested (options: Options) (p: float) (row: Decided) : Decided =
        { row with
            Multiplier = Slot.Empty
            Lower = Slot.Empty
            Upper = Slot.Empty
            P = Slot.Of p
            Decision = Rows.decision options row.T.Value p }

    /// Takes the rows of all the responses as one family, and adjusts their unadjusted p. Only Bonferroni's method gives
    /// limits. A response that cannot answer gives an error, and is not counted.
    let compare
        (options: Options)
        (adjustment: Adjustment)
        (family: Family)
        (fits: seq<Fit>)
        : Result<Comparison, InferenceError> list =
        let given =
            [ for fit in fits -> attempt (fun () -> Fit(VarianceChoice.settle fit.State)) |> Result.defaultValue fit ]
        let first = if adjustment.GivesLimits then Work.part 0.0 0.5 options else options
        let unadjusted =
            if given |> List.exists _.State.Holding.Apart then
                let reason =
                    "One error rate over the responses takes all their strata as one family, and not separately."
                [ for _ in given -> Error(InferenceError.InvalidRequest reason) ]
            else
                Compare.runMany first Procedure.none family given
        let answered = unadjusted |> List.choose Result.toOption
        let own =
            [| for comparison in answered do
                   yield! comparison.Analysis.Rows |> Array.choose _.P.Option |]
        let made = { By = adjustment; Responses = answered.Length }
        let p = adjustment.Adjust own
        let plain =
            let rows = Calibration.listed own.Length + " of " + Wording.plural answered.Length "response"
            if adjustment.IsFamilyWise then
                Calibration.claim adjustment.Title rows Guarantee.Conservative
            else
                { Calibration.claim adjustment.Title rows Guarantee.Approximate with
                    Bounds =
                        Some(AdjustmentReport.errorRate adjustment, AdjustmentReport.promise options.Alpha adjustment) }
        let found = (p |> Array.filter (fun value -> value < options.Alpha)).Length
        let tally =
            Wording.count found
            + " of the "
            + Wording.plural p.Length "comparison"
            + (if found = 1 then " is" else " are")
            + " significant."
        let claim = { plain with Notes = [ tally ] }
        let restated (rows: Decided[] -> Decided[]) (comparison: Comparison) =
            let analysis = comparison.Analysis
            let found = Memo.weakly (rows analysis.Rows) (fun () -> rows analysis.Rows)
            Comparison
                { analysis with
                    Statement =
                        { analysis.Statement with
                            Name = adjustment.Name
                            Citation = adjustment.Citation
                            Claim = claim }
                    Prepared =
                        { analysis.Prepared with
                            Claim = claim
                            Critical = analysis.Prepared.Critical |> Option.filter (fun _ -> adjustment.GivesLimits) }
                    Planned = found
                    Means = lazy MeanLetters.means false analysis.Options analysis.Scope analysis.Estimates (found ())
                    Across = Some made }
        if adjustment.GivesLimits && own.Length > 0 then
            Compare.runMany (Work.part 0.5 1.0 options) (Procedure(AdjustedT.bonferroniAmong own.Length)) family given
            |> List.map (Result.map (restated id))
        else
            let taken = ref 0
            let retested (comparison: Comparison) =
                let first = taken.Value
                taken.Value <- first + (comparison.Analysis.Rows |> Array.sumBy (_.P.Option >> Option.count))
                let retest (next: int) (row: Decided) =
                    if row.P.IsSome then tested options p[next] row, next + 1 else row, next
                restated (Array.mapFold retest first >> fst) comparison
            unadjusted |> List.map (Result.map retested)

    /// Adjusts each term's p over the responses that have the term.
    let anova (adjustment: Adjustment) (results: seq<AnovaResult>) : AnovaResult list =
        let outcomes = [ for result in results -> result.Outcome ]
        let count = outcomes.Length
        let byTerm =
            outcomes
            |> Seq.collect _.Tests.Rows
            |> Seq.filter _.Test.IsSome
            |> Seq.groupBy _.Term
            |> Seq.map (fun (term, rows) -> term, Queue(adjustment.Adjust [| for row in rows -> row.Test.Value.P |]))
            |> dict
        [ for outcome in outcomes ->
              let p =
                  outcome.Tests.Rows
                  |> Array.map (fun row -> row.Test |> Option.map (fun _ -> byTerm[row.Term].Dequeue()))
              AnovaResult { outcome with Across = Some({ By = adjustment; Responses = count }, p) } ]
