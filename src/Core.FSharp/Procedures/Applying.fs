/// Checks that a procedure suits a request, and lays the request out for it.
module internal Inference.Core.Applying

open Inference.Distributions

/// The family that a procedure shows.
let shown (procedure: Procedure) (family: Family) : Family =
    if family.Chosen.IsNone && family.Own.IsEmpty then
        Family(Some procedure.Entry.Usual, [], family.AllCombinations)
    else
        family

let requireSide (options: Options) (procedure: Procedure) : unit =
    if not options.TwoSided && not procedure.AllowsOneSided then
        refuse (
            InferenceError.Declined(
                procedure.Name,
                "it has no one-sided form.",
                "Use max-t, or a two-sided alternative."
            )
        )

/// Checks a request, and lays the family out on the design.
let scopeBy
    (rowsOf: NamedFamily -> Layout -> LinearFunction[])
    (options: Options)
    (procedure: Procedure)
    (family: Family)
    (design: Design)
    : Scope =
    Options.validate options
    requireSide options procedure
    Scope.ofFamilyBy rowsOf (shown procedure family) design

let scope (options: Options) (procedure: Procedure) (family: Family) (design: Design) : Scope =
    scopeBy NamedRows.rows options procedure family design

/// Refuses estimates that a procedure cannot take.
let requireSuited (procedure: Procedure) (scope: Scope) : unit =
    if not scope.IsLinear && procedure.ProtectsEveryContrast then
        refuse (
            InferenceError.Declined(
                procedure.Name,
                "what ranks say of some contrasts does not carry over to the others.",
                "Use steel-dwass, signed-rank for blocks, or a method for the listed rows."
            )
        )
    if scope.Degrees.IsPerContrast && not (procedure.Entry.Can Ability.OwnDf) then
        let others =
            Procedure.thoseWith (fun other ->
                other.Can Ability.OwnDf && other.Needs.IsAnyFit && not (other.Can Ability.Unadjusted))
        refuse (
            InferenceError.Declined(
                procedure.Name,
                "it needs one error variance, but here each contrast has its own df.",
                "Use " + others + "."
            )
        )

/// A single-step method at the design's df, for questions that are asked before there are data.
let ruleOnDesign (options: Options) (procedure: Procedure) (scope: Scope) : Claim * Rule =
    match procedure.Entry.Method with
    | SingleStep calibrate when procedure.IsSingleStep ->
        let calibration = calibrate options scope
        calibration.Claim, calibration.At scope.Design.Df
    | _ ->
        refuse (
            InferenceError.Declined(
                procedure.Name,
                "its critical values depend on the data.",
                "Use a single-step method such as tukey or max-t."
            )
        )

/// The critical value on a design, with the rule behind it. A method that only tests has no rule, and a value only if its
/// rows share one.
let criticalOnDesign (options: Options) (procedure: Procedure) (scope: Scope) : Claim * CriticalPoint * Rule option =
    let tests =
        match procedure.Entry.Method with
        | TestsOnly prepare when not procedure.UsesRanks -> Some(prepare options scope)
        | _ -> None
    match tests with
    | Some { Claim = claim; Critical = Some at } when System.Double.IsFinite(at scope.Design.Df) ->
        claim, { Point = at scope.Design.Df; Error = 0.0 }, None
    | Some { Critical = Some _ } -> refuse Law.tooLarge
    | _ ->
        let claim, rule = ruleOnDesign options procedure scope
        claim, Law.critical rule.Law, Some rule
