namespace Inference.Core.Mixed

open System
open Inference.Numerics
open Inference.Core

/// The REML estimates of a model's covariance parameters.
module internal Reml =
    /// Criteria this close belong to the same optimum.
    [<Literal>]
    let private Tie = 1e-8

    let private structureOf (options: Options) (problem: MixedProblem) : Structure =
        match problem.Errors with
        | None -> RandomEffects.structure options (Batches.arrange problem.Random) problem.Fixed.Columns
        | Some errors ->
            let count = problem.Random.Pairs.Length + errors.Strata.Length * errors.Model.Starts.Head.Length
            RandomDesign.requireParameters (float count) "Leave out some random slopes, or use a simpler covariance."
            Patterns.create options errors.Layout problem.Random problem.Fixed
            |> PatternedErrors.structure options errors.Layout problem.Random errors.Model

    /// A search that failed was heading for a singular V, where the likelihood can have a spike that is no estimate.
    /// Under plain random effects it still counts, since the error variance may be 0 and V not singular.
    let private isBetter (problem: MixedProblem) (found: Optimum) (earlier: Optimum) : bool =
        let gain, tie = earlier.Point.Criterion - found.Point.Criterion, Tie + earlier.Point.Rounding
        if found.Converged <> earlier.Converged && (problem.Errors.IsSome || abs gain <= tie) then
            found.Converged
        else
            gain > tie

    /// In a balanced design each error stratum has its own mean square. If the fit reproduces them all, the observed
    /// information is the expected one, and no other start can do better.
    let private isOnlyOptimum (found: Optimum) : bool =
        let expected, observed = found.Derivatives.Expected, found.Derivatives.Observed
        let agrees (i: int) (j: int) =
            abs (expected[i][j] - observed[i][j]) <= 1e-7 * sqrt (expected[i][i] * expected[j][j])
        found.Converged
        && Seq.forall (fun i -> Seq.forall (agrees i) (seq { 0..i })) (seq { 0 .. expected.Length - 1 })

    /// The lowest point that a search from any start reaches.
    let private search
        (options: Options)
        (report: float -> unit)
        (isChecked: bool)
        (problem: MixedProblem)
        : Optimum option =
        let all, width = Starts.all problem, float (problem.Fixed.Rank + 1)
        let what = "covariance parameters times pairs of fixed coefficients"
        MixedRows.requireTable
            what
            (float all[0].Length)
            (width * width)
            "Leave out a fixed term, or use a simpler covariance."
        let structure = structureOf options problem
        let mutable best: Optimum option = None
        for theta in all do
            match (if Option.exists isOnlyOptimum best then None else Likelihood.at structure theta), best with
            | None, _ -> ()
            | Some point, None ->
                let derivatives = Likelihood.derivatives point
                if not isChecked then
                    Identification.require problem derivatives
                best <- Some(Newton.minimise report structure point derivatives)
            | Some point, Some earlier ->
                let found = Newton.minimise report structure point (Likelihood.derivatives point)
                if isBetter problem found earlier then
                    best <- Some found
        best

    /// The optimum, with the problem in whose parameters it is stated.
    let solve (options: Options) (problem: MixedProblem) : MixedProblem * Optimum =
        let furthest = Vectors.zeros 1
        let report (share: float) =
            furthest[0] <- Math.Max(furthest[0], share)
            Work.report options furthest[0]
        let orRestated
            (restate: MixedProblem -> Optimum -> MixedProblem option)
            (current: MixedProblem, optimum: Optimum)
            =
            match restate current optimum with
            | None -> current, optimum
            | Some other ->
                match search options report true other with
                | Some second when second.Converged -> other, second
                | _ -> current, optimum
        let solved, optimum =
            match search options report false problem with
            | None -> refuse (InferenceError.NotConverged "the starting values of the variances")
            | Some first -> (problem, first) |> orRestated Restate.onOwnAxes |> orRestated Restate.withVanishingErrors
        if not optimum.Converged then
            refuse (Identification.failure problem optimum.Point)
        report 1.0
        solved, optimum
