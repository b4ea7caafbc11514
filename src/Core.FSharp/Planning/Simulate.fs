namespace Inference.Core

open Inference.Numerics

/// A method's real joint coverage.
[<Sealed>]
type Simulation internal (simulated: Simulated) =
    inherit Reportable(fun () -> SimulateReport.describe simulated)
    member _.Runs: int = simulated.Runs

    /// The share of runs in which every interval covered; for a method that only tests, in which no true hypothesis
    /// was rejected.
    member _.Coverage: float = simulated.Coverage

    member _.StandardError: float = simulated.StandardError

[<RequireQualifiedAccess>]
module Simulate =
    /// 100,000 runs with equal means and variances.
    let defaults: SimulationSettings = { Runs = 100_000; Seed = 1; Means = []; Deviations = [ 1.0 ] }

    /// The share of the work that the critical value usually takes.
    let private calibrated: float = 0.1

    let private requireDf (procedure: Procedure) (scope: Scope) : unit =
        if procedure.SeparatesVariances && procedure.MaySample then
            refuse (
                InferenceError.NotApplicable(
                    procedure.Name,
                    "with unequal variances it needs a new max-t law for every simulated experiment.",
                    "Simulate games-howell, sidak or holm."
                )
            )
        for vector in scope.Members do
            match scope.Degrees.Of vector with
            | Error reason ->
                refuse (InferenceError.NotApplicable(procedure.Name, reason + ".", "Give every group at least two."))
            | Ok _ -> ()

    /// One fit for each run, made as it is read, and the same for the same seed. Those of a one-way layout hold each
    /// group's summary; those of any other design, estimates with their covariance.
    let fits (settings: SimulationSettings) (design: Design) : Result<seq<Fit>, InferenceError> =
        attempt (fun () -> SimulatedFits.draw settings design)

    /// The same as `ofFit`, with the number of runs, or None for the model's usual one, and the seed.
    let ofFitWith
        (options: Options)
        (runs: int option)
        (seed: int)
        (procedure: Procedure)
        (family: Family)
        (fit: Fit)
        : Result<Simulation, InferenceError> =
        SharedQuestion.each options (Procedure.shown procedure family) [ fit ] (fun step asked state ->
            Simulation(FitSimulation.run step runs seed procedure asked state))
        |> List.exactlyOne

    /// The real joint level of the analysis that Compare.run makes of a fit, over data sets that are drawn from the
    /// fitted model and refitted. Where the method claims every contrast, every contrast counts.
    let ofFit (procedure: Procedure) (family: Family) (fit: Fit) : Result<Simulation, InferenceError> =
        ofFitWith Options.defaults None defaults.Seed procedure family fit

    /// Simulates normal experiments on a design, and counts those in which every statement about the family's rows is
    /// true. Each is decided by the code that makes a comparison's rows.
    let run
        (options: Options)
        (settings: SimulationSettings)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<Simulation, InferenceError> =
        Work.run options (fun options ->
            Runs.validate settings.Runs
            if procedure.UsesRanks then
                refuse (
                    InferenceError.NotApplicable(
                        procedure.Name,
                        "a design is simulated through its means and variances, which have no ranks.",
                        "Simulate a method for normal data."
                    )
                )
            let planned = Procedure.scope options procedure family design
            let given =
                if settings.Means.IsEmpty then
                    Array.zeroCreate design.Count
                else
                    Runs.checkedMeans design settings.Means
            // An interval covers exactly when, at true means of 0, it does not exclude 0.
            let means, tested =
                if procedure.GivesLimits then None, { options with Null = 0.0 } else Some given, options
            let isTrue (vector: Sparse) =
                means.IsNone || Observed.oriented options (Runs.trueValue given vector - options.Null) <= 0.0
            let truths = Array.map isTrue planned.Members
            let guard =
                if procedure.SeparatesVariances && procedure.Entry.Can Ability.OwnVariances then
                    GuardedDf.apply
                else
                    id
            let draw = Experiments.draw design means settings.Deviations procedure.SeparatesVariances >> guard
            let example = draw (Variates(settings.Seed, 0))
            let scope = Scope.under example planned
            requireDf procedure scope
            let prepared = Prepared.create (Work.part 0.0 calibrated tested) procedure scope
            let rejects (estimates: Estimates) =
                // Rows with their own df share a critical value only through the test of this very experiment, and a
                // user's functions may read its covariance.
                if
                    estimates.Degrees.IsPerContrast
                    && (prepared.Critical.IsSome
                        || procedure.Entry.Can Ability.Custom
                        || procedure.Entry.Can Ability.Simulated)
                then
                    (Prepared.create { tested with Progress = None } procedure (Scope.under estimates planned)).Rejects
                        estimates
                else
                    prepared.Rejects estimates
            let coverage, error =
                Runs.mean (Work.part calibrated 1.0 options) settings.Runs settings.Seed (fun variates ->
                    if Array.exists2 (&&) (rejects (draw variates)) truths then 0.0 else 1.0)
            let poolsUnequal = example.Degrees.IsCommon && List.min settings.Deviations < List.max settings.Deviations
            let footing =
                { example.Footing with
                    Doubts =
                        lazy
                            [ if poolsUnequal then
                                  SimulateReport.unequalVariances ] }
            Simulation
                { Opening =
                    Describe.blank (
                        "Simulated coverage for "
                        + (if example.Degrees.IsCommon then design.ToString() else Wording.plural design.Count "level")
                    )
                  Source = "simulated normal experiments"
                  Runs = settings.Runs
                  Seed = settings.Seed
                  Rows = Calibration.listed scope.Members.Length
                  Notes = footing.Doubts.Value |> List.map _.Warning
                  Statement = Statement.ofProcedure options procedure prepared.Claim footing
                  GivesLimits = procedure.GivesLimits
                  Df = Some design.Df
                  Coverage = coverage
                  StandardError = error })
