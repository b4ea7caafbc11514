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

/// A doubt when the variances clearly differ and pooling understates some difference's variance by a third or more.
/// Among pairs, the worst involves one of the groups that pooling understates most.
let doubts (levels: string[]) (groups: Groups) : Doubt list =
    let replicated = Array.zip levels groups.Summaries |> Array.filter (fun (_, group) -> group.Count > 1L)
    let pooled =
        Array.sumBy (fun (_, g: GroupSummary) -> g.SumOfSquares) replicated
        / Array.sumBy (fun (_, g: GroupSummary) -> float (g.Count - 1L)) replicated
    if replicated.Length < 2 || not (pooled > 0.0) then
        []
    else
        let understated (a: GroupSummary) (b: GroupSummary) =
            (a.Variance.Value / float a.Count + b.Variance.Value / float b.Count)
            / (pooled / float a.Count + pooled / float b.Count)
        let level, widest =
            replicated |> Array.maxBy (fun (_, group) -> (group.Variance.Value - 1.5 * pooled) / float group.Count)
        let worst = replicated |> Array.filter (fst >> (<>) level) |> Array.map (snd >> understated widest) |> Array.max
        let clearlyDiffer () =
            test groups |> Option.exists (fun t -> t.P < 0.05) || bartlett (Array.map snd replicated) pooled < 0.05
        [ if worst >= 1.5 && clearlyDiffer () then
              { Warning =
                  "The groups have unequal variances: pooling understates the variance of a difference with "
                  + Wording.quote level
                  + " by a factor of "
                  + Wording.significant 2 worst
                  + ", so the stated level is at risk. Consider games-howell, or each group's own variance "
                  + Remedy.OwnVariances.Hint
                  + "."
                Caveat =
                  "But that needs equal variances, and these groups' variances are unequal, so the real level may be lower." } ]
