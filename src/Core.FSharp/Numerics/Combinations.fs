namespace Inference.Numerics

/// The factors of the covariance of some combinations. The check of a covariance, the rank of a space, its test and its
/// strongest contrast all need the same one, so the latest is kept if it is large.
[<Sealed>]
type internal Factoriser(covariance: Covariance) =
    let mutable latest: (Sparse[] * Factor) option = None

    static member LeastKept: int = 100

    member _.Covariance: Covariance = covariance

    member _.Factor(vectors: Sparse[]) : Factor =
        match latest with
        | Some(known, found) when known = vectors -> found
        | _ ->
            let found = Linear.factorOverwriting 1e-10 (covariance.LowerGram vectors)
            if vectors.Length >= Factoriser.LeastKept then
                latest <- Some(vectors, found)
            found

module internal Combinations =
    /// Differences that span the contrasts. Those from the most precise level are the least correlated.
    let fromMostPrecise (covariance: Covariance) : int * Sparse[] =
        let places = Array.init covariance.Size id |> Array.sortBy (fun i -> covariance.At(i, i))
        places[0], places[1..] |> Array.map (fun place -> Sparse.difference place places[0])

    /// Whether the contrasts have full rank, and leave a level some variance of its own.
    let isPositiveDefinite (factoriser: Factoriser) : bool =
        let covariance = factoriser.Covariance
        let level, differences = fromMostPrecise covariance
        let found, alone = factoriser.Factor differences, Sparse.unit level
        let explained () =
            Linear.norm (Linear.whiten found [| for vector in differences -> covariance.Between(vector, alone) |])
        found.Rank = differences.Length && explained () < sqrt (covariance.At(level, level))
