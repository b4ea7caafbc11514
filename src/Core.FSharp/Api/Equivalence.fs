namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of tests of equivalence. Start from Equivalence.defaults.
[<NoComparison; NoEquality>]
type EquivalenceOptions =
    {
        /// One less the chance of any false finding of equivalence. At 0.95, one row has 90% limits.
        Level: float
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// A family of comparisons, each tested for lying within margins, under one error rate.
[<Sealed>]
type EquivalenceResult internal (outcome: EquivalenceOutcome) =
    inherit
        Answer(
            (fun host -> EquivalenceReport.describe host outcome),
            outcome.State,
            outcome.Statement,
            (fun () -> TwoOneSided.trial outcome)
        )

    /// A row is significant where it is shown to lie within the margins. One that is not need not differ.
    member _.Rows: ComparisonRow list = List.ofArray outcome.Rows

[<RequireQualifiedAccess>]
module Equivalence =
    /// The 95% level.
    let defaults: EquivalenceOptions = { Level = 0.95; Cancellation = CancellationToken.None; Progress = None }

    let internal each
        (settings: EquivalenceOptions)
        (margin: Margin)
        (family: Family)
        (fits: Many<Fit>)
        : Many<EquivalenceResult> =
        let options = { Options.watched settings.Cancellation settings.Progress with Level = settings.Level }
        (SharedQuestion.each options false family (fits.Map _.State) (TwoOneSided.run margin)).Map EquivalenceResult

    /// Tests several responses. The family is fixed once, on all their levels. The level holds for each apart.
    let runMany
        (settings: EquivalenceOptions)
        (margin: Margin)
        (family: Family)
        (fits: seq<Fit>)
        : Result<EquivalenceResult, InferenceError> list =
        (each settings margin family (Many.ofSeq fits)).ToList()

    /// Which of a family's rows are shown to lie within the margins.
    let runWith
        (settings: EquivalenceOptions)
        (margin: Margin)
        (family: Family)
        (fit: Fit)
        : Result<EquivalenceResult, InferenceError> =
        runMany settings margin family [ fit ] |> List.exactlyOne

    /// The same with the default settings.
    let run (margin: Margin) (family: Family) (fit: Fit) : Result<EquivalenceResult, InferenceError> =
        runWith defaults margin family fit
