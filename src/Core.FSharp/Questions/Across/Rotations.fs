namespace Inference.Core

open System
open Inference.Distributions
open Inference.Numerics

/// One response in a family of several.
[<NoComparison; NoEquality>]
type internal Rotated =
    {
        /// Each row's weights on independent errors of the levels, which all responses number alike. They have length 1.
        Rows: Sparse[]
        /// Its residuals, as a vector of length 1. None where it is independent of the other responses.
        Direction: float[] option
    }

/// The law of the smallest p of many responses, by the continuous form of a permutation test (Westfall and Young 1993;
/// Langsrud 2005). Each level gets a random direction among the residuals, and a row's statistic is the cosine between its
/// combination of those and the response's own residuals. That has a known law whatever the residuals are, so the chance
/// correlations of more responses than rows do not make the family look smaller than it is.
module internal Rotations =
    /// The arithmetic that the rotations may take, and that past which they are refused.
    let private usualWork: float = 4e9

    let private mostWork: float = 3e11

    let private batch: int = 100

    /// Past this, more dimensions change the law too little to be worth drawing.
    let private enoughDimensions: int = 100

    /// The same directions in as few coordinates as hold them, but no fewer than the df.
    let private compressed (df: float) (directions: float[][]) : float[][] =
        let axes = ResizeArray<float[]>()
        for direction in directions do
            if axes.Count < direction.Length then
                Vectors.extendAxes axes 1e-7 direction
        let size = max 2 (max axes.Count (int (min df (float enoughDimensions))))
        Matrix.dots directions (axes.ToArray())
        |> Array.map (fun own -> Array.append own (Vectors.zeros (size - own.Length)))

    /// The largest cosine of any row, given each level's dot products with each other and with each response's residuals.
    let private largestCosine
        (options: Options)
        (families: (Sparse * int * int)[])
        (gram: Matrix)
        (along: Matrix)
        (first: int)
        : float =
        Jit.optimiseAtOnce ()
        let mutable largest = -1.0
        for row, from, count in families do
            let mutable squares, top = 0.0, -infinity
            for a in 0 .. row.Count - 1 do
                for b in 0 .. row.Count - 1 do
                    squares <- squares + row.Weight[a] * row.Weight[b] * gram[row.Index[a]][row.Index[b]]
            for response in from .. from + count - 1 do
                let mutable value = 0.0
                for a in 0 .. row.Count - 1 do
                    value <- value + row.Weight[a] * along[first + row.Index[a]][response]
                top <- Math.Max(top, (if options.TwoSided then abs value else value))
            largest <- Math.Max(largest, top / sqrt squares)
        largest

    /// The smallest unadjusted p of each rotation, sorted.
    let smallestP (options: Options) (levels: int) (df: float) (responses: Rotated[]) : float[] =
        let linked, alone = responses |> Array.partition _.Direction.IsSome
        // Responses with the same rows lie together, and share the rows' lengths.
        let groups =
            linked
            |> Array.groupBy (fun own -> own.Rows |> Array.map (fun row -> row.Index, row.Weight |> Array.map float32))
            |> Array.map snd
        let starts = groups |> Array.scan (fun start group -> start + group.Length) 0
        let families =
            [| for g in 0 .. groups.Length - 1 do
                   for row in groups[g].[0].Rows -> row, starts[g], groups[g].Length |]
        let given = Array.concat groups |> Array.map _.Direction.Value
        let rank = if given.Length = 0 then 0.0 else float (min given.Length given[0].Length)
        let work =
            float levels * (rank + 20.0) * float responses.Length
            + 4.0 * (responses |> Array.sumBy (fun own -> own.Rows |> Array.sumBy (_.Count >> float)))
        let runs =
            batch * int (max (200.0 / options.Alpha) (min (2_000.0 / options.Alpha) (usualWork / work)) / float batch)
        if float runs * work > mostWork || runs > Limits.calibrationRuns then
            refuse (
                InferenceError.OutOfReach
                    "The joint law of so many rows and responses, at this level, would take too long to sample. Use bonferroni or holm."
            )
        let directions = if given.Length = 0 then [||] else compressed df given
        let size = Matrix.columns directions
        let ofBatch (stream: int) =
            let variates = Variates(1, stream)
            let drawn = Array.init (batch * levels) (fun _ -> Array.init size (fun _ -> variates.Normal()))
            let along = if size = 0 then [||] else Matrix.dots drawn directions
            Array.init batch (fun run ->
                let mutable p = 1.0
                if size > 0 then
                    let cosine =
                        largestCosine
                            options
                            families
                            (Matrix.gram drawn[run * levels .. (run + 1) * levels - 1])
                            along
                            (run * levels)
                    p <-
                        StudentT.sidedTail
                            options.TwoSided
                            (float (size - 1))
                            (cosine * sqrt (float (size - 1) / max 1e-300 (1.0 - cosine * cosine)))
                let mutable z = -infinity
                for response in alone do
                    let errors = Array.init levels (fun _ -> variates.Normal())
                    for row in response.Rows do
                        z <- max z (if options.TwoSided then abs (row.Dot errors) else row.Dot errors)
                if alone.Length > 0 then min p (StudentT.sidedTail options.TwoSided infinity z) else p)
        Threads.init (Work.report options) (runs / batch) ofBatch |> Array.concat |> Array.sort
