namespace Inference.Numerics

open System

/// A vector with few nonzero entries, in increasing order of index.
[<NoComparison>]
type internal Sparse =
    { Index: int[]
      Weight: float[] }

    member this.Count: int = this.Index.Length

    member this.Dot(dense: float[]) : float =
        let mutable total = 0.0
        for i in 0 .. this.Index.Length - 1 do
            total <- total + this.Weight[i] * dense[this.Index[i]]
        total

    member this.Scaled(factor: float) : Sparse = { this with Weight = this.Weight |> Array.map (fun w -> w * factor) }

    member this.AddTo(dense: float[], factor: float) : unit =
        for i in 0 .. this.Index.Length - 1 do
            dense[this.Index[i]] <- dense[this.Index[i]] + factor * this.Weight[i]

    member this.Dense(size: int) : float[] =
        let dense = Array.zeroCreate size
        this.AddTo(dense, 1.0)
        dense

    member this.Entries: (int * float)[] = Array.zip this.Index this.Weight

module internal Sparse =
    /// Entries with the same index add up, and zeros are dropped.
    let ofEntries (entries: seq<int * float>) : Sparse =
        let index, weight = ResizeArray<int>(), ResizeArray<float>()
        for i, w in Seq.sortBy fst entries do
            if index.Count > 0 && index[index.Count - 1] = i then
                weight[weight.Count - 1] <- weight[weight.Count - 1] + w
            else
                index.Add i
                weight.Add w
        let kept = Array.init index.Count id |> Array.filter (fun j -> weight[j] <> 0.0)
        { Index = kept |> Array.map (fun j -> index[j]); Weight = kept |> Array.map (fun j -> weight[j]) }

    let ofDense (values: float[]) : Sparse =
        let index = Array.init values.Length id |> Array.filter (fun i -> values[i] <> 0.0)
        { Index = index; Weight = index |> Array.map (fun i -> values[i]) }

    let unit (index: int) : Sparse = { Index = [| index |]; Weight = [| 1.0 |] }

    // A family may have a million differences. No vector is ever changed, so they share their weights.
    let private firstLessSecond: float[] = [| 1.0; -1.0 |]
    let private secondLessFirst: float[] = [| -1.0; 1.0 |]

    let difference (plus: int) (minus: int) : Sparse =
        if plus < minus then
            { Index = [| plus; minus |]; Weight = firstLessSecond }
        else
            { Index = [| minus; plus |]; Weight = secondLessFirst }

    let combine (parts: seq<float * Sparse>) : Sparse =
        ofEntries
            [ for factor, part in parts do
                  yield! part.Scaled(factor).Entries ]

    let reindex (place: int -> int) (vector: Sparse) : Sparse =
        let index, weight = Array.map place vector.Index, Array.copy vector.Weight
        Array.Sort(index, weight)
        { Index = index; Weight = weight }

    /// The indices at which any of the vectors is nonzero.
    let support (vectors: Sparse[]) : int[] = vectors |> Seq.collect _.Index |> Seq.distinct |> Seq.sort |> Seq.toArray

/// A covariance matrix. A diagonal one is never stored densely.
[<NoComparison>]
type internal Covariance =
    | Diagonal of float[]
    | Dense of float[][]

    member this.Size: int =
        match this with
        | Diagonal variances -> variances.Length
        | Dense rows -> rows.Length

    member this.At(i: int, j: int) : float =
        match this with
        | Diagonal variances -> if i = j then variances[i] else 0.0
        | Dense rows -> rows[i][j]

    member this.Between(a: Sparse, b: Sparse) : float =
        let mutable total = 0.0
        for i in 0 .. a.Count - 1 do
            match this with
            | Dense rows -> total <- total + a.Weight[i] * b.Dot rows[a.Index[i]]
            | Diagonal variances ->
                let j = if Object.ReferenceEquals(a, b) then i else Array.BinarySearch(b.Index, a.Index[i])
                if j >= 0 then
                    total <- total + a.Weight[i] * b.Weight[j] * variances[a.Index[i]]
        total

    /// The standard deviation of a combination; 0 where its variance is only the rounding of its terms.
    member this.Deviation(a: Sparse) : float =
        let variance = this.Between(a, a)
        let mutable separate = 0.0
        for i in 0 .. a.Count - 1 do
            separate <- separate + a.Weight[i] * a.Weight[i] * this.At(a.Index[i], a.Index[i])
        if variance > 1e-13 * separate then sqrt variance else 0.0

    member this.Restricted(kept: int[]) : Covariance =
        match this with
        | Diagonal variances -> Diagonal(kept |> Array.map (fun i -> variances[i]))
        | Dense rows -> Dense(kept |> Array.map (fun i -> kept |> Array.map (fun j -> rows[i][j])))

    /// The covariances of some combinations, each with the first `width` of them, given its place.
    member private this.Among(vectors: Sparse[], width: int -> int) : float[][] =
        let row (i: int) =
            let entries, own = Array.zeroCreate (width i), vectors[i]
            match this with
            | Dense rows when vectors.Length >= 100 ->
                let withLevels = Vectors.zeros rows.Length
                for term in 0 .. own.Count - 1 do
                    Vectors.addScaled withLevels own.Weight[term] rows[own.Index[term]]
                for j in 0 .. entries.Length - 1 do
                    entries[j] <- vectors[j].Dot withLevels
            | _ ->
                for j in 0 .. entries.Length - 1 do
                    entries[j] <- this.Between(own, vectors[j])
            entries
        Threads.initFrom 500 ignore vectors.Length row

    member this.Gram(vectors: Sparse[]) : float[][] = this.Among(vectors, fun _ -> vectors.Length)

    /// Its lower triangle, which is all that a factorisation reads.
    member this.LowerGram(vectors: Sparse[]) : float[][] = this.Among(vectors, (+) 1)

/// A factor L of a covariance V = L Lᵀ, with as many columns as V has rank. Its pivot rows form a triangle.
[<NoComparison>]
type internal Factor =
    { Rows: float[][]
      Pivots: int[] }

    member this.Rank: int = this.Pivots.Length

module internal Linear =
    let dot (a: float[]) (b: float[]) : float =
        let mutable total = 0.0
        for i in 0 .. min a.Length b.Length - 1 do
            total <- total + a[i] * b[i]
        total

    let norm (a: float[]) : float = sqrt (dot a a)

    /// A matrix with no covariances becomes a diagonal one.
    let covariance (rows: float[][]) : Covariance =
        let alone (i: int) =
            let mutable j = 0
            while j < rows.Length && (i = j || abs (rows[i][j]) <= 1e-13 * sqrt (rows[i][i]) * sqrt (rows[j][j])) do
                j <- j + 1
            j = rows.Length
        if Seq.forall alone (Seq.init rows.Length id) then
            Diagonal(rows |> Array.mapi (fun i row -> row[i]))
        else
            Dense rows

    /// The factor of a matrix that is of no further use.
    let factorOverwriting (tolerance: float) (matrix: float[][]) : Factor =
        let rows, pivots = PivotedCholesky.overwriting tolerance matrix
        { Rows = rows; Pivots = pivots }

    /// A row is dependent once it has at most `tolerance` of its variance left.
    let factorWithin (tolerance: float) (matrix: float[][]) : Factor =
        factorOverwriting tolerance (Array.map Array.copy matrix)

    let factor (matrix: float[][]) : Factor = factorWithin 1e-12 matrix

    /// z with L z = x on the pivot rows: the standardised form of x.
    let whiten (factor: Factor) (x: float[]) : float[] =
        let z = Array.zeroCreate factor.Rank
        factor.Pivots |> Array.iteri (fun j row -> z[j] <- (x[row] - dot factor.Rows[row] z) / factor.Rows[row][j])
        z

    /// w with V w = x, zero off the pivot rows.
    let solve (factor: Factor) (x: float[]) : float[] =
        let z, w = whiten factor x, Array.zeroCreate x.Length
        for j in factor.Rank - 1 .. -1 .. 0 do
            let row = factor.Pivots[j]
            w[row] <- z[j] / factor.Rows[row][j]
            Vectors.addScaled z -w[row] factor.Rows[row]
        w

    /// An orthonormal basis of the span of unit vectors by pivoted Gram-Schmidt, and the vectors that were picked.
    let span (vectors: float[][]) : float[][] * int[] =
        let basis, picked = ResizeArray<float[]>(), ResizeArray<int>()
        let remaining = vectors |> Array.map Array.copy
        let lengths = remaining |> Array.map norm
        while vectors.Length > 0 && basis.Count < vectors[0].Length && Array.max lengths > 1e-8 do
            let pivot = PivotedCholesky.firstLargest lengths
            let axis = remaining[pivot] |> Array.map (fun x -> x / lengths[pivot])
            basis.Add axis
            picked.Add pivot
            for i in 0 .. remaining.Length - 1 do
                Vectors.addScaled remaining[i] -(dot remaining[i] axis) axis
                lengths[i] <- norm remaining[i]
        basis.ToArray(), picked.ToArray()
