namespace Inference.Core.Mixed

open System
open Inference.Core

/// The REML estimates of a model's covariance parameters.
module internal Reml =
    /// A small data set can have several local optima, and costs little to fit from several starts.
    [<Literal>]
    let private SmallRows = 1000

    /// Where the variances of the random effects start, in units of the error variance.
    let private ratios: float list = [ 1.0; 0.02; 50.0 ]

    let private startAt (problem: Problem) (ratio: float) (ofErrors: float[]) : float[] =
        let pairs = problem.Random.Pairs
        let strata = if problem.Errors.IsSome then problem.Errors.Value.Strata.Length else 1
        let theta = Vectors.zeros (pairs.Length + strata * ofErrors.Length)
        for i in 0 .. theta.Length - 1 do
            if i >= pairs.Length then
                theta[i] <- ofErrors[(i - pairs.Length) % ofErrors.Length]
            elif pairs[i].First = pairs[i].Second then
                theta[i] <- ratio
        theta

    /// The first scoring step from any of these gives moment estimates (Rao's MINQUE).
    let private starts (problem: Problem) : float[] list =
        let ofErrors = if problem.Errors.IsSome then problem.Errors.Value.Model.Starts else [ [| 1.0 |] ]
        if problem.Rows.Count > SmallRows then
            [ startAt problem 1.0 ofErrors.Head ]
        else
            [ for ratio in (if problem.Random.Pairs.Length = 0 then [ 1.0 ] else ratios) do
                  for own in ofErrors -> startAt problem ratio own ]

    let private structureOf (options: Options) (problem: Problem) : Structure =
        match problem.Errors with
        | None -> RandomEffects.structure options problem.Random problem.Fixed
        | Some errors ->
            let count = problem.Random.Pairs.Length + errors.Strata.Length * errors.Model.Starts.Head.Length
            RandomDesign.requireParameters (float count) "Leave out some random slopes, or use a simpler covariance."
            Patterns.create options errors.Layout problem.Random problem.Fixed
            |> PatternedErrors.structure options errors.Layout problem.Random errors.Model

    /// The lowest point that a search from any start reaches.
    let private search (options: Options) (report: float -> unit) (isChecked: bool) (problem: Problem) : Optimum =
        let all, width = starts problem, float (problem.Fixed.Rank + 1)
        let what = "covariance parameters times pairs of fixed coefficients"
        MixedRows.requireTable
            what
            (float all.Head.Length)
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
                let gain, rounding = earlier.Point.Criterion - found.Point.Criterion, 1e-8 + earlier.Point.Rounding
                if gain > rounding || (found.Converged && not earlier.Converged && gain > -rounding) then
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
        | Some errors, Some repeated when repeated.Covariance.IsUnstructured && point.Factorised.Magnification > 1e3 ->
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
            Options.report furthest[0] options
        let first = search options report false problem
        let solved, optimum =
            match restated problem first with
            | Some other -> other, search options report true other
            | None -> problem, first
        if not optimum.Converged then
            refuse (Identification.failure problem optimum.Point)
        report 1.0
        solved, optimum
