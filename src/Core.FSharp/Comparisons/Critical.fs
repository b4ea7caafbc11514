namespace Inference.Core

open Inference.Core.Describe
open Inference.Distributions

/// A method's critical value on a design: a calibration, which gives any contrast's half-width and p with no data.
[<Sealed>]
type CriticalValue
    internal
    (
        design: Design,
        statement: Statement,
        critical: CriticalPoint,
        inflation: float option,
        isRange: bool,
        bracket: (float option * float) option,
        lawOf: Contrast -> Law * float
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

    /// A contrast's law, and its standard deviation in units of σ.
    member internal _.LawOf(contrast: Contrast) : Law * float = lawOf contrast

    member internal _.Options: Options = statement.Options

[<RequireQualifiedAccess>]
module Critical =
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
        let row = Row.ofContrast scope.Design.Names contrast
        Space.require scope.Design scope.Space row
        if not (scope.Design.Supports row.Vector) then
            refuse (Scope.nothingToCompare scope.Design row)
        let isMultiple (planned: Row) =
            let factor = row.Vector.Weight[0] / planned.Vector.Weight[0]
            planned.Vector.Index = row.Vector.Index
            && (options.TwoSided || factor > 0.0)
            && Array.forall2 (fun a b -> abs (a - factor * b) <= 1e-12 * abs a) row.Vector.Weight planned.Vector.Weight
        match Array.tryFind isMultiple scope.Rows with
        | Some planned -> rule.Planned planned, scope.Covariance.Deviation row.Vector
        | None -> rule.Noticed row, scope.Covariance.Deviation row.Vector

    /// The critical value, as from a printed table.
    let compute
        (options: Options)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<CriticalValue, InferenceError> =
        Work.run options (fun options ->
            let scope = Procedure.scope options procedure (shownFor procedure family design) design
            let result
                (claim: Claim)
                (critical: CriticalPoint)
                (inflation: float option)
                (lawOf: Contrast -> Law * float)
                =
                if not (System.Double.IsFinite critical.Point) then
                    refuse Law.tooLarge
                let statement = Statement.ofProcedure options procedure claim (Footing.oneVariance design.Df)
                let bracket =
                    if procedure.Entry.Can Ability.Bracketed then
                        Some(Siotani.bracket options.Alpha (Siotani.ofRows scope.Covariance scope.Members) design.Df)
                    else
                        None
                CriticalValue(
                    design,
                    statement,
                    critical,
                    inflation,
                    procedure.Entry.Can Ability.Range,
                    bracket,
                    lawOf
                )
            let tests =
                match procedure.Entry.Method with
                | TestsOnly prepare when not procedure.UsesRanks -> Some(prepare options scope)
                | _ -> None
            match tests with
            | Some { Claim = claim; Critical = Some at } ->
                let noLimits =
                    InferenceError.NotApplicable(
                        procedure.Name,
                        "it only tests, and its p depends on all the data.",
                        "Use a single-step method such as scheffe."
                    )
                result claim { Point = at design.Df; Error = 0.0 } None (fun _ -> refuse noLimits)
            | _ ->
                let claim, rule = Procedure.calibrate options procedure scope
                result claim rule.Law.Critical.Value rule.Inflation (lawIn options scope rule))

    /// The half-width of a contrast's interval, in units of the estimate of σ. The method must protect the contrast.
    let halfWidth (contrast: Contrast) (calibration: CriticalValue) : Result<float, InferenceError> =
        attempt (fun () ->
            let law, deviation = calibration.LawOf contrast
            (Law.critical law).Point * deviation)

    /// The adjusted p that a contrast would have at this t. Far in the tail of a sampled law it is an upper bound.
    let p (contrast: Contrast) (t: float) (calibration: CriticalValue) : Result<float, InferenceError> =
        attempt (fun () ->
            requireFinite "The t statistic" t
            let law, _ = calibration.LawOf contrast
            (law.Tail(Observed.oriented calibration.Options t)).Value)
