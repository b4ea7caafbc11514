/// The structure whose V has one small block for each cluster. θ holds the covariances of any random terms, and then
/// the parameters of the errors, stratum by stratum. K is the inverse of a block.
module internal Inference.Core.Mixed.PatternedErrors

open System
open Inference.Core
open Inference.Numerics

/// A pattern at one value of θ.
[<NoComparison; NoEquality>]
type private Inverted =
    {
        Pattern: Pattern
        K: Matrix
        Directions: PartialDerivative[]
        /// Where its rows begin among those of all patterns.
        Start: int
    }

/// m times the rows of each cluster, written into the same places of `target`.
let private multiplyClusters (m: Matrix) (rows: Matrix) (start: int) (count: int) (target: Matrix) : unit =
    for cluster in 0 .. count / m.Length - 1 do
        let first = start + cluster * m.Length
        for r in 0 .. m.Length - 1 do
            for s in 0 .. m.Length - 1 do
                Vectors.addScaled target[first + r] (m[r][s]) rows[first + s]

/// A pattern's covariance and derivatives, cut from those of each stratum's full set of visits.
let private shapeOf (pattern: Pattern) (theta: float[]) (strata: Shape[]) (perStratum: int) : Shape =
    let covariance, directions =
        Matrix.zeros pattern.Size pattern.Size, ResizeArray<PartialDerivative>(pattern.Random)
    for direction in pattern.Random do
        ErrorModel.addEntries covariance theta[direction.Parameter] direction.Entries
    for seat in pattern.Seats do
        for v in 0 .. seat.Places.Length - 1 do
            for w in 0 .. seat.Places.Length - 1 do
                let r, s = seat.Places[v], seat.Places[w]
                if r >= 0 && s >= 0 then
                    covariance[r][s] <- covariance[r][s] + strata[seat.Stratum].Covariance[v][w]
    let entries = ResizeArray<HalfEntry>()
    for stratum in 0 .. strata.Length - 1 do
        let offset = pattern.Random.Length + stratum * perStratum
        for whole in strata[stratum].Directions do
            for seat in pattern.Seats do
                if seat.Stratum = stratum then
                    for entry in whole.Entries do
                        if seat.Places[entry.Row] >= 0 && seat.Places[entry.Column] >= 0 then
                            entries.Add { entry with Row = seat.Places[entry.Row]; Column = seat.Places[entry.Column] }
            if entries.Count > 0 then
                let other = if whole.Other < 0 then -1 else offset + whole.Other
                directions.Add { Parameter = offset + whole.Parameter; Other = other; Entries = entries.ToArray() }
                entries.Clear()
    { Covariance = covariance; Directions = directions.ToArray() }

/// tr(Vᵢ a).
let private traceWith (entries: HalfEntry[]) (a: Matrix) : float =
    Jit.optimiseAtOnce ()
    let mutable total = 0.0
    for entry in entries do
        total <- total + entry.Half * (a[entry.Row][entry.Column] + a[entry.Column][entry.Row])
    total

/// a Vᵢ b, for a symmetric a.
let private between (a: Matrix) (entries: HalfEntry[]) (b: Matrix) : Matrix =
    Jit.optimiseAtOnce ()
    let result = Matrix.zeros a.Length a.Length
    if entries.Length = 1 then
        let r, s, half = entries[0].Row, entries[0].Column, entries[0].Half
        let first, second = b[s], b[r]
        for i in 0 .. a.Length - 1 do
            let row, x, y = result[i], half * a[r][i], half * a[s][i]
            for j in 0 .. row.Length - 1 do
                row[j] <- x * first[j] + y * second[j]
        result
    else
        ErrorModel.addEntries result 1.0 entries
        Matrix.product a (Matrix.product result b)

/// Adds a pattern's traces. With U = V⁻¹A, they need only the sums of products of U between the places of a cluster.
let private addTraces (block: Inverted) (u: Matrix) (total: Sensitivity) : unit =
    let size, p, clusters = block.Pattern.Size, u[0].Length - 1, float block.Pattern.Clusters
    let ofX, ofY = Matrix.zeros size size, Matrix.zeros size size
    for cluster in 0 .. block.Pattern.Data.Length / size - 1 do
        let first = block.Start + cluster * size
        for r in 0 .. size - 1 do
            for s in 0..r do
                ofX[r][s] <- ofX[r][s] + Vectors.dotOfFirst p u[first + r] u[first + s]
                ofY[r][s] <- ofY[r][s] + u[first + r][p] * u[first + s][p]
    Matrix.mirror ofX
    Matrix.mirror ofY
    let forPairs = Matrix.combine [| clusters; -2.0 |] [| block.K; ofX |]
    for one in block.Directions do
        let i = one.Parameter
        if one.Other >= 0 then
            let slope = traceWith one.Entries (Matrix.combine [| clusters; -1.0; -1.0 |] [| block.K; ofX; ofY |])
            total.Bending[i][one.Other] <- total.Bending[i][one.Other] + slope
        else
            total.Traces[i] <- total.Traces[i] + clusters * traceWith one.Entries block.K
            let traces, forms = between block.K one.Entries forPairs, between block.K one.Entries ofY
            for other in block.Directions do
                let j = other.Parameter
                if other.Other < 0 && j <= i then
                    total.PairTraces[i][j] <- total.PairTraces[i][j] + traceWith other.Entries traces
                    total.PairForms[i][j] <- total.PairForms[i][j] + traceWith other.Entries forms

/// Mᵢ = U′VᵢU = U′HU + its transpose. The rows that H touches are gathered from all patterns into one product.
let private formOf (uses: ResizeArray<Inverted * HalfEntry[]>) (u: Matrix) : Matrix =
    let left, right, width = ResizeArray<float[]>(), ResizeArray<float[]>(), u[0].Length
    for block, entries in uses do
        for cluster in 0 .. block.Pattern.Data.Length / block.Pattern.Size - 1 do
            let first = block.Start + cluster * block.Pattern.Size
            for e in 0 .. entries.Length - 1 do
                if e = 0 || entries[e].Row <> entries[e - 1].Row then
                    left.Add u[first + entries[e].Row]
                    right.Add(Vectors.zeros width)
                Vectors.addScaled right[right.Count - 1] entries[e].Half u[first + entries[e].Column]
    if left.Count = 0 then
        Matrix.zeros width width
    else
        Matrix.plusTranspose (Matrix.product (Matrix.transpose (left.ToArray())) (right.ToArray()))

/// Σ Wᵢⱼ Qᵢⱼ = U′(Σ Wᵢⱼ Vᵢ K Vⱼ)U.
let private weighted (options: Options) (blocks: Inverted[]) (u: Matrix) (w: Matrix) : Matrix =
    let right = Matrix.zeros u.Length u[0].Length
    for block in blocks do
        options.Cancellation.ThrowIfCancellationRequested()
        let size, firstOrder = block.Pattern.Size, block.Directions |> Array.filter (fun one -> one.Other < 0)
        let middle = Matrix.zeros size size
        for one in firstOrder do
            let others, own = Matrix.zeros size size, Matrix.zeros size size
            for other in firstOrder do
                ErrorModel.addEntries others (w[one.Parameter][other.Parameter]) other.Entries
            ErrorModel.addEntries own 1.0 one.Entries
            Matrix.addProduct middle 1.0 (Matrix.product own block.K) others
        multiplyClusters middle u block.Start block.Pattern.Data.Length right
    Matrix.product (Matrix.transpose u) right

let private differentiate (options: Options) (count: int) (blocks: Inverted[]) (u: Matrix) : Sensitivity =
    let total =
        { Traces = Vectors.zeros count
          Forms = Array.zeroCreate count
          PairTraces = Matrix.zeros count count
          PairForms = Matrix.zeros count count
          Bending = Matrix.zeros count count
          Weighted = weighted options blocks u }
    let uses = Array.init count (fun _ -> ResizeArray<Inverted * HalfEntry[]>())
    for block in blocks do
        options.Cancellation.ThrowIfCancellationRequested()
        addTraces block u total
        for direction in block.Directions do
            if direction.Other < 0 then
                uses[direction.Parameter].Add((block, direction.Entries))
    for i in 0 .. count - 1 do
        options.Cancellation.ThrowIfCancellationRequested()
        total.Forms[i] <- formOf uses[i] u
    Matrix.mirror total.PairTraces
    Matrix.mirror total.PairForms
    Matrix.mirror total.Bending
    total

/// Takes the predicted random effects, Z G Z′V⁻¹ times the residuals, from the residuals.
let private condition (theta: float[]) (blocks: Inverted[]) (residuals: float[]) : unit =
    for block in blocks do
        let size, members = block.Pattern.Size, block.Pattern.Members
        let shared = Matrix.zeros size size
        for direction in block.Pattern.Random do
            ErrorModel.addEntries shared theta[direction.Parameter] direction.Entries
        let predictor = Matrix.product shared block.K
        for rows in Array.chunkBySize size members do
            let predicted = Matrix.apply predictor (rows |> Array.map (fun row -> residuals[row]))
            for r in 0 .. size - 1 do
                residuals[rows[r]] <- residuals[rows[r]] - predicted[r]

let structure
    (options: Options)
    (layout: ErrorLayout)
    (design: RandomDesign)
    (model: ErrorModel)
    (patterns: Pattern[])
    : Structure =
    let data, perStratum = patterns |> Array.collect (fun pattern -> pattern.Data), model.Starts.Head.Length
    let transposed = Matrix.transpose data
    let factorise (theta: float[]) : Factorised option =
        let own (stratum: int) = Vectors.slice theta (design.Pairs.Length + stratum * perStratum) perStratum
        let strata = Array.init layout.Strata.Count (own >> model.At)
        let blocks, u = ResizeArray<Inverted>(), Matrix.zeros data.Length transposed.Length
        let mutable start = 0
        let mutable logDeterminant = 0.0
        let mutable magnification = 0.0
        for pattern in patterns do
            options.Cancellation.ThrowIfCancellationRequested()
            let shape = shapeOf pattern theta strata perStratum
            match Symmetric.inverseRoot shape.Covariance with
            | None -> ()
            | Some root ->
                let k = Symmetric.inverseFrom root
                blocks.Add { Pattern = pattern; K = k; Directions = shape.Directions; Start = start }
                multiplyClusters k data start pattern.Data.Length u
                logDeterminant <- logDeterminant + float pattern.Clusters * Symmetric.logDeterminantFrom root
                for r in 0 .. k.Length - 1 do
                    magnification <- Math.Max(magnification, k[r][r] * Math.Max(1.0, shape.Covariance[r][r]))
            start <- start + pattern.Data.Length
        if blocks.Count < patterns.Length then
            None
        else
            let inverted = blocks.ToArray()
            Some
                { LogDeterminant = logDeterminant
                  Products = Matrix.product transposed u
                  ErrorVariance = 1.0 / magnification
                  Magnification = magnification
                  Differentiate =
                    fun recombination -> differentiate options theta.Length inverted (Matrix.dots u recombination)
                  Condition = fun _ residuals -> condition theta inverted residuals
                  Leverages = None }
    { Rows = int64 layout.Subjects.Codes.Length
      Domains = Array.concat (RandomDesign.domains design :: List.replicate layout.Strata.Count model.Domains)
      Factorise = factorise }
