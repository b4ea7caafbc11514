/// The mean ranks of levels, ranked all together or within each block, with their variance under random assignment.
module internal Inference.Core.Ranks.MeanRanks

open System
open Inference.Core
open Inference.Numerics

/// The rank of each value less the mean rank. Tied values share the mean of theirs.
let centredRanks (values: float[]) : float[] =
    let sorted, order, ranks = Array.copy values, Array.init values.Length id, Array.zeroCreate values.Length
    Array.Sort(sorted, order)
    let mutable first = 0
    for next in 1 .. values.Length do
        if next = values.Length || sorted[next] <> sorted[first] then
            for tied in first .. next - 1 do
                ranks[order[tied]] <- 0.5 * float (first + next - values.Length)
            first <- next
    ranks

/// Whether more than half of some sorted samples' values are one value, which is then the median of one of them.
let areHeavilyTied (samples: float[][]) : bool =
    let largest = Array.maxBy Array.length samples
    let tied =
        samples |> Array.sumBy (Array.sumBy (fun value -> if value = largest[largest.Length / 2] then 1 else 0))
    2 * tied > Array.sumBy Array.length samples

let private estimates
    (layout: Layout)
    (counts: float[])
    (means: float[])
    (variance: float)
    (ranked: RankedValues)
    : Estimates =
    if variance = 0.0 then
        refuse (InferenceError.Data "All the values that are ranked together are tied, so the ranks say nothing.")
    let design = Design(layout, Diagonal(counts |> Array.map (fun count -> 1.0 / count)), infinity, [||])
    { Estimates.ofDesign design (LevelValues.Plain means) variance with
        Assumptions = Assumptions.create (Estimator.Ranks(ranked.AreWithinBlocks, Ranking.Together)) ErrorLaw.NotNormal
        Scale = Ranks ranked }

/// Kruskal and Wallis's (1952) ranks, of all the sorted groups together.
let joint (layout: Layout) (groups: float[][]) : Estimates =
    let ranks, starts =
        centredRanks (Array.concat groups), groups |> Array.scan (fun start own -> start + own.Length) 0
    let means = groups |> Array.mapi (fun i own -> Array.average (Array.sub ranks starts[i] own.Length))
    estimates
        layout
        (groups |> Array.map (Array.length >> float))
        means
        (Linear.dot ranks ranks / float (ranks.Length - 1))
        { AreWithinBlocks = false; Values = groups; Gap = lazy None }

/// The levels that each block has, with their ranks. Its values are NaN for any other. A block of one value says nothing.
let strata (blocks: float[][]) : Permutations.Stratum[] =
    [| for block in blocks do
           let levels = Array.init block.Length id |> Array.filter (fun level -> not (Double.IsNaN block[level]))
           if levels.Length > 1 then
               { Levels = levels; Ranks = centredRanks (Array.map (Array.get block) levels) } |]

let private varianceIn (stratum: Permutations.Stratum) : float =
    Linear.dot stratum.Ranks stratum.Ranks / float (stratum.Ranks.Length - 1)

/// Each level's total of a value of its ranks.
let private totals (count: int) (ranked: Permutations.Stratum[]) (value: float -> float) : float[] =
    let sums = Array.zeroCreate<float> count
    for own in ranked do
        for level, rank in Array.zip own.Levels own.Ranks do
            sums[level] <- sums[level] + value rank
    sums

/// Friedman's (1937) ranks. Where blocks have gaps, the mean ranks describe the levels and test nothing.
let withinBlocks (layout: Layout) (blocks: float[][]) (gap: Lazy<InferenceError option>) : Estimates =
    let ranked = strata blocks
    let sums, counts = totals layout.Levels.Length ranked id, totals layout.Levels.Length ranked (fun _ -> 1.0)
    if Array.contains 0.0 counts then
        let level = layout.Levels[Array.findIndex ((=) 0.0) counts]
        refuse (InferenceError.Data(Wording.quote level + " shares no block with another level, so it has no ranks."))
    estimates
        layout
        counts
        (Array.map2 (/) sums counts)
        (Array.averageBy varianceIn ranked)
        { AreWithinBlocks = true; Values = Array.transpose blocks; Gap = gap }

/// Friedman's statistic and its df, in the form that allows gaps: the rank sums against their covariance.
let withGaps (count: int) (ranked: Permutations.Stratum[]) : int * float =
    let sums, covariance = totals count ranked id, Matrix.zeros count count
    for own in ranked do
        let size, variance = float own.Levels.Length, varianceIn own
        for level in own.Levels do
            for other in own.Levels do
                covariance[level][other] <-
                    covariance[level][other] + variance * ((if other = level then 1.0 else 0.0) - 1.0 / size)
    let factor = Linear.factorWithin 1e-9 covariance
    factor.Rank, Linear.dot sums (Linear.solve factor sums)
