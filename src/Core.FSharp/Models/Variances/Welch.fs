/// Unequal variances: each group's mean has the variance that its own observations give.
module internal Inference.Core.Welch

open Inference
open Inference.Numerics

let private assumptions: Assumptions = Assumptions.create Estimator.GroupVariances ErrorLaw.GroupVariances

let private alone (level: string) : string =
    "the group " + Wording.quote level + " has one observation, and so no variance"

/// Satterthwaite (1946). Where all its groups are constant, a combination has their df together.
let private dfOf (levels: string[]) (dfs: float[]) (variances: float[]) (vector: Sparse) : Result<float, string> =
    let inline part (place: int) = vector.Weight[place] * vector.Weight[place] * variances[vector.Index[place]]
    let mutable total, lone = 0.0, -1
    for place in vector.Count - 1 .. -1 .. 0 do
        total <- total + part place
        lone <- if dfs[vector.Index[place]] = 0.0 then vector.Index[place] else lone
    if lone >= 0 then
        Error(alone levels[lone])
    elif total = 0.0 then
        Ok(vector.Index |> Array.sumBy (Array.get dfs))
    else
        let mutable squares = 0.0
        for place in 0 .. vector.Count - 1 do
            let share = part place / total
            squares <- squares + share * share / dfs[vector.Index[place]]
        Ok(1.0 / squares)

/// Johansen's (1980) test of any space. For all contrasts it is Welch's (1951).
let private testOf
    (levels: string[])
    (dfs: float[])
    (variances: float[])
    (vectors: Sparse[])
    : Result<ScaledF, string> =
    let involved = Sparse.support vectors
    match involved |> Array.tryFind (fun i -> dfs[i] = 0.0) with
    | Some i -> Error(alone levels[i])
    | None ->
        let shares, rank = GuardedDf.leverages variances vectors, float vectors.Length
        let a = involved |> Array.sumBy (fun i -> shares[i] * shares[i] / dfs[i])
        Ok
            { Rank = vectors.Length
              Scale = 1.0 / (1.0 + 2.0 * a * (rank - 1.0) / (rank * (rank + 2.0)))
              Df = rank * (rank + 2.0) / (3.0 * a) }

/// Given each level's df, and the variance of its estimate.
let degrees (levels: string[]) (dfs: float[]) (variances: float[]) : Degrees =
    PerContrast(dfOf levels dfs variances, testOf levels dfs variances)

/// The same means with the groups' own variances. A group of one has none, and no combination with it has df.
let rec estimates (groups: GroupSummary[]) (pooled: Estimates) : Estimates =
    let dfs = groups |> Array.map (fun group -> float (group.Count - 1L))
    let variances = groups |> Array.map (fun group -> defaultArg group.Variance 0.0 / float group.Count)
    { pooled with
        Variance = 1.0
        Covariance = Diagonal variances
        Degrees = degrees pooled.Design.Names dfs variances
        Assumptions = assumptions
        Replicates =
            Some
                { Source = DrawnFrom.NormalGroups
                  UsualRuns = 10_000
                  Draw = fun _ variates -> drawn groups pooled variates } }

and private drawn (groups: GroupSummary[]) (pooled: Estimates) (variates: Variates) : Estimates =
    let redrawn (group: GroupSummary) =
        let mean = sqrt (defaultArg group.Variance 0.0 / float group.Count) * variates.Normal()
        let share = if group.Count > 1L then variates.MeanSquare(float (group.Count - 1L)) else 0.0
        GroupSummary(group.Count, 0.0, mean, share * group.SumOfSquares)
    let own = Array.map redrawn groups
    estimates own { pooled with Values = LevelValues.Plain(own |> Array.map _.Offset) }

/// With a constant group, the others are tested against its value.
let private anova (name: string) (own: Estimates) : Result<AnovaRow, string> =
    let variances = Array.init own.Design.Count (fun i -> own.Covariance.At(i, i))
    // In units of the least variance, whose reciprocal might overflow.
    let least = variances |> Array.filter (fun variance -> variance > 0.0) |> Array.fold min infinity
    let relative = own.Design.WithCovariance(Diagonal(variances |> Array.map (fun variance -> variance / least)))
    own.TestOf(Space.basis own.Design Space.Contrasts)
    |> Result.bind (fun test ->
        if (variances |> Array.filter ((=) 0.0)).Length > 1 then
            Error "several groups do not vary"
        else
            Ok(TermTest.byWald name test (own.Values.LargestIn(relative, Space.Contrasts).SumOfSquares / least)))

let sigmaIsKnown (name: string) : InferenceError =
    InferenceError.Declined(name, "it estimates a variance for each group, but sigma is known.", "Use a pooled method.")

/// A pooled model that is about to get a variance for each level. Its sums of squares stay, to describe the fit.
let separate (name: string) (pooled: Model) : Model =
    { pooled with
        Details = ModelDetails.Linear { pooled.Linear.Value with Spreads = None; IsPooled = false }
        Revise = fun _ revision -> if revision.IsKnownSigma then refuse (sigmaIsKnown name) else None }

/// Plain groups with a variance each. Where the groups are cells, `weighted` tests the terms.
let model (name: string) (isGuarded: bool) (target: Target) (weighted: Lazy<Model> option) (pooled: Model) : Model =
    let own (compared: Compared) =
        match compared.Groups with
        | Some groups -> compared.Map(estimates groups.Summaries)
        | None ->
            refuse (
                InferenceError.Declined(
                    name,
                    "the groups' own variances give no slopes or averages over other factors.",
                    "Choose what to compare first."
                )
            )
    let compared = lazy own (orFail (Model.estimate target pooled))
    let found () = (if isGuarded then GuardedDf.apply else id) (orFail compared.Value.Estimates.Value)

    let termTests (kind: SumsOfSquares) (progress: float -> unit) =
        match weighted with
        | Some model -> model.Value.TermTests kind progress
        | None ->
            let means = found ()
            match anova compared.Value.Factor means with
            | Ok row -> TermTest.all TestKind.Welch kind means.Assumptions [| row |]
            | Error reason ->
                let tests = pooled.TermTests kind progress
                { tests with
                    Terms =
                        [| for term in tests.Terms -> { term with PartialEtaSquared = absent; OmegaSquared = absent } |]
                    Obstacle =
                        Some(
                            InferenceError.Declined(
                                "welch",
                                reason + ".",
                                "Use one variance " + Remedy.OneVariance.Hint + "."
                            )
                        ) }

    let coefficientTests (coding: Coding) (progress: float -> unit) =
        match weighted with
        | Some model -> model.Value.CoefficientTests coding progress
        | None -> GroupCoefficients.rows compared.Value.Factor coding (found ())

    { separate name pooled with
        Coefficients =
            match pooled.Coefficients with
            | Coefficients.OwnLevels levels -> Coefficients.OwnLevels(own levels)
            | Coefficients.OnGrid(source, at) -> Coefficients.OnGrid(source, at >> own)
        TermTests = termTests
        CoefficientTests = coefficientTests }
