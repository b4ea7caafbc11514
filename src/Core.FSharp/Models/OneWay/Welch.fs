/// Unequal variances: each group's mean has the variance that its own observations give.
module internal Inference.Core.Welch

open Inference.Numerics

let footing: Footing =
    { Ceiling = Guarantee.Approximate
      Errors = ErrorLaw.Normal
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
        lone <- if dfs[vector.Index[place]] < 1.0 then vector.Index[place] else lone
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

/// The share of each mean's variance that lies in the span of independent combinations.
let private leverages (variances: float[]) (vectors: Sparse[]) : float[] =
    let k, least = variances.Length, Array.min variances
    if least > 0.0 && vectors.Length = k - 1 && vectors |> Array.forall (fun v -> Row.sumsToZero v.Weight) then
        let weights = variances |> Array.map (fun variance -> least / variance)
        let total = Array.sum weights
        weights |> Array.map (fun weight -> 1.0 - weight / total)
    else
        let factor = Linear.factorWithin 1e-10 ((Diagonal variances).Gram vectors)
        vectors
        |> Array.map _.Dense(k)
        |> Array.transpose
        |> Array.mapi (fun i column -> variances[i] * Linear.norm (Linear.whiten factor column) ** 2.0)

/// Johansen's (1980) test of any space. For all contrasts it is Welch's (1951).
let private testOf
    (levels: string[])
    (dfs: float[])
    (variances: float[])
    (vectors: Sparse[])
    : Result<ScaledF, string> =
    let involved = Sparse.support vectors
    match involved |> Array.tryFind (fun i -> dfs[i] < 1.0) with
    | Some i -> Error(alone levels[i])
    | None ->
        let shares, rank = leverages variances vectors, float vectors.Length
        let a = involved |> Array.sumBy (fun i -> shares[i] * shares[i] / dfs[i])
        Ok
            { Rank = vectors.Length
              Scale = 1.0 / (1.0 + 2.0 * a * (rank - 1.0) / (rank * (rank + 2.0)))
              Df = rank * (rank + 2.0) / (3.0 * a) }

/// The same means with the groups' own variances. A group of one has none, and no combination with it has df.
let rec estimates (groups: GroupSummary[]) (pooled: Estimates) : Estimates =
    let dfs = groups |> Array.map (fun group -> float (group.Count - 1L))
    let variances = groups |> Array.map (fun group -> defaultArg group.Variance 0.0 / float group.Count)
    { pooled with
        Variance = 1.0
        Covariance = Diagonal variances
        Degrees = PerContrast(dfOf pooled.Design.Names dfs variances, testOf pooled.Design.Names dfs variances)
        Footing = footing
        Replicates =
            Some
                { Source = "normal groups, each with its own observed variance"
                  UsualRuns = 10_000
                  Risk = SmallSamples.ofGroups dfs
                  CanShorten = true
                  Draw = fun _ variates -> drawn groups pooled variates } }

and private drawn (groups: GroupSummary[]) (pooled: Estimates) (variates: Variates) : Estimates =
    let redrawn (group: GroupSummary) =
        let mean = sqrt (defaultArg group.Variance 0.0 / float group.Count) * variates.Normal()
        let share = if group.Count > 1L then variates.MeanSquare(float (group.Count - 1L)) else 0.0
        GroupSummary(group.Count, 0.0, mean, share * group.SumOfSquares)
    let own = Array.map redrawn groups
    estimates own { pooled with Values = LevelValues.Plain(own |> Array.map _.Offset) }

let private anova (compared: Compared) : Result<AnovaRow, InferenceError> =
    let declined (reason: string) (remedy: string) = InferenceError.NotApplicable("welch", reason + ".", remedy)
    let own = orFail compared.Estimates.Value
    if compared.Layout.Strata.IsSome then
        Error(
            declined
                "Welch's ANOVA has no form within strata"
                ("Test all the cells " + Remedy.CompareCells.Hint + ", or compare within strata.")
        )
    else
        let variances = Array.init own.Design.Count (fun i -> own.Covariance.At(i, i))
        match Array.tryFindIndex ((=) 0.0) variances with
        | Some i ->
            Error(
                declined
                    ("the group "
                     + Wording.quote own.Design.Names[i]
                     + " has no variation to estimate its variance from")
                    "Use the pooled test."
            )
        | None ->
            // In units of the least variance, whose reciprocal might overflow.
            let least = Array.min variances
            let relative =
                own.Design.WithCovariance(Diagonal(variances |> Array.map (fun variance -> variance / least)))
            let largest = own.Values.LargestIn(relative, Space.Contrasts).SumOfSquares / least
            own.TestOf(Space.basis own.Design Space.Contrasts)
            |> Result.map (fun test -> ModelRows.waldTest compared.Factor test largest)
            |> Result.mapError (fun reason -> declined reason "Use the pooled test.")

let private model (name: string) (pooled: IModel) (target: Target) : IModel =
    let declined (reason: string) (remedy: string) = Error(InferenceError.NotApplicable(name, reason, remedy))
    let sigmaIsKnown () = declined "it estimates a variance for each group, but sigma is known." "Use a pooled method."
    let separate (compared: Compared) =
        match compared.Groups with
        | _ when pooled.Summary.KnownSigma.IsSome -> sigmaIsKnown ()
        | Some groups ->
            Ok { compared with Estimates = lazy Result.map (estimates groups.Summaries) compared.Estimates.Value }
        | None ->
            declined
                "the groups' own variances give no slopes or averages over other factors."
                "Choose what to compare first."
    let estimate = pooled.Estimate >> Result.bind separate
    { new IModel with
        member _.Estimate(wanted: Target) = estimate wanted
        member _.Coefficients(_: Coding, _: float -> unit) = [||]
        member _.WithSigma(_: float) = sigmaIsKnown ()

        // The pooled fit's facts stay in data formats, but are not for readers.
        member _.Summary =
            { pooled.Summary with Facts = [ for fact in pooled.Summary.Facts -> { fact with Label = "" } ] }

        member _.TermTests(kind: SumsOfSquares, progress: float -> unit) =
            match anova (orFail (estimate target)) with
            | Ok row ->
                { Title = "Welch's analysis of variance"
                  Terms = [| row |]
                  Residual = None
                  Total = None
                  Method =
                    "The means were compared by Welch's test (Welch 1951), which does not assume equal variances and is approximate, with an error on "
                    + Wording.degrees row.Test.Value.Df2
                    + "."
                  Statistics = None
                  Obstacle = None }
            | Error obstacle ->
                let tests = pooled.TermTests(kind, progress)
                { tests with
                    Title = tests.Title + ", pooled because Welch's is undefined"
                    Obstacle = Some obstacle } }

/// The same fit with each group's own variance. A refusal names the method that asked for it.
let fit (name: string) (state: FitState) : FitState =
    let separate = FitState.withModel (model name state.Model state.Target) state
    match separate.Compared with
    | Ok _ -> separate
    | Error error -> refuse error
