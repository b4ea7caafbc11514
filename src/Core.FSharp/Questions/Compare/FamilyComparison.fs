namespace Inference.Core

open System.Collections.Generic
open Inference.Numerics
open Inference
open Inference.Distributions

/// Everything that a comparison knows.
[<NoComparison; NoEquality>]
type internal Analysis =
    {
        Statement: Statement
        Procedure: Procedure
        Scope: Scope
        /// None where the rows share no critical value.
        Critical: CriticalPoint option
        /// There, the numerical error of the one on the fewest df.
        OwnError: float
        Inflation: float option
        /// The method on the scope. Of many responses, the later ones prepare it afresh for each use.
        Prepared: unit -> Prepared
        State: FitState
        Estimates: Estimates
        Tests: Lazy<TermTests>
        /// Of many responses, the later ones do not keep their rows, and make them for each use.
        Rows: unit -> ComparisonRow[]
        KeepsRows: bool
        FollowUps: ComparisonRow[]
        Means: Lazy<MeanRow[]>
        /// None for a method that has no such contrast, and an empty answer where the data give none.
        Strongest: Lazy<ComparisonRow option> option
        /// Where typed contrasts of a lone response were protected as if the data had suggested them, the rows that declaring
        /// them planned would give.
        AsPlanned: Lazy<ComparisonRow[] option>
        /// σ̂, where standardised differences were asked for.
        Sigma: float option
        Across: Adjusted option
    }

    member this.Options: Options = this.Statement.Options

    member this.MapRows(change: ComparisonRow[] -> ComparisonRow[]) : Analysis =
        if this.KeepsRows then
            let changed = change (this.Rows())
            { this with Rows = fun () -> changed }
        else
            { this with Rows = this.Rows >> change }

    /// The means, with the letters that the rows now give.
    member this.Lettered(fromHighest: bool) : Analysis =
        { this with
            Means = lazy MeanLetters.means fromHighest this.Options this.Scope this.State this.Estimates (this.Rows()) }

/// Which levels differ, and by how much: a family of comparisons under one error rate.
module internal FamilyComparison =
    /// The procedure as it is for a fit, the fit with its variances settled, and the estimates that the procedure tests.
    let settle
        (options: Options)
        (family: Family)
        (procedure: Procedure)
        (given: FitState)
        : Procedure * FitState * Estimates =
        let isDefault = procedure.Entry.OnceChosen.IsSome
        let state =
            match procedure.Entry.Needs with
            | Needs.OwnVariances true -> UnequalVariances.published options procedure.Name given
            | Needs.OwnVariances false ->
                UnequalVariances.fit options (if isDefault then "welch" else procedure.Name) Variances.Guarded given
            | _ -> if isDefault then Pooling.settle options given else Pooling.pooled given
        // A calibration by simulation mends what is doubtful only because the design is small.
        let isCalibrated = procedure.Entry.Can Ability.Simulated
        let mended =
            { state with
                Doubts = state.Doubts |> List.filter (fun doubt -> not (isCalibrated && doubt.IsOfSmallDesign)) }
        let chosen, choices, estimates =
            if procedure.UsesRanks || state.Model.Details.IsRanks then
                Ranks.RankQuestion.ask options family procedure mended
            else
                let found = orFail mended.Estimates
                let usual, choices =
                    Defaults.resolve
                        options
                        family
                        (fun () -> Defaults.forEstimates (procedure.Entry.Can Ability.Planned) options family found)
                        procedure
                usual, choices, found
        chosen, { mended with Choices = mended.Choices @ choices }, estimates

    /// Scaled so that its weights have absolute sum 2, like a difference of two means.
    let private strongest (scope: Scope) (prepared: Prepared) (estimates: Estimates) : ComparisonRow option =
        let test = estimates.LargestIn scope.Space
        if test.SumOfSquares > 0.0 && (not scope.Space.IsAllCombinations || test.Rank = scope.Design.Count) then
            let row = { Label = ""; Vector = test.Combination.Scaled(2.0 / Array.sumBy abs test.Combination.Weight) }
            let weights = (LinearFunction.toContrast scope.Design.Names row).Weights
            let largest = weights |> List.sortByDescending (snd >> abs) |> List.truncate 8
            Some(
                prepared.Explore
                    estimates
                    { row with Label = Contrast.formula largest + (if weights.Length > 8 then " ..." else "") }
            )
        else
            None

    /// The shares of the work at which the critical value and then the rows are usually done.
    let private calibrated: float = 0.7
    let private rowsDone: float = 0.9

    let private analyse
        (options: Options)
        (procedure: Procedure)
        (scope: Scope)
        (prepared: Prepared, again: unit -> Prepared)
        (keepsRows: bool)
        (state: FitState)
        (estimates: Estimates)
        : Analysis =
        let rows = prepared.Rows (Work.report (Work.part calibrated rowsDone options)) estimates
        let tests = lazy state.Model.TermTests SumsOfSquares.TypeII (Work.report (Work.part rowsDone 1.0 options))
        // The table of a large model takes long, so a caller who watches the progress gets it now.
        if options.Progress.IsSome then
            tests.Force() |> ignore
        let hasStrongest =
            procedure.Entry.Can Ability.AgreesWithF
            && estimates.Degrees.IsCommon
            && scope.Design.Layout.Separate.IsNone
            && (estimates.Tests.IsNone || estimates.Design.IsComplete)
        let means = lazy MeanLetters.means false options scope state estimates rows
        { Statement = procedure.Statement(options, prepared.Claim, Separately.assumptions options estimates)
          Procedure = procedure
          Scope = scope
          Critical = prepared.Critical
          OwnError =
            match rows |> Array.filter _.Lower.HasValue with
            | limited when limited.Length > 0 && prepared.Critical.IsNone ->
                prepared.ErrorAt(limited |> Array.map _.Numbers.Df |> Array.min)
            | _ -> 0.0
          Inflation = prepared.Inflation
          Prepared = again
          State =
            { state with
                Warnings = state.Warnings @ Ranks.RankQuestion.warnings options prepared.Rejects estimates rows }
          Estimates = estimates
          Tests = tests
          Rows = if keepsRows then (fun () -> rows) else (fun () -> (again ()).Rows ignore estimates)
          KeepsRows = keepsRows
          FollowUps = [||]
          Means = if keepsRows then means else Lazy<MeanRow[]>(means.Value)
          Strongest =
            if hasStrongest then
                Some(lazy (if options.Null = 0.0 then strongest scope (again ()) estimates else None))
            else
                None
          AsPlanned = lazy None
          Sigma = None
          Across = None }

    /// Past this many rows over the responses, a response does not keep its own.
    let private mostKeptRows: int64 = 100_000L

    /// A sampled law takes about 0.5 MB, so past this many over the responses, a response does not keep its own.
    let private mostKeptLaws: int = 200

    /// Prepares a method once for each design. Estimates with df of their own have a covariance of their own too.
    let private preparer
        (procedure: Procedure)
        : Options -> Family -> Estimates -> Scope * (Prepared * (unit -> Prepared)) =
        let known, rowsOf, sampled =
            Dictionary<int, (Design * Lazy<Result<Scope * Prepared, InferenceError>>) list>(),
            NamedRows.sharing (),
            ref 0
        let isCostly = procedure.MaySample || procedure.Entry.Can Ability.Simulated
        fun options family estimates ->
            let design = estimates.Testable
            let layOut () = Applying.scopeBy rowsOf options procedure family design |> Scope.under estimates
            let prepare (scope: Scope) () = Separately.prepare (Work.part 0.0 calibrated options) procedure scope
            let key, isShared =
                hash (design.Df, design.Layout.Sizes, options.Null),
                estimates.Degrees.IsCommon && estimates.Replicates.IsNone
            let ready () =
                let alike = known.GetValueOrDefault(key, [])
                match alike |> List.tryFind (fst >> design.SameAs) with
                | Some(_, found) when isShared -> Some found
                | _ when sampled.Value >= mostKeptLaws -> None
                | _ ->
                    let made = lazy attempt (fun () -> let scope = layOut () in scope, prepare scope ())
                    if isCostly then
                        sampled.Value <- sampled.Value + 1
                    if isShared then
                        known[key] <- (design, made) :: alike
                    Some made
            match lock known ready with
            | Some found -> let scope, prepared = orFail found.Value in scope, (prepared, fun () -> prepared)
            | None -> let scope = layOut () in scope, (prepare scope (), prepare scope)

    /// Past this many rows, a law that nobody asked for is not worth sampling.
    let private mostPlannedRows: int = 30

    let private asPlanned
        (options: Options)
        (family: Family)
        (scope: Scope)
        (estimates: Estimates)
        : ComparisonRow[] option =
        let rough = { Options.defaults with Level = options.Level; Null = options.Null }
        let rows () =
            (Separately.prepare rough (Defaults.forEstimates true rough family estimates) scope).Rows ignore estimates
        if scope.Rows.Length <= mostPlannedRows then Result.toOption (attempt rows) else None

    /// So few rows cost little beside their fit, and are always kept.
    let private fewRows: int = 30

    /// A function that compares fits, on any thread. Those with the same design share their critical values.
    let comparer (procedure: Procedure) : Options -> Family -> FitState -> Analysis =
        let preparerOf, made = Memo.bounded 20 preparer, ref 0L
        fun options family given ->
            orFail given.Compared |> ignore
            let chosen, state, estimates = settle options family procedure given
            let step = estimates.Scale.WithNull options
            let scope, prepared = SharedQuestion.explaining state (fun () -> preparerOf chosen step family estimates)
            let count = scope.Rows.Length
            let earlier = System.Threading.Interlocked.Add(&made.contents, int64 count) - int64 count
            analyse step chosen scope prepared (count <= fewRows || earlier < mostKeptRows) state estimates

    /// Puts one family to each fit.
    let each (options: Options) (procedure: Procedure) (family: Family) (fits: Many<FitState>) : Many<Analysis> =
        let compare = comparer procedure
        // A simulation uses the cores itself, and a user's functions may not expect two callers.
        let inTurn = procedure.Entry.Can Ability.Simulated || procedure.Entry.Can Ability.Custom
        SharedQuestion.each options inTurn (Applying.shown procedure family) fits (fun step own state ->
            let found = compare step own state
            let statement, told =
                TwoLevels.restated found.Procedure found.Scope found.Estimates (found.Statement, found.State)
            let analysis = { found with Statement = statement; State = told }
            if
                analysis.Scope.OwnCount > 0
                && not statement.Claim.Protects.IsOneComparison
                && analysis.Procedure.ProtectsEveryContrast
                && fits.Count = 1
            then
                { analysis with AsPlanned = lazy asPlanned analysis.Options own analysis.Scope analysis.Estimates }
            else
                analysis)

    let private standardised (analysis: Analysis) (rows: ComparisonRow[]) : ComparisonRow[] =
        match analysis.Sigma with
        | Some sigma -> Standardised.rows analysis.Options sigma rows
        | None -> rows

    /// The rows of a contrast that was chosen after seeing the data: one, or one in each stratum.
    let followUp (contrast: OwnContrast) (analysis: Analysis) : ComparisonRow[] =
        if not analysis.Scope.IsLinear then
            refuse (
                InferenceError.Request
                    "Ranks give no follow-ups: what they say of the planned rows does not carry over to other contrasts."
            )
        Scope.ownRows analysis.Scope.Design analysis.Scope.Space [ contrast ]
        |> Array.map (analysis.Prepared().Explore analysis.Estimates)
        |> standardised analysis

    let withEffectSizes (analysis: Analysis) : Analysis =
        let declined (reason: string) =
            refuse (InferenceError.Declined("effect sizes", reason, "Report the estimates and their limits."))
        let sized = { analysis with Sigma = Means.sigma analysis.State }
        if sized.Sigma.IsNone then
            declined
                "a standardised difference needs one error standard deviation on the scale of the rows, which only a normal model with no random terms and one variance has."
        if analysis.State.Model.IsWeighted then
            declined "with weights, the rows have no one error standard deviation."
        if analysis.Scope.Design.Layout.Sizes.IsNone then
            declined "slopes and coefficients are not in the units of the error standard deviation."
        { sized.MapRows(standardised sized) with FollowUps = standardised sized sized.FollowUps }
