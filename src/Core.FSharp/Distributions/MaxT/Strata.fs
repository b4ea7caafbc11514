/// Finds the parts of a family that are independent of each other once σ is known, as under `by`.
module internal Inference.Distributions.Strata

open System
open Inference.Numerics

/// Past this many rows, testing every two of them for independence costs too much.
let private mostCorrelatedRows: int = 20_000

/// The sets of rows that are joined through shared levels.
let private joined (levels: int) (rows: Sparse[]) : Sparse[][] =
    let parents = Array.init levels id
    let root (level: int) =
        let mutable at = level
        while parents[at] <> at do
            parents[at] <- parents[parents[at]]
            at <- parents[at]
        at
    for row in rows do
        for level in row.Index do
            parents[root level] <- root row.Index[0]
    rows |> Array.groupBy (fun row -> root row.Index[0]) |> Array.map snd

let private areUncorrelated (covariance: Covariance) (parts: Sparse[][]) : bool =
    match covariance with
    | Diagonal _ -> true
    | Dense _ when Array.sumBy Array.length parts > mostCorrelatedRows -> false
    | Dense all ->
        let standardised (row: Sparse) = row.Scaled(1.0 / covariance.Deviation row)
        let standard = Array.map (Array.map standardised) parts
        let isApart (earlier: Sparse[]) (row: Sparse) =
            let withLevels = Array.zeroCreate all.Length
            Array.iter2 (fun level weight -> Vectors.addScaled withLevels weight all[level]) row.Index row.Weight
            earlier |> Array.forall (fun other -> abs (other.Dot withLevels) < 1e-10)
        Seq.init parts.Length id
        |> Seq.forall (fun i -> Array.forall (isApart (Array.concat standard[.. i - 1])) standard[i])

/// Each stratum on its own levels. None unless there are several, and one has more than one row.
let split (covariance: Covariance) (rows: Sparse[]) : (Covariance * Sparse[])[] option =
    let parts = joined covariance.Size rows
    let alone (part: Sparse[]) =
        let levels = Sparse.support part
        covariance.Restricted levels,
        part |> Array.map (Sparse.reindex (fun level -> Array.BinarySearch(levels, level)))
    if parts.Length > 1 && parts.Length < rows.Length && areUncorrelated covariance parts then
        Some(Array.map alone parts)
    else
        None

/// The distinct problems among some, each with its count.
let kinds (problems: Canonical.Problem[]) : (Canonical.Problem * int)[] =
    let key (problem: Canonical.Problem) =
        let size = problem.Correlation.Size
        let correlations = if problem.Correlation.IsDiagonal then 0 else size * size
        let numbers =
            [| for row in problem.Rows do
                   yield! Array.map float row.Index
                   yield! row.Weight
               for at in 0 .. correlations - 1 -> problem.Correlation.At(at / size, at % size) |]
        let rounded = numbers |> Array.map (fun value -> int64 (Math.Round(1e11 * value + 0.137)))
        rounded |> Array.fold (fun hash value -> Hash.pair hash (uint64 value)) 0UL, rounded
    problems
    |> Array.groupBy key
    |> Array.map (fun (_, alike) -> Canonical.order alike[0], alike.Length)
    |> Array.groupBy (fst >> key)
    |> Array.sortBy (fst >> fst)
    |> Array.map (fun (_, alike) -> fst alike[0], Array.sumBy snd alike)
