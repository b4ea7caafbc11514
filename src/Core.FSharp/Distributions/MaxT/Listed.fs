/// The sampler of a family whose members are listed.
module internal Inference.Distributions.Listed

open Inference.Numerics

/// For each level, its standardised error in terms of an orthonormal basis of the family's space.
let private levelsInSpace (problem: Canonical.Problem) : float[][] =
    let size = problem.Correlation.Size
    let gram = Array.init size (fun _ -> Array.zeroCreate<float> size)
    for row in problem.Rows do
        let scale = 1.0 / Linear.dot row.Weight row.Weight
        for i in 0 .. row.Count - 1 do
            row.AddTo(gram[row.Index[i]], row.Weight[i] * scale)
    let root = (Linear.factorWithin 1e-14 (problem.Correlation.Gram(Array.init size Sparse.unit))).Rows
    let whitened (weights: float[]) =
        let image = Array.zeroCreate root[0].Length
        weights |> Array.iteri (fun i weight -> Vectors.addScaled image weight root[i])
        let length = Linear.norm image
        if length > 1e-9 * Linear.norm weights then Some(image |> Array.map (fun x -> x / length)) else None
    let basis, _ = (Linear.factor gram).Rows |> Array.transpose |> Array.choose whitened |> Linear.span
    root |> Array.map (fun level -> basis |> Array.map (Linear.dot level))

/// The direction in which all the levels move together, read off the pairs that hold the first level.
let private commonDirection (problem: Canonical.Problem) : float[] =
    let direction = Array.create problem.Correlation.Size 1.0
    for row in problem.Rows do
        if row.Count = 2 && row.Index[0] = 0 then
            direction[row.Index[1]] <- -row.Weight[0] / row.Weight[1]
    let length = Linear.norm direction
    direction |> Array.map (fun x -> x / length)

/// With fewer levels, drawing the points costs more than mixing them.
let private manyLevels: int = 40

/// Sparse rows over the levels where that is cheaper and does not cancel in single precision; else dense rows.
let shapeOf (allPairs: bool) (problem: Canonical.Problem) : ListedShape =
    let size, rows = problem.Correlation.Size, problem.Rows
    let shape (dimension: int) (mix: Sparse[] option) (members: Sparse[]) =
        { Axes = dimension
          Unused = None
          Classes = None
          TwoSided = problem.TwoSided
          Mix = Option.map PackedRows mix
          Rows = PackedRows members }
    let cancels = rows |> Array.exists (fun row -> Linear.norm row.Weight > 20.0)
    let sparseRoot =
        match problem.Correlation with
        | Dense correlation when size >= manyLevels && 2 * rows.Length >= size && not (allPairs || cancels) ->
            SparseRoot.tryFind (size * size / 4) correlation
        | _ -> None
    if sparseRoot.IsSome then
        shape (snd sparseRoot.Value) (Some(fst sparseRoot.Value)) rows
    elif problem.Correlation.IsDiagonal && size > 12 && 2 * rows.Length >= size then
        // Any sphere that contains the family's space will do, and the levels' own needs no mixing.
        { shape size None rows with
            Unused = if allPairs then Some(Array.map float32 (commonDirection problem)) else None }
    else
        let levels = levelsInSpace problem
        let rank = levels[0].Length
        let cleaned (values: float[]) =
            values |> Array.map (fun x -> if abs x < 1e-12 then 0.0 else x) |> Sparse.ofDense
        if not cancels && size * rank + Array.sumBy (fun (row: Sparse) -> row.Count) rows < rows.Length * rank then
            shape rank (Some(Array.map cleaned levels)) rows
        else
            let dense (row: Sparse) =
                let vector = Array.zeroCreate rank
                row.Entries |> Array.iter (fun (level, weight) -> Vectors.addScaled vector weight levels[level])
                cleaned vector
            shape rank None (Array.map dense rows)

/// Quantiles of χ at evenly spaced normal scores, close enough for linear interpolation to err by 1e-7.
let private chiQuantiles: int -> float32[] =
    Memo.bounded 64 (fun df ->
        let atScore (score: float) =
            let tails (x: float) = ChiSquared.tails (float df) (x * x)
            let gap (x: float) =
                if score > 0.0 then
                    (tails x).LogUpper - Special.logNormalTail score
                else
                    Special.logNormalTail -score - (tails x).LogLower
            exp (Roots.ofDecreasing 1e-10 50.0 (0.5 * log (float df)) 0.2 (exp >> gap))
        let curve = Curve(atScore, -6.0, 6.0, 12.0, 24, 1e-8, 2)
        Array.init 4097 (fun i -> float32 (curve.At(float i * 12.0 / 4096.0 - 6.0))))

let private focused (shape: ListedShape) (power: int) : (unit -> IDirections) * float =
    let rank, exponent = float shape.Dimension, float (2 * power)
    let typical = float (float32 (sqrt ((exponent + 1.0) / (exponent + rank))))
    // E cos^(2n) = Π (2i + 1)/(2i + rank) over i < n; one side has half of it.
    let logMoment = Seq.sum (seq { for i in 0 .. power - 1 -> log (float (2 * i + 1) / (float (2 * i) + rank)) })
    let logMean =
        log (float shape.Rows.Count * (if shape.TwoSided then 1.0 else 0.5)) + logMoment - exponent * log typical
    let focus = { Power = power; Quantiles = chiQuantiles (2 * power + 1); Typical = typical }
    (fun () -> ListedKernel(shape, Some focus) :> IDirections), logMean

/// Among all pairs of independent levels, the largest sets the top of one class of equal precision against the bottom
/// of another. Real designs have few distinct sizes, so the classes are far fewer than the levels.
let private byClasses (problem: Canonical.Problem) (shape: ListedShape) : ListedShape =
    let size, direction = problem.Correlation.Size, commonDirection problem
    let isDifference (row: Sparse) =
        row.Count = 2 && abs (row.Dot direction) <= 1e-12 * direction[row.Index[0]] * abs row.Weight[0]
    let keys = direction |> Array.map (fun x -> System.Math.Round(log x, 10))
    let distinct = Array.distinct keys
    if
        problem.TwoSided
        && problem.Correlation.IsDiagonal
        && shape.Axes = size
        && shape.Mix.IsNone
        && problem.Rows.Length = size * (size - 1) / 2
        && 2 * distinct.Length <= size
        && size > 12
        && Array.forall isDifference problem.Rows
    then
        let deviations = distinct |> Array.map (fun key -> exp -key)
        let row (a: int) (b: int) =
            let scale = sqrt (deviations[a] * deviations[a] + deviations[b] * deviations[b])
            Sparse.ofEntries [ 2 * a, deviations[a] / scale; 2 * b + 1, deviations[b] / scale ]
        { shape with
            Classes = Some(keys |> Array.map (fun key -> System.Array.IndexOf(distinct, key)))
            Rows =
                PackedRows
                    [| for a in 0 .. distinct.Length - 1 do
                           for b in 0 .. distinct.Length - 1 -> row a b |] }
    else
        shape

let cost (shape: ListedShape) : float =
    float (
        150
        + 30 * shape.Axes
        + (shape.Mix |> Option.fold (fun _ mix -> mix.Index.Length) 0)
        + shape.Rows.Index.Length
        + shape.Rows.Count
    )

/// `allPairs` says that the family is contrasts that include every pair. Its sphere is then exactly theirs.
let sampler (allPairs: bool) (problem: Canonical.Problem) : Sampler =
    let ordered = Canonical.order problem
    let shape = shapeOf allPairs ordered
    let compact = byClasses ordered shape
    { Dimension = shape.Dimension
      Members = float shape.Rows.Count
      TwoSided = shape.TwoSided
      Cost = cost compact
      FocusedCost = 2.0 * cost shape
      Uniform = (fun () -> ListedKernel(compact, None))
      Focused = Some(focused shape)
      PrefersUniform = false }
