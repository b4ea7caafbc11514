namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of a decomposition. Start from Decompose.defaults.
[<NoComparison; NoEquality>]
type DecomposeOptions = { Cancellation: CancellationToken; Progress: IProgress<float> option }

/// A contrast as a sum of I:J comparisons.
[<Sealed>]
type Decomposition internal (outcome: Decomposed) =
    inherit Reportable(fun _ -> DecomposeReport.describe outcome)

    /// The terms, which add up to the contrast. The greedy ones are in the order of their steps.
    member _.Terms: DecompositionTerm list = outcome.Terms

    /// Σ weight × standard error: the contrast's half-width over the critical value, in units of σ.
    member _.Length: float = outcome.Length

[<RequireQualifiedAccess>]
module Decompose =
    /// Work that nobody follows or stops.
    let defaults: DecomposeOptions = { Cancellation = CancellationToken.None; Progress = None }

    /// Writes a contrast as a positive combination of the comparisons of a basis.
    let runWith
        (settings: DecomposeOptions)
        (kind: DecompositionKind)
        (basis: Basis)
        (design: Design)
        (contrast: Contrast)
        : Result<Decomposition, InferenceError> =
        Work.run
            (Options.watched settings.Cancellation settings.Progress)
            (Decompositions.run kind basis design contrast >> Decomposition)

    /// The same with the default settings.
    let run
        (kind: DecompositionKind)
        (basis: Basis)
        (design: Design)
        (contrast: Contrast)
        : Result<Decomposition, InferenceError> =
        runWith defaults kind basis design contrast
