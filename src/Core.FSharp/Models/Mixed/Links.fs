namespace Inference.Core.Mixed

open Inference.Numerics

/// The pattern of a sparse matrix between the levels of the leading factor and the columns of the Schur complement. Its entries
/// lie level by level, and each leading effect has its own vector of values for them.
[<NoComparison; NoEquality>]
type internal Links =
    {
        /// Where each level's entries begin, and then where the last level's end.
        Starts: int[]
        /// Each entry's level and column.
        Levels: int[]
        Columns: int[]
    }

module internal Links =
    let private addMapped
        (target: float[])
        (targets: int[])
        (values: float[])
        (source: float[])
        (sources: int[])
        : unit =
        Jit.optimiseAtOnce ()
        for e in 0 .. values.Length - 1 do
            target[targets[e]] <- target[targets[e]] + values[e] * source[sources[e]]

    /// target += rows × B, from rows over the levels to rows over the Schur complement.
    let addToCorner (links: Links) (target: Matrix) (values: float[]) (rows: Matrix) : unit =
        for i in 0 .. rows.Length - 1 do
            addMapped target[i] links.Columns values rows[i] links.Levels

    /// target += rows × B′, from rows over the Schur complement to rows over the levels.
    let addToLevels (links: Links) (target: Matrix) (values: float[]) (rows: Matrix) : unit =
        for i in 0 .. rows.Length - 1 do
            addMapped target[i] links.Levels values rows[i] links.Columns

    /// Multiplies each level's entries by that level's matrix.
    let premultiply (links: Links) (stack: Stack) (values: Matrix) : Matrix =
        let result = Matrix.zeros stack.Length links.Levels.Length
        for r in 0 .. stack.Length - 1 do
            for s in 0 .. stack.Length - 1 do
                let target, factors, source = result[r], stack[r][s], values[s]
                for e in 0 .. target.Length - 1 do
                    target[e] <- target[e] + factors[links.Levels[e]] * source[e]
        result

    /// Whether so many of the entries are there that products of whole matrices are the faster.
    let private isDense (links: Links) (width: int) : bool =
        width >= 16 && 4L * int64 links.Columns.Length >= int64 (links.Starts.Length - 1) * int64 width

    let private dense (links: Links) (width: int) (values: float[]) : Matrix =
        Jit.optimiseAtOnce ()
        let result = Matrix.zeros (links.Starts.Length - 1) width
        for e in 0 .. values.Length - 1 do
            result[links.Levels[e]][links.Columns[e]] <- values[e]
        result

    /// target += factor × left′ right.
    let addCrossProduct (links: Links) (target: Matrix) (factor: float) (left: float[]) (right: float[]) : unit =
        Jit.optimiseAtOnce ()
        let columns = links.Columns
        if isDense links target.Length then
            Matrix.addProduct
                target
                factor
                (Matrix.transpose (dense links target.Length left))
                (dense links target.Length right)
        else
            for e in 0 .. left.Length - 1 do
                let row, weight, level = target[columns[e]], factor * left[e], links.Levels[e]
                for f in links.Starts[level] .. links.Starts[level + 1] - 1 do
                    row[columns[f]] <- row[columns[f]] + weight * right[f]

    /// values × middle, at the links alone, for a symmetric middle.
    let times (links: Links) (values: float[]) (middle: Matrix) : float[] =
        Jit.optimiseAtOnce ()
        let columns, result = links.Columns, Vectors.zeros values.Length
        if isDense links middle.Length then
            let whole = Matrix.product (dense links middle.Length values) middle
            for e in 0 .. values.Length - 1 do
                result[e] <- whole[links.Levels[e]][columns[e]]
        else
            for e in 0 .. values.Length - 1 do
                let row, level = middle[columns[e]], links.Levels[e]
                let mutable total = 0.0
                for f in links.Starts[level] .. links.Starts[level + 1] - 1 do
                    total <- total + row[columns[f]] * values[f]
                result[e] <- total
        result

    /// The diagonal of left × right′.
    let diagonal (links: Links) (left: float[]) (right: float[]) : float[] =
        let result = Vectors.zeros (links.Starts.Length - 1)
        for e in 0 .. left.Length - 1 do
            result[links.Levels[e]] <- result[links.Levels[e]] + left[e] * right[e]
        result
