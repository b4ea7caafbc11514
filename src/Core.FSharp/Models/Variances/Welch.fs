/// Unequal variances: each group's mean has the variance that its own observations give.
module internal Inference.Core.Welch

open Inference.Numerics

let footing: Footing =
    { Ceiling = Guarantee.Approximate
      Errors = ErrorLaw.GroupVariances
      Assumes = "independent normal errors"
      Uses = "each group's own variance, and none that was pooled"
      Approximation = Some("Welch-Satterthwaite df", "Satterthwaite 1946")
      Condition = None
      Doubts = lazy [] }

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
        Footing = footing
        Replicates =
            Some
                { Source = "normal groups, each with its own observed variance"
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
            Ok(ModelRows.waldTest name test (own.Values.LargestIn(relative, Space.Contrasts).SumOfSquares / least)))

let sigmaIsKnown (name: string) : InferenceError =
    InferenceError.NotApplicable(
        name,
        "it estimates a variance for each group, but sigma is known.",
        "Use a pooled method."
    )

/// The pooled fit's facts stay in data formats, but are not for readers.
let summary (pooled: ModelSummary) : ModelSummary =
    { pooled with Facts = [ for fact in pooled.Facts -> { fact with Label = "" } ] }

/// Plain groups with a variance each. `ofTerms` gives the model that tests the terms, where the groups are cells.
let model (name: string) (isGuarded: bool) (pooled: IModel) (target: Target) (ofTerms: unit -> IModel option) : IModel =
    let separate (compared: Compared) =
        match compared.Groups with
        | Some groups ->
            Ok { compared with Estimates = lazy Result.map (estimates groups.Summaries) compared.Estimates.Value }
        | None ->
            Error(
                InferenceError.NotApplicable(
                    name,
                    "the groups' own variances give no slopes or averages over other factors.",
                    "Choose what to compare first."
                )
            )
    let estimate, terms = pooled.Estimate >> Result.bind separate, lazy ofTerms ()
    let compared = lazy orFail (estimate target)
    let own () = (if isGuarded then GuardedDf.apply else id) (orFail compared.Value.Estimates.Value)
    let ofGroups (kind: SumsOfSquares) (progress: float -> unit) =
        let found = own ()
        match anova compared.Value.Factor found with
        | Ok row ->
            { Title = "Welch's analysis of variance"
              Terms = [| row |]
              Residual = None
              Total = None
              Method =
                "The means were compared by Welch's test (Welch 1951), which does not assume equal variances and is approximate. It used "
                + fst found.Footing.Approximation.Value
                + ": an error on "
                + Wording.degrees row.Test.Value.Df2
                + "."
              Statistics = None
              Obstacle = None }
        | Error reason ->
            let tests = pooled.TermTests(kind, progress)
            { tests with
                Title = tests.Title + ", pooled because Welch's is undefined"
                Obstacle =
                    Some(
                        InferenceError.NotApplicable(
                            "welch",
                            reason + ".",
                            "Use one variance " + Remedy.OneVariance.Hint + "."
                        )
                    ) }
    { new IModel with
        member _.Estimate(wanted: Target) = estimate wanted
        member _.WithSigma(_: float) = Error(sigmaIsKnown name)
        member _.Summary = summary pooled.Summary

        member _.Coefficients(coding: Coding, progress: float -> unit) =
            match terms.Value with
            | Some weighted -> weighted.Coefficients(coding, progress)
            | None -> GroupCoefficients.rows compared.Value.Factor coding (own ())

        member _.TermTests(kind: SumsOfSquares, progress: float -> unit) =
            match terms.Value with
            | Some weighted -> weighted.TermTests(kind, progress)
            | None -> ofGroups kind progress }
