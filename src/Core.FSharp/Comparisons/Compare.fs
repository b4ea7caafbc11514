namespace Inference.Core

open System.Collections.Generic
open Inference.Numerics

/// A family of comparisons under one error rate.
[<Sealed>]
type Comparison internal (analysis: Analysis) =
    inherit Reportable(fun () -> ComparisonReport.describe analysis)
    let rows = lazy List.ofArray analysis.Rows
    member _.Response: string = analysis.State.Response
    member _.Method: string = analysis.Procedure.Name
    member _.Guarantee: Guarantee = analysis.Statement.Guarantee

    /// The family that the level covers, in words. It can be larger than the rows shown.
    member _.Protects: string = analysis.Prepared.Claim.Protects

    member _.Level: float = analysis.Options.Level
    member _.Alternative: Alternative = analysis.Options.Alternative

    /// The critical value on the t scale; None where each row has its own.
    member _.Critical: float option = analysis.Prepared.Critical |> Option.map _.Point

    /// Three standard errors of a sampled critical value; 0 for one computed by quadrature.
    member _.CriticalError: float option = analysis.Prepared.Critical |> Option.map _.Error

    member _.Rows: ComparisonRow list = rows.Value

    /// The rows added by Compare.explore.
    member _.FollowUps: ComparisonRow list = List.ofArray analysis.FollowUps

    member _.Means: MeanRow list = List.ofArray analysis.Means.Value

    /// With Scheffé's method, the contrast that attains the F statistic.
    member _.Strongest: ComparisonRow option = analysis.Strongest |> Option.bind _.Value

    /// On a log or logit scale, each planned row as a ratio. Another scale has none.
    member _.Ratios: BackTransformed list = BackTransform.ratios analysis.Estimates.Scale analysis.Rows

    /// The means on the response's own scale, where another was analysed.
    member _.BackMeans: BackTransformed list = BackTransformed.ofMeans analysis.Estimates.Scale analysis.Means.Value

    member internal _.Analysis: Analysis = analysis

[<RequireQualifiedAccess>]
module Compare =
    /// Given when the rows start with every pair, each tested two-sided against 0.
    let private letters
        (options: Options)
        (scope: Scope)
        (estimates: Estimates)
        (rows: ComparisonRow[])
        : string[] option =
        let k, pairs =
            scope.Design.Count,
            Array.zip scope.Rows rows |> Array.filter (fun (row, found) -> Row.isPair row.Vector && found.Reason.IsNone)
        if options.TwoSided && options.Null = 0.0 && float pairs.Length >= Special.choose k 2 then
            let differ = Array2D.create k k ValueNone
            for row, found in pairs do
                differ[row.Vector.Index[0], row.Vector.Index[1]] <- ValueSome found.Decision.IsSignificant
            let complete =
                Seq.init k id |> Seq.forall (fun j -> Seq.init j id |> Seq.forall (fun i -> differ[i, j].IsSome))
            if complete then
                Some(
                    Letters.assign (estimates.Values.Centred(Array.create k 1.0)) (fun i j ->
                        differ[min i j, max i j].Value)
                )
            else
                None
        else
            None

    /// Scaled so that its weights have absolute sum 2, like a difference of two means.
    let private strongest (scope: Scope) (prepared: Prepared) (estimates: Estimates) : ComparisonRow option =
        let test = estimates.LargestIn scope.Space
        if test.SumOfSquares > 0.0 && (not scope.Space.IsAllCombinations || test.Rank = scope.Design.Count) then
            let row = { Label = ""; Vector = test.Combination.Scaled(2.0 / Array.sumBy abs test.Combination.Weight) }
            let weights = (Row.toContrast scope.Design.Names row).Weights
            let largest = weights |> List.sortByDescending (snd >> abs) |> List.truncate 8
            Some(
                prepared.Explore
                    estimates
                    { row with Label = Contrast.formula largest + (if weights.Length > 8 then " ..." else "") }
            )
        else
            None

    let private withLetters (letters: string[] option) (lines: MeanRow[]) : MeanRow[] =
        match letters with
        | Some all -> Array.map2 (fun (line: MeanRow) own -> { line with Letters = Some own }) lines all
        | None -> lines

    /// The shares of the work at which the critical value and then the rows are usually done.
    let private calibrated: float = 0.7

    let private rowsDone: float = 0.9

    let private analyse
        (options: Options)
        (procedure: Procedure)
        (scope: Scope)
        (prepared: Prepared)
        (state: FitState)
        : Comparison =
        let estimates = orFail state.Estimates
        let rows =
            prepared.Rows (Work.report (Work.part calibrated rowsDone options)) estimates
            |> RankRows.presented options estimates scope.Rows
        let tests = lazy state.Model.TermTests(SumsOfSquares.TypeII, Work.report (Work.part rowsDone 1.0 options))
        // The table of a large model takes long, so a caller who watches the progress gets it now.
        if options.Progress.IsSome then
            tests.Force() |> ignore
        let hasStrongest = procedure.Entry.Can Ability.AgreesWithF && estimates.Degrees.IsCommon
        let risks = RowWarnings.belowLevel procedure prepared.Claim scope
        let warnings = RowWarnings.outOfOrder state scope @ RankRows.warnings options prepared estimates rows
        Comparison
            { Statement =
                Statement.ofProcedure options procedure prepared.Claim (estimates.Footing.Doubting(fun () -> risks))
              Procedure = procedure
              Scope = scope
              Prepared = prepared
              State = { state with Warnings = state.Warnings @ warnings; Doubts = state.Doubts @ risks }
              Estimates = estimates
              Tests = tests
              Rows = rows
              FollowUps = [||]
              Means =
                lazy withLetters (letters options scope estimates rows) (MeanRows.ofEstimates options.Alpha estimates)
              Strongest =
                if hasStrongest then
                    Some(lazy (if options.Null = 0.0 then strongest scope prepared estimates else None))
                else
                    None }

    /// Prepares a method once for each design. Estimates with df of their own have a covariance of their own too.
    let private preparer (procedure: Procedure) : Options -> Family -> Estimates -> Scope * Prepared =
        let known = Dictionary<int, (Design * Result<Scope * Prepared, InferenceError>) list>()
        fun options family estimates ->
            let design = estimates.Design
            let prepare () =
                let scope = Procedure.scope options procedure family design |> Scope.under estimates
                scope, Prepared.create (Work.part 0.0 calibrated options) procedure scope
            let key = hash (design.Df, design.Layout.Sizes)
            let alike = known.GetValueOrDefault(key, [])
            match alike |> List.tryFind (fst >> design.SameAs) with
            | _ when estimates.Degrees.IsPerContrast || estimates.Replicates.IsSome -> prepare ()
            | Some(_, ready) -> orFail ready
            | None ->
                let ready = attempt prepare
                known[key] <- (design, ready) :: alike
                orFail ready

    /// Where a model knows why some contrasts have no estimate, a refusal gives its reason.
    let private explaining (state: FitState) (work: unit -> 'T) : 'T =
        match attempt work, state.Model.Summary.Warnings with
        | Error(InferenceError.NotEstimable label), reason :: _ ->
            refuse (InferenceError.InvalidData(Wording.quote label + " is undefined. " + reason))
        | result, _ -> orFail result

    /// Compares several responses. The family is fixed once, on all their levels, and a response that cannot answer it
    /// gives an error. Those with the same design share one calibration. The level holds for each response apart.
    let runMany
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (fits: seq<Fit>)
        : Result<Comparison, InferenceError> list =
        let states, prepare = [ for fit in fits -> fit.State ], preparer procedure
        let ask =
            SharedQuestion.ask
                (Procedure.shown procedure family)
                (states |> List.choose (_.Compared >> Result.toOption))
        let compare (step: Options) (given: FitState) =
            let asked, state = ask (orFail given.Compared), (defaultArg procedure.Entry.Analyses id) given
            let scope, prepared = explaining state (fun () -> prepare step asked.Family (orFail state.Estimates))
            analyse step procedure scope prepared { state with Warnings = state.Warnings @ asked.Warnings }
        let compareAll (whole: Options) =
            let count = states.Length
            states
            |> List.mapi (fun i state ->
                Work.report whole (float i / float count)
                attempt (fun () -> compare (Work.step i count whole) state))
        Work.run options compareAll |> Result.defaultWith (fun error -> [ for _ in states -> Error error ])

    /// The method that a comparison of this fit takes by default. It never depends on the values of the estimates.
    let defaultProcedure (options: Options) (family: Family) (fit: Fit) : Result<Procedure, InferenceError> =
        fit.State.Estimates |> Result.map (Procedure.usualFor options family)

    /// The intervals, adjusted p-values and decisions of a family.
    let runWith
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (fit: Fit)
        : Result<Comparison, InferenceError> =
        runMany options procedure family [ fit ] |> List.exactlyOne

    /// The same, two-sided at the 95% level.
    let run (procedure: Procedure) (family: Family) (fit: Fit) : Result<Comparison, InferenceError> =
        runWith Options.defaults procedure family fit

    let private followUp (contrast: OwnContrast) (comparison: Comparison) : Result<Comparison, InferenceError> =
        attempt (fun () ->
            let analysis = comparison.Analysis
            if not analysis.Scope.IsLinear then
                refuse (
                    InferenceError.InvalidRequest
                        "Ranks give no follow-ups: what they say of the planned rows does not carry over to other contrasts."
                )
            let rows =
                Scope.ownRows analysis.Scope.Design analysis.Scope.Space [ contrast ]
                |> Array.map (analysis.Prepared.Explore analysis.Estimates)
            Comparison { analysis with FollowUps = Array.append analysis.FollowUps rows })

    /// Adds a contrast noticed afterwards, written as text, at no cost in error rate. The planned rows do not change.
    let explore (text: string) (comparison: Comparison) : Result<Comparison, InferenceError> =
        followUp (Written text) comparison

    /// Adds a contrast noticed afterwards, at no cost in error rate. The planned rows do not change.
    let exploreContrast (contrast: Contrast) (comparison: Comparison) : Result<Comparison, InferenceError> =
        followUp (Given contrast) comparison
