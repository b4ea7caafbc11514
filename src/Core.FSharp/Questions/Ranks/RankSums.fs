/// Mann and Whitney's test of two samples, corrected for ties, and a sample's median.
module internal Inference.Core.Ranks.RankSums

open System
open Inference.Core
open Inference.Distributions
open Inference.Numerics


/// Mann and Whitney's count less its mean, the standard deviation of that, and the most that it could be.
type PairSum = { Excess: float; Deviation: float; Most: float }

/// One merge of two sorted samples.
let ofPair (plus: float[]) (minus: float[]) : PairSum =
    Jit.optimiseAtOnce ()
    let total, smaller = plus.Length + minus.Length, min plus.Length minus.Length
    let mutable i, j = 0, 0
    let mutable excess, squares, lowest, highest = 0.0, 0.0, 0.0, 0.0
    while i + j < total do
        let before, own = i + j, i
        let value = if j = minus.Length || (i < plus.Length && plus[i] < minus[j]) then plus[i] else minus[j]
        while i < plus.Length && plus[i] = value do
            i <- i + 1
        while j < minus.Length && minus[j] = value do
            j <- j + 1
        let rank = 0.5 * float (before + i + j - total)
        excess <- excess + rank * float (i - own)
        squares <- squares + rank * rank * float (i + j - before)
        lowest <- lowest - rank * float (max 0 (min (i + j) smaller - before))
        highest <- highest + rank * float (max 0 (i + j - max before (total - smaller)))
    { Excess = excess
      Deviation = sqrt (float plus.Length * float minus.Length * squares / (float total * float (total - 1)))
      Most = max lowest highest }

/// The lengths of the runs of equal values, in order.
let private runsOf (values: float[]) : int list =
    values |> Array.countBy id |> Array.sortBy fst |> Array.map snd |> List.ofArray


/// The permutation law of the smaller sample's ranks, for a pair that is small or heavily tied.
let private exactLaw (small: int) (plus: float[]) (minus: float[]) : ExactLaw option =
    let size = min plus.Length minus.Length
    if plus.Length + minus.Length <= 100_000 && (size < small || MeanRanks.areHeavilyTied [| plus; minus |]) then
        let runs = runsOf (Array.append plus minus)
        // The smaller sample's ranks from the top down have the law of the larger's from the bottom up.
        ExactLaw.ofRankSum size (if plus.Length = size then runs else List.rev runs)
    else
        None

/// The pair's own z, with the shift and the limits that invert it. It is exact if a sample is smaller than `small`,
/// or the values are heavily tied.
let pairTest (small: int option) (plus: float[]) (minus: float[]) (weight: float) : Result<RankTest, string> =
    let sum, count = ofPair plus minus, int64 plus.Length * int64 minus.Length
    let select = Differences.select plus minus >> (*) weight
    let normalLimit (side: float) (critical: float) =
        match min count (int64 (ceil (0.5 * float count - critical * sum.Deviation))) with
        | depth when depth < 1L -> side * infinity
        | depth -> select (if side < 0.0 then depth else count + 1L - depth)
    let test (z: float) (largest: float) (limit: float -> float -> float) =
        Ok
            { Z = z
              Largest = lazy largest
              Estimate = lazy (weight * Differences.median plus minus)
              StandardError = nan
              Limit = limit }
    if sum.Deviation = 0.0 then
        Error "all its values are tied"
    else
        match small |> Option.bind (fun size -> exactLaw size plus minus) with
        | Some law -> test (law.Z sum.Excess) law.Largest (fun side -> law.Beyond >> ExactLaw.limit count select side)
        | None -> test (sum.Excess / sum.Deviation) (sum.Most / sum.Deviation) normalLimit

/// The median of sorted values, and the narrowest pair of order statistics that holds it with at least the level.
let median (sorted: float[]) (alpha: float) : float * (float * float) option =
    let n = sorted.Length
    // P(at most m of n fair coins), through the F distribution.
    let atMost (m: int) = FisherF.upperTail (2.0 * float (m + 1)) (2.0 * float (n - m)) (float (n - m) / float (m + 1))
    let rec deepest (holds: int) (fails: int) =
        let middle = (holds + fails) / 2
        if fails - holds <= 1 then holds
        elif atMost (middle - 1) <= 0.5 * alpha * (1.0 + 1e-12) then deepest middle fails
        else deepest holds middle
    0.5 * (sorted[(n - 1) / 2] + sorted[n / 2]),
    match deepest 0 (n / 2 + 1) with
    | 0 -> None
    | depth -> Some(sorted[depth - 1], sorted[n - depth])
