/// Comparisons by ranks. Each contrast gets a rank test, which the procedures' laws then judge at infinite df.
module internal Inference.Core.Ranks.RankQuestion

open Inference
open Inference.Core
open Inference.Numerics

/// The largest difference that two levels' mean ranks could have.
let private farthest (ranked: RankedValues) : int -> int -> float =
    if ranked.AreWithinBlocks then
        let widest =
            MeanRanks.strata (Array.transpose ranked.Values)
            |> Array.averageBy (fun own -> Array.max own.Ranks - Array.min own.Ranks)
        fun _ _ -> widest
    else
        let sums = MeanRanks.centredRanks (Array.concat ranked.Values) |> Array.sort |> Array.scan (+) 0.0
        let gap (high: int) (low: int) = -sums[sums.Length - 1 - high] / float high - sums[low] / float low
        fun i j ->
            max
                (gap ranked.Values[i].Length ranked.Values[j].Length)
                (gap ranked.Values[j].Length ranked.Values[i].Length)

/// A contrast of mean ranks, which has no limits.
let private ofMeanRanks (ranked: RankedValues) (means: Estimates) : Sparse -> Result<RankTest, string> =
    let reach = lazy farthest ranked
    fun vector ->
        let value, se = means.Of vector, means.StandardError vector
        let largest () =
            if LinearFunction.isPair vector then
                abs vector.Weight[0] * reach.Value vector.Index[0] vector.Index[1] / se
            else
                1e3
        if LinearFunction.sumsToZero vector.Weight then
            Ok
                { Z = value / se
                  Largest = lazy largest ()
                  Estimate = lazy value
                  StandardError = se
                  Limit = fun _ _ -> nan }
        else
            Error "ranks compare levels, and its weights do not sum to zero"

/// Each pair is ranked by itself, so that the other levels do not bear on it. Alone, a pair stays exact for longer.
let private ofPairs (ranking: Ranking) (ranked: RankedValues) : Sparse -> Result<RankTest, string> =
    let values = ranked.Values
    let small =
        if ranking.IsNormalPairs then None
        elif values.Length = 2 then Some 50
        else Some 10
    let test = if ranked.AreWithinBlocks then SignedRanks.pairTest else RankSums.pairTest small
    let ofPair =
        Memo.bounded 100_000 (fun (plus: int, minus: int, weight: float) -> test values[plus] values[minus] weight)
    fun vector ->
        if not (LinearFunction.isPair vector) then
            Error(
                "a pair's own ranks compare two levels only; the method "
                + (if ranked.AreWithinBlocks then "max-t" else "dunn")
                + " takes any contrast"
            )
        elif vector.Weight[0] > 0.0 then
            ofPair (vector.Index[0], vector.Index[1], vector.Weight[0])
        else
            ofPair (vector.Index[1], vector.Index[0], vector.Weight[1])

let private valuesOf (means: Estimates) : RankedValues =
    match means.Scale with
    | Ranks ranked -> ranked
    | _ -> invalidArg (nameof means) "These estimates are not mean ranks."

/// Mean ranks with a test for each contrast, as `restate` gives it.
let private testing (restate: RankTest -> InvertedTest) (ranking: Ranking) (means: Estimates) : Estimates =
    let ranked = valuesOf means
    let test = if ranking.IsTogether then ofMeanRanks ranked means else ofPairs ranking ranked
    { means with
        Tests = Some { Design = means.Design; Of = test >> Result.map restate >> Some }
        Assumptions = { means.Assumptions with Estimator = Estimator.Ranks(ranked.AreWithinBlocks, ranking) } }

let private asObserved (test: RankTest) : InvertedTest =
    { Estimate = test.Estimate
      StandardError = test.StandardError
      At = (fun _ -> test.Z)
      Limit = test.Limit }

let private usual (options: Options) (family: Family) (means: Estimates) : Procedure =
    let classical = Defaults.classical false false options family means.Design
    if (valuesOf means).AreWithinBlocks then
        (if family.HasOnlyPairs then Procedure.signedRank else Procedure.maxT)
    elif classical = Procedure.dunnett then
        Procedure.steel
    elif classical.ProtectsEveryContrast && (Scope.spaceOf family means.Design.OfOneFamily).IsContrasts then
        Procedure.steelDwass
    else
        Procedure.maxT

/// A rank method that is named has its own ranking. Otherwise pairs are ranked alone, unless blocks must answer other contrasts.
let private rankingFor (procedure: Procedure) (family: Family) (ranked: RankedValues) : Ranking =
    let declined (reason: string) (remedy: string) = refuse (InferenceError.Declined(procedure.Name, reason, remedy))
    match procedure.Entry.Needs with
    | Needs.Ranks(inBlocks, ranking) when inBlocks = ranked.AreWithinBlocks -> ranking
    | Needs.Ranks(true, _) -> declined "it ranks within blocks, and there are none." "Use steel-dwass or dunn."
    | Needs.Ranks _ -> declined "it is for independent groups, and these are in blocks." "Use signed-rank."
    | _ -> if ranked.AreWithinBlocks && not family.HasOnlyPairs then Ranking.Together else Ranking.Pairs

/// The procedure as it is for a fit of ranks, with any choice of it, and the estimates that it tests.
let ask
    (options: Options)
    (family: Family)
    (procedure: Procedure)
    (state: FitState)
    : Procedure * Chosen list * Estimates =
    if not state.Model.Details.IsRanks then
        refuse (
            InferenceError.Declined(
                procedure.Name,
                "it needs a fit of ranks.",
                "Make one from the observations " + Remedy.Ranks.Hint + "."
            )
        )
    if options.Null <> 0.0 then
        refuse (
            InferenceError.Request
                "Ranks are tested against no difference. See whether the limits of a shift hold another value."
        )
    let means = orFail state.Estimates
    let ranking = rankingFor procedure family (valuesOf means)
    if ranking.IsTogether then
        (valuesOf means).Gap.Value |> Option.iter refuse
    let chosen, choices = Defaults.resolve options family (fun () -> usual options family means) procedure
    let tested = testing asObserved ranking
    chosen, choices, { tested means with Replicates = means.Replicates |> Option.map _.Through(tested) }

/// A warning where no row would be significant even if its levels lay wholly apart. `rejects` gives a method's decisions.
let warnings
    (options: Options)
    (rejects: Estimates -> bool[])
    (estimates: Estimates)
    (rows: ComparisonRow[])
    : Remark list =
    let extreme (test: RankTest) : InvertedTest =
        { Estimate = lazy nan
          StandardError = nan
          At = (fun _ -> Observed.oriented options 1.0 * test.Largest.Value)
          Limit = fun _ _ -> nan }
    match estimates.Assumptions.Estimator with
    | Estimator.Ranks(withinBlocks, ranking) when
        not (rows |> Array.exists _.IsSignificant || Array.contains true (rejects (testing extreme ranking estimates)))
        ->
        [ Remark.TooFewToRank withinBlocks ]
    | _ -> []

/// A level's median with its limits, if its values are enough, and within blocks its mean rank.
let median (alpha: float) (means: Estimates) (level: int) (row: MeanRow) : MeanRow =
    let ranked = valuesOf means
    let sorted =
        if ranked.AreWithinBlocks then
            ranked.Values[level] |> Array.filter (System.Double.IsNaN >> not) |> Array.sort
        else
            ranked.Values[level]
    let centre, limits = RankSums.median sorted alpha
    let lower, upper = defaultArg limits (nan, nan)
    { row with
        Estimate = present centre
        Lower = present lower
        Upper = present upper
        MeanRank =
            if ranked.AreWithinBlocks then
                present (means.Of(Sparse.unit level) + 0.5 * float (means.Design.Count + 1))
            else
                absent }
