namespace Inference.Core

open Inference.Core.Describe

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

[<NoComparison; NoEquality>]
type internal Decomposed =
    { Kind: DecompositionKind
      Basis: Basis
      Label: string
      StandardError: float
      Terms: DecompositionTerm list
      Length: float }

module internal DecomposeReport =
    let describe (outcome: Decomposed) : Report =
        let method =
            if outcome.Kind.IsGreedy then
                "the dominance decomposition"
            else
                "the shortest decomposition, by linear programming"
        { blank ("Decomposition of " + outcome.Label + " over " + outcome.Basis.ToString()) with
            Facts =
                [| fact "basis" "" (Cell.Text(outcome.Basis.ToString()))
                   fact "decomposition" "" (Cell.Text(if outcome.Kind.IsGreedy then "greedy" else "optimal"))
                   fact "length" "Length" (general outcome.Length)
                   fact "se" "Standard error" (general outcome.StandardError) |]
            Tables =
                [| table
                       "terms"
                       "Terms"
                       outcome.Terms
                       [ "weight", "weight", (fun term -> general term.Weight)
                         "type",
                         "type",
                         (fun term -> Cell.Text(Wording.count (fst term.Type) + ":" + Wording.count (snd term.Type)))
                         "label", "comparison", (fun term -> Cell.Text term.Label)
                         "coefficients", "", (fun term -> weights term.Weights)
                         "se", "se", (fun term -> general term.StandardError)
                         "remainder",
                         (if outcome.Kind.IsGreedy then "what is left" else ""),
                         (fun term -> weights term.Remainder) ] |]
            MainTable = "terms"
            Conclusion =
                "This is "
                + method
                + ". The contrast's half-width is its length times sigma times the basis's critical value."
            Methods =
                "The contrast was written as a positive combination of "
                + outcome.Basis.ToString()
                + " comparisons (Hochberg and Rodríguez 1975), using "
                + method
                + "." }
