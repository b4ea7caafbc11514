/// A comparison, put to simulated data sets.
module internal Inference.Core.ComparisonTrial

open Inference.Numerics

/// Where a method claims every contrast, its errors are among those of its pairs or its basis, or in the contrast that
/// each data set suggests most strongly.
let private claimed (entry: Entry) (listed: Scope) : Scope =
    let invertsF = entry.Can Ability.AgreesWithF || entry.Can Ability.GatedByF
    if
        (entry.Can Ability.AllPairs || (entry.Can Ability.EveryContrast && not invertsF)) && listed.Space.IsContrasts
    then
        let own = listed.Rows[listed.Rows.Length - listed.OwnCount ..]
        Scope.withRows
            (NamedRows.rows entry.Members listed.Design.Layout)
            own
            { listed with Named = Some entry.Members }
    else
        listed

let private strongestErrs
    (options: Options)
    (procedure: Procedure)
    (scope: Scope)
    (prepared: Prepared)
    (errors: Estimates)
    : bool =
    let row = { Label = ""; Vector = (errors.LargestIn scope.Space).Combination }
    if row.Vector.Count = 0 then
        false
    elif procedure.GivesLimits then
        (prepared.Explore errors row).IsSignificant
    else
        (Prepared.create options procedure (Scope.withRows [||] [| row |] scope)).Rejects errors
        |> Array.contains true

/// Whether the analysis of one data set's errors makes a false statement. The laws that were found for the data at hand
/// serve wherever the new data would give the same ones.
let private judge
    (options: Options)
    (procedure: Procedure)
    (estimates: Estimates)
    (listed: Scope)
    : Claim * (Estimates -> bool) =
    Separately.requireOneFamily listed.Design.Layout
    let entry, quiet = procedure.Entry, { options with Null = 0.0; Progress = None }
    let scope = claimed entry listed
    let prepare (level: float) = Prepared.create { quiet with Level = level } procedure scope
    let prepared = prepare options.Level
    let invertsTest = estimates.Degrees.IsPerContrast && prepared.Critical.IsSome
    let coversSpace =
        procedure.ProtectsEveryContrast
        && (invertsTest || not (entry.Can Ability.AllPairs || entry.Can Ability.Basis))
    let errs (own: Scope) (ready: Prepared) (errors: Estimates) =
        ready.Rejects errors |> Array.contains true || (coversSpace && strongestErrs quiet procedure own ready errors)
    let afresh (errors: Estimates) =
        let own =
            Scope.under
                errors
                { scope with Design = errors.Testable; Rank = lazy Space.rank errors.Testable scope.Space }
        let laidOut =
            Scope.withRows
                own.Rows[.. own.Rows.Length - own.OwnCount - 1]
                own.Rows[own.Rows.Length - own.OwnCount ..]
                own
        laidOut.Members.Length > 0 && errs laidOut (Prepared.create quiet procedure laidOut) errors
    // A new correlation seldom moves a sampled p by a factor of 2, so only the close calls need a law of their own.
    let strict, loose = lazy prepare (1.0 - 0.5 * options.Alpha), lazy prepare (max 0.01 (1.0 - 2.0 * options.Alpha))
    let decide (errors: Estimates) =
        if estimates.Replicates.IsNone then
            errs scope prepared errors
        elif invertsTest || entry.Can Ability.Custom || entry.Can Ability.Simulated || not errors.Design.IsComplete then
            afresh errors
        elif procedure.MaySample || entry.Can Ability.Bracketed then
            errs scope loose.Value errors && (errs scope strict.Value errors || afresh errors)
        else
            errs scope prepared errors
    prepared.Claim, decide

let private create
    (options: Options)
    (procedure: Procedure)
    (state: FitState)
    (estimates: Estimates)
    (scope: Scope)
    : Trial =
    let claim, errs = judge options procedure estimates scope
    { Simulator.covering state (procedure.Statement(options, claim, estimates.Assumptions)) estimates errs with
        Rows =
            if procedure.ProtectsEveryContrast || procedure.Entry.Can Ability.AllPairs then
                claim.Protects
            else
                Protected.Listed scope.Members.Length
        Mistake = if procedure.GivesLimits then Mistake.MissesTruth else Mistake.RejectsTruth
        IsCostly = procedure.Entry.Can Ability.Simulated || (procedure.MaySample && estimates.Replicates.IsSome) }

/// The comparison that would be made of a fit.
let ofFit (options: Options) (asked: Procedure) (family: Family) (given: FitState) : Trial =
    let procedure, state, estimates = FamilyComparison.settle options family asked given
    Applying.scope options procedure family estimates.Testable
    |> Scope.under estimates
    |> create options procedure state estimates

let ofAnalysis (analysis: Analysis) : Trial =
    if analysis.Across.IsSome then
        refuse (InferenceError.Request "A simulation is of one family, but this error rate is over several responses.")
    create analysis.Options analysis.Procedure analysis.State analysis.Estimates analysis.Scope
