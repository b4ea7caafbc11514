namespace Inference.Core.Mixed

open Inference.Numerics

/// One small matrix for each level of a factor, indexed by row, column and level. Each step of a formula is then one
/// loop over the levels.
type internal Stack = Matrix[]

/// Lends vectors over the levels of a batch, and takes them back. Left to the collector, they would cost more memory
/// than the data.
[<Sealed>]
type internal Workspace() =
    let vectors = ResizeArray<float[]>()
    let mutable levels = 0

    /// How many vectors are out. Lowering it takes back the latest.
    member val Lent: int = 0 with get, set

    /// Takes back every vector, for a batch with this many levels.
    member this.Restart(count: int) : unit =
        if count <> levels then
            vectors.Clear()
        levels <- count
        this.Lent <- 0

    member this.Zeros() : float[] =
        if this.Lent = vectors.Count then
            vectors.Add(Vectors.zeros levels)
        else
            System.Array.Clear vectors[this.Lent]
        this.Lent <- this.Lent + 1
        vectors[this.Lent - 1]

    member this.Zeros(rows: int) : Matrix =
        let result: Matrix = Array.zeroCreate rows
        for i in 0 .. rows - 1 do
            result[i] <- this.Zeros()
        result

module internal Stack =
    let zeros (rows: int) (columns: int) (levels: int) : Stack =
        let result: Stack = Array.zeroCreate rows
        for r in 0 .. rows - 1 do
            result[r] <- Matrix.zeros columns levels
        result

    /// The transposes, which share their entries with the original.
    let transpose (a: Stack) : Stack =
        let result = zeros a[0].Length a.Length 0
        for r in 0 .. a.Length - 1 do
            for s in 0 .. a[0].Length - 1 do
                result[s][r] <- a[r][s]
        result

    /// a b at each level.
    let product (space: Workspace) (a: Stack) (b: Stack) : Stack =
        let result: Stack = Array.zeroCreate a.Length
        for r in 0 .. a.Length - 1 do
            result[r] <- space.Zeros b[0].Length
            for k in 0 .. b.Length - 1 do
                for s in 0 .. b[k].Length - 1 do
                    Vectors.addProducts (result[r][s]) 1.0 (a[r][k]) (b[k][s])
        result

    /// m b at each level, for one matrix m.
    let premultiply (space: Workspace) (m: Matrix) (b: Stack) : Stack =
        let result: Stack = Array.zeroCreate m.Length
        for r in 0 .. m.Length - 1 do
            result[r] <- space.Zeros b[0].Length
            for s in 0 .. b.Length - 1 do
                Matrix.addScaled result[r] (m[r][s]) b[s]
        result

    /// m b m′ at each level.
    let sandwich (space: Workspace) (m: Matrix) (b: Stack) : Stack =
        transpose (premultiply space m (transpose (premultiply space m b)))

    /// Adds the identity to each matrix and inverts it in place, by Gauss-Jordan elimination without exchanges.
    /// Gives the sum of the logs of the determinants.
    let invertPlusIdentity (space: Workspace) (a: Stack) : float =
        let levels = Matrix.columns a[0]
        let mutable logDeterminant = 0.0
        for k in 0 .. a.Length - 1 do
            let pivots, reciprocals = a[k][k], space.Zeros()
            for level in 0 .. levels - 1 do
                logDeterminant <- logDeterminant + log (1.0 + pivots[level])
                reciprocals[level] <- 1.0 / (1.0 + pivots[level])
                pivots[level] <- 1.0
            for s in 0 .. a.Length - 1 do
                let scaled = space.Zeros()
                Vectors.addProducts scaled 1.0 reciprocals (a[k][s])
                a[k][s] <- scaled
            for r in 0 .. a.Length - 1 do
                if r <> k then
                    let factors = a[r][k]
                    a[r][k] <- space.Zeros()
                    for s in 0 .. a.Length - 1 do
                        Vectors.addProducts (a[r][s]) -1.0 factors (a[k][s])
        logDeterminant
