namespace Inference.Core

open Inference
open Inference.Numerics

[<NoComparison; NoEquality>]
type internal Decomposed =
    { Kind: DecompositionKind
      Basis: Basis
      Label: string
      StandardError: float
      Terms: DecompositionTerm list
      Length: float }

/// A contrast as a sum of I:J comparisons.
module internal Decompositions =
    let private terms (design: Design) (contrast: Sparse) (parts: Part[]) : DecompositionTerm list =
        let remainder, dust = contrast.Dense design.Count, 1e-11 * Array.sumBy abs contrast.Weight
        let named (vector: Sparse) = (LinearFunction.toContrast design.Names { Label = ""; Vector = vector }).Weights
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
                Positive = plus.Length
                Negative = minus.Length
                Weights = byName even.Weights
                StandardError = design.Covariance.Deviation part.Member
                Remainder = byName (left ()) } ]

    let run
        (kind: DecompositionKind)
        (basis: Basis)
        (design: Design)
        (contrast: Contrast)
        (options: Options)
        : Decomposed =
        let row = LinearFunction.ofContrast design.Names contrast
        Space.require design Space.Contrasts row
        Rules.lacksContrasts "intermediate" design |> Option.iter refuse
        Basis.requireFits design.Count basis
        let found =
            Intermediate.decomposer (Work.report (Work.part 0.0 0.95 options)) kind basis design.Covariance row.Vector
        let parts = if kind.IsGreedy then found else found |> Array.sortBy (fun part -> -part.Amount)
        { Kind = kind
          Basis = basis
          Label = row.Label
          StandardError = design.Covariance.Deviation row.Vector
          Terms = terms design row.Vector parts
          Length = Shortest.length design.Covariance parts }
