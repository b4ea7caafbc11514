namespace Inference.Core

open Inference.Core.Describe
open Inference.Numerics

/// One term of a decomposition: a positive weight times an I:J comparison.
type DecompositionTerm =
    {
        Weight: float
        Label: string
        /// The numbers of levels on the positive and on the negative side.
        Type: int * int
        Weights: (string * float) list
        /// The comparison's standard error, in units of σ.
        StandardError: float
        /// What is left of the contrast after this term and those before it.
        Remainder: (string * float) list
    }

/// A contrast as a sum of I:J comparisons.
[<Sealed>]
type Decomposition internal (terms: DecompositionTerm list, length: float, describe: unit -> Report) =
    inherit Reportable(describe)

    /// The terms, which add up to the contrast. The greedy ones are in the order of their steps.
    member _.Terms: DecompositionTerm list = terms

    /// Σ weight × standard error: the contrast's half-width over the critical value, in units of σ.
    member _.Length: float = length

[<RequireQualifiedAccess>]
module Decompose =
    let private terms (design: Design) (contrast: Sparse) (parts: Part[]) : DecompositionTerm list =
        let remainder, dust = contrast.Dense design.Count, 1e-11 * Array.sumBy abs contrast.Weight
        let named (vector: Sparse) = (Row.toContrast design.Names { Label = ""; Vector = vector }).Weights
        [ for part in parts do
              part.Member.AddTo(remainder, -part.Amount)
              let plus, minus = named part.Member |> List.partition (fun (_, weight) -> weight > 0.0)
              let even = Contrast.between (List.map fst plus) (List.map fst minus)
              { Weight = part.Amount
                Label = even.Label
                Type = plus.Length, minus.Length
                Weights = even.Weights
                StandardError = design.Covariance.Deviation part.Member
                Remainder = named (Sparse.ofDense remainder) |> List.filter (fun (_, weight) -> abs weight > dust) } ]

    let private describe
        (kind: DecompositionKind)
        (basis: Basis)
        (label: string)
        (se: float)
        (lines: DecompositionTerm list)
        (length: float)
        : Report =
        let method =
            if kind.IsGreedy then
                "the dominance decomposition"
            else
                "the shortest decomposition, by linear programming"
        { blank ("Decomposition of " + label + " over " + basis.ToString()) with
            Facts =
                [| fact "basis" "" (Cell.Text(basis.ToString()))
                   fact "decomposition" "" (Cell.Text(if kind.IsGreedy then "greedy" else "optimal"))
                   fact "length" "Length" (general length)
                   fact "se" "Standard error" (general se) |]
            Tables =
                [| table
                       "terms"
                       "Terms"
                       lines
                       [ "weight", "weight", (fun term -> general term.Weight)
                         "type",
                         "type",
                         (fun term -> Cell.Text(Wording.count (fst term.Type) + ":" + Wording.count (snd term.Type)))
                         "label", "comparison", (fun term -> Cell.Text term.Label)
                         "coefficients", "", (fun term -> weights term.Weights)
                         "se", "se", (fun term -> general term.StandardError)
                         "remainder",
                         (if kind.IsGreedy then "what is left" else ""),
                         (fun term -> weights term.Remainder) ] |]
            MainTable = "terms"
            Conclusion =
                "This is "
                + method
                + ". The contrast's half-width is its length times sigma times the basis's critical value."
            Methods =
                "The contrast was written as a positive combination of "
                + basis.ToString()
                + " comparisons (Hochberg and Rodríguez 1975), using "
                + method
                + "." }

    /// Writes a contrast as a positive combination of the comparisons of a basis.
    let run
        (kind: DecompositionKind)
        (basis: Basis)
        (design: Design)
        (contrast: Contrast)
        : Result<Decomposition, InferenceError> =
        attempt (fun () ->
            let row = Row.ofContrast design.Names contrast
            Space.require design Space.Contrasts row
            Calibration.requireEstimablePairs "intermediate" design
            Basis.requireFits design.Count basis
            let found = Intermediate.decomposer kind basis design.Covariance row.Vector
            let parts = if kind.IsGreedy then found else found |> Array.sortBy (fun part -> -part.Amount)
            let lines, length = terms design row.Vector parts, Shortest.length design.Covariance parts
            Decomposition(
                lines,
                length,
                fun () -> describe kind basis row.Label (Calibration.standardError design row) lines length
            ))
