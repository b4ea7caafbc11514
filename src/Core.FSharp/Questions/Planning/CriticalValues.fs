namespace Inference.Core

open Inference.Distributions

/// A method's critical value on a design.
[<NoComparison; NoEquality>]
type internal CriticalOutcome =
    {
        Design: Design
        Statement: Statement
        Critical: CriticalPoint
        Inflation: float option
        /// Whether it is the studentized range over √2.
        IsRange: bool
        /// The second- and first-order Bonferroni values.
        Bracket: (float option * float) option
        /// A contrast's law, and its standard deviation in units of σ.
        LawOf: Contrast -> Law * float
    }

module internal CriticalValues =
    /// A method that protects every contrast ignores the rows, so the pairs of very many levels need not be listed.
    let private shownFor (procedure: Procedure) (family: Family) (design: Design) : Family =
        let isAllPairs = family.Own.IsEmpty && family.Named |> Option.exists _.IsPairwise
        let ignoresRows = procedure.Entry.Can Ability.EveryContrast && not (procedure.Entry.Can Ability.Custom)
        if design.IsComplete && isAllPairs && ignoresRows then
            Family(Some NamedFamily.Successive, [], family.AllCombinations)
        else
            family

    /// A multiple of one of the family's rows is judged as that row, and any other contrast as a follow-up.
    let private lawIn (options: Options) (scope: Scope) (rule: Rule) (contrast: Contrast) : Law * float =
        let row = LinearFunction.ofContrast scope.Design.Names contrast
        Space.require scope.Design scope.Space row
        if not (scope.Design.Supports row.Vector) then
            refuse (Scope.nothingToCompare scope.Design row)
        let isMultiple (planned: LinearFunction) =
            let factor = row.Vector.Weight[0] / planned.Vector.Weight[0]
            planned.Vector.Index = row.Vector.Index
            && (options.TwoSided || factor > 0.0)
            && Array.forall2 (fun a b -> abs (a - factor * b) <= 1e-12 * abs a) row.Vector.Weight planned.Vector.Weight
        match Array.tryFind isMultiple scope.Rows with
        | Some planned -> rule.Planned planned, scope.Covariance.Deviation row.Vector
        | None -> rule.PostHoc row, scope.Covariance.Deviation row.Vector

    let run (asked: Procedure) (family: Family) (design: Design) (options: Options) : CriticalOutcome =
        let procedure = Defaults.onDesign options family design asked
        let scope = Applying.scope options procedure (shownFor procedure family design) design
        let claim, critical, rule = Applying.criticalOnDesign options procedure scope
        let noLimits =
            InferenceError.Declined(
                procedure.Name,
                "it only tests, and its p depends on all the data.",
                "Use a single-step method such as scheffe."
            )
        { Design = design
          Statement = procedure.Statement(options, claim, Assumptions.oneVariance design.Df)
          Critical = critical
          Inflation = rule |> Option.bind _.Inflation
          IsRange = procedure.Entry.Can Ability.Range
          Bracket =
            if procedure.Entry.Can Ability.Bracketed then
                Some(Siotani.bracket options.Alpha (Siotani.ofRows scope.Covariance scope.Members) design.Df)
            else
                None
          LawOf = fun contrast -> lawIn options scope (rule |> Option.defaultWith (fun () -> refuse noLimits)) contrast }
