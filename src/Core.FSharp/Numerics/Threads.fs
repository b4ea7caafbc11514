module internal Inference.Numerics.Threads

open System
open System.Runtime.ExceptionServices
open System.Threading.Tasks

/// Items between two reports of progress, for each core.
let private batchPerCore: int = 16

/// Array.init on all cores, for items that do not depend on each other. Only the calling thread reports progress.
let init (progress: float -> unit) (count: int) (make: int -> 'T) : 'T[] =
    let items, cores = Array.zeroCreate count, Environment.ProcessorCount
    for first in 0 .. batchPerCore * cores .. count - 1 do
        progress (float first / float count)
        try
            Parallel.For(
                first,
                min count (first + batchPerCore * cores),
                ParallelOptions(MaxDegreeOfParallelism = cores),
                Action<int>(fun i -> items[i] <- make i)
            )
            |> ignore
        with :? AggregateException as failures ->
            ExceptionDispatchInfo.Throw failures.InnerExceptions[0]
    items
