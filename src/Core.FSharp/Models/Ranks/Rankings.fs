/// The mean ranks of levels, as estimates: ranked all together, or within each block.
module internal Inference.Core.Ranks.Rankings

open Inference.Core
open Inference.Numerics

let private footing (assumes: string) (uses: string) : Footing =
    { Ceiling = Guarantee.Approximate
      Errors = ErrorLaw.NotNormal
      Assumes = assumes
      Uses =
        uses
        + ", with mid-ranks for ties, variances corrected for them, and the normal approximation without a continuity correction"
      Approximation = None
      Condition = None
      Doubts = lazy [] }

let private independent: string = "independent observations, whose distributions have one shape"

/// `farthest` gives the largest difference that two levels' mean ranks could have.
let private ofMeanRanks
    (layout: Layout)
    (sorted: float[][])
    (means: float[])
    (variance: float)
    (farthest: int -> int -> float)
    : Estimates =
    if variance = 0.0 then
        refuse (
            InferenceError.InvalidData "All the values that are ranked together are tied, so the ranks say nothing."
        )
    let design = Design(layout, Diagonal(sorted |> Array.map (fun own -> 1.0 / float own.Length)), infinity, [||])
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
    { ofMeanRanks layout groups means (Linear.dot ranks ranks / float (ranks.Length - 1)) farthest with
        Footing = footing independent "the ranks of all the groups together" }

/// Each pair is ranked by itself, so that the other groups do not bear on it.
let pairwise (groups: float[][]) (together: Estimates) : Estimates =
    let rank (plus: int, minus: int, weight: float) = RankSums.pairTest groups[plus] groups[minus] weight
    // Small groups cost less to rank again than to remember.
    let ofPair = if groups |> Array.forall (fun group -> group.Length <= 30) then rank else Memo.bounded 100_000 rank
    let test (vector: Sparse) =
        if not (Row.isPair vector) then
            Error "a pair's own ranks compare two levels only; the method dunn takes any contrast"
        elif vector.Weight[0] > 0.0 then
            ofPair (vector.Index[0], vector.Index[1], vector.Weight[0])
        else
            ofPair (vector.Index[1], vector.Index[0], vector.Weight[1])
    { together with
        Footing =
            footing
                independent
                "the Mann-Whitney ranks of each pair alone, and the Hodges-Lehmann estimate of its shift"
        Scale =
            Ranks
                { AreWithinBlocks = false
                  ArePairwise = true
                  Test = test
                  Median = Array.get groups >> RankSums.median } }

/// Friedman's (1937) ranks. Each block has one value for each level.
let withinBlocks (layout: Layout) (blocks: float[][]) : Estimates =
    let ranks, k = Array.map RankSums.centredRanks blocks, layout.Levels.Length
    let variance = (ranks |> Array.averageBy (fun own -> Linear.dot own own)) / float (k - 1)
    let widest = ranks |> Array.averageBy (fun own -> Array.max own - Array.min own)
    let estimates =
        ofMeanRanks
            layout
            (Array.transpose blocks |> Array.map Array.sort)
            (Array.transpose ranks |> Array.map Array.average)
            variance
            (fun _ _ -> widest)
    { estimates with
        Footing =
            footing "independent blocks, within which the errors have one distribution" "the ranks within each block"
        Scale =
            match estimates.Scale with
            | Ranks scale -> Ranks { scale with AreWithinBlocks = true }
            | other -> other }
