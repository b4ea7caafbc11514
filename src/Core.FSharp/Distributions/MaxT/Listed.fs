/// The sampler of a family whose members are listed.
module internal Inference.Distributions.Listed

open Inference.Numerics

let private isDiagonal (problem: Canonical.Problem) : bool = problem.Correlation.IsDiagonal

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
        weights |> Array.iteri (fun i weight -> Linear.addScaled image weight root[i])
        let length = Linear.norm image
        if length > 1e-9 * Linear.norm weights then Some(image |> Array.map (fun x -> x / length)) else None
    let basis, _ = (Linear.factor gram).Rows |> Array.transpose |> Array.choose whitened |> Linear.span
    root |> Array.map (fun level -> basis |> Array.map (Linear.dot level))

/// Sparse rows over the levels where that is cheaper and does not cancel in single precision; else dense rows.
let private shapeOf (exactRank: bool) (problem: Canonical.Problem) : ListedShape =
    let size, rows = problem.Correlation.Size, problem.Rows
    let shape (dimension: int) (mix: Sparse[] option) (members: Sparse[]) =
        { Dimension = dimension
          TwoSided = problem.TwoSided
          Mix = Option.map PackedRows mix
          Rows = PackedRows members }
    if isDiagonal problem && not exactRank && size > 12 && 2 * rows.Length >= size then
        // Any sphere that contains the family's space will do, and the levels' own needs no mixing.
        shape size None rows
    else
        let levels = levelsInSpace problem
        let rank = levels[0].Length
        let cleaned (values: float[]) =
            values |> Array.map (fun x -> if abs x < 1e-12 then 0.0 else x) |> Sparse.ofDense
        let cancels = rows |> Array.exists (fun row -> Linear.norm row.Weight > 20.0)
        if not cancels && size * rank + Array.sumBy (fun (row: Sparse) -> row.Count) rows < rows.Length * rank then
            shape rank (Some(Array.map cleaned levels)) rows
        else
            let dense (row: Sparse) =
                let vector = Array.zeroCreate rank
                row.Entries |> Array.iter (fun (level, weight) -> Linear.addScaled vector weight levels[level])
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

/// With `exactRank`, the sphere is that of the family's own space.
let sampler (exactRank: bool) (problem: Canonical.Problem) : Sampler =
    let shape = shapeOf exactRank (Canonical.order problem)
    let mixing = shape.Mix |> Option.map _.Index.Length |> Option.defaultValue 0
    { Dimension = shape.Dimension
      Members = float shape.Rows.Count
      TwoSided = shape.TwoSided
      Cost = float (150 + 30 * shape.Dimension + mixing + shape.Rows.Index.Length + shape.Rows.Count)
      Uniform = (fun () -> ListedKernel(shape, None))
      Focused = Some(focused shape)
      PrefersUniform = false }
