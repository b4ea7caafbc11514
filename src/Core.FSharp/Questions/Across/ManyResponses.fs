/// The rows of many responses as one family.
module internal Inference.Core.ManyResponses

open Inference

let claim (made: Adjusted) (rows: int) (notes: MethodNote list) : Claim =
    let isSure =
        made.By.IsFamilyWise
        && not made.By.Adjusting.IsMaxT
        && not (List.contains MethodNote.NeedsPositiveDependence notes)
    { Claim.Of(
          made.By.Title,
          Protected.OfResponses(rows, made.Responses),
          (if isSure then Guarantee.Conservative else Guarantee.Approximate)
      ) with
        Bounds = made.By.Bounds
        Notes = notes }

/// An analysis of one response, as part of the family of all.
let restated (made: Adjusted) (promise: Claim) (analysis: Analysis) : Analysis =
    { analysis with
        Statement = { analysis.Statement with Name = made.By.Name; Citation = made.By.Citation; Claim = promise }
        Critical = analysis.Critical |> Option.filter (fun _ -> made.By.GivesLimits)
        Across = Some made }

/// The fits with their variances settled as the default method would settle them.
let settled (options: Options) (fits: FitState list) : FitState list =
    if fits |> List.exists _.Holding.Apart then
        refuse (
            InferenceError.Request
                "One error rate over the responses takes all their strata as one family, and not separately."
        )
    [ for state in fits -> attempt (fun () -> Pooling.settle options state) |> Result.defaultValue state ]

let private pOf (analysis: Analysis) : float[] = analysis.Rows() |> Array.filter _.P.HasValue |> Array.map _.Numbers.P

/// Gives the rows that have a p the adjusted ones, from a place on.
let private retested (options: Options) (p: float[]) (first: int) (rows: ComparisonRow[]) : ComparisonRow[] =
    let retest (next: int) (row: ComparisonRow) =
        if row.P.HasValue then Rows.retested options p[next] row, next + 1 else row, next
    fst (Array.mapFold retest first rows)

let private tally (options: Options) (p: float[]) : MethodNote =
    MethodNote.Tally((p |> Array.filter (fun own -> own < options.Alpha)).Length, p.Length)

let private byTests
    (options: Options)
    (made: Adjusted)
    (unadjusted: Result<Analysis, InferenceError> list)
    : Result<Analysis, InferenceError> list =
    let isSequence, answered =
        List.contains MethodNote.InListedOrder made.By.Notes, List.choose Result.toOption unadjusted
    // A response that cannot be tested ends a sequence, as one that fails does.
    let own = unadjusted |> List.map (Result.map pOf >> Result.defaultValue (if isSequence then [| 1.0 |] else [||]))
    let p, starts = made.By.Adjust(Array.concat own), own |> List.scan (fun start values -> start + values.Length) 0
    let counted =
        Array.concat
            [ for first, values, result in Seq.zip3 starts own unadjusted do
                  if Result.isOk result then
                      Array.sub p first values.Length ]
    let notes =
        if isSequence then
            [ MethodNote.InOrderOfResponses [| for analysis in answered -> analysis.State.Response |] ]
        elif options.TwoSided && counted.Length <= 2 then
            []
        else
            made.By.Notes
    let promise = claim made counted.Length (notes @ [ tally options counted ])
    [ for first, result in Seq.zip starts unadjusted ->
          result
          |> Result.map (fun analysis ->
              (restated made promise analysis).MapRows(retested options p first).Lettered false) ]

let private byLimits
    (options: Options)
    (made: Adjusted)
    (family: Family)
    (given: FitState list)
    (answered: Analysis[])
    : Result<Analysis, InferenceError> list =
    let count = answered |> Array.sumBy (pOf >> Array.length)
    let law, notes =
        if made.By.Adjusting.IsMaxT then
            JointLaw.find (Work.part 0.3 0.7 options) answered count
        else
            AdjustedT.bonferroniLaw options count, []
    let results =
        FamilyComparison.each (Work.part 0.7 1.0 options) (Procedure(AdjustedT.within count law)) family given
    let promise =
        claim
            made
            count
            (notes @ [ tally options (List.choose Result.toOption results |> Seq.collect pOf |> Seq.toArray) ])
    List.map (Result.map (restated made promise)) results

/// A response that cannot answer gives an error, and is not counted.
let compare
    (options: Options)
    (adjustment: Adjustment)
    (family: Family)
    (fits: FitState list)
    : Result<Analysis, InferenceError> list =
    let all () =
        let given = settled options fits
        let unadjusted =
            FamilyComparison.each
                (if adjustment.GivesLimits then Work.part 0.0 0.3 options else options)
                Procedure.none
                family
                given
        let answered = List.choose Result.toOption unadjusted |> Array.ofList
        let made = { By = adjustment; Responses = answered.Length; Graph = None }
        if not adjustment.GivesLimits || answered |> Array.forall (pOf >> Array.isEmpty) then
            byTests options (if adjustment.GivesLimits then { made with By = Adjustment.holm } else made) unadjusted
        elif adjustment.Adjusting.IsMaxT && answered.Length = 1 then
            FamilyComparison.each (Work.part 0.3 1.0 options) Procedure.maxT family given
            |> List.map (Result.map (fun analysis -> { analysis with Across = Some made }))
        else
            byLimits options made family given answered
    attempt all |> Result.defaultWith (fun error -> [ for _ in fits -> Error error ])
