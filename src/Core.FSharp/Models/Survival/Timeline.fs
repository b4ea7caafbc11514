namespace Inference.Core.Survival

open System
open System.Collections.Generic
open Inference.Numerics
open Inference.Core
open Inference.Core.Proportional

/// Times as Cox's model sees them: by stratum, and within each from the longest down. Of equal times, the events are last.
[<NoComparison; NoEquality>]
type internal Timeline =
    {
        /// The kept row of the subject in each place.
        Rows: int[]
        AreEvents: bool[]
        Times: float[]
        /// The first place of each stratum, and last the number of places.
        Strata: int[]
        /// The same for the kept rows.
        FirstRows: int[]
    }

module internal Timeline =
    /// The bits of a time rise with it. Its sign makes room for the status, which breaks ties.
    let inline private keyOf (time: float) (status: float) : uint64 =
        (~~~(BitConverter.DoubleToUInt64Bits time) <<< 1) + uint64 (int status)

    let private timeOf (key: uint64) : float = BitConverter.UInt64BitsToDouble(~~~key >>> 1)

    /// The keys and rows in order, and the first place of each stratum. The subjects are dealt into bins by their strata
    /// and, if they are many, by the leading bits of their keys, which leaves little to sort.
    let private sorted (strata: int[]) (statuses: float[]) (rows: int[]) (times: float[]) : uint64[] * int[] * int[] =
        Jit.optimiseAtOnce ()
        let count = Array.max strata + 1
        let bits = if rows.Length > 200_000 then max 1 (20 - Int32.Log2 count) else 1
        let inline binOf (row: int) (key: uint64) = (strata[row] <<< bits) + int (key >>> (64 - bits))
        let starts: int[] = Array.zeroCreate ((count <<< bits) + 1)
        for i in 0 .. rows.Length - 1 do
            let above = binOf rows[i] (keyOf times[i] 0.0) + 1
            starts[above] <- starts[above] + 1
        for bin in 1 .. starts.Length - 1 do
            starts[bin] <- starts[bin] + starts[bin - 1]
        let next, keys, order = Array.copy starts, Array.zeroCreate<uint64> rows.Length, Array.zeroCreate rows.Length
        for i in 0 .. rows.Length - 1 do
            let key = keyOf times[i] statuses[rows[i]]
            let bin = binOf rows[i] key
            keys[next[bin]] <- key
            order[next[bin]] <- rows[i]
            next[bin] <- next[bin] + 1
        Threads.iterStretches (count <<< bits) (fun first last ->
            for bin in first .. last - 1 do
                if starts[bin + 1] > starts[bin] + 1 then
                    Array.Sort(keys, order, starts[bin], starts[bin + 1] - starts[bin]))
        keys, order, Array.init (count + 1) (fun stratum -> starts[stratum <<< bits])

    /// From each kept row's stratum and status, and each subject's row and time. The kept rows are renumbered as they
    /// appear, so that a pass reads them in turn.
    let arrange
        (kept: KeptRows)
        (strata: int[])
        (statuses: float[])
        (rows: int[])
        (times: float[])
        : KeptRows * Timeline =
        Jit.optimiseAtOnce ()
        let keys, placed, starts = sorted strata statuses rows times
        let numbers, order = Array.create strata.Length -1, ResizeArray<int> strata.Length
        let inOrder, areEvents = Vectors.zeros keys.Length, Array.zeroCreate keys.Length
        for place in 0 .. keys.Length - 1 do
            if numbers[placed[place]] < 0 then
                numbers[placed[place]] <- order.Count
                order.Add placed[place]
            placed[place] <- numbers[placed[place]]
            inOrder[place] <- timeOf keys[place]
            areEvents[place] <- keys[place] % 2UL = 1UL
        kept.Reordered(order.ToArray()),
        { Rows = placed
          AreEvents = areEvents
          Times = inOrder
          Strata = starts
          FirstRows = starts |> Array.map (fun place -> if place < placed.Length then placed[place] else order.Count) }

    /// For each kept row, the sum of the weights of its events, which are given by place.
    let eventsByRow (line: Timeline) (weightAt: int -> float) : float[] =
        let sums = Array.create (Array.last line.FirstRows) 0.0
        for place in 0 .. line.Rows.Length - 1 do
            if line.AreEvents[place] then
                sums[line.Rows[place]] <- sums[line.Rows[place]] + weightAt place
        sums

    /// Keeps the times and their statuses, and deals the subjects to them from the shortest up: to an event by their risks,
    /// and to a censored time evenly.
    let deal (line: Timeline) (logRisks: float[]) (variates: Variates) : Timeline =
        let rows, isDealt = Array.zeroCreate line.Rows.Length, Array.create line.Rows.Length false
        for first, next in Array.pairwise line.Strata do
            // Exponential waits have no memory, so the next in their order is always a fair draw from those that are left.
            let queue (logRisk: int -> float) =
                let subjects = [| first .. next - 1 |]
                Array.Sort(
                    subjects |> Array.map (fun i -> log (variates.MeanSquare 2.0) - logRisk line.Rows[i]),
                    subjects
                )
                Queue subjects
            let byRisk, evenly = queue (Array.get logRisks), queue (fun _ -> 0.0)
            for place in next - 1 .. -1 .. first do
                let waiting = if line.AreEvents[place] then byRisk else evenly
                while isDealt[waiting.Peek()] do
                    waiting.Dequeue() |> ignore
                isDealt[waiting.Peek()] <- true
                rows[place] <- line.Rows[waiting.Dequeue()]
        { line with Rows = rows }
