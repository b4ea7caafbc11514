namespace Inference.Core

open Inference.Numerics

/// A contrast as a sum of I:J comparisons.
[<Sealed>]
type Decomposition internal (outcome: Decomposed) =
    inherit Reportable(fun () -> DecomposeReport.describe outcome)

    /// The terms, which add up to the contrast. The greedy ones are in the order of their steps.
    member _.Terms: DecompositionTerm list = outcome.Terms

    /// Σ weight × standard error: the contrast's half-width over the critical value, in units of σ.
    member _.Length: float = outcome.Length

[<RequireQualifiedAccess>]
module Decompose =
    let private terms (design: Design) (contrast: Sparse) (parts: Part[]) : DecompositionTerm list =
        let remainder, dust = contrast.Dense design.Count, 1e-11 * Array.sumBy abs contrast.Weight
        let named (vector: Sparse) = (Row.toContrast design.Names { Label = ""; Vector = vector }).Weights
        let left () =
            [ for level in 0 .. remainder.Length - 1 do
                  if abs remainder[level] > dust then
                      design.Names[level], remainder[level] ]
        [ for part in parts do
              part.Member.AddTo(remainder, -part.Amount)
              let plus, minus = named part.Member |> List.partition (fun (_, weight) -> weight > 0.0)
              let even = Contrast.between (List.map fst plus) (List.map fst minus)
              { Weight = part.Amount
                Label = even.Label
                Type = plus.Length, minus.Length
                Weights = even.Weights
                StandardError = design.Covariance.Deviation part.Member
                Remainder = left () } ]

    /// The same as `run`. Of the options, only the progress and cancellation are read.
    let runWatched
        (watch: Options)
        (kind: DecompositionKind)
        (basis: Basis)
        (design: Design)
        (contrast: Contrast)
        : Result<Decomposition, InferenceError> =
        Work.run watch (fun options ->
            let row = Row.ofContrast design.Names contrast
            Space.require design Space.Contrasts row
            Calibration.lacksContrasts "intermediate" design |> Option.iter refuse
            Basis.requireFits design.Count basis
            let found =
                Intermediate.decomposer
                    (Work.report (Work.part 0.0 0.95 options))
                    kind
                    basis
                    design.Covariance
                    row.Vector
            let parts = if kind.IsGreedy then found else found |> Array.sortBy (fun part -> -part.Amount)
            Decomposition
                { Kind = kind
                  Basis = basis
                  Label = row.Label
                  StandardError = design.Covariance.Deviation row.Vector
                  Terms = terms design row.Vector parts
                  Length = Shortest.length design.Covariance parts })

    /// Writes a contrast as a positive combination of the comparisons of a basis.
    let run
        (kind: DecompositionKind)
        (basis: Basis)
        (design: Design)
        (contrast: Contrast)
        : Result<Decomposition, InferenceError> =
        runWatched Options.defaults kind basis design contrast
