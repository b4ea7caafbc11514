namespace Inference.Core

open System.Collections.Generic
open Inference.Numerics

/// A family of comparisons under one error rate.
[<Sealed>]
type Comparison internal (analysis: Analysis) =
    inherit Reportable(fun () -> ComparisonReport.describe analysis)
    let rows = lazy [ for row in analysis.Rows -> Decided.published row ]
    member _.Response: string = analysis.State.Response
    member _.Method: string = analysis.Statement.Name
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
    member _.FollowUps: ComparisonRow list = [ for row in analysis.FollowUps -> Decided.published row ]

    member _.Means: MeanRow list = List.ofArray analysis.Means.Value

    /// With Scheffé's method, the contrast that attains the F statistic.
    member _.Strongest: ComparisonRow option = analysis.Strongest |> Option.bind _.Value |> Option.map Decided.published

    /// On a log or logit scale, each planned row as a ratio. Another scale has none.
    member _.Ratios: BackTransformed list = BackTransform.ratios analysis.Estimates.Scale analysis.Rows

    /// The means on the response's own scale, where another was analysed.
    member _.BackMeans: BackTransformed list = BackTransformed.ofMeans analysis.Estimates.Scale analysis.Means.Value

    /// With ranks within blocks, each level's mean rank, in the order of the means. The lowest value has rank 1.
    member _.MeanRanks: float list = List.ofArray (MeanRows.meanRanks analysis.Estimates)

    /// Each planned row over the error standard deviation, after Compare.withEffectSizes.
    member _.EffectSizes: StandardisedRow list =
        [ for sigma in Option.toList analysis.Sigma do
              yield! Standardised.rows analysis.Options sigma analysis.Rows ]

    /// The size past which a difference of two levels is significant by this method, where one number serves all rows.
    member _.LeastSignificantDifference: float option = Standardised.leastSignificant analysis.Options analysis.Rows

    member internal _.Analysis: Analysis = analysis

[<RequireQualifiedAccess>]
module Compare =
    /// Scaled so that its weights have absolute sum 2, like a difference of two means.
    let private strongest (scope: Scope) (prepared: Prepared) (estimates: Estimates) : Decided option =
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

    /// The shares of the work at which the critical value and then the rows are usually done.
    let private calibrated: float = 0.7

    let private rowsDone: float = 0.9

    /// Past this many over the responses, rows are made again whenever they are wanted.
    let private mostKeptRows: int64 = 100_000L

    let private analyse
        (options: Options)
        (procedure: Procedure)
        (scope: Scope)
        (prepared: Prepared)
        (keepsRows: bool)
        (state: FitState)
        : Comparison =
        let estimates = orFail state.Estimates
        let rowsWatched (watch: Options) =
            prepared.Rows (Work.report (Work.part calibrated rowsDone watch)) estimates
            |> RankRows.presented watch estimates scope.Rows
        let rows = rowsWatched options
        let unwatched = { options with Progress = None; Cancellation = System.Threading.CancellationToken.None }
        let planned = if keepsRows then (fun () -> rows) else Memo.weakly rows (fun () -> rowsWatched unwatched)
        let tests = lazy state.Model.TermTests(SumsOfSquares.TypeII, Work.report (Work.part rowsDone 1.0 options))
        // The table of a large model takes long, so a caller who watches the progress gets it now.
        if options.Progress.IsSome then
            tests.Force() |> ignore
        let hasStrongest =
            procedure.Entry.Can Ability.AgreesWithF
            && estimates.Degrees.IsCommon
            && scope.Design.Layout.Separate.IsNone
            && (estimates.Score.IsNone || estimates.Design.IsComplete)
        let warnings = RankRows.warnings options prepared estimates rows
        Comparison
            { Statement = Statement.ofProcedure options procedure prepared.Claim (Separately.footing options estimates)
              Procedure = procedure
              Scope = scope
              Prepared = prepared
              State = { state with Warnings = state.Warnings @ warnings }
              Estimates = estimates
              Tests = tests
              Planned = planned
              FollowUps = [||]
              Sigma = None
              Across = None
              Means = lazy MeanLetters.means false options scope estimates (planned ())
              Strongest =
                if hasStrongest then
                    Some(lazy (if options.Null = 0.0 then strongest scope prepared estimates else None))
                else
                    None }

    /// A sampled law takes about 0.5 MB. Past this many over the responses, one is made again whenever it is wanted.
    let private mostKeptLaws: int = 200

    /// Prepares a method once for each design. Estimates with df of their own have a covariance of their own too.
    let private preparer (procedure: Procedure) : Options -> Family -> Estimates -> Scope * Prepared =
        let known = Dictionary<int, (Design * Result<Scope * Prepared, InferenceError>) list>()
        let sampled = ref 0
        fun options family estimates ->
            let design = estimates.Testable
            let prepare () =
                let scope = Procedure.scope options procedure family design |> Scope.under estimates
                let make () = Separately.prepare (Work.part 0.0 calibrated options) procedure scope
                if procedure.MaySample || procedure.Entry.Can Ability.Simulated then
                    sampled.Value <- sampled.Value + 1
                scope, (if sampled.Value > mostKeptLaws then Prepared.weakly make else make ())
            let key = hash (design.Df, design.Layout.Sizes, options.Null)
            let alike = known.GetValueOrDefault(key, [])
            match alike |> List.tryFind (fst >> design.SameAs) with
            | _ when estimates.Degrees.IsPerContrast || estimates.Replicates.IsSome -> prepare ()
            | Some(_, ready) -> orFail ready
            | None ->
                let ready = attempt prepare
                known[key] <- (design, ready) :: alike
                orFail ready

    /// Compares several responses. The family is fixed once, on all their levels, and a response that cannot answer it
    /// gives an error. Those with the same design share one calibration. The level holds for each response apart.
    let runMany
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (fits: seq<Fit>)
        : Result<Comparison, InferenceError> list =
        let preparerOf, made = Memo.bounded 20 preparer, ref 0L
        SharedQuestion.each options (Procedure.shown procedure family) fits (fun step asked given ->
            orFail given.Compared |> ignore
            let chosen, state = Procedure.applied step asked procedure given
            let step = BackTransform.analysedNull (orFail state.Estimates).Scale step
            let scope, prepared =
                SharedQuestion.explaining state (fun () -> preparerOf chosen step asked (orFail state.Estimates))
            let keepsRows = made.Value < mostKeptRows
            made.Value <- made.Value + int64 scope.Rows.Length
            analyse step chosen scope prepared keepsRows state)

    /// The method that a comparison of this fit takes by default. Unlike a method that is named, it leaves the data to
    /// decide whether the levels share one variance.
    let defaultProcedure (options: Options) (family: Family) (fit: Fit) : Result<Procedure, InferenceError> =
        attempt (fun () -> Procedure.usualFor options family (orFail (VarianceChoice.settle fit.State).Estimates))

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

    /// The same comparison with the letter a at the highest mean, in place of the lowest.
    let withLettersFromHighest (comparison: Comparison) : Comparison =
        let analysis = comparison.Analysis
        Comparison
            { analysis with
                Means = lazy MeanLetters.means true analysis.Options analysis.Scope analysis.Estimates analysis.Rows }

    /// Adds standardised differences, and shows the groups' SDs and the terms' shares. It needs a normal model with one
    /// error variance.
    let withEffectSizes (comparison: Comparison) : Result<Comparison, InferenceError> =
        let analysis = comparison.Analysis
        let declined (reason: string) =
            Error(InferenceError.NotApplicable("effect sizes", reason, "Report the estimates and their limits."))
        match EffectSizes.sigma analysis.State with
        | None ->
            declined
                "a standardised difference needs one error standard deviation, which mixed models, unequal variances, counts, ranks and given estimates do not have."
        | Some _ when analysis.Scope.Design.Layout.Sizes.IsNone ->
            declined "slopes and coefficients are not in the units of the error standard deviation."
        | sigma -> Ok(Comparison { analysis with Sigma = sigma })
