/// The factor of the covariance of some combinations.
module internal Inference.Numerics.Combinations

open System.Runtime.CompilerServices

/// Differences that span the contrasts. Those from the most precise level are the least correlated.
let fromMostPrecise (covariance: Covariance) : int * Sparse[] =
    let places = Array.init covariance.Size id |> Array.sortBy (fun i -> covariance.At(i, i))
    places[0], places[1..] |> Array.map (fun place -> Sparse.difference place places[0])

/// The check of a covariance, the rank of a space, its test and its strongest contrast all need one factor, so a large
/// one is kept.
let private latestFactors: ConditionalWeakTable<Covariance, Sparse[] * Factor> = ConditionalWeakTable()

let leastKept: int = 100

let factor (covariance: Covariance) (vectors: Sparse[]) : Factor =
    match latestFactors.TryGetValue covariance with
    | true, (known, found) when known = vectors -> found
    | _ ->
        let found = Linear.factorOverwriting 1e-10 (covariance.LowerGram vectors)
        if vectors.Length >= leastKept then
            latestFactors.AddOrUpdate(covariance, (vectors, found))
        found

/// Whether the contrasts have full rank, and leave a level some variance of its own.
let isPositiveDefinite (covariance: Covariance) : bool =
    let level, differences = fromMostPrecise covariance
    let found, alone = factor covariance differences, Sparse.unit level
    let explained () =
        Linear.norm (Linear.whiten found [| for vector in differences -> covariance.Between(vector, alone) |])
    found.Rank = differences.Length && explained () < sqrt (covariance.At(level, level))
