namespace Inference.Core.Mixed

open System
open Inference.Core
open Inference.Numerics

/// The cross-products of [Z A] over some independent clusters of rows. Z₁ holds the effects of the leading factor, the
/// one with the most, and Z₂ all the others, which form the Schur complement.
[<NoComparison; NoEquality>]
type internal Batch =
    {
        /// Z₁′Z₁, which is block-diagonal.
        Z1Z1: Stack
        Z1A: Stack
        Links: Links
        /// Z₁′Z₂: each leading effect's values at the links.
        Z1Z2: Matrix
        Z2Z2: Matrix
        AZ2: Matrix
        /// The batch's levels of each effect.
        Sizes: int[]
        /// Where each effect of the Schur complement has its first column.
        Offsets: int[]
    }

    member this.SchurComplement: int = this.Z2Z2.Length

/// Where the effects and levels of a design lie in its batches.
[<NoComparison; NoEquality>]
type internal Arrangement =
    {
        Design: RandomDesign
        Leader: int
        /// The effects of the leading factor, and the others.
        Leading: int[]
        Others: int[]
        /// For each grouping, each level's batch and its number there.
        BatchOf: int[][]
        NumberIn: int[][]
        /// For each batch, the number of levels of each grouping.
        Counts: int[][]
        /// For each batch, its rows in the order of their leading levels.
        Rows: Lazy<int[][]>
    }

module internal Batches =
    /// A batch takes clusters until it has this many leading levels, so that its vectors stay in the cache...
    [<Literal>]
    let private EnoughLevels = 1024

    /// ...or this many columns in its Schur complement, whose cost is cubic.
    [<Literal>]
    let private EnoughCorner = 16

    let private rowsOf (leader: Coded) (batchOf: int[]) (numberIn: int[]) (sizes: int[]) : int[][] =
        let sorted, levelsOf = MixedRows.sortBy leader, Array.map Array.zeroCreate<int> sizes
        for level in 0 .. leader.Count - 1 do
            levelsOf[batchOf[level]][numberIn[level]] <- level
        levelsOf
        |> Array.map (Array.collect (fun level -> sorted.Order[sorted.Starts[level] .. sorted.Starts[level + 1] - 1]))

    let arrange (design: RandomDesign) : Arrangement =
        let groupings = design.Groupings
        let widths = Array.zeroCreate<int> groupings.Length
        for effect in design.Effects do
            widths[effect.Grouping] <- widths[effect.Grouping] + 1
        let mutable leader = 0
        for g in 1 .. groupings.Length - 1 do
            if widths[g] * groupings[g].Count > widths[leader] * groupings[leader].Count then
                leader <- g
        let leading, others = ResizeArray<int>(), ResizeArray<int>()
        for r in 0 .. design.Effects.Length - 1 do
            (if design.Effects[r].Grouping = leader then leading else others).Add r
        let clusters = RandomDesign.clusters groupings
        let sorted = MixedRows.sortBy clusters
        let perLevel () = groupings |> Array.map (fun grouping -> Array.create grouping.Count -1)
        let batchOf, numberIn, counts = perLevel (), perLevel (), ResizeArray<int[]>()
        let mutable schur = EnoughCorner
        for cluster in 0 .. clusters.Count - 1 do
            if schur >= EnoughCorner || counts[counts.Count - 1][leader] >= EnoughLevels then
                counts.Add(Array.zeroCreate groupings.Length)
                schur <- 0
            let count = counts[counts.Count - 1]
            for g in 0 .. groupings.Length - 1 do
                for place in sorted.Starts[cluster] .. sorted.Starts[cluster + 1] - 1 do
                    let level = groupings[g].Codes[sorted.Order[place]]
                    if batchOf[g][level] < 0 then
                        batchOf[g][level] <- counts.Count - 1
                        numberIn[g][level] <- count[g]
                        count[g] <- count[g] + 1
                        schur <- schur + (if g = leader then 0 else widths[g])
            if schur > Limits.crossedEffects then
                let remedy = "The largest grouping factor does not count. Leave out one of the others, or its slopes."
                refuse (InferenceError.LimitExceeded("crossed random effects", float Limits.crossedEffects, remedy))
        let first = leader
        { Design = design
          Leader = leader
          Leading = leading.ToArray()
          Others = others.ToArray()
          BatchOf = batchOf
          NumberIn = numberIn
          Counts = counts.ToArray()
          Rows = lazy rowsOf groupings[first] batchOf[first] numberIn[first] [| for own in counts -> own[first] |] }

    let private empty (plan: Arrangement) (counts: int[]) (width: int) : Batch =
        let effects, k = plan.Design.Effects, plan.Leading.Length
        let sizes, offsets = Array.zeroCreate<int> effects.Length, Array.zeroCreate<int> effects.Length
        for r in 0 .. effects.Length - 1 do
            sizes[r] <- counts[effects[r].Grouping]
        let mutable schur = 0
        for r in plan.Others do
            offsets[r] <- schur
            schur <- schur + sizes[r]
        { Z1Z1 = Stack.zeros k k counts[plan.Leader]
          Z1A = Stack.zeros k width counts[plan.Leader]
          Links = { Starts = Array.zeroCreate (counts[plan.Leader] + 1); Levels = [||]; Columns = [||] }
          Z1Z2 = Matrix.zeros k 0
          Z2Z2 = Matrix.zeros schur schur
          AZ2 = Matrix.zeros width schur
          Sizes = sizes
          Offsets = offsets }

    let private addLeading (plan: Arrangement) (batch: Batch) (level: int) (row: int) (a: float[]) : unit =
        Jit.optimiseAtOnce ()
        let effects = plan.Design.Effects
        for r in 0 .. plan.Leading.Length - 1 do
            let z, withZ, withA = effects[plan.Leading[r]].Values[row], batch.Z1Z1[r], batch.Z1A[r]
            for s in 0 .. withZ.Length - 1 do
                withZ[s][level] <- withZ[s][level] + z * effects[plan.Leading[s]].Values[row]
            for j in 0 .. a.Length - 1 do
                withA[j][level] <- withA[j][level] + z * a[j]

    /// The column of the Schur complement that holds a row's level of an effect.
    let columnOf (plan: Arrangement) (batch: Batch) (effect: int) (row: int) : int =
        let grouping = plan.Design.Effects[effect].Grouping
        batch.Offsets[effect] + plan.NumberIn[grouping][plan.Design.Groupings[grouping].Codes[row]]

    /// Adds to the batch the products that involve Z₂, given its rows level by level.
    let private withCorner (plan: Arrangement) (given: RowColumns) (batch: Batch) (rows: int[]) : Batch =
        let effects, leader = plan.Design.Effects, plan.Design.Groupings[plan.Leader]
        Jit.optimiseAtOnce ()
        let most = rows.Length * plan.Others.Length
        let levels, columns = ResizeArray<int>(most), ResizeArray<int>(most)
        let values = Matrix.zeros plan.Leading.Length most
        let lastEntry, a = Array.create batch.SchurComplement -1, Vectors.zeros (given.Rank + 1)
        for row in rows do
            let level = plan.NumberIn[plan.Leader][leader.Codes[row]]
            given.Fill row a
            addLeading plan batch level row a
            for r in plan.Others do
                let z, column = effects[r].Values[row], columnOf plan batch r row
                if lastEntry[column] < batch.Links.Starts[level] then
                    lastEntry[column] <- columns.Count
                    columns.Add column
                    levels.Add level
                for s in 0 .. values.Length - 1 do
                    values[s][lastEntry[column]] <-
                        values[s][lastEntry[column]] + z * effects[plan.Leading[s]].Values[row]
                for s in plan.Others do
                    let other = columnOf plan batch s row
                    batch.Z2Z2[column][other] <- batch.Z2Z2[column][other] + z * effects[s].Values[row]
                for j in 0 .. a.Length - 1 do
                    batch.AZ2[j][column] <- batch.AZ2[j][column] + z * a[j]
            batch.Links.Starts[level + 1] <- columns.Count
        { batch with
            Links = { batch.Links with Levels = levels.ToArray(); Columns = columns.ToArray() }
            Z1Z2 = Matrix.block values 0 values.Length 0 columns.Count }

    let private requireRoom (plan: Arrangement) (width: int) : unit =
        let mutable effects = 0.0
        let mutable corners = 0.0
        let mutable largest = 0.0
        let mutable leadingPairs = 0.0
        for counts in plan.Counts do
            let mutable schur = 0.0
            for r in plan.Others do
                schur <- schur + float counts[plan.Design.Effects[r].Grouping]
            effects <- effects + schur + float (plan.Leading.Length * counts[plan.Leader])
            corners <- corners + schur * schur
            largest <- Math.Max(largest, schur * schur)
        for pair in plan.Design.Pairs do
            if plan.Design.Effects[pair.First].Grouping = plan.Leader then
                leadingPairs <- leadingPairs + 1.0
        MixedRows.requireTable "random effects times fixed coefficients" effects (float width) "Leave out a term."
        let remedy = "Leave out a crossed random term, or some random slopes."
        MixedRows.requireTable "pairs of crossed random effects" corners 1.0 remedy
        MixedRows.requireTable "pairs of crossed random effects times parameters" largest leadingPairs remedy

    /// Takes the cross-products. Nothing that follows depends on the number of rows.
    let create (options: Options) (plan: Arrangement) (given: RowColumns) : Batch[] =
        requireRoom plan (given.Rank + 1)
        let leader = plan.Design.Groupings[plan.Leader]
        let batchOf, numberIn = plan.BatchOf[plan.Leader], plan.NumberIn[plan.Leader]
        let batches = plan.Counts |> Array.map (fun counts -> empty plan counts (given.Rank + 1))
        if plan.Others.Length = 0 then
            let a = Vectors.zeros (given.Rank + 1)
            for row in 0 .. leader.Codes.Length - 1 do
                given.Fill row a
                addLeading plan batches[batchOf[leader.Codes[row]]] numberIn[leader.Codes[row]] row a
        else
            for b in 0 .. batches.Length - 1 do
                options.Cancellation.ThrowIfCancellationRequested()
                batches[b] <- withCorner plan given batches[b] plan.Rows.Value[b]
        batches
