namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of comparisons with the best. Start from Best.defaults.
[<NoComparison; NoEquality>]
type BestOptions =
    {
        Level: float
        /// The largest acceptable numerical error of the critical value. None takes the method's default.
        Precision: float option
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// The levels that can be the best, and how far behind it each can be.
[<Sealed>]
type BestResult internal (outcome: BestOutcome) =
    inherit
        Answer(
            (fun host -> BestReport.describe host outcome),
            outcome.State,
            outcome.Statement,
            (fun () -> HsuBest.trial outcome)
        )

    /// The largest numerical error of the levels' critical values; 0 where none is sampled.
    member _.CriticalError: float = outcome.Criticals |> Array.map _.Error |> Array.max

    /// Each level less the best of the others. A row is significant where its level is shown not to be the best.
    member _.Rows: ComparisonRow list = List.ofArray outcome.Rows

    /// The levels that can be the best.
    member _.Candidates: string list =
        [ for row in outcome.Rows do
              if not row.IsSignificant then
                  row.Label ]

/// Hsu's multiple comparisons with the best.
[<RequireQualifiedAccess>]
module Best =
    /// The 95% level.
    let defaults: BestOptions =
        { Level = 0.95; Precision = None; Cancellation = CancellationToken.None; Progress = None }

    let private run (lowest: bool) (settings: BestOptions) (fit: Fit) : Result<BestResult, InferenceError> =
        Work.run
            { Options.watched settings.Cancellation settings.Progress with
                Level = settings.Level
                Precision = settings.Precision }
            (HsuBest.run lowest fit.State >> BestResult)

    /// Which levels can have the highest mean.
    let highestWith (settings: BestOptions) (fit: Fit) : Result<BestResult, InferenceError> = run false settings fit

    /// The same with the default settings.
    let highest (fit: Fit) : Result<BestResult, InferenceError> = highestWith defaults fit

    /// Which levels can have the lowest mean.
    let lowestWith (settings: BestOptions) (fit: Fit) : Result<BestResult, InferenceError> = run true settings fit

    /// The same with the default settings.
    let lowest (fit: Fit) : Result<BestResult, InferenceError> = lowestWith defaults fit
