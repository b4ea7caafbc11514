namespace Inference.Core

open Inference.Numerics


/// Simulates normal experiments on a design, and counts those in which every statement about the rows is true. Each is
/// decided by the code that makes a comparison's rows.
module internal DesignSimulation =

    /// The share of the work that the critical value usually takes.
    let private calibrated: float = 0.1

    let private requireDf (procedure: Procedure) (scope: Scope) : unit =
        if procedure.SeparatesVariances && procedure.MaySample then
            refuse (
                InferenceError.Declined(
                    procedure.Name,
                    "with unequal variances it needs a new max-t law for every simulated experiment.",
                    "Simulate games-howell, sidak or holm."
                )
            )
        for vector in scope.Members do
            match scope.Degrees.Of vector with
            | Error reason ->
                refuse (InferenceError.Declined(procedure.Name, reason + ".", "Give every group at least two."))
            | Ok _ -> ()




    let run (world: Population) (asked: Procedure) (family: Family) (design: Design) (options: Options) : Simulated =
        let procedure = Defaults.onDesign options family design asked
        Runs.validate world.Runs
        if procedure.UsesRanks then
            refuse (
                InferenceError.Declined(
                    procedure.Name,
                    "a design is simulated through its means and variances, which have no ranks.",
                    "Simulate a method for normal data."
                )
            )
        let planned = Applying.scope options procedure family design
        let given = if world.Means.IsEmpty then Array.zeroCreate design.Count else Runs.checkedMeans design world.Means
        // An interval covers exactly when, at true means of 0, it does not exclude 0.
        let means, tested = if procedure.GivesLimits then None, { options with Null = 0.0 } else Some given, options
        let isTrue (vector: Sparse) =
            means.IsNone || Observed.oriented options (Runs.trueValue given vector - options.Null) <= 0.0
        let truths = Array.map isTrue planned.Members
        let guard =
            if procedure.SeparatesVariances && procedure.Entry.Can Ability.OwnVariances then
                GuardedDf.apply
            else
                id
        let draw = Experiments.draw design means world.Deviations procedure.SeparatesVariances >> guard
        let example = draw (Variates(world.Seed, 0))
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
        let coverage, _ =
            Runs.mean (Work.part calibrated 1.0 options) world.Runs world.Seed (fun variates ->
                if Array.exists2 (&&) (rejects (draw variates)) truths then 0.0 else 1.0)
        let poolsUnequal = example.Degrees.IsCommon && List.min world.Deviations < List.max world.Deviations
        let assumptions =
            example.Assumptions.Doubting(fun () -> if poolsUnequal then [ Doubt.SimulatedUnequal ] else [])
        { World = World.Design(design, example.Degrees.IsCommon)
          Statement = procedure.Statement(options, prepared.Claim, assumptions)
          Rows = Protected.Listed scope.Members.Length
          Mistake = if procedure.GivesLimits then Mistake.MissesTruth else Mistake.RejectsTruth
          Df = Some design.Df
          Runs = world.Runs
          Fitted = world.Runs
          Seed = world.Seed
          Coverage = coverage }
