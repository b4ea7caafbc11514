namespace Inference.Numerics

/// The lower triangle of Σ w v v′ over many short vectors. They wait in a batch, which is multiplied while it is in the cache.
[<Sealed>]
type internal OuterSum(size: int, expected: int) =
    let room = max 1 (min 512 expected)
    let sum, batch = Matrix.zeros size size, Matrix.zeros size room
    let weights, weighted = Vectors.zeros room, Vectors.zeros room
    let mutable waiting = 0

    let settle () =
        for i in 0 .. size - 1 do
            Vectors.setProducts weighted 1.0 weights batch[i]
            for j in 0..i do
                sum[i][j] <- sum[i][j] + Vectors.dotOfFirst waiting weighted batch[j]
        waiting <- 0

    /// Adds the vector first + factor × second.
    member _.Add(weight: float, first: float[], factor: float, second: float[]) : unit =
        Jit.optimiseAtOnce ()
        for i in 0 .. size - 1 do
            batch[i][waiting] <- first[i] + factor * second[i]
        weights[waiting] <- weight
        waiting <- waiting + 1
        if waiting = room then
            settle ()

    /// Adds a stretch of the rows of some columns.
    member _.AddRows(ofRows: float[], columns: float[][], start: int, next: int) : unit =
        for first in start..room .. next - 1 do
            if waiting > 0 then
                settle ()
            waiting <- min room (next - first)
            System.Array.Copy(ofRows, first, weights, 0, waiting)
            for i in 0 .. size - 1 do
                System.Array.Copy(columns[i], first, batch[i], 0, waiting)

    member _.Total() : Matrix =
        settle ()
        sum
