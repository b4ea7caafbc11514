/// Unequal variances: each group's mean has the variance that its own observations give.
module internal Inference.Core.Welch

open Inference.Numerics

let footing: Footing =
    { Ceiling = Guarantee.Approximate
      Assumes = "independent normal errors"
      Uses = "each group's own variance, and none that was pooled"
      Approximation = Some("Welch-Satterthwaite df", "Satterthwaite 1946")
      Condition = None
      Doubts = lazy [] }

let private alone (level: string) : string =
    "the group " + Wording.quote level + " has one observation, and so no variance"

/// Satterthwaite (1946). Where all its groups are constant, a combination has their df together.
let private dfOf (levels: string[]) (dfs: float[]) (variances: float[]) (vector: Sparse) : Result<float, string> =
    match vector.Index |> Array.tryFind (fun i -> dfs[i] < 1.0) with
    | Some i -> Error(alone levels[i])
    | None ->
        let parts = Array.map2 (fun i weight -> weight * weight * variances[i]) vector.Index vector.Weight
        match Array.sum parts with
        | 0.0 -> Ok(vector.Index |> Array.sumBy (Array.get dfs))
        | total -> Ok(1.0 / Array.sum (Array.map2 (fun i part -> (part / total) ** 2.0 / dfs[i]) vector.Index parts))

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
let estimates (groups: GroupSummary[]) (pooled: Estimates) : Estimates =
    let dfs = groups |> Array.map (fun group -> float (group.Count - 1L))
    let variances = groups |> Array.map (fun group -> defaultArg group.Variance 0.0 / float group.Count)
    { pooled with
        Variance = 1.0
        Covariance = Diagonal variances
        Degrees = PerContrast(dfOf pooled.Design.Names dfs variances, testOf pooled.Design.Names dfs variances)
        Footing = footing }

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
                "giving each group its own variance needs plain groups, with no blocks, covariates, random terms or given covariance."
                "Use the model's own variances, with a method such as max-t."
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
