module internal Inference.Numerics.Threads

open System
open System.Runtime.ExceptionServices
open System.Threading.Tasks

/// Does each of some steps, which cannot fail, on all cores. All work in parallel goes through this or `map`.
let iter (count: int) (step: int -> unit) : unit =
    Parallel.For(0, count, ParallelOptions(MaxDegreeOfParallelism = Environment.ProcessorCount), step) |> ignore

/// Items between two reports of progress, for each core.
let private batchPerCore: int = 16

/// Array.init on all cores, for items that do not depend on each other. Only the calling thread reports progress. If
/// several items fail, the failure is that of the first.
let init (progress: float -> unit) (count: int) (make: int -> 'T) : 'T[] =
    let items, cores = Array.zeroCreate count, Environment.ProcessorCount
    let failures: (ExceptionDispatchInfo | null)[] = Array.zeroCreate (batchPerCore * cores)
    for first in 0 .. failures.Length .. count - 1 do
        progress (float first / float count)
        let fill (i: int) =
            try
                items[i] <- make i
            with failure ->
                failures[i - first] <- ExceptionDispatchInfo.Capture failure
        iter (min failures.Length (count - first)) (fun i -> fill (first + i))
        for failure in failures do
            match failure with
            | null -> ()
            | found -> found.Throw()
    items

/// The same on one core where the items are fewer than repay a thread.
let initFrom (least: int) (progress: float -> unit) (count: int) (make: int -> 'T) : 'T[] =
    if count >= least then
        init progress count make
    else
        Array.init count (fun i ->
            progress (float i / float count)
            make i)

/// Rows that repay a thread.
let private stretchLength: int = 32_768

/// One result for each stretch of rows, given its first row and the next stretch's. The stretches do not depend on the cores.
let byStretch (rows: int) (make: int -> int -> 'T) : 'T[] =
    initFrom 2 ignore ((rows + stretchLength - 1) / stretchLength) (fun i ->
        make (i * stretchLength) (min rows ((i + 1) * stretchLength)))

let iterStretches (rows: int) (step: int -> int -> unit) : unit = byStretch rows step |> ignore

/// Seq.map on all cores, a few items ahead of its reader. A single item takes no other thread.
let map (make: 'T -> 'U) (items: seq<'T>) : seq<'U> =
    seq {
        let pending = Collections.Generic.Queue<Task<'U>>()
        let mutable isFirst = true
        for item in items do
            if isFirst then
                isFirst <- false
                make item
            else
                pending.Enqueue(Task.Run<'U>(fun () -> make item))
                if pending.Count > 2 * Environment.ProcessorCount then
                    pending.Dequeue().GetAwaiter().GetResult()
        for last in pending do
            last.GetAwaiter().GetResult()
    }
