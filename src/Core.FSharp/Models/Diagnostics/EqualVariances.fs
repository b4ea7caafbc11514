namespace Inference.Core

open Inference
open Inference.Distributions



/// Whether levels have equal variances.
module internal EqualVariances =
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
            Some(fTest df1 df2 (max 0.0 (all.SumOfSquares - within) / df1 / (within / df2)))

    let test (groups: Groups) : FTest option = Option.bind brownForsythe groups.Values

    let ofGroups (levels: string[]) (groups: GroupSummary[]) : LevelSpread[] =
        [| for level, group in Array.zip levels groups ->
               { Level = level
                 Size = float group.Count
                 Mean = group.Mean
                 Variance = defaultArg group.Variance 0.0
                 Df = float (group.Count - 1L) } |]

    let pooled (spreads: LevelSpread[]) : float =
        (spreads |> Array.sumBy (fun own -> own.Df * own.Variance)) / (spreads |> Array.sumBy _.Df)

    /// Among many variances on few df some are near 0 by chance, and weights that are fitted in turn would chase those.
    let areTooFineToIterate (spreads: LevelSpread[]) : bool =
        spreads.Length >= 8 && spreads |> Array.exists (fun own -> own.Df < 4.0)

    /// A level that cannot vary, such as a control that was scaled to 100. Two equal values may be only rounded alike.
    let constant (spreads: LevelSpread[]) : LevelSpread option =
        spreads
        |> Array.tryFind (fun own ->
            own.Df > 0.0 && own.Variance = 0.0 && (own.Size > 2.0 || List.contains own.Mean [ 0.0; 1.0; 100.0 ]))

    /// Bartlett's (1937) p-value, over the levels that vary. None unless two do.
    let bartlett (spreads: LevelSpread[]) : float option =
        match spreads |> Array.filter (fun own -> own.Variance > 0.0) with
        | own when own.Length < 2 -> None
        | own ->
            let common, rank = pooled own, float (own.Length - 1)
            let statistic = own |> Array.sumBy (fun level -> level.Df * log (common / level.Variance))
            let excess = (own |> Array.sumBy (fun level -> 1.0 / level.Df)) - 1.0 / (own |> Array.sumBy _.Df)
            Some(ChiSquared.upperTail rank (statistic / (1.0 + excess / (3.0 * rank))))

    /// For one variance that the data speak against, by a test at this level and by enough to matter.
    let doubts (alpha: float) (spreads: LevelSpread[]) : Doubt list =
        let differ = (constant spreads).IsSome || bartlett spreads |> Option.exists (fun p -> p < alpha)
        let own = spreads |> Array.filter (fun level -> level.Df > 0.0)
        [ if differ && (own |> Array.maxBy _.Variance).Variance >= 1.2 * pooled own then
              let widest = own |> Array.maxBy _.Variance
              Doubt.UnequalVariances(widest.Level, widest.Variance / pooled own) ]
