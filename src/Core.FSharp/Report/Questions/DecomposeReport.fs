namespace Inference.Core

open Inference
open Inference.Core.Describe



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
                         (fun term -> Cell.Text(Wording.count term.Positive + ":" + Wording.count term.Negative))
                         "label", "comparison", (fun term -> Cell.Text term.Label)
                         "coefficients", "", (fun term -> weights (entriesOf term.Weights))
                         "se", "se", (fun term -> general term.StandardError)
                         "remainder",
                         (if outcome.Kind.IsGreedy then "what is left" else ""),
                         (fun term -> weights (entriesOf term.Remainder)) ] |]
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
