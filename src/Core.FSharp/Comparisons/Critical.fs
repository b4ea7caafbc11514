namespace Inference.Core

open Inference.Core.Describe
open Inference.Distributions

/// A method's critical value on a design.
[<Sealed>]
type CriticalValue
    internal
    (
        design: Design,
        statement: Statement,
        critical: CriticalPoint,
        inflation: float option,
        isRange: bool,
        bracket: (float option * float) option
    ) =
    inherit
        Reportable(fun () ->
            { blank ("Critical value for " + design.ToString()) with
                Facts =
                    [| yield! Statement.facts (Some design.Df) statement
                       yield! Statement.criticalFacts (Some critical)
                       Statement.inflationFact inflation
                       fact
                           "q"
                           "Studentized range q"
                           (if isRange then
                                rounded (Rounding.Significant 7) (critical.Point * sqrt 2.0)
                            else
                                Cell.Missing)
                       for second, first in Option.toList bracket do
                           let shown = rounded (Rounding.Significant 7)
                           fact "lowerBound" "Lower bound (second-order Bonferroni)" (optional shown second)
                           fact "upperBound" "Upper bound (Bonferroni)" (shown first) |]
                Notes =
                    Array.ofList (statement.Claim.Notes @ Statement.precisionNotes statement.Options (Some critical))
                Conclusion = Statement.conclusion statement
                Methods = Statement.methods statement })

    /// On the t scale: q/√2 for Tukey, and λS for Tukey-Scheffé.
    member _.Value: float = critical.Point

    /// Three standard errors of a sampled value; 0 for one computed by quadrature.
    member _.Error: float = critical.Error

    /// λ, for Tukey-Scheffé.
    member _.Inflation: float option = inflation

    /// For Siotani's method, the second-order Bonferroni value, if it exists. The exact value is no smaller.
    member _.LowerBound: float option = Option.bind fst bracket

    /// For Siotani's method, Bonferroni's value. The exact value is no larger.
    member _.UpperBound: float option = Option.map snd bracket

    member _.Guarantee: Guarantee = statement.Guarantee

[<RequireQualifiedAccess>]
module Critical =
    /// A method that protects every contrast ignores the rows, so the pairs of very many levels need not be listed.
    let private shownFor (procedure: Procedure) (family: Family) (design: Design) : Family =
        let isAllPairs = family.Own.IsEmpty && family.Named |> Option.exists _.IsPairwise
        if design.IsComplete && isAllPairs && procedure.Entry.Can Ability.EveryContrast then
            Family(Some NamedFamily.Successive, [], family.AllCombinations)
        else
            family

    /// The critical value, as from a printed table.
    let compute
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<CriticalValue, InferenceError> =
        Work.run options (fun options ->
            let scope = Procedure.scope options procedure (shownFor procedure family design) design
            let result (claim: Claim) (critical: CriticalPoint) (inflation: float option) =
                if not (System.Double.IsFinite critical.Point) then
                    refuse Law.tooLarge
                let statement = Statement.ofProcedure options procedure claim (Footing.oneVariance design.Df)
                let bracket =
                    if procedure.Entry.Can Ability.Bracketed then
                        Some(Siotani.bracket options.Alpha (Siotani.ofRows scope.Covariance scope.Members) design.Df)
                    else
                        None
                CriticalValue(design, statement, critical, inflation, procedure.Entry.Can Ability.Range, bracket)
            let tests =
                match procedure.Entry.Method with
                | TestsOnly prepare -> Some(prepare options scope)
                | SingleStep _ -> None
            match tests with
            | Some { Claim = claim; Critical = Some at } -> result claim { Point = at design.Df; Error = 0.0 } None
            | _ ->
                let claim, rule = Procedure.calibrate options procedure scope
                result claim rule.Law.Critical.Value rule.Inflation)
