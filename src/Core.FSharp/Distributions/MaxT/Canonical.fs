/// Puts a family in an order that depends on neither the order of its rows nor that of its levels, so that the same
/// quasi-random points meet the same problem.
module internal Inference.Distributions.Canonical

open System
open System.Collections.Generic
open Inference.Numerics

/// Standardised rows without repeats, over variables of unit variance.
[<NoComparison>]
type Problem = { Rows: Sparse[]; Correlation: Covariance; TwoSided: bool }

/// Values that differ by rounding alone get the same code.
let private code (value: float) : uint64 = uint64 (int64 (Math.Round(value * 1e8 + 0.137)))

let private rowColour (colours: uint64[]) (sign: float) (row: Sparse) : uint64 =
    let mutable colour = 0UL
    for i in 0 .. row.Count - 1 do
        colour <- colour + Hash.pair colours[row.Index[i]] (code (sign * row.Weight[i]))
    colour

/// One round of colour refinement: each level learns the colours of its rows and of the levels it is correlated with.
let private refine (problem: Problem) (colours: uint64[]) : uint64[] =
    let next = Array.map Hash.mix colours
    for sign in (if problem.TwoSided then [ 1.0; -1.0 ] else [ 1.0 ]) do
        for row in problem.Rows do
            let colour = rowColour colours sign row
            for i in 0 .. row.Count - 1 do
                next[row.Index[i]] <- next[row.Index[i]] + Hash.pair colour (code (sign * row.Weight[i]))
    match problem.Correlation with
    | Diagonal _ -> ()
    | Dense rows ->
        for i in 0 .. rows.Length - 1 do
            for j in 0 .. rows.Length - 1 do
                next[i] <- next[i] + Hash.pair (code (rows[i][j])) colours[j]
    next

/// Levels still tied after refinement are interchangeable in all but contrived designs; one is singled out.
let private levelColours (problem: Problem) : uint64[] =
    let kinds (colours: uint64[]) = HashSet(colours).Count
    let rec settle (colours: uint64[]) =
        let next = refine problem colours
        if kinds next > kinds colours && kinds next < next.Length then settle next else next
    let rec separate (colours: uint64[]) =
        match colours |> Array.countBy id |> Array.filter (fun (_, count) -> count > 1) with
        | [||] -> colours
        | ties ->
            let tied, _ = Array.min ties
            let marked = colours |> Array.updateAt (Array.IndexOf(colours, tied)) (Hash.pair tied 1UL)
            separate (settle marked)
    separate (settle (Array.create problem.Correlation.Size 1UL))

let private sortedRows (problem: Problem) : Sparse[] =
    let colours = Array.init problem.Correlation.Size uint64
    let oriented (row: Sparse) = if problem.TwoSided && row.Weight[0] < 0.0 then row.Scaled -1.0 else row
    let keyed (row: Sparse) = struct (row.Index[0], row.Index[row.Count - 1], rowColour colours 1.0 row), row
    problem.Rows |> Array.map (oriented >> keyed) |> Array.distinctBy fst |> Array.sortBy fst |> Array.map snd

let private withoutUnits (twoSided: bool) (covariance: Covariance) (rows: Sparse[]) : Problem =
    let used = Sparse.support rows |> Array.filter (fun i -> covariance.At(i, i) > 0.0)
    let place = Array.create covariance.Size -1
    used |> Array.iteri (fun j i -> place[i] <- j)
    let deviation (i: int) = sqrt (covariance.At(i, i))
    let standard (row: Sparse) =
        let scale = covariance.Deviation row
        let kept = Array.init row.Count id |> Array.filter (fun j -> place[row.Index[j]] >= 0)
        { Index = kept |> Array.map (fun j -> place[row.Index[j]])
          Weight = kept |> Array.map (fun j -> row.Weight[j] * deviation row.Index[j] / scale) }
    let correlation =
        match covariance with
        | Diagonal _ -> Diagonal(Array.create used.Length 1.0)
        | Dense full ->
            Linear.covariance [| for i in used -> [| for j in used -> full[i][j] / (deviation i * deviation j) |] |]
    { Rows = Array.map standard rows; Correlation = correlation; TwoSided = twoSided }

/// Drops what does not affect the law: unused levels, units, repeats. Every row must have a positive variance.
let standardise (twoSided: bool) (covariance: Covariance) (rows: Sparse[]) : Problem =
    let problem = withoutUnits twoSided covariance rows
    { problem with Rows = sortedRows problem }

let private byColour (colours: uint64[]) (problem: Problem) : Problem =
    let levels = Array.init colours.Length id |> Array.sortBy (Array.get colours)
    let place = Array.zeroCreate levels.Length
    levels |> Array.iteri (fun j i -> place[i] <- j)
    { problem with
        Rows = problem.Rows |> Array.map (Sparse.reindex (Array.get place))
        Correlation = problem.Correlation.Restricted levels }

let order (problem: Problem) : Problem =
    let relabelled = byColour (levelColours problem) problem
    { relabelled with Rows = sortedRows relabelled }

/// For rows whose own order has a meaning, and is kept. It then settles that of the levels.
let ranked (twoSided: bool) (covariance: Covariance) (rows: Sparse[]) : Problem =
    let problem = withoutUnits twoSided covariance rows
    let colours = Array.zeroCreate problem.Correlation.Size
    for rank, row in Array.indexed problem.Rows do
        for level, weight in row.Entries do
            colours[level] <- colours[level] + Hash.pair (uint64 rank) (code (abs weight))
    byColour colours problem
