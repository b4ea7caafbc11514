/// The structure V = σ²I + Z G Z′. θ holds the covariances in G, block by block, and then σ².
module internal Inference.Core.Mixed.RandomEffects

open Inference.Numerics
open Inference.Core

/// A batch with a smaller Schur complement is eliminated again when it is needed, which saves keeping every batch.
[<Literal>]
let private KeptCorner = 64

/// The batches at one value of θ.
[<NoComparison; NoEquality>]
type private Solved =
    { Options: Options
      Space: Workspace
      Plan: Arrangement
      Rows: int64
      Variance: float
      Relative: Relative
      Batches: Batch[]
      Kept: Eliminated option[]
      Products: Matrix }

/// A batch, which holds until the next is asked for.
let private eliminated (solved: Solved) (batch: int) : Eliminated =
    solved.Options.Cancellation.ThrowIfCancellationRequested()
    match solved.Kept[batch] with
    | Some kept ->
        solved.Space.Restart kept.Batch.Sizes[solved.Plan.Leading[0]]
        kept
    | None -> (Elimination.eliminate solved.Space solved.Plan solved.Relative solved.Batches[batch]).Value

/// Rows of zeros over an effect's levels.
let private zerosFor (solved: Solved) (batch: Eliminated) (effect: int) (rows: int) : Matrix =
    if solved.Plan.Design.Effects[effect].Grouping = solved.Plan.Leader then
        solved.Space.Zeros rows
    else
        Matrix.zeros rows batch.Batch.Sizes[effect]

let private recombined (solved: Solved) (recombination: Matrix) (batch: Eliminated) : Matrix[] =
    let result = Array.zeroCreate<Matrix> batch.U.Length
    for r in 0 .. result.Length - 1 do
        result[r] <- zerosFor solved batch r recombination.Length
        Matrix.addProduct result[r] 1.0 recombination batch.U[r]
    result

/// Adds a batch's Mᵢ = U Eᵢ U′, and what is needed of Qᵢⱼ = U Eᵢ T Eⱼ U′, to lower triangles.
let private addForms (solved: Solved) (batch: Eliminated) (u: Matrix[]) (total: Sensitivity) : unit =
    let pairs, p, lent = solved.Plan.Design.Pairs, u[0].Length - 1, solved.Space.Lent
    for i in 0 .. pairs.Length - 1 do
        let share = if pairs[i].First = pairs[i].Second then 0.5 else 1.0
        Matrix.addScaled total.Forms[i] share (Matrix.plusTranspose (Matrix.dots u[pairs[i].First] u[pairs[i].Second]))
        for one in Traces.halves pairs[i] do
            solved.Space.Lent <- lent
            let through = Elimination.timesInverse solved.Space solved.Plan batch one.Second u[one.First]
            for j in 0..i do
                for other in Traces.halves pairs[j] do
                    let left, right = through[other.First], u[other.Second]
                    for column in 0 .. p - 1 do
                        total.PairTraces[i][j] <- total.PairTraces[i][j] - 2.0 * Vectors.dot left[column] right[column]
                    total.PairForms[i][j] <- total.PairForms[i][j] + Vectors.dot left[p] right[p]

/// Σ Wᵢⱼ Qᵢⱼ over the parameters of G.
let private weighted (solved: Solved) (recombination: Matrix) (w: Matrix) : Matrix =
    let design, total = solved.Plan.Design, Matrix.zeros recombination.Length recombination.Length
    for b in 0 .. solved.Batches.Length - 1 do
        let batch = eliminated solved b
        let u = recombined solved recombination batch
        let lent = solved.Space.Lent
        for i in 0 .. design.Pairs.Length - 1 do
            solved.Options.Cancellation.ThrowIfCancellationRequested()
            let weights = RandomDesign.spread design w[i]
            for one in Traces.halves design.Pairs[i] do
                solved.Space.Lent <- lent
                let through = Elimination.timesInverse solved.Space solved.Plan batch one.Second u[one.First]
                for r in 0 .. u.Length - 1 do
                    let right = zerosFor solved batch r u[r].Length
                    for s in 0 .. u.Length - 1 do
                        if weights[r][s] <> 0.0 then
                            Matrix.addScaled right (weights[r][s]) u[s]
                    Matrix.addDots total 1.0 through[r] right
    total

/// The derivatives along each covariance of Γ and along V itself. The last needs no work, since V⁻¹V = I.
let private alongRelative (solved: Solved) (recombination: Matrix) (own: Matrix) : Sensitivity =
    let last, p = solved.Plan.Design.Pairs.Length, recombination.Length - 1
    let forms = Stack.zeros (last + 1) (p + 1) (p + 1)
    let allWeighted (w: Matrix) =
        let total = weighted solved recombination w
        for i in 0..last do
            Matrix.addScaled total ((if i = last then 1.0 else 2.0) * w[last].[i]) forms[i]
        total
    let total =
        { Traces = Vectors.zeros (last + 1)
          Forms = forms
          PairTraces = Matrix.zeros (last + 1) (last + 1)
          PairForms = Matrix.zeros (last + 1) (last + 1)
          Bending = Matrix.zeros (last + 1) (last + 1)
          Weighted = allWeighted }
    for b in 0 .. solved.Batches.Length - 1 do
        let batch = eliminated solved b
        Traces.add solved.Plan solved.Relative batch total.Traces total.PairTraces
        addForms solved batch (recombined solved recombination batch) total
    total.Traces[last] <- float solved.Rows
    forms[last] <- own
    for i in 0..last do
        total.PairTraces[last][i] <- total.Traces[i] - 2.0 * Matrix.traceOfFirst p forms[i]
        total.PairForms[last][i] <- forms[i].[p].[p]
    Matrix.mirror total.PairTraces
    Matrix.mirror total.PairForms
    total

let private differentiate (solved: Solved) (theta: float[]) (recombination: Matrix) : Sensitivity =
    let last, variance = theta.Length - 1, solved.Variance
    let own = Matrix.sandwich recombination solved.Products
    let relative = alongRelative solved (Matrix.scaled (1.0 / sqrt variance) recombination) own
    // The direction of σ² is I = (V − Σ θᵢVᵢ)/σ², and the relative directions are σ²Vᵢ and V.
    let change = Matrix.scaled (1.0 / variance) (Matrix.identity theta.Length)
    for i in 0 .. last - 1 do
        change[last][i] <- -theta[i] / (variance * variance)
    { Traces = Matrix.apply change relative.Traces
      Forms = Matrix.combinations change relative.Forms
      PairTraces = Matrix.sandwich change relative.PairTraces
      PairForms = Matrix.sandwich change relative.PairForms
      Bending = relative.Bending
      Weighted = fun w -> relative.Weighted(Matrix.sandwich (Matrix.transpose change) w) }

/// Takes Z b from the residuals, where b = ΓZ′V⁻¹A c are the best linear predictions.
let private condition (solved: Solved) (c: float[]) (residuals: float[]) : unit =
    let plan, gamma = solved.Plan, solved.Relative.Gamma
    // This runs after the fit, perhaps on several threads, so it shares neither its workspace nor its cancellation.
    let own = { solved with Options = Options.defaults; Space = Workspace() }
    let scores =
        Array.init solved.Batches.Length (fun b -> (eliminated own b).U |> Array.map (Matrix.product [| c |]))
    for r in 0 .. gamma.Length - 1 do
        let effect = plan.Design.Effects[r]
        let codes = plan.Design.Groupings[effect.Grouping].Codes
        let batchOf, numberIn = plan.BatchOf[effect.Grouping], plan.NumberIn[effect.Grouping]
        for s in 0 .. gamma.Length - 1 do
            if gamma[r][s] <> 0.0 then
                for row in 0 .. residuals.Length - 1 do
                    let score = scores[batchOf[codes[row]]].[s].[0].[numberIn[codes[row]]]
                    residuals[row] <- residuals[row] - effect.Values[row] * gamma[r][s] * score

let private leverages (solved: Solved) () : float[] =
    let own = { solved with Options = Options.defaults; Space = Workspace() }
    Leverages.ofRows solved.Plan (eliminated own)

let structure (options: Options) (plan: Arrangement) (given: RowColumns) : Structure =
    let design, space = plan.Design, Workspace()
    let batches, rows = Batches.create options plan given, given.Observations
    let factorise (theta: float[]) : Factorised option =
        let variance = theta[theta.Length - 1]
        let gamma = RandomDesign.spread design (Vectors.scaled (1.0 / variance) theta)
        let relative = { Gamma = gamma; Principal = Symmetric.spectrum gamma }
        let kept, remaining = Array.zeroCreate<Eliminated option> batches.Length, Matrix.copy given.Products
        let mutable logDeterminant = float rows * log variance
        for b in 0 .. batches.Length - 1 do
            options.Cancellation.ThrowIfCancellationRequested()
            let isKept = batches[b].SchurComplement >= KeptCorner
            match Elimination.eliminate (if isKept then Workspace() else space) plan relative batches[b] with
            | None -> logDeterminant <- infinity
            | Some one ->
                Matrix.addScaled remaining -1.0 one.Explained
                logDeterminant <- logDeterminant + one.LogDeterminant
                if isKept then
                    kept[b] <- Some { one with Explained = [||] }
        let solved =
            { Options = options
              Space = space
              Plan = plan
              Rows = rows
              Variance = variance
              Relative = relative
              Batches = batches
              Kept = kept
              Products = Matrix.scaled (0.5 / variance) (Matrix.plusTranspose remaining) }
        if logDeterminant = infinity then
            None
        else
            Some
                { LogDeterminant = logDeterminant
                  Products = solved.Products
                  ErrorVariance = variance
                  Magnification = 1.0 / variance + Matrix.trace gamma
                  Differentiate = differentiate solved theta
                  Condition = condition solved
                  Leverages = Some(leverages solved) }
    { Rows = rows
      Domains = Array.append (RandomDesign.domains design) [| Domain.Positive |]
      Factorise = factorise }
