module internal Inference.Core.CriticalReport

open Inference.Core.Describe

let describe (outcome: CriticalOutcome) : Report =
    let statement, critical, shown = outcome.Statement, outcome.Critical, rounded (Rounding.Significant 7)
    { blank ("Critical value for " + outcome.Design.ToString()) with
        Facts =
            [| yield! StatementWords.facts (Some outcome.Design.Df) statement
               yield! StatementWords.criticalFacts (Some critical)
               StatementWords.inflationFact outcome.Inflation
               fact
                   "q"
                   "Studentized range q"
                   (if outcome.IsRange then shown (critical.Point * sqrt 2.0) else Cell.Missing)
               match outcome.Bracket with
               | Some(second, first) ->
                   fact "lowerBound" "Lower bound (second-order Bonferroni)" (optional shown second)
                   fact "upperBound" "Upper bound (Bonferroni)" (shown first)
               | None -> () |]
        Notes =
            Array.ofList (
                ClaimWords.notes statement.Claim @ StatementWords.precisionNotes statement.Options (Some critical)
            )
        Conclusion = StatementWords.conclusion statement
        Methods = StatementWords.methods statement }
