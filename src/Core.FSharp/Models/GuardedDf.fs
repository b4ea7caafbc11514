/// Safer df for levels that each have their own variance. Welch's df fail when a small group's variance happens to be
/// low, since that both shortens the limits and raises the df. docs/methods.md has the formulas.
module internal Inference.Core.GuardedDf

open Inference.Numerics

/// The df that every variance needs, among so many levels, for Welch's to keep the level.
let needed (levels: int) : float = min 30.0 (3.7 * sqrt (float (levels - 1)))

/// Moves from Welch's df to the guarded ones as the fewest df of a variance fall short, and never raises them.
let private blend (enough: float) (fewest: float) (welch: float) (guarded: float) : float =
    let share = System.Math.Clamp((enough - fewest) / (0.35 * enough), 0.0, 1.0)
    if share > 0.0 && guarded < welch then 1.0 / ((1.0 - share) / welch + share / guarded) else welch

/// The variances of some levels' estimates, as if each level had one more observation with the others' mean variance.
let private raised (estimates: Estimates) (dfs: float[]) (levels: int[]) : float[] =
    let units = levels |> Array.map (fun i -> estimates.Design.Covariance.At(i, i))
    let own = Array.map2 (fun i unit -> if unit > 0.0 then estimates.Covariance.At(i, i) / unit else 0.0) levels units
    let total = Array.sum own
    Array.init levels.Length (fun place ->
        let df, others = dfs[levels[place]], (total - own[place]) / float (max 1 (levels.Length - 1))
        units[place] * max own[place] ((df * own[place] + others) / (df + 1.0)))

/// The share of each mean's variance that lies in the span of independent combinations.
let leverages (variances: float[]) (vectors: Sparse[]) : float[] =
    let k, least = variances.Length, Array.min variances
    if
        least > 0.0 && vectors.Length = k - 1 && vectors |> Array.forall (fun v -> LinearFunction.sumsToZero v.Weight)
    then
        let weights = variances |> Array.map (fun variance -> least / variance)
        let total = Array.sum weights
        weights |> Array.map (fun weight -> 1.0 - weight / total)
    else
        let factor = Linear.factorWithin 1e-10 ((Diagonal variances).Gram vectors)
        vectors
        |> Array.map _.Dense(k)
        |> Array.transpose
        |> Array.mapi (fun i column -> variances[i] * Linear.norm (Linear.whiten factor column) ** 2.0)

/// The harmonic mean of the levels' df, by their shares of the row's variance. Welch's has the shares squared.
let private ofRow (estimates: Estimates) (dfs: float[]) (vector: Sparse) (welch: float) : float =
    let own = vector.Index |> Array.map (Array.get dfs)
    let parts =
        Array.map2 (fun weight variance -> weight * weight * variance) vector.Weight (raised estimates dfs vector.Index)
    blend (needed dfs.Length) (Array.min own) welch (Array.sum parts / Array.sum (Array.map2 (/) parts own))

/// The same for a space. Groups of like size protect each other, so they need fewer df, and theirs count for more.
let private ofTest (estimates: Estimates) (dfs: float[]) (vectors: Sparse[]) (welch: ScaledF) : ScaledF =
    let levels, rank = Sparse.support vectors, float welch.Rank
    let own = levels |> Array.map (Array.get dfs)
    let fewest, likeness = Array.min own, Array.min own / Array.max own
    let enough =
        if likeness >= 2.0 / 3.0 && rank > 1.0 then
            min (needed dfs.Length) (rank + 1.0)
        else
            needed dfs.Length
    let shares =
        leverages
            (raised estimates dfs levels)
            (vectors |> Array.map (Sparse.reindex (fun i -> System.Array.BinarySearch(levels, i))))
    let power = 1.0 + 0.8 * likeness * (1.0 - 1.0 / rank)
    { welch with
        Df =
            blend
                enough
                fewest
                welch.Df
                (rank / Array.sum (Array.map2 (fun share df -> share / df ** power) shares own)) }

/// The df of each level's variance: its rows past the first, less its share of what other terms take. Slopes have none.
let private levelDfs (design: Design) : float[] =
    let dfs = defaultArg design.Layout.Sizes [||] |> Array.map (fun size -> max 0.0 (size - 1.0))
    let share = if design.Layout.Strata.IsSome then 1.0 else min 1.0 (design.Df / Array.sum dfs)
    dfs |> Array.map (fun df -> max 1.0 (share * df))

/// The same estimates and standard errors, with fewer df where the groups are small.
let rec apply (estimates: Estimates) : Estimates =
    match
        estimates.Degrees, (if estimates.Assumptions.Errors.IsGroupVariances then levelDfs estimates.Design else [||])
    with
    | PerContrast(dfOf, testOf), dfs when dfs.Length > 0 && Array.min dfs < needed dfs.Length ->
        { estimates with
            Degrees =
                PerContrast(
                    (fun vector -> dfOf vector |> Result.map (ofRow estimates dfs vector)),
                    (fun vectors -> testOf vectors |> Result.map (ofTest estimates dfs vectors))
                )
            Assumptions = { estimates.Assumptions with IsGuarded = true }
            Replicates = estimates.Replicates |> Option.map _.Through(apply) }
    | _ -> estimates
