namespace Inference.Core

open System
open System.Threading

/// Passes on a share only when it has grown, and nothing once the call has ended.
[<Sealed>]
type internal Meter(listener: IProgress<float>) =
    /// A listener that redraws a bar gains nothing from finer steps.
    static let smallestStep = 0.001

    let gate = obj ()
    let mutable reached = 0.0

    member _.Close() : unit = lock gate (fun () -> reached <- infinity)

    interface IProgress<float> with
        member _.Report(share: float) : unit =
            if share >= min 1.0 (reached + smallestStep) then
                lock gate (fun () ->
                    if share > reached then
                        reached <- share
                        listener.Report share)

/// Progress and cancellation within one public call.
module internal Work =
    /// Says how much is done, and stops if the caller has cancelled.
    let report (options: Options) (share: float) : unit =
        options.Cancellation.ThrowIfCancellationRequested()
        match options.Progress with
        | Some progress -> progress.Report(min 1.0 share)
        | None -> ()

    /// For a loop whose share of the whole is not known: it only stops if the caller has cancelled.
    let watch (options: Options) (_: float) : unit = options.Cancellation.ThrowIfCancellationRequested()

    /// The options of a step that takes the work from one share to another.
    let part (first: float) (last: float) (options: Options) : Options =
        let within (whole: IProgress<float>) =
            { new IProgress<float> with
                member _.Report(share: float) = whole.Report(first + (last - first) * share) }
        { options with Progress = Option.map within options.Progress }

    /// The options of one among several equal steps, counted from 0.
    let step (index: int) (count: int) (options: Options) : Options =
        part (float index / float count) (float (index + 1) / float count) options

    /// Runs a public call. Its progress rises to 1. Its result keeps neither the caller's token nor the listener, so
    /// what the result computes later is not stopped by a cancellation that was meant for something else.
    let run (options: Options) (work: Options -> 'T) : Result<'T, InferenceError> =
        let source, meter = new CancellationTokenSource(), Option.map Meter options.Progress
        let own =
            { options with
                Cancellation = source.Token
                Progress = meter |> Option.map (fun m -> m :> IProgress<float>) }
        let whileLinked () =
            use _link = options.Cancellation.Register(Action source.Cancel)
            own.Cancellation.ThrowIfCancellationRequested()
            work own
        try
            attempt (fun () ->
                let result = whileLinked ()
                report own 1.0
                result)
        finally
            meter |> Option.iter _.Close()

    /// The options of a step whose share of the whole is not known. It can still be stopped.
    let unmetered (options: Options) : Options = { options with Progress = None }
