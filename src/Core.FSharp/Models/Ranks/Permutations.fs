/// The permutation p of the Kruskal-Wallis and Friedman statistics, where χ² would not serve.
module internal Inference.Core.Ranks.Permutations

open MathNet.Numerics
open Inference.Numerics

/// Some values that are ranked together: each one's level, in rising order, and its rank less their mean.
[<NoComparison; NoEquality>]
type Stratum = { Levels: int[]; Ranks: float[] }

let private mostListed: float = 50_000.0
let private runs: int = 10_000
let private mostSampledValues: int = 500

/// Steps to the next arrangement in lexical order. After the last it returns false, with the first restored.
let private advance (levels: int[]) : bool =
    let mutable pivot = levels.Length - 2
    while pivot >= 0 && levels[pivot] >= levels[pivot + 1] do
        pivot <- pivot - 1
    if pivot >= 0 then
        let level = levels[pivot]
        let other = levels |> Array.findIndexBack (fun later -> later > level)
        levels[pivot] <- levels[other]
        levels[other] <- level
    System.Array.Reverse(levels, pivot + 1, levels.Length - pivot - 1)
    pivot >= 0

let shuffle (variates: Variates) (items: 'T[]) : unit =
    for last in items.Length - 1 .. -1 .. 1 do
        let other, item = variates.Below(last + 1), items[last]
        items[last] <- items[other]
        items[other] <- item

/// Listed in full where that is quick, and sampled for a few heavily tied values. Otherwise it is the given limit.
let p (areHeavilyTied: bool) (strata: Stratum[]) (limit: float) : float =
    let logWays (own: Stratum) =
        SpecialFunctions.FactorialLn own.Levels.Length
        - (Array.countBy id own.Levels |> Array.sumBy (snd >> SpecialFunctions.FactorialLn))
    let all = strata |> Array.collect _.Levels
    let sizes, placed =
        all |> Array.countBy id |> Array.sort |> Array.map (snd >> float), strata |> Array.map (_.Levels >> Array.copy)
    let sums = Array.zeroCreate<float> sizes.Length
    let statistic () =
        System.Array.Clear sums
        for s in 0 .. strata.Length - 1 do
            for i in 0 .. placed[s].Length - 1 do
                sums[placed[s][i]] <- sums[placed[s][i]] + strata[s].Ranks[i]
        Array.fold2 (fun total sum size -> total + sum * sum / size) 0.0 sums sizes
    let observed = (1.0 - 1e-9) * statistic ()
    let mutable tried, beyond = 1.0, 1.0
    if Array.sumBy logWays strata <= log mostListed then
        while Array.exists advance placed do
            tried <- tried + 1.0
            beyond <- beyond + (if statistic () >= observed then 1.0 else 0.0)
        beyond / tried
    elif areHeavilyTied && all.Length <= mostSampledValues then
        let variates = Variates(1, 0)
        for _ in 1..runs do
            Array.iter (shuffle variates) placed
            beyond <- beyond + (if statistic () >= observed then 1.0 else 0.0)
        if beyond > 1.0 then beyond / float (runs + 1) else min limit (1.0 / float (runs + 1))
    else
        limit
