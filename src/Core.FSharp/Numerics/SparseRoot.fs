/// Square roots of a correlation matrix with few entries. Means that are adjusted for blocks or covariates are
/// independent but for a few common factors, which a triangular factor would spread over all its columns.
module internal Inference.Numerics.SparseRoot

/// Correlations this small are rounding.
let private negligible: float = 1e-12

/// Eliminates the block between two halves of some levels, with complete pivoting (Bebendorf 2000). That block holds no
/// variances, so its rank is that of the factors. Gives the pivots' levels, and for all others the factors' variance.
let private commonVariances (correlation: float[][]) (levels: int[]) : int[] * float[] =
    let left, right = levels[.. levels.Length / 2 - 1], levels[levels.Length / 2 ..]
    let rest, common, pivots = Array.map Array.copy correlation, Vectors.zeros correlation.Length, ResizeArray<int>()
    let largest () =
        Jit.optimiseAtOnce ()
        let mutable row, column = left[0], right[0]
        for i in left do
            for j in right do
                if abs (rest[i][j]) > abs (rest[row][column]) then
                    row <- i
                    column <- j
        row, column
    let rec eliminate (row: int, column: int) =
        if abs (rest[row][column]) > negligible && 3 * pivots.Count < levels.Length then
            let scaled = Vectors.scaled (1.0 / rest[row][column]) rest[row]
            for i in 0 .. rest.Length - 1 do
                let entry = rest[i][column]
                common[i] <- common[i] + entry * scaled[i]
                Vectors.addScaled rest[i] -entry scaled
            pivots.AddRange [ row; column ]
            eliminate (largest ())
    eliminate (largest ())
    pivots.ToArray(), common

/// The factors' loadings, and then a column for each level alone.
let private ofFactors (correlation: float[][]) : float[][] =
    let levels = Array.init correlation.Length id
    let pivots, common = commonVariances correlation levels
    let _, ofPivots = commonVariances correlation (Array.except pivots levels)
    for level in pivots do
        common[level] <- ofPivots[level]
    let shared (i: int) = if common[i] > negligible then min 1.0 common[i] else 0.0
    let lower = levels |> Array.map (fun i -> Array.append correlation[i].[.. i - 1] [| shared i |])
    (Linear.factorOverwriting 1e-9 lower).Rows
    |> Array.mapi (fun i loadings ->
        Array.append loadings ((Sparse.unit i).Scaled(sqrt (1.0 - shared i)).Dense levels.Length))

let private reproduces (correlation: float[][]) (root: Sparse[]) (columns: int) : bool =
    let rowHolds (i: int) =
        let own = root[i].Dense columns
        Seq.init (i + 1) id |> Seq.forall (fun j -> abs (root[j].Dot own - correlation[i][j]) < 1e-10)
    Seq.forall rowHolds (Seq.init root.Length id)

/// The rows of a root with at most so many entries, and its number of columns, if one is found.
let tryFind (most: int) (correlation: float[][]) : (Sparse[] * int) option =
    let accepted (dense: float[][]) =
        let root = dense |> Array.map (Array.map (fun x -> if abs x < negligible then 0.0 else x) >> Sparse.ofDense)
        if root |> Array.sumBy _.Count <= most && reproduces correlation root dense[0].Length then
            Some(root, dense[0].Length)
        else
            None
    accepted (Linear.factorWithin 1e-14 correlation).Rows
    |> Option.orElseWith (fun () -> accepted (ofFactors correlation))
