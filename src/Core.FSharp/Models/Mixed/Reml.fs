namespace Inference.Core.Mixed

open System
open Inference.Core

/// The REML estimates of a model's covariance parameters.
module internal Reml =
    /// Criteria this close belong to the same optimum.
    [<Literal>]
    let private Tie = 1e-8

    /// The magnification past which an unstructured covariance is fitted again on its own axes.
    [<Literal>]
    let private IllConditioned = 1e3

    let private structureOf (options: Options) (problem: Problem) : Structure =
        match problem.Errors with
        | None -> RandomEffects.structure options problem.Random problem.Fixed
        | Some errors ->
            let count = problem.Random.Pairs.Length + errors.Strata.Length * errors.Model.Starts.Head.Length
            RandomDesign.requireParameters (float count) "Leave out some random slopes, or use a simpler covariance."
            Patterns.create options errors.Layout problem.Random problem.Fixed
            |> PatternedErrors.structure options errors.Layout problem.Random errors.Model

    /// A search that failed was heading for a singular V, where the likelihood can have a spike that is no estimate.
    /// Under plain random effects it still counts, since the error variance may be 0 and V not singular.
    let private isBetter (problem: Problem) (found: Optimum) (earlier: Optimum) : bool =
        let gain, tie = earlier.Point.Criterion - found.Point.Criterion, Tie + earlier.Point.Rounding
        if found.Converged <> earlier.Converged && (problem.Errors.IsSome || abs gain <= tie) then
            found.Converged
        else
            gain > tie

    /// The lowest point that a search from any start reaches.
    let private search (options: Options) (report: float -> unit) (isChecked: bool) (problem: Problem) : Optimum =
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
            match Likelihood.at structure theta, best with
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
        match best with
        | Some optimum -> optimum
        | None -> refuse (InferenceError.NotConverged "the starting values of the variances")

    /// The same model in other parameters, where the search has shown that those would serve better.
    let private restated (problem: Problem) (optimum: Optimum) : Problem option =
        let point = optimum.Point
        match problem.Errors, problem.Specification.Repeated with
        | None, _ when not optimum.Converged ->
            // The error variance may be 0, which Γ = G/σ² cannot express.
            let errors = Errors.create problem.Specification problem.Rows
            if Patterns.areSmall errors.Layout problem.Random then
                Some { problem with Errors = Some errors }
            else
                None
        | Some errors, Some repeated when
            repeated.Covariance.IsUnstructured && point.Factorised.Magnification > IllConditioned
            ->
            // The information squares the condition number of the covariance, unless it is taken on the principal axes.
            let axes = Frame.principal errors.Visits.Length point.Theta problem.Random.Pairs.Length
            let floor = 1.0 / point.Factorised.Magnification
            let basis = Array.map2 (fun value -> Vectors.scaled (sqrt (Math.Max(value, floor)))) axes.Values axes.Axes
            Some { problem with Errors = Some { errors with Model = ErrorModel.unstructured basis } }
        | _ -> None

    /// The optimum, with the problem in whose parameters it is stated.
    let solve (options: Options) (problem: Problem) : Problem * Optimum =
        let furthest = Vectors.zeros 1
        let report (share: float) =
            furthest[0] <- Math.Max(furthest[0], share)
            Work.report options furthest[0]
        let first = search options report false problem
        let solved, optimum =
            match restated problem first with
            | Some other -> other, search options report true other
            | None -> problem, first
        if not optimum.Converged then
            refuse (Identification.failure problem optimum.Point)
        report 1.0
        solved, optimum
