/// The critical-difference diagram (Demšar 2006): mean ranks on one axis, with bars over the levels that do not differ.
module internal Inference.Core.RankFigure

open Inference

/// The longest runs of neighbours of which no two differ, as their first and last places.
let private runs (order: int[]) (pairs: PairMark[]) : (int * int)[] =
    let differ =
        set
            [ for pair in pairs do
                  if pair.Significant then
                      min pair.First pair.Second, max pair.First pair.Second ]
    let rec last (first: int) (reached: int) =
        let joins (next: int) =
            order[first..reached] |> Array.forall (fun level -> not (differ.Contains((min level next, max level next))))
        if reached + 1 < order.Length && joins order[reached + 1] then last first (reached + 1) else reached
    Array.init order.Length (fun first -> first, last first first)
    |> Array.distinctBy snd
    |> Array.filter (fun (first, final) -> final > first)

/// For ranks within blocks, where all pairs are tested. `rate` completes "significantly".
let tryCreate
    (state: FitState)
    (estimates: Estimates)
    (means: MeanRow[])
    (critical: float option)
    (tested: Tested)
    (rate: string)
    : Figure option =
    let ranks = means |> Array.choose (_.MeanRank >> Option.ofNullable)
    match estimates.Assumptions.Estimator with
    | Estimator.Ranks(_, ranking) when ranks.Length > 1 && tested.Pairs.Length = ranks.Length * (ranks.Length - 1) / 2 ->
        let order = Array.init ranks.Length id |> Array.sortBy (Array.get ranks)
        let difference =
            critical
            |> Option.filter (fun _ -> ranking.IsTogether)
            |> Option.map ((*) (estimates.StandardError(Inference.Numerics.Sparse.difference 1 0)))
        let caption =
            [ "Each level is at its mean rank within the blocks, where the lowest value has rank 1."
              "A bar joins levels of which no two differ significantly " + rate + "."
              if difference.IsSome then
                  "CD is the critical difference of two mean ranks, " + Wording.significant 3 difference.Value + "." ]
        Geometry.Dots(
            "mean rank",
            Array.map (Array.get estimates.Design.Names) order,
            [| "mean rank", Array.map (Array.get ranks) order |]
        )
        |> Describe.figure "critical-difference" ("Mean ranks of " + state.Response)
        |> Figures.arranged (Arrangement.Joined(runs order tested.Pairs, difference)) caption
        |> Some
    | _ -> None
