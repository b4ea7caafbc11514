namespace Inference.Core.Ranks

open System.Collections.Generic
open MathNet.Numerics
open Inference.Distributions
open Inference.Numerics

/// What ranks say of one contrast.
[<NoComparison; NoEquality>]
type internal RankTest =
    {
        Z: float
        /// The largest |z| that the same values could give.
        Largest: Lazy<float>
        /// A pair's shift in the units of the response, or a difference of mean ranks.
        Estimate: Lazy<float>
        StandardError: float
        /// As for any inverted test.
        Limit: float -> float -> float
    }

/// The permutation law of a rank statistic less its mean, told as the normal deviates that have the same tails.
[<Sealed>]
type internal ExactLaw(chances: (float * float)[]) =
    let values, each = chances |> Array.sortBy fst |> Array.unzip
    let atMost, atLeast = Array.scan (+) 0.0 each |> Array.tail, Array.scanBack (+) each 0.0

    /// It is a little short, so that a p equal to the error rate is never significant by rounding.
    let deviate (place: int) : float =
        let ofTail (tail: float) = (1.0 - 1e-9) * Normal.upperQuantile (max 1e-300 tail)
        if atLeast[place] < 0.5 then ofTail atLeast[place]
        elif atMost[place] < 0.5 then -(ofTail atMost[place])
        else 0.0

    /// The first place that passes a test which later ones pass too.
    let rec first (passes: int -> bool) (low: int) (high: int) : int =
        if low = high then low
        elif passes ((low + high) / 2) then first passes low ((low + high) / 2)
        else first passes ((low + high) / 2 + 1) high

    member _.Z(value: float) : float =
        deviate (min (values.Length - 1) (first (fun i -> values[i] >= value) 0 values.Length))
    member _.Largest: float = max (deviate (values.Length - 1)) -(deviate 0)

    /// The nearest values below and above the mean that are significant at a critical value. One that is none is infinite.
    member _.Beyond(critical: float) : float * float =
        let low, high =
            first (fun i -> deviate i >= -critical) 0 values.Length - 1,
            first (fun i -> deviate i > critical) 0 values.Length
        (if low < 0 then -infinity else values[low]), (if high = values.Length then infinity else values[high])

module internal ExactLaw =
    /// The steps of a listing that is still quick.
    let private mostSteps: float = 2e6

    /// Each run of tied values gives some of its places to the sample, by the hypergeometric law.
    let private listSums (size: int, runs: int list) : ExactLaw =
        let total = List.sum runs
        let logChoose (n: int) (k: int) = SpecialFunctions.BinomialLn(n, k)
        let mutable sums = Array.init (size + 1) (fun _ -> Dictionary<int64, float>())
        let mutable before = 0
        sums[0][0L] <- 1.0
        for run in runs do
            let next, twiceRank, later =
                Array.init (size + 1) (fun _ -> Dictionary<int64, float>()),
                int64 (2 * before + run - total),
                total - before - run
            for taken in 0..size do
                for more in
                    max 0 (size - taken - later) .. (if sums[taken].Count = 0 then -1 else min run (size - taken)) do
                    let chance =
                        exp (
                            logChoose run more + logChoose later (size - taken - more)
                            - logChoose (later + run) (size - taken)
                        )
                    for KeyValue(sum, earlier) in sums[taken] do
                        let key = sum + int64 more * twiceRank
                        next[taken + more][key] <- next[taken + more].GetValueOrDefault(key, 0.0) + earlier * chance
            sums <- next
            before <- before + run
        ExactLaw [| for KeyValue(sum, chance) in sums[size] -> 0.5 * float sum, chance |]

    let private knownSums: int * int list -> ExactLaw = Memo.bounded 1_000 listSums

    /// Of the ranks of a sample of some size, given the lengths of the runs of tied values. None if it would take long.
    let ofRankSum (size: int) (runs: int list) : ExactLaw option =
        let picks = runs |> List.map (fun run -> float (min run size + 1))
        let states =
            min (List.reduce (*) picks / List.max picks) (0.5 * float size * float size * float (List.sum runs))
        if states * List.sum picks <= mostSteps * 2.0 then Some(knownSums (size, runs)) else None

    /// Of the sum of those ranks that get a plus, given twice each rank.
    let ofSignedRanks: int list -> ExactLaw =
        Memo.bounded 1_000 (fun twiceRanks ->
            let total = List.sum twiceRanks
            let chances = Array.zeroCreate<float>(total + 1)
            chances[0] <- 1.0
            for rank in twiceRanks do
                for sum in total .. -1 .. 0 do
                    chances[sum] <- 0.5 * (chances[sum] + (if sum >= rank then chances[sum - rank] else 0.0))
            ExactLaw
                [| for sum in 0..total do
                       if chances[sum] > 0.0 then
                           0.5 * float sum - 0.25 * float total, chances[sum] |])

    /// The lower limit, for the side -1, or the upper, that inverts a statistic which counts how many of some ordered
    /// differences are positive. `low` and `high` are its nearest significant values.
    let limit (count: int64) (select: int64 -> float) (side: float) (low: float, high: float) : float =
        let half = 0.5 * float count
        let rank = if side < 0.0 then float count + 1.0 - ceil (half + high) else float count - floor (half + low)
        if rank < 1.0 then -infinity
        elif rank > float count then infinity
        else select (int64 rank)
