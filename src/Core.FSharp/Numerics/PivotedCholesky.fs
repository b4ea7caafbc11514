/// Cholesky's factorisation with pivoting, a panel of columns at a time, so that nearly all its work is one tiled
/// product (Hammarling, Higham and Lucas 2007). Pivots are judged against their own variance, so the rank does not
/// depend on the units.
module internal Inference.Numerics.PivotedCholesky

open System

[<Literal>]
let private PanelWidth = 96

/// The first of the nearly largest values, so that rounding does not choose among ties.
let firstLargest (values: float[]) : int =
    let largest = Array.max values
    values |> Array.findIndex (fun value -> value >= largest - 1e-7 * abs largest)

/// Entries this far below their rows' deviations change nothing, and their products would be slow denormals.
let private negligible: float = 1e-60

/// The rows that are not yet pivots: their places, the share of its variance that each has left, and their covariance
/// less the earlier panels, of which the lower triangle is read.
[<NoComparison; NoEquality>]
type private Remaining = { Places: int[]; Shares: float[]; Lower: float[][] }

/// Up to a panel of pivots, by position among the remaining rows, and those rows' entries in their columns.
let private takePanel (tolerance: float) (variances: float[]) (left: Remaining) : int[] * float[][] =
    Jit.optimiseAtOnce ()
    let size, shares = left.Places.Length, left.Shares
    let panel, pivots = Array.init size (fun _ -> Vectors.zeros (min size PanelWidth)), ResizeArray<int>()
    let isUsed = Array.create size false
    while pivots.Count < min size PanelWidth && Array.max shares > tolerance do
        let pivot, column = firstLargest shares, pivots.Count
        let root = sqrt (shares[pivot] * variances[left.Places[pivot]])
        for i in 0 .. size - 1 do
            let variance = variances[left.Places[i]]
            if not isUsed[i] && variance > 0.0 then
                let given = if i < pivot then left.Lower[pivot][i] else left.Lower[i][pivot]
                let entry = if i = pivot then root else (given - Vectors.dotOfFirst column panel[i] panel[pivot]) / root
                if entry * entry > negligible * negligible * variance then
                    panel[i][column] <- entry
                    shares[i] <- shares[i] - entry * entry / variance
        shares[pivot] <- 0.0
        isUsed[pivot] <- true
        pivots.Add pivot
    pivots.ToArray(), panel

/// Closes up the rows and columns that stay, in place, and takes the panel's part out of them.
let private without (pivots: int[]) (panel: float[][]) (left: Remaining) : Remaining =
    Jit.optimiseAtOnce ()
    let kept = Array.init left.Places.Length id |> Array.except pivots
    for i in 0 .. kept.Length - 1 do
        let source, target = left.Lower[kept[i]], left.Lower[i]
        for j in 0..i do
            target[j] <- source[kept[j]]
    let lower, rows = Array.truncate kept.Length left.Lower, Array.map (Array.get panel) kept
    if kept.Length > 0 then
        TiledProduct.add
            { Target = lower; Factor = -1.0; Left = rows; Right = rows; Transposed = true; LowerOnly = true }
    { Places = Array.map (Array.get left.Places) kept
      Shares = Array.map (Array.get left.Shares) kept
      Lower = lower }

/// The rows of the factor, with a column for each pivot, and the pivots. It overwrites the lower triangle of the matrix,
/// and needs no other entries.
let overwriting (tolerance: float) (matrix: float[][]) : float[][] * int[] =
    let size, variances = matrix.Length, matrix |> Array.mapi (fun i row -> row[i])
    let rows, order = Array.init size (fun _ -> Vectors.zeros size), ResizeArray<int>()
    let rec eliminate (left: Remaining) =
        let pivots, panel = takePanel tolerance variances left
        Array.iter2
            (fun place (own: float[]) -> Array.Copy(own, 0, rows[place], order.Count, pivots.Length))
            left.Places
            panel
        order.AddRange(Array.map (Array.get left.Places) pivots)
        if pivots.Length = PanelWidth then
            eliminate (without pivots panel left)
    eliminate
        { Places = Array.init size id
          Shares = variances |> Array.map (fun variance -> if variance > 0.0 then 1.0 else 0.0)
          Lower = matrix }
    (if order.Count < size then Array.map (Array.truncate order.Count) rows else rows), order.ToArray()
