namespace Inference.Numerics

open System

/// A dense matrix, row by row.
type internal Matrix = float[][]

module internal Matrix =
    /// Multiplications below which plain loops finish before the tiled product is compiled or packed.
    [<Literal>]
    let private TiledWork = 1e5

    let zeros (rows: int) (columns: int) : Matrix =
        let result: Matrix = Array.zeroCreate rows
        for i in 0 .. rows - 1 do
            result[i] <- Vectors.zeros columns
        result

    let identity (size: int) : Matrix =
        let result = zeros size size
        for i in 0 .. size - 1 do
            result[i][i] <- 1.0
        result

    let columns (a: Matrix) : int = if a.Length = 0 then 0 else a[0].Length

    /// target += factor × source.
    let addScaled (target: Matrix) (factor: float) (source: Matrix) : unit =
        for i in 0 .. source.Length - 1 do
            Vectors.addScaled target[i] factor source[i]

    let scaled (factor: float) (a: Matrix) : Matrix =
        let result = zeros a.Length (columns a)
        addScaled result factor a
        result

    let copy (a: Matrix) : Matrix = scaled 1.0 a

    let block (a: Matrix) (row: int) (rows: int) (column: int) (width: int) : Matrix =
        let result: Matrix = Array.zeroCreate rows
        for i in 0 .. rows - 1 do
            result[i] <- Vectors.slice a[row + i] column width
        result

    let setBlock (target: Matrix) (row: int) (column: int) (source: Matrix) : unit =
        for i in 0 .. source.Length - 1 do
            Array.Copy(source[i], 0, target[row + i], column, source[i].Length)

    /// The rows and columns with the given numbers.
    let restricted (a: Matrix) (kept: int[]) : Matrix =
        let result = zeros kept.Length kept.Length
        for i in 0 .. kept.Length - 1 do
            for j in 0 .. kept.Length - 1 do
                result[i][j] <- a[kept[i]][kept[j]]
        result

    let transpose (a: Matrix) : Matrix =
        Jit.optimiseAtOnce ()
        let result = zeros (columns a) a.Length
        // Eight rows at a time fill whole cache lines of the result.
        for first in 0..8 .. a.Length - 1 do
            for j in 0 .. result.Length - 1 do
                let row = result[j]
                for i in first .. Math.Min(first + 8, a.Length) - 1 do
                    row[i] <- a[i][j]
        result

    /// Copies the lower triangle to the upper.
    let mirror (a: Matrix) : unit =
        for i in 0 .. a.Length - 1 do
            for j in 0 .. i - 1 do
                a[j][i] <- a[i][j]

    /// a + a′.
    let plusTranspose (a: Matrix) : Matrix =
        let result = transpose a
        addScaled result 1.0 a
        result

    /// Σ aᵢⱼ bᵢⱼ over the first `size` rows and columns.
    let innerOfFirst (size: int) (a: Matrix) (b: Matrix) : float =
        let mutable total = 0.0
        for i in 0 .. size - 1 do
            total <- total + Vectors.dotOfFirst size a[i] b[i]
        total

    /// Σ aᵢⱼ bᵢⱼ of square matrices, which is the trace of a b′.
    let inner (a: Matrix) (b: Matrix) : float = innerOfFirst a.Length a b

    let traceOfFirst (size: int) (a: Matrix) : float =
        let mutable total = 0.0
        for i in 0 .. size - 1 do
            total <- total + a[i][i]
        total

    let trace (a: Matrix) : float = traceOfFirst a.Length a

    /// tr(a b).
    let traceOfProduct (a: Matrix) (b: Matrix) : float =
        let mutable total = 0.0
        // A few columns of b at a time are turned into rows, so that it is read in whole cache lines.
        for first in 0..16 .. a.Length - 1 do
            let turned = transpose (block b 0 b.Length first (Math.Min(16, a.Length - first)))
            for i in 0 .. turned.Length - 1 do
                total <- total + Vectors.dot a[first + i] turned[i]
        total

    /// a x.
    let apply (a: Matrix) (x: float[]) : float[] =
        let result = Vectors.zeros a.Length
        for i in 0 .. a.Length - 1 do
            result[i] <- Vectors.dot a[i] x
        result

    let private add (job: TiledProduct.Operands) : unit =
        let target, left, right = job.Target, job.Left, job.Right
        if float left.Length * float (columns left) * float (columns target) > TiledWork then
            TiledProduct.add job
        elif job.Transposed then
            for i in 0 .. left.Length - 1 do
                for j in 0 .. right.Length - 1 do
                    target[i][j] <- target[i][j] + job.Factor * Vectors.dot left[i] right[j]
        else
            for i in 0 .. left.Length - 1 do
                for k in 0 .. right.Length - 1 do
                    Vectors.addScaled target[i] (job.Factor * left[i][k]) right[k]

    /// target += factor × a b.
    let addProduct (target: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
        add { Target = target; Factor = factor; Left = a; Right = b; Transposed = false; LowerOnly = false }

    /// target += factor × a b′.
    let addDots (target: Matrix) (factor: float) (a: Matrix) (b: Matrix) : unit =
        add { Target = target; Factor = factor; Left = a; Right = b; Transposed = true; LowerOnly = false }

    /// target += factor × a a′, on and below the diagonal. What is above it is left undefined.
    let addLowerGram (target: Matrix) (factor: float) (a: Matrix) : unit =
        add { Target = target; Factor = factor; Left = a; Right = a; Transposed = true; LowerOnly = true }

    /// a b.
    let product (a: Matrix) (b: Matrix) : Matrix =
        let result = zeros a.Length (columns b)
        addProduct result 1.0 a b
        result

    /// a b′: the dot product of each row of a with each row of b.
    let dots (a: Matrix) (b: Matrix) : Matrix =
        let result = zeros a.Length b.Length
        addDots result 1.0 a b
        result

    /// a a′, exactly symmetric.
    let gram (a: Matrix) : Matrix =
        let result = zeros a.Length a.Length
        addLowerGram result 1.0 a
        mirror result
        result

    /// a b a′.
    let sandwich (a: Matrix) (b: Matrix) : Matrix = dots (product a b) a

    /// Σ weights[i] × matrices[i].
    let combine (weights: float[]) (matrices: Matrix[]) : Matrix =
        let result = zeros matrices[0].Length (columns matrices[0])
        for i in 0 .. weights.Length - 1 do
            if weights[i] <> 0.0 then
                addScaled result weights[i] matrices[i]
        result

    /// One such sum for each row of weights.
    let combinations (weights: Matrix) (matrices: Matrix[]) : Matrix[] =
        let result = Array.zeroCreate<Matrix> weights.Length
        for r in 0 .. weights.Length - 1 do
            result[r] <- combine weights[r] matrices
        result
