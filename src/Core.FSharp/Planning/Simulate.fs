namespace Inference.Core

open Inference.Core.Describe
open Inference.Numerics

/// The world to simulate. Start from Simulate.defaults: later releases may add fields.
type SimulationSettings =
    {
        Runs: int
        Seed: int
        /// The true mean of each level; all 0 if empty.
        Means: float list
        /// One standard deviation for all, or one for each group.
        Deviations: float list
    }

/// A method's real joint coverage.
[<Sealed>]
type Simulation internal (runs: int, coverage: float, error: float, describe: unit -> Report) =
    inherit Reportable(describe)
    member _.Runs: int = runs

    /// The share of runs in which every interval covered; for a method that only tests, in which no true hypothesis
    /// was rejected.
    member _.Coverage: float = coverage

    member _.StandardError: float = error

/// One simulated experiment: the errors of the estimates, the pooled variance, and each group's sum of squares.
[<NoComparison; NoEquality>]
type internal Experiment = { Errors: float[]; Variance: float; Squares: float[] }

[<RequireQualifiedAccess>]
module Simulate =
    /// 100,000 runs with equal means and variances.
    let defaults: SimulationSettings = { Runs = 100_000; Seed = 1; Means = []; Deviations = [ 1.0 ] }

    let private experiments (design: Design) (deviations: float list) (byGroup: bool) : Variates -> Experiment =
        for deviation in deviations do
            if not (deviation >= 1e-100 && deviation <= 1e100) then
                refuse (InferenceError.OutOfRange("standard deviation", deviation, "from 1e-100 to 1e100"))
        if deviations.Length <> 1 then
            requireLength "The standard deviations, one for all or one for each group" design.Count deviations.Length
        let spreads, draw =
            (if deviations.Length = 1 then Array.create design.Count deviations.Head else Array.ofList deviations),
            Runs.errors design
        let errors (variates: Variates) = Array.map2 (*) spreads (draw variates)
        match design.Layout.Sizes with
        | _ when not byGroup && Array.min spreads = Array.max spreads ->
            fun variates ->
                { Errors = errors variates
                  Variance = spreads[0] * spreads[0] * variates.MeanSquare design.Df
                  Squares = [||] }
        | Some sizes when
            design.Covariance.IsDiagonal
            && design.Df = Array.sum sizes - float design.Count
            && sizes |> Array.forall (fun n -> n >= 1.0)
            ->
            fun variates ->
                let squares =
                    Array.map2
                        (fun n (sd: float) ->
                            if n > 1.0 then (n - 1.0) * sd * sd * variates.MeanSquare(n - 1.0) else 0.0)
                        sizes
                        spreads
                { Errors = errors variates; Variance = Array.sum squares / design.Df; Squares = squares }
        | _ ->
            refuse (
                InferenceError.InvalidRequest
                    "Separate variances need the sizes of a one-way layout, with its own df (--sizes, or --groups with --n)."
            )

    /// The claim, and whether an experiment's statements are all true.
    let private judge
        (options: Options)
        (procedure: Procedure)
        (scope: Scope)
        (means: float[])
        : Claim * (Experiment -> bool) =
        let design, members = scope.Design, scope.Members
        let miss (experiment: Experiment) (vector: Sparse) = Rows.oriented options (vector.Dot experiment.Errors)
        match procedure.Entry.Method with
        | SingleStep calibrate ->
            let calibration = calibrate options scope
            let widths =
                scope.Rows
                |> Array.filter (fun row -> design.Supports row.Vector)
                |> Array.map (fun row -> (calibration.Measure row).HalfWidth)
            calibration.Claim,
            fun experiment ->
                let sigma = sqrt experiment.Variance in
                Array.forall2 (fun vector width -> miss experiment vector <= width * sigma) members widths
        | SeparateVariances prepare ->
            let law = prepare options scope
            let shortest = law.Critical infinity
            let covered (experiment: Experiment) =
                let groups =
                    Array.map2
                        (fun (n: float) squares -> GroupSummary(int64 n, 0.0, 0.0, squares))
                        design.Layout.Sizes.Value
                        experiment.Squares
                members
                |> Array.forall (fun vector ->
                    match SeparateVariances.errorOf design.Names groups vector with
                    | Ok(se, df) ->
                        let t = miss experiment vector / se in t <= shortest || law.Tail df t >= options.Alpha
                    | Error reason ->
                        refuse (
                            InferenceError.NotApplicable(
                                procedure.Name,
                                reason + ".",
                                "Give every group at least two."
                            )
                        ))
            law.Claim, covered
        | TestsOnly prepare ->
            let tests = prepare options scope
            let isNull =
                members
                |> Array.map (fun vector -> Rows.oriented options (Runs.trueValue means vector - options.Null) <= 0.0)
            let truthful (experiment: Experiment) =
                let rejected =
                    tests.Rejects(
                        Rows.evidence
                            options
                            scope.Space
                            members
                            (Estimates(design, means, experiment.Errors, experiment.Variance))
                    )
                not (Array.exists2 (&&) rejected isNull)
            tests.Claim, truthful

    /// Simulates normal experiments on a design, and counts those in which every statement about the family's rows is true.
    let run
        (options: Options)
        (settings: SimulationSettings)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<Simulation, InferenceError> =
        attempt (fun () ->
            Runs.validate settings.Runs
            let scope = Procedure.scope options procedure family design
            let means =
                if settings.Means.IsEmpty then
                    Array.zeroCreate design.Count
                else
                    Runs.checkedMeans design settings.Means
            let draw = experiments design settings.Deviations procedure.Entry.Method.IsSeparateVariances
            let claim, succeeds = judge options procedure scope means
            let coverage, error =
                Runs.mean options settings.Runs settings.Seed (fun variates ->
                    if succeeds (draw variates) then 1.0 else 0.0)
            let counted =
                if procedure.GivesLimits then
                    "the intervals for " + Calibration.listed scope.Members.Length + " all cover"
                else
                    "no true hypothesis among " + Calibration.listed scope.Members.Length + " is rejected"
            let unequal =
                List.min settings.Deviations < List.max settings.Deviations
                && not procedure.Entry.Method.IsSeparateVariances
            let describe () =
                { blank ("Simulated coverage for " + design.ToString()) with
                    Facts =
                        Array.append
                            (Statement.facts procedure.Name options claim (Some design.Df))
                            [| fact "runs" "Runs" (whole settings.Runs)
                               fact "seed" "Seed" (whole settings.Seed)
                               fact "coverage" "Joint coverage" (decimals 4 coverage)
                               fact "se" "Its standard error" (rounded (Rounding.Significant 2) error) |]
                    Notes =
                        [| "Coverage is the share of runs in which " + counted + "."
                           if unequal then
                               "The variances are unequal, so the method's guarantee, which assumes equal ones, does not apply."
                           yield! claim.Notes |]
                    Conclusion = Statement.conclusion procedure.Name options claim
                    Methods =
                        "Joint coverage was estimated from "
                        + Wording.count settings.Runs
                        + " simulated normal experiments. "
                        + Statement.methods procedure.Entry.Citation options claim (Statement.degrees design.Df) }
            Simulation(settings.Runs, coverage, error, describe))
