/// The product of large matrices, in tiles that stay in registers and panels that stay in the cache (Goto and van de
/// Geijn 2008). Every entry is summed in the same order whatever the vector width or the number of threads.
module internal Inference.Numerics.TiledProduct

open System
open System.Numerics

/// Rows of the right factor in a panel. Four rows of the left one then take 8 KB, and stay in the first-level cache.
[<Literal>]
let private PanelDepth = 256

/// Columns of the product in one thread's share. Their panels take 128 KB, and stay in the second-level cache.
[<Literal>]
let private StripWidth = 64

/// Multiplications past which a second thread repays its start.
[<Literal>]
let private ParallelWork = 2e7

/// The operands of target += factor × left × right, where `Right` may hold the transpose.
[<NoComparison; NoEquality>]
type Operands =
    {
        Target: float[][]
        Factor: float
        Left: float[][]
        Right: float[][]
        Transposed: bool
        /// Entries above the diagonal are not needed.
        LowerOnly: bool
    }

    /// Of the product. The target's rows may be longer.
    member this.Columns: int = if this.Transposed then this.Right.Length else this.Right[0].Length

/// Copies part of the right factor into a panel two vectors wide. False if all of it is zero.
let private pack (job: Operands) (panel: float[]) (first: int) (depth: int) (column: int) (width: int) : bool =
    Jit.optimiseAtOnce ()
    let stride = 2 * Vector<float>.Count
    let right = job.Right
    let mutable any = false
    for k in 0 .. depth - 1 do
        for j in 0 .. width - 1 do
            let value = if job.Transposed then right[column + j][first + k] else right[first + k][column + j]
            panel[k * stride + j] <- value
            any <- any || value <> 0.0
    any

/// Four rows of the left factor times a panel. Rows past the end repeat the last.
let private multiplyTile
    (left: float[][])
    (row: int)
    (first: int)
    (depth: int)
    (panel: float[])
    (tile: float[])
    : unit =
    Jit.optimiseAtOnce ()
    let lanes, last = Vector<float>.Count, left.Length - 1
    let a = ReadOnlySpan(left[row], first, depth)
    let b = ReadOnlySpan(left[Math.Min(row + 1, last)], first, depth)
    let c = ReadOnlySpan(left[Math.Min(row + 2, last)], first, depth)
    let d = ReadOnlySpan(left[Math.Min(row + 3, last)], first, depth)
    let mutable a0 = Vector<float>.Zero
    let mutable a1 = a0
    let mutable b0 = a0
    let mutable b1 = a0
    let mutable c0 = a0
    let mutable c1 = a0
    let mutable d0 = a0
    let mutable d1 = a0
    let start = &panel[0]
    for k in 0 .. a.Length - 1 do
        let low = Vector.LoadUnsafe(&start, unativeint (2 * k * lanes))
        let high = Vector.LoadUnsafe(&start, unativeint ((2 * k + 1) * lanes))
        let x = Vector<float>(a[k])
        a0 <- Lanes.fusedDoubles x low a0
        a1 <- Lanes.fusedDoubles x high a1
        let y = Vector<float>(b[k])
        b0 <- Lanes.fusedDoubles y low b0
        b1 <- Lanes.fusedDoubles y high b1
        let z = Vector<float>(c[k])
        c0 <- Lanes.fusedDoubles z low c0
        c1 <- Lanes.fusedDoubles z high c1
        let w = Vector<float>(d[k])
        d0 <- Lanes.fusedDoubles w low d0
        d1 <- Lanes.fusedDoubles w high d1
    Vector.StoreUnsafe(a0, &tile[0])
    Vector.StoreUnsafe(a1, &tile[lanes])
    Vector.StoreUnsafe(b0, &tile[2 * lanes])
    Vector.StoreUnsafe(b1, &tile[3 * lanes])
    Vector.StoreUnsafe(c0, &tile[4 * lanes])
    Vector.StoreUnsafe(c1, &tile[5 * lanes])
    Vector.StoreUnsafe(d0, &tile[6 * lanes])
    Vector.StoreUnsafe(d1, &tile[7 * lanes])

let private addStrip (job: Operands) (strip: int) : unit =
    Jit.optimiseAtOnce ()
    let stride, inner, left = 2 * Vector<float>.Count, job.Left[0].Length, strip * StripWidth
    let width = Math.Min(StripWidth, job.Columns - left)
    let panels: float[][] = Array.zeroCreate ((width + stride - 1) / stride)
    let isUsed, tile = Array.zeroCreate<bool> panels.Length, Vectors.zeros (4 * stride)
    for k in 0 .. panels.Length - 1 do
        panels[k] <- Vectors.zeros (Math.Min(PanelDepth, inner) * stride)
    for first in 0..PanelDepth .. inner - 1 do
        let depth = Math.Min(PanelDepth, inner - first)
        for k in 0 .. panels.Length - 1 do
            isUsed[k] <- pack job panels[k] first depth (left + k * stride) (Math.Min(stride, width - k * stride))
        for row in (if job.LowerOnly then left else 0) .. 4 .. job.Left.Length - 1 do
            for k in 0 .. panels.Length - 1 do
                if isUsed[k] then
                    multiplyTile job.Left row first depth panels[k] tile
                    for i in 0 .. Math.Min(4, job.Left.Length - row) - 1 do
                        let target, column = job.Target[row + i], left + k * stride
                        let count = Math.Min(Math.Min(stride, width - k * stride), target.Length - column)
                        if count = stride then
                            for half in 0..1 do
                                let j = half * Vector<float>.Count
                                let sum = Vector(target, column + j) + Vector(tile, i * stride + j) * job.Factor
                                sum.CopyTo(target, column + j)
                        else
                            for j in 0 .. count - 1 do
                                target[column + j] <- target[column + j] + job.Factor * tile[i * stride + j]

let add (job: Operands) : unit =
    let columns = job.Columns
    let strips = (columns + StripWidth - 1) / StripWidth
    if strips > 1 && float job.Left.Length * float job.Left[0].Length * float columns > ParallelWork then
        Threads.iter strips (addStrip job)
    else
        for strip in 0 .. strips - 1 do
            addStrip job strip
