/// The real joint level of an analysis, over data sets that are drawn from its fitted model and refitted.
module internal Inference.Core.FitSimulation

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
        (prepared.Explore errors row).Decision.IsSignificant
    else
        (Prepared.create options procedure (Scope.withRows [||] [| row |] scope)).Rejects errors
        |> Array.contains true

/// Whether the analysis of one data set's errors makes a false statement. The laws that were found for the data at hand
/// serve wherever the new data would give the same ones.
let judge
    (options: Options)
    (procedure: Procedure)
    (estimates: Estimates)
    (listed: Scope)
    : Claim * (Estimates -> bool) =
    if listed.Design.Layout.Separate.IsSome then
        refuse (
            InferenceError.InvalidRequest "A simulation is of one family, but here each stratum is a family of its own."
        )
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

/// The analysis as Compare would run it, and its share of runs with no false statement.
let run
    (options: Options)
    (wanted: int option)
    (seed: int)
    (asked: Procedure)
    (family: Family)
    (given: FitState)
    : Simulated =
    let procedure, state = Procedure.applied options family asked given
    let estimates = orFail state.Estimates
    let scope = Procedure.scope options procedure family estimates.Testable |> Scope.under estimates
    let replicates = estimates.Replicates |> Option.defaultWith (fun () -> Runs.normal estimates.Design)
    let isCostly = procedure.Entry.Can Ability.Simulated || (procedure.MaySample && estimates.Replicates.IsSome)
    let runs = defaultArg wanted (if isCostly then 1000 else replicates.UsualRuns)
    Runs.validate runs
    let claim, errs = judge options procedure estimates scope
    // Another stream than a calibration's, which would otherwise be judged on its own data sets.
    let verdicts = Runs.refitting options runs (~~~seed) (replicates.Draw Measuring) errs
    let coverage = float (verdicts |> Array.filter not).Length / float verdicts.Length
    let rows =
        if procedure.ProtectsEveryContrast || procedure.Entry.Can Ability.AllPairs then
            claim.Protects
        else
            Calibration.listed scope.Members.Length
    { Opening =
        { FitReport.opening "Simulated coverage for " state with
            Methods = String.concat " " (FitWords.methods state) + " " }
      Source = "data sets drawn from " + replicates.Source
      Runs = runs
      Seed = seed
      Rows = rows
      Statement = Statement.ofProcedure options procedure claim estimates.Footing
      GivesLimits = procedure.GivesLimits
      Df = estimates.Degrees.Shared
      Coverage = coverage
      StandardError = sqrt (coverage * (1.0 - coverage) / float verdicts.Length)
      Notes =
        [ "Each run draws a data set from "
          + replicates.Source
          + ", and fits it again. So it measures the method where the model is right, and does not check the model."
          if not procedure.GivesLimits || estimates.Scale.IsRanks then
              "In the runs, every hypothesis is true."
          if verdicts.Length < runs then
              Wording.count (runs - verdicts.Length) + " of the runs could not be fitted, and were left out." ] }
