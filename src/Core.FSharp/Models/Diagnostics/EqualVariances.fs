/// Whether groups have equal variances, and what pooling risks if they have not.
module internal Inference.Core.EqualVariances

open Inference.Distributions

/// Brown and Forsythe (1974): the ANOVA of distances from the group medians.
let private brownForsythe (values: float[][]) : FTest option =
    let distances (group: float[]) =
        let sorted = Array.sort group
        let median = 0.5 * (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2])
        GroupSummary.ofValues (sorted |> Array.map (fun value -> abs (value - median)))
    let groups = Array.map distances values
    let within, all = groups |> Array.sumBy _.SumOfSquares, Array.reduce GroupSummary.merge groups
    let df1, df2 = float (groups.Length - 1), float all.Count - float groups.Length
    // In groups of two the distances are equal but for rounding.
    if within <= 1e-20 * float all.Count * all.Mean * all.Mean then
        None
    else
        Some(ModelRows.fTest df1 df2 (max 0.0 (all.SumOfSquares - within) / df1 / (within / df2)))

let test (groups: Groups) : FTest option = Option.bind brownForsythe groups.Values

/// Bartlett's (1937) p-value, which summaries alone can give.
let private bartlett (groups: GroupSummary[]) (pooled: float) : float =
    let dfs = groups |> Array.map (fun group -> float (group.Count - 1L))
    let statistic =
        Array.map2 (fun df (group: GroupSummary) -> df * log (pooled / group.Variance.Value)) dfs groups |> Array.sum
    let k = float groups.Length
    ChiSquared.upperTail
        (k - 1.0)
        (statistic / (1.0 + (Array.sumBy (fun df -> 1.0 / df) dfs - 1.0 / Array.sum dfs) / (3.0 * (k - 1.0))))

/// Pooling matters when a variance is this many times what it makes of it.
let mattering: float = 1.5

let private replicated (levels: string[]) (groups: Groups) : (string * GroupSummary)[] =
    Array.zip levels groups.Summaries |> Array.filter (fun (_, group) -> group.Count > 1L)

let private pooled (groups: Groups) : float =
    (groups.Summaries |> Array.sumBy _.SumOfSquares)
    / (groups.Summaries |> Array.sumBy (fun g -> float (g.Count - 1L)))

let clearlyDiffer (alpha: float) (groups: Groups) : bool =
    test groups |> Option.exists (fun t -> t.P < alpha)
    || bartlett (groups.Summaries |> Array.filter (fun group -> group.Count > 1L)) (pooled groups) < alpha

/// The variance of a combination of means by the groups' own variances, over that by the pooled one.
let understatement (levels: string[]) (groups: Groups) : (string * float) list -> float =
    let known, common = readOnlyDict (replicated levels groups), pooled groups
    fun weights ->
        let total (variance: GroupSummary -> float) =
            weights
            |> List.sumBy (fun (level, weight) -> weight * weight * variance known[level] / float known[level].Count)
        if known.Count >= 2 && common > 0.0 && weights |> List.forall (fst >> known.ContainsKey) then
            total _.Variance.Value / total (fun _ -> common)
        else
            1.0

/// The pair that pooling understates most, if that matters. It involves one of the groups that pooling understates most.
let worstPair (levels: string[]) (groups: Groups) : (string * float) option =
    let own, common = replicated levels groups, pooled groups
    if own.Length < 2 || not (common > 0.0) then
        None
    else
        let level, widest =
            own |> Array.maxBy (fun (_, group) -> (group.Variance.Value - mattering * common) / float group.Count)
        let understated (other: GroupSummary) =
            (widest.Variance.Value / float widest.Count + other.Variance.Value / float other.Count)
            / (common / float widest.Count + common / float other.Count)
        let worst = own |> Array.filter (fst >> (<>) level) |> Array.map (snd >> understated) |> Array.max
        if worst >= mattering then Some(level, worst) else None

let caveat: string =
    "But that needs equal variances, and these groups' variances are unequal, so the real level may be lower."

let private worded (what: string) (factor: float) (advice: string) : Doubt =
    { Warning =
        "The groups have unequal variances: pooling understates the variance of "
        + what
        + " by a factor of "
        + Wording.significant 2 factor
        + ", so the stated level is at risk. Consider "
        + advice
        + "."
      Caveat = caveat }

let doubt (what: string) (factor: float) : Doubt =
    worded what factor ("each group's own variance " + Remedy.UnequalVariances.Hint)

/// For plain groups whose variances clearly differ, by enough to matter to a pair.
let doubts (levels: string[]) (groups: Groups) : Doubt list =
    [ for level, factor in Option.toList (worstPair levels groups) do
          if clearlyDiffer 0.05 groups then
              worded
                  ("a difference with " + Wording.quote level)
                  factor
                  ("games-howell, or each group's own variance " + Remedy.OwnVariances.Hint) ]
