/// The rows of many responses as one family, under an adjustment of their unadjusted p.
module internal Inference.Core.ManyResponses

open Inference

let private claim (options: Options) (made: Adjusted) (p: float[]) : Claim =
    let rows, found =
        Protected.OfResponses(p.Length, made.Responses), (p |> Array.filter (fun value -> value < options.Alpha)).Length
    let plain =
        if made.By.IsFamilyWise then
            Claim.Of(made.By.Title, rows, Guarantee.Conservative)
        else
            { Claim.Of(made.By.Title, rows, Guarantee.Approximate) with Bounds = Bound.FalseDiscoveries }
    plain.Noting(MethodNote.Tally(found, p.Length))

/// Gives the rows that have a p the adjusted ones, from a place on.
let private retested (options: Options) (p: float[]) (first: int) (rows: ComparisonRow[]) : ComparisonRow[] =
    let retest (next: int) (row: ComparisonRow) =
        if row.P.HasValue then Rows.retested options p[next] row, next + 1 else row, next
    fst (Array.mapFold retest first rows)

/// A response that cannot answer gives an error, and is not counted.
let compare
    (options: Options)
    (adjustment: Adjustment)
    (family: Family)
    (fits: FitState list)
    : Result<Analysis, InferenceError> list =
    let given = [ for state in fits -> attempt (fun () -> Pooling.settle options state) |> Result.defaultValue state ]
    let unadjusted =
        if given |> List.exists _.Holding.Apart then
            let reason = "One error rate over the responses takes all their strata as one family, and not separately."
            [ for _ in given -> Error(InferenceError.Request reason) ]
        else
            FamilyComparison.each
                (if adjustment.GivesLimits then Work.part 0.0 0.5 options else options)
                Procedure.none
                family
                given
    let pOf (analysis: Analysis) = analysis.Rows() |> Array.filter _.P.HasValue |> Array.map _.Numbers.P
    let own = unadjusted |> List.map (Result.map pOf >> Result.defaultValue [||])
    let made, p =
        { By = adjustment; Responses = (List.filter Result.isOk unadjusted).Length },
        adjustment.Adjust(Array.concat own)
    let promise = claim options made p
    let restated (analysis: Analysis) =
        { analysis with
            Statement =
                { analysis.Statement with Name = adjustment.Name; Citation = adjustment.Citation; Claim = promise }
            Critical = analysis.Critical |> Option.filter (fun _ -> adjustment.GivesLimits)
            Across = Some made }
    if adjustment.GivesLimits && p.Length > 0 then
        FamilyComparison.each (Work.part 0.5 1.0 options) (Procedure(AdjustedT.bonferroniAmong p.Length)) family given
        |> List.map (Result.map restated)
    else
        let starts = own |> List.scan (fun start values -> start + values.Length) 0
        [ for first, result in Seq.zip starts unadjusted ->
              result
              |> Result.map (fun analysis -> (restated analysis).MapRows(retested options p first).Lettered false) ]
