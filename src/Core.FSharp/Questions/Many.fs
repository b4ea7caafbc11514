namespace Inference.Core

open Inference.Numerics

/// A value or a refusal for each of many responses. The first are kept. Any others are made again for each pass over them,
/// on all cores, so that they take no memory.
[<Sealed>]
type internal Many<'T>(kept: Result<'T, InferenceError>[], count: int, make: int -> Result<'T, InferenceError>) =
    member _.Count: int = count
    member _.Kept: Result<'T, InferenceError>[] = kept
    member _.At(place: int) : Result<'T, InferenceError> = if place < kept.Length then kept[place] else make place

    /// The step also gets the response's place. A refusal stays one.
    member _.Bind(step: int -> 'T -> Result<'U, InferenceError>) : Many<'U> =
        let next (place: int) (found: Result<'T, InferenceError>) =
            match found with
            | Ok value -> step place value
            | Error error -> Error error
        let stepped = Array.zeroCreate kept.Length
        for place in 0 .. kept.Length - 1 do
            stepped[place] <- next place kept[place]
        Many(stepped, count, fun place -> next place (make place))

    member this.Map(change: 'T -> 'U) : Many<'U> = this.Bind(fun _ value -> attempt (fun () -> change value))

    /// What a function finds in each, in order. Only the calling thread reports progress.
    member this.Pass(progress: float -> unit, find: int -> Result<'T, InferenceError> -> 'U) : seq<'U> =
        let size = System.Math.Clamp(count / 64, 1, 32)
        let part (first: int) =
            first, Array.init (min size (count - first)) (fun i -> find (first + i) (this.At(first + i)))
        seq {
            for first, found in Threads.map part (seq { 0..size .. count - 1 }) do
                progress (float first / float count)
                yield! found
        }

    member this.ToList() : Result<'T, InferenceError> list = List.init count this.At

module internal Many =
    /// Fewer responses than this are done in turn.
    let worthThreads: int = 32

    let ofSeq (values: seq<'T>) : Many<'T> =
        let all = values |> Seq.map Ok |> Seq.toArray
        Many(all, all.Length, Array.get all)

    /// Keeps up to so many.
    let init (most: int) (count: int) (make: int -> Result<'T, InferenceError>) : Many<'T> =
        Many(Threads.initFrom worthThreads ignore (min most count) make, count, make)

    /// Does some work on each value. The kept ones are done now, as one call, and in turn if the work says so.
    let run (options: Options) (inTurn: bool) (work: Options -> int -> 'T -> 'U) (values: Many<'T>) : Many<'U> =
        let one (step: Options) (place: int) =
            values.At place |> Result.bind (fun value -> attempt (fun () -> work step place value))
        let count = values.Kept.Length
        let kept (whole: Options) =
            if inTurn || count < worthThreads then
                Threads.initFrom System.Int32.MaxValue (Work.report whole) count (fun i ->
                    one (Work.step i count whole) i)
            else
                Threads.init (Work.report whole) count (one (Work.unmetered whole))
        match Work.run (Work.part 0.0 (float count / float (max 1 values.Count)) options) kept with
        | Ok made -> Many(made, values.Count, one (Work.unmetered options))
        | Error error -> Many(Array.create count (Error error), values.Count, fun _ -> Error error)
