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

/// A fit with its variances settled as the default method would settle them.
let settled (options: Options) (state: FitState) : FitState =
    if state.Holding.Apart then
        refuse (
            InferenceError.Request
                "One error rate over the responses takes all their strata as one family, and not separately."
        )
    attempt (fun () -> Pooling.settle options state) |> Result.defaultValue state

let private pOf (analysis: Analysis) : float[] = analysis.Rows() |> Array.filter _.P.HasValue |> Array.map _.Numbers.P

/// Gives the rows that have a p the adjusted ones, from a place on.
let private retested (options: Options) (p: float[]) (first: int) (rows: ComparisonRow[]) : ComparisonRow[] =
    let retest (next: int) (row: ComparisonRow) =
        if row.P.HasValue then Rows.retested options p[next] row, next + 1 else row, next
    fst (Array.mapFold retest first rows)

let private tally (options: Options) (p: float[]) : MethodNote =
    MethodNote.Tally((p |> Array.filter (fun own -> own < options.Alpha)).Length, p.Length)

/// The question as it is fixed on all the fits, with each one's name and unadjusted p.
[<NoComparison; NoEquality>]
type private Unadjusted =
    { Fits: Many<FitState>
      Ask: FitState -> Family * FitState
      Found: Result<string * float[], InferenceError>[] }

    member this.Answered: (string * float[])[] = Array.choose Result.toOption this.Found

    member this.By(options: Options, procedure: Procedure, finish: int -> Analysis -> Analysis) : Many<Analysis> =
        let compare = FamilyComparison.comparer procedure
        this.Fits |> Many.run options false (fun step place state -> this.Ask state ||> compare step |> finish place)

let private byTests (options: Options) (made: Adjusted) (unadjusted: Unadjusted) : Many<Analysis> =
    let isSequence = List.contains MethodNote.InListedOrder made.By.Notes
    // A response that cannot be tested ends a sequence, as one that fails does.
    let own =
        unadjusted.Found |> Array.map (Result.map snd >> Result.defaultValue (if isSequence then [| 1.0 |] else [||]))
    let p, starts = made.By.Adjust(Array.concat own), own |> Array.scan (fun start values -> start + values.Length) 0
    let counted =
        Array.concat
            [ for place, found in Seq.indexed unadjusted.Found do
                  if Result.isOk found then
                      Array.sub p starts[place] own[place].Length ]
    let notes =
        if isSequence then [ MethodNote.InOrderOfResponses(Array.map fst unadjusted.Answered) ]
        elif options.TwoSided && counted.Length <= 2 then []
        else made.By.Notes
    let promise = claim made counted.Length (notes @ [ tally options counted ])
    let finish (place: int) (analysis: Analysis) =
        (restated made promise analysis).MapRows(retested options p starts[place]).Lettered false
    unadjusted.By(options, Procedure.none, finish)

let private byLimits (options: Options) (made: Adjusted) (unadjusted: Unadjusted) : Many<Analysis> =
    let count = unadjusted.Answered |> Array.sumBy (snd >> Array.length)
    let law, notes =
        if made.By.Adjusting.IsMaxT then
            let all = unadjusted.By(Work.unmetered options, Procedure.none, fun _ -> id).ToList()
            JointLaw.find (Work.part 0.0 0.6 options) (Array.ofList (List.choose Result.toOption all)) count
        else
            AdjustedT.bonferroniLaw options count, []
    let results = unadjusted.By(Work.part 0.6 1.0 options, Procedure(AdjustedT.within count law), fun _ -> id)
    let p = results.Pass(Work.watch options, fun _ -> Result.map pOf >> Result.defaultValue [||]) |> Array.concat
    results.Map(restated made (claim made count (notes @ [ tally options p ])))

/// A response that cannot answer gives an error, and is not counted.
let compare (options: Options) (adjustment: Adjustment) (family: Family) (given: Many<FitState>) : Many<Analysis> =
    let all () =
        let fits, alone = given.Map(settled (Work.unmetered options)), FamilyComparison.comparer Procedure.none
        let find (own: Family, state: FitState) = state.Response, pOf (alone (Work.unmetered options) own state)
        let ask, found =
            SharedQuestion.fixFinding (Work.part 0.0 0.5 options) (Applying.shown Procedure.none family) fits find
        let unadjusted, rest = { Fits = fits; Ask = ask; Found = found }, Work.part 0.5 1.0 options
        let made = { By = adjustment; Responses = unadjusted.Answered.Length; Graph = None }
        if not adjustment.GivesLimits || unadjusted.Answered |> Array.forall (snd >> Array.isEmpty) then
            byTests rest (if adjustment.GivesLimits then { made with By = Adjustment.holm } else made) unadjusted
        elif adjustment.Adjusting.IsMaxT && made.Responses = 1 then
            unadjusted.By(rest, Procedure.maxT, fun _ analysis -> { analysis with Across = Some made })
        else
            byLimits rest made unadjusted
    attempt all |> Result.defaultWith (fun error -> given.Bind(fun _ _ -> Error error))
