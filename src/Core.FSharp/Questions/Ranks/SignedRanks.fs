/// Wilcoxon's (1945) signed ranks of paired differences, with the median of their averages as the shift.
module internal Inference.Core.Ranks.SignedRanks

open System
open Inference.Core

/// From this many differences on, the statistic is taken as normal, as in R.
let private many: int = 50

/// The differences that are not 0, sorted. They are rounded, so that 0.3 − 0.2 ties with 0.2 − 0.1.
let private differences (plus: float[]) (minus: float[]) : float[] =
    let rounded (a: float) (b: float) =
        match 13 - int (ceil (log10 (max (abs a) (abs b)))) with
        | digits when digits >= 0 && digits <= 22 -> Math.Round((a - b) * 10.0 ** float digits) / 10.0 ** float digits
        | _ -> a - b
    Array.map2 (fun a b -> if a = b || Double.IsNaN(a - b) then 0.0 else rounded a b) plus minus
    |> Array.filter ((<>) 0.0)
    |> Array.sort

/// Of the averages of every two sorted values, each with itself too, that of a rank counted from 1.
let private average (sorted: float[]) (rank: int64) : float =
    // How many are at most a value, and the nearest on each side of it.
    let split (value: float) =
        let mutable count, last, below, above = 0L, sorted.Length - 1, -infinity, infinity
        for i in 0 .. sorted.Length - 1 do
            while last >= i && 0.5 * (sorted[i] + sorted[last]) > value do
                last <- last - 1
            if last >= i then
                count <- count + int64 (last - i + 1)
                below <- max below (0.5 * (sorted[i] + sorted[last]))
            if max i (last + 1) < sorted.Length then
                above <- min above (0.5 * (sorted[i] + sorted[max i (last + 1)]))
        count, below, above
    let rec narrow (low: float) (high: float) =
        if low >= high then
            low
        else
            match split (min (0.5 * (low + high)) (Math.BitDecrement high)) with
            | count, below, _ when count >= rank -> narrow low below
            | _, _, above -> narrow above high
    narrow sorted[0] (Array.last sorted)

/// Each level's value in every block, NaN where it has none.
let pairTest (plus: float[]) (minus: float[]) (weight: float) : Result<RankTest, string> =
    let sorted = differences plus minus
    let size, count = sorted.Length, int64 sorted.Length * int64 (sorted.Length + 1) / 2L
    let ranks = MeanRanks.centredRanks (Array.map abs sorted) |> Array.map ((+) (0.5 * float (size + 1)))
    let excess = 0.5 * Array.sum (Array.map2 (fun difference rank -> float (sign difference) * rank) sorted ranks)
    let select (rank: int64) = weight * average sorted rank
    let ranked (z: float) (largest: float) (beyond: float -> float * float) =
        let shift = lazy (0.5 * (select ((count + 1L) / 2L) + select (count / 2L + 1L)))
        Ok
            { Z = z
              Largest = lazy largest
              Estimate = shift
              StandardError = nan
              Limit = fun side -> beyond >> ExactLaw.limit count select side }
    if size = 0 then
        Error "no block has two different values for it"
    elif size < many then
        let law = ExactLaw.ofSignedRanks (List.sort [ for rank in ranks -> int (2.0 * rank) ])
        ranked (law.Z excess) law.Largest law.Beyond
    else
        let deviation = 0.5 * sqrt (ranks |> Array.sumBy (fun rank -> rank * rank))
        let corrected (value: float) = float (sign value) * max 0.0 (abs value - 0.5) / deviation
        ranked (corrected excess) (corrected (0.5 * float count)) (fun critical ->
            -0.5 - critical * deviation, 0.5 + critical * deviation)
