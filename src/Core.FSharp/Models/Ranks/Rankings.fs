/// The mean ranks of levels, as estimates: ranked all together, or within each block.
module internal Inference.Core.Ranks.Rankings

open Inference.Core
open Inference.Numerics

let private footing (assumes: string) (uses: string) : Footing =
    { Ceiling = Guarantee.Approximate
      Errors = ErrorLaw.NotNormal
      Assumes = assumes
      Uses = uses
      Approximation = None
      Condition = None
      Doubts = lazy [] }

let private normal: string =
    ", with mid-ranks for ties, variances corrected for them, and the normal approximation without a continuity correction"

let private independent: string = "independent observations, whose distributions have one shape"

/// `farthest` gives the largest difference that two levels' mean ranks could have.
let private ofMeanRanks
    (layout: Layout)
    (sorted: float[][])
    (counts: float[])
    (means: float[])
    (variance: float)
    (farthest: int -> int -> float)
    : Estimates =
    if variance = 0.0 then
        refuse (
            InferenceError.InvalidData "All the values that are ranked together are tied, so the ranks say nothing."
        )
    let design = Design(layout, Diagonal(counts |> Array.map (fun count -> 1.0 / count)), infinity, [||])
    let linear = Estimates.ofDesign design (LevelValues.Plain means) variance
    let test (vector: Sparse) =
        let se = linear.StandardError vector
        let most =
            if Row.isPair vector then
                abs vector.Weight[0] * farthest vector.Index[0] vector.Index[1]
            else
                1e3 * se
        if Row.sumsToZero vector.Weight then
            Ok { Z = linear.Of vector / se; Largest = most / se; Shift = None }
        else
            Error "ranks compare levels, and its weights do not sum to zero"
    { linear with
        Scale =
            Ranks
                { AreWithinBlocks = false
                  ArePairwise = false
                  Test = test
                  Median = Array.get sorted >> RankSums.median } }

/// Kruskal and Wallis's (1952) ranks, of all the sorted groups together.
let joint (layout: Layout) (groups: float[][]) : Estimates =
    let ranks, starts =
        RankSums.centredRanks (Array.concat groups), groups |> Array.scan (fun start own -> start + own.Length) 0
    let means = groups |> Array.mapi (fun i own -> Array.average (Array.sub ranks starts[i] own.Length))
    let sums = lazy Array.scan (+) 0.0 (Array.sort ranks)
    let gap (high: int) (low: int) = -sums.Value[ranks.Length - high] / float high - sums.Value[low] / float low
    let farthest (i: int) (j: int) = max (gap groups[i].Length groups[j].Length) (gap groups[j].Length groups[i].Length)
    { ofMeanRanks
          layout
          groups
          (groups |> Array.map (Array.length >> float))
          means
          (Linear.dot ranks ranks / float (ranks.Length - 1))
          farthest with
        Footing = footing independent ("the ranks of all the groups together" + normal) }

/// The same mean ranks, with each pair tested by itself. `rank` takes its two levels and the weight of the first.
let private byPairs
    (others: string)
    (rank: int * int * float -> Result<Ranked, string>)
    (together: Estimates)
    : Estimates =
    let ofPair = Memo.bounded 100_000 rank
    let test (vector: Sparse) =
        if not (Row.isPair vector) then
            Error("a pair's own ranks compare two levels only; the method " + others + " takes any contrast")
        elif vector.Weight[0] > 0.0 then
            ofPair (vector.Index[0], vector.Index[1], vector.Weight[0])
        else
            ofPair (vector.Index[1], vector.Index[0], vector.Weight[1])
    match together.Scale with
    | Ranks scale -> { together with Scale = Ranks { scale with ArePairwise = true; Test = test } }
    | _ -> together

/// Each pair is ranked by itself, so that the other groups do not bear on it. Alone, a pair stays exact for longer.
let pairwise (isExact: bool) (groups: float[][]) (together: Estimates) : Estimates =
    let small =
        if not isExact then None
        elif groups.Length = 2 then Some 50
        else Some 10
    let law =
        if isExact then
            ", with mid-ranks for ties. A small or heavily tied pair took its permutation law, and any other the normal approximation"
        else
            normal
    { byPairs "dunn" (fun (plus, minus, weight) -> RankSums.pairTest small groups[plus] groups[minus] weight) together with
        Footing =
            footing
                independent
                ("the Mann-Whitney ranks of each pair alone, and the Hodges-Lehmann estimate of its shift" + law) }

/// The levels that a block has, with their ranks. Its values are NaN for any other.
let stratum (block: float[]) : Permutations.Stratum =
    let levels = Array.init block.Length id |> Array.filter (Array.get block >> System.Double.IsNaN >> not)
    { Levels = levels; Ranks = RankSums.centredRanks (Array.map (Array.get block) levels) }

/// Friedman's (1937) ranks. Where blocks have gaps, the mean ranks describe the levels and test nothing.
let withinBlocks (layout: Layout) (blocks: float[][]) : Estimates =
    let k = layout.Levels.Length
    let strata = blocks |> Array.map stratum |> Array.filter (fun own -> own.Levels.Length > 1)
    let sums, counts = Array.zeroCreate<float> k, Array.zeroCreate<float> k
    for own in strata do
        for level, rank in Array.zip own.Levels own.Ranks do
            sums[level] <- sums[level] + rank
            counts[level] <- counts[level] + 1.0
    if Array.contains 0.0 counts then
        let level = layout.Levels[Array.findIndex ((=) 0.0) counts]
        refuse (
            InferenceError.InvalidData(Wording.quote level + " shares no block with another level, so it has no ranks.")
        )
    let variance =
        strata |> Array.averageBy (fun own -> Linear.dot own.Ranks own.Ranks / float (own.Ranks.Length - 1))
    let widest = strata |> Array.averageBy (fun own -> Array.max own.Ranks - Array.min own.Ranks)
    let sorted = Array.transpose blocks |> Array.map (Array.filter (System.Double.IsNaN >> not) >> Array.sort)
    let estimates = ofMeanRanks layout sorted counts (Array.map2 (/) sums counts) variance (fun _ _ -> widest)
    { estimates with
        Footing =
            footing
                "independent blocks, within which the errors have one distribution"
                ("the ranks within each block" + normal)
        Scale =
            match estimates.Scale with
            | Ranks scale -> Ranks { scale with AreWithinBlocks = true }
            | other -> other }

/// Each pair by the signed ranks of its differences, in the blocks that have both.
let signed (blocks: float[][]) (together: Estimates) : Estimates =
    let levels = Array.transpose blocks
    { byPairs "max-t" (fun (plus, minus, weight) -> SignedRanks.pairTest levels[plus] levels[minus] weight) together with
        Footing =
            footing
                "independent blocks, whose differences are symmetric about the shift"
                "the signed ranks of each pair's differences that are not 0, and the Hodges-Lehmann estimate of its shift. Under 50 differences took their permutation law, and more the normal approximation with a continuity correction" }

/// Friedman's statistic and its df, in the form that allows gaps: the rank sums against their covariance.
let withGaps (count: int) (strata: Permutations.Stratum[]) : int * float =
    let sums, covariance = Array.zeroCreate count, Array.init count (fun _ -> Array.zeroCreate<float> count)
    for own in strata do
        let size = float own.Levels.Length
        let variance = Linear.dot own.Ranks own.Ranks / (size - 1.0)
        for level, rank in Array.zip own.Levels own.Ranks do
            sums[level] <- sums[level] + rank
            for other in own.Levels do
                covariance[level][other] <-
                    covariance[level][other] + variance * ((if other = level then 1.0 else 0.0) - 1.0 / size)
    let factor = Linear.factorWithin 1e-9 covariance
    factor.Rank, Linear.dot sums (Linear.solve factor sums)
