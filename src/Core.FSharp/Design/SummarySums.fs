/// The cell sums of rows that are known only by their summaries.
module internal Inference.Core.SummarySums

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// Each row holds the mean of its group, and stands for that many rows. Their spread adds to the response's squares alone.
let tabulate
    (groups: GroupSummary[])
    (factors: string[])
    (covariates: string[])
    (products: int list[])
    (means: seq<Observation>)
    : Tabulated =
    let sums, counts, visited = ResizeArray<DoubleDouble[]>(), ResizeArray<int64>(), ref 0
    let add (cell: int) (_: int64) (values: DoubleDouble[]) =
        let group = groups[visited.Value]
        if cell = sums.Count then
            sums.Add(Array.zeroCreate (values.Length * (values.Length + 1) / 2))
            counts.Add 0L
        counts[cell] <- counts[cell] + group.Count
        let own = sums[cell]
        let mutable place = 0
        for i in 0 .. values.Length - 1 do
            for j in 0..i do
                own[place] <- own[place] +. dd (float group.Count) *. values[i] *. values[j]
                place <- place + 1
        own[place - 1] <- own[place - 1] +. dd group.SumOfSquares
        visited.Value <- visited.Value + 1
    let data = Tabulate.visiting (Some add) true factors covariates products (Tabulate.once means)
    { data with
        Cells = data.Cells |> Array.mapi (fun i cell -> { cell with Count = counts[i]; Sums = sums[i] })
        Count = groups |> Array.sumBy _.Count
        Kept = None }
