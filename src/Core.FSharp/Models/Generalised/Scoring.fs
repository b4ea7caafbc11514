namespace Inference.Core.Generalised

open Inference.Core
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// A linear predictor: for each cell, the coefficient of each product of covariates less its mean.
type internal Predictor = float[][]

/// A pattern's weight, its weighted working response, and its deviance.
[<Struct>]
type internal Working = { Weight: float; Response: float; Deviance: float }

/// A fit by maximum likelihood. Where some estimates are infinite, the deviance is its limit.
[<NoComparison; NoEquality>]
type internal Scored = { Predictor: Predictor; Deviance: float }

/// Newton's method as a sequence of weighted least-squares fits, each made from one replay of the patterns.
[<Sealed>]
type internal Scoring(data: Tabulated, patterns: Patterns) =
    /// The fall in deviance that a full step predicts, below which that step is the last.
    static let settled = 1e-10

    /// An estimate that runs off to infinity moves by about 1 a step, and settles in about 40.
    static let mostSteps = 200

    let products, response = data.Products.Length, data.Response
    let size = (products + 1) * (products + 2) / 2
    let place (i: int) (j: int) = max i j * (max i j + 1) / 2 + min i j

    // Fixed pieces, so that the number of threads changes nothing. Each has its own sums for every cell.
    let pieces = if patterns.Count > 50_000 && patterns.Count > 8 * size * data.Cells.Length then 8 else 1

    let bound (piece: int) = int (int64 patterns.Count * int64 piece / int64 pieces)
    let inPieces (work: int -> 'T) = Threads.initFrom 2 ignore pieces work

    // A covariate far from 0 would cancel against the intercept.
    let origins = Array.init products (fun product -> (data.Total(product, 0) /. data.Total(0, 0)).Value)

    /// A cell's row of the design in the coordinates of a fit: at the cell's own means, and for a step in each product.
    let axesOf (fit: LeastSquares) (blocks: Block list) (cell: CellSums) : DoubleDouble[] * float[][] =
        let whitened (values: DoubleDouble[]) =
            let estimand =
                fit.Estimand
                    [ for block in blocks do
                          for column, value in block.Row cell.Levels ->
                              block, column, dd value *. values[block.Term.Product] ]
            estimand.Whitened.Dense(blocks |> List.sumBy _.Width)
        let means = Array.init products (fun product -> cell.At(product, 0) /. cell.At(0, 0))
        let unit (product: int) = Array.init products (fun other -> dd (if other = product then 1.0 else 0.0))
        means, Array.append [| whitened means |] (patterns.Products |> Array.map (unit >> whitened))

    /// A pattern's place on those axes.
    let offsetsOf (means: DoubleDouble[]) (pattern: int) : float[] =
        Array.init (patterns.Products.Length + 1) (fun k ->
            if k = 0 then 1.0 else patterns.Values[k - 1][pattern] - means[patterns.Products[k - 1]].Value)

    let notConverged () = refuse (InferenceError.NotConverged "the maximum likelihood estimates")

    let combined (share: float) (step: Predictor) (from: Predictor) : Predictor =
        Array.map2 (Array.map2 (fun a b -> a + share * b)) from step

    member _.Origins: float[] = origins

    member _.Eta(predictor: Predictor, pattern: int) : float =
        let own = predictor[patterns.Cells[pattern]]
        let mutable eta = own[0]
        for k in 0 .. patterns.Products.Length - 1 do
            eta <- eta + own[patterns.Products[k]] * (patterns.Values[k][pattern] - origins[patterns.Products[k]])
        eta

    member private _.Accumulate(piece: int, working: int -> Working) : DoubleDouble[][] * float =
        Jit.optimiseAtOnce ()
        let sums, used = Array.init data.Cells.Length (fun _ -> Array.zeroCreate<DoubleDouble> size), patterns.Products
        let ofResponse, ofWeights = place response 0, used |> Array.map (fun product -> place product 0)
        let mutable deviance = dd 0.0
        for pattern in bound piece .. bound (piece + 1) - 1 do
            let row, own = working pattern, sums[patterns.Cells[pattern]]
            addTo &deviance (dd row.Deviance)
            addTo &own[0] (dd row.Weight)
            addTo &own[ofResponse] (dd row.Response)
            for k in 0 .. used.Length - 1 do
                let x = patterns.Values[k][pattern]
                let weighted = exactProduct x row.Weight
                addTo &own[ofWeights[k]] weighted
                addTo &own[ofResponse + used[k]] (exactProduct x row.Response)
                for l in 0..k do
                    let at = if used[l] <= used[k] then ofWeights[k] + used[l] else ofWeights[l] + used[k]
                    addTo &own[at] (weighted *. dd (patterns.Values[l][pattern]))
        sums, deviance.Value

    /// The weighted cell sums, and the total deviance. The response's own square is left at 0.
    member this.Weighted(working: int -> Working) : Tabulated * float =
        let parts = inPieces (fun piece -> this.Accumulate(piece, working))
        let total (cell: int) =
            parts |> Array.fold (fun all (sums, _) -> Array.map2 (+.) all sums[cell]) (Array.zeroCreate size)
        { data with
            Cells = data.Cells |> Array.mapi (fun i cell -> { cell with Sums = total i })
            Kept = None },
        Array.sumBy snd parts

    /// The sum of a term over the patterns.
    member _.Sum(term: int -> float) : float =
        let ofPiece (piece: int) =
            let mutable total = 0.0
            for pattern in bound piece .. bound (piece + 1) - 1 do
                total <- total + term pattern
            total
        Array.sum (inPieces ofPiece)

    member _.At(law: CountLaw, pattern: int, eta: float) : Contribution =
        CountLaw.at law patterns.Events[pattern] patterns.Sizes[pattern] patterns.Rows[pattern] eta

    /// One step from each pattern's own η, which need not lie in any model. Its sums serve every submodel.
    member this.Start(law: CountLaw, eta: int -> float) : Tabulated =
        let working (pattern: int) =
            let own = eta pattern
            let part = this.At(law, pattern, own)
            { Weight = part.Curvature; Response = part.Curvature * own + part.Score; Deviance = 0.0 }
        fst (this.Weighted working)

    /// Each step is halved until it lowers the deviance, which is convex.
    member private this.Search
        (law: CountLaw, blocks: Block list, first: Predictor, lastFall: float, progress: float -> unit)
        : Scored =
        let evaluate (predictor: Predictor) =
            this.Weighted(fun pattern ->
                let part = this.At(law, pattern, this.Eta(predictor, pattern))
                { Weight = part.Curvature; Response = part.Score; Deviance = part.Deviance })
        let rec descend (from: Predictor) (deviance: float) (step: Predictor) (share: float) =
            let next = combined share step from
            match evaluate next with
            | sums, lower when lower <= deviance + 1e-12 * (1.0 + abs deviance) -> next, sums, lower
            | _ when share < 1e-30 -> notConverged ()
            | _ -> descend from deviance step (0.5 * share)
        let rec improve (steps: int) (predictor: Predictor, sums: Tabulated, deviance: float) =
            progress (float steps / float (steps + 3))
            let fit = LeastSquares(sums, blocks)
            let predicted, step = -fit.Residual.Value, fit.CellCoefficients origins
            if predicted <= lastFall then
                { Predictor = combined 1.0 step predictor; Deviance = deviance - predicted }
            elif steps >= mostSteps then
                notConverged ()
            else
                improve (steps + 1) (descend predictor deviance step 1.0)
        let sums, deviance = evaluate first
        improve 0 (first, sums, deviance)

    member this.Maximise(law: CountLaw, blocks: Block list, first: Predictor, progress: float -> unit) : Scored =
        this.Search(law, blocks, first, settled, progress)

    /// The deviance alone can stop sooner, since the last fall is taken off it, and is better predicted the more patterns there are.
    member this.LeastDeviance(law: CountLaw, blocks: Block list, first: Predictor, progress: float -> unit) : float =
        this.Search(law, blocks, first, settled * float patterns.Count, progress).Deviance

    /// Each pattern's variance of η, over that for a weight of 1, given the fit of the information.
    member _.Spreads(information: LeastSquares, blocks: Block list) : int -> float =
        let ofCell (cell: CellSums) =
            let means, axes = axesOf information blocks cell
            means, axes |> Array.map (fun a -> Array.map (Linear.dot a) axes)
        let cells = Array.map ofCell data.Cells
        fun pattern ->
            let means, gram = cells[patterns.Cells[pattern]]
            let offsets = offsetsOf means pattern
            Linear.dot offsets (Array.map (Linear.dot offsets) gram)

    /// Each pattern's row of the design, in the orthonormal coordinates of a fit.
    member _.Columns(fit: LeastSquares, blocks: Block list) : float[][] =
        let cells = Array.map (axesOf fit blocks) data.Cells
        Array.init patterns.Count (fun pattern ->
            let means, axes = cells[patterns.Cells[pattern]]
            let row = Array.zeroCreate axes[0].Length
            Array.iter2 (Vectors.addScaled row) (offsetsOf means pattern) axes
            row)

    /// Firth (1993): each pattern gains half its leverage in events, and a binomial one as much in failures.
    member this.Penalised(law: CountLaw, blocks: Block list, first: Predictor, progress: float -> unit) : Predictor =
        let rec improve (steps: int) (predictor: Predictor) =
            progress (float steps / float (steps + 10))
            let part (pattern: int) = this.At(law, pattern, this.Eta(predictor, pattern))
            let information, _ =
                this.Weighted(fun pattern -> { Weight = (part pattern).Information; Response = 0.0; Deviance = 0.0 })
            let spread = this.Spreads(LeastSquares(information, blocks), blocks)
            let augmented (pattern: int) =
                let leverage = (part pattern).Information * spread pattern
                let size = patterns.Sizes[pattern] + (if law.IsBinomial then leverage else 0.0)
                let own =
                    CountLaw.at law (patterns.Events[pattern] + 0.5 * leverage) size 1.0 (this.Eta(predictor, pattern))
                { Weight = own.Curvature; Response = own.Score; Deviance = 0.0 }
            let fit = LeastSquares(fst (this.Weighted augmented), blocks)
            // The leverages lag a step behind, so convergence is linear, and a long step is not to be trusted.
            let predicted = -fit.Residual.Value
            let next = combined (min 1.0 (4.0 / sqrt (max predicted 1e-300))) (fit.CellCoefficients origins) predictor
            if predicted <= settled * settled then next
            elif steps >= 25 * mostSteps then notConverged ()
            else improve (steps + 1) next
        improve 0 first
