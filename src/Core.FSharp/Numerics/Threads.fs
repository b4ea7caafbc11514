module internal Inference.Numerics.Threads

open System
open System.Runtime.ExceptionServices
open System.Threading.Tasks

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
        Parallel.For(first, min count (first + failures.Length), ParallelOptions(MaxDegreeOfParallelism = cores), fill)
        |> ignore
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
