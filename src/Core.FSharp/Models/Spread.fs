namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// An F statistic with its degrees of freedom and p-value.
type FTest = { F: float; Df1: float; Df2: float; P: float }

/// Groups with unequal variances: tests for them, and Welch's test in spite of them.
module internal Spread =
    let fTest (df1: float) (df2: float) (f: float) : FTest =
        { F = f; Df1 = df1; Df2 = df2; P = FisherF.upperTail df1 df2 f }

    let estimates (levels: string[]) (groups: GroupSummary[]) : Estimates =
        let sizes = groups |> Array.map (fun group -> float group.Count)
        let design = Design.independent levels sizes (Array.sum sizes - float sizes.Length)
        Estimates(design, groups |> Array.map _.Origin, groups |> Array.map _.Offset, 1.0)

    /// The groups of a plain one-way layout, which separate variances need.
    let groupsOf (method: string) (state: FitState) : GroupSummary[] =
        match (orFail state.Compared).Groups with
        | _ when state.Sigma.IsSome ->
            refuse (
                InferenceError.NotApplicable(
                    method,
                    "it estimates a variance for each group, but sigma is known.",
                    "Use a pooled method."
                )
            )
        | Some groups -> groups
        | None ->
            refuse (
                InferenceError.NotApplicable(
                    method,
                    "it needs plain groups, with no blocks, covariates or given covariance.",
                    "Use a pooled method such as max-t."
                )
            )

    /// Welch (1951).
    let welch (levels: string[]) (groups: GroupSummary[]) : FTest =
        let weight (level: string) (group: GroupSummary) =
            match group.Variance with
            | Some variance when variance > 0.0 -> float group.Count / variance
            | _ ->
                refuse (
                    InferenceError.NotApplicable(
                        "welch",
                        "the group " + Wording.quote level + " has no variation to estimate its variance from.",
                        "Use the pooled test."
                    )
                )
        let weights, k = Array.map2 weight levels groups, float groups.Length
        let gaps, total = (estimates levels groups).Centred weights, Array.sum weights
        let lambda =
            Array.map2
                (fun w (group: GroupSummary) -> (1.0 - w / total) ** 2.0 / float (group.Count - 1L))
                weights
                groups
            |> Array.sum
        let between = Linear.dot weights (gaps |> Array.map (fun gap -> gap * gap)) / (k - 1.0)
        fTest (k - 1.0) ((k * k - 1.0) / (3.0 * lambda)) (between / (1.0 + 2.0 * (k - 2.0) * lambda / (k * k - 1.0)))

    /// Brown and Forsythe (1974): the ANOVA of distances from the group medians.
    let brownForsythe (values: float[][]) : FTest option =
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

    /// Bartlett's (1937) p-value, which summaries alone can give.
    let private bartlett (groups: GroupSummary[]) (pooled: float) : float =
        let dfs = groups |> Array.map (fun group -> float (group.Count - 1L))
        let statistic =
            Array.map2 (fun df (group: GroupSummary) -> df * log (pooled / group.Variance.Value)) dfs groups
            |> Array.sum
        let k = float groups.Length
        ChiSquared.upperTail
            (k - 1.0)
            (statistic / (1.0 + (Array.sumBy (fun df -> 1.0 / df) dfs - 1.0 / Array.sum dfs) / (3.0 * (k - 1.0))))

    /// Warns when the variances clearly differ and pooling understates some difference's variance by a third or more.
    /// Among pairs, the worst involves one of the groups that pooling understates most.
    let warning (levels: string[]) (groups: GroupSummary[]) (test: FTest option) : string option =
        let replicated = Array.zip levels groups |> Array.filter (fun (_, group) -> group.Count > 1L)
        let pooled =
            Array.sumBy (fun (_, g: GroupSummary) -> g.SumOfSquares) replicated
            / Array.sumBy (fun (_, g: GroupSummary) -> float (g.Count - 1L)) replicated
        if replicated.Length < 2 || not (pooled > 0.0) then
            None
        else
            let understated (a: GroupSummary) (b: GroupSummary) =
                (a.Variance.Value / float a.Count + b.Variance.Value / float b.Count)
                / (pooled / float a.Count + pooled / float b.Count)
            let level, widest =
                replicated |> Array.maxBy (fun (_, group) -> (group.Variance.Value - 1.5 * pooled) / float group.Count)
            let worst =
                replicated |> Array.filter (fst >> (<>) level) |> Array.map (snd >> understated widest) |> Array.max
            if
                worst >= 1.5
                && (test |> Option.exists (fun t -> t.P < 0.05) || bartlett (Array.map snd replicated) pooled < 0.05)
            then
                Some(
                    "The groups have unequal variances: pooling understates the variance of a difference with "
                    + Wording.quote level
                    + " by a factor of "
                    + Wording.significant 2 worst
                    + ", so the stated level is at risk. Consider games-howell, or Welch's ANOVA (--welch)."
                )
            else
                None
