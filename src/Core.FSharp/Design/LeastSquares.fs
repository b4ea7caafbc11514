namespace Inference.Core

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// A linear function of the coefficients, standardised: its variance is σ² Whitened·Whitened.
[<NoComparison; NoEquality>]
type internal Estimand = { Value: DoubleDouble; Whitened: Sparse; NullSpace: float[] }

/// The least-squares fit of some blocks of columns.
[<Sealed>]
type internal LeastSquares(data: Tabulated, blocks: Block list, progress: float -> unit) =
    // The widest factor comes first, where its orthogonal columns cost nothing. Covariates come last, so that one
    // that repeats the factors or the constant is the column found to be dependent.
    let ordered =
        blocks |> List.sortBy (fun block -> data.Products[block.Term.Product].Length, -block.Width) |> Array.ofList
    let starts = ordered |> Array.scan (fun start block -> start + block.Width) 0
    let size = Array.last starts
    let startOf = Seq.zip (ordered |> Seq.map _.Term.Variables) starts |> dict
    let place (block: Block) = startOf[block.Term.Variables]

    let entries (levels: int[]) =
        [| for b in 0 .. ordered.Length - 1 do
               for column, value in ordered[b].Row levels do
                   struct (starts[b] + column, value, ordered[b].Term.Product) |]

    let gram = Array.init size (fun i -> Array.zeroCreate<DoubleDouble>(i + 1))
    let withResponse, sums = Array.zeroCreate<DoubleDouble> size, Array.zeroCreate<DoubleDouble> size

    /// A row's entries are in order of column.
    let addCell (cell: CellSums) (row: struct (int * float * int)[]) =
        Jit.optimiseAtOnce ()
        for last in 0 .. row.Length - 1 do
            let struct (i, a, product) = row[last]
            let line = gram[i]
            withResponse[i] <- withResponse[i] +. dd a *. cell.At(data.Response, product)
            sums[i] <- sums[i] +. dd a *. cell.At(product, 0)
            for earlier in 0..last do
                let struct (j, b, other) = row[earlier]
                line[j] <- line[j] +. dd (a * b) *. cell.At(product, other)

    do
        for index in 0 .. data.Cells.Length - 1 do
            progress (0.3 * float index / float data.Cells.Length)
            addCell data.Cells[index] (entries data.Cells[index].Levels)

    let weight = data.Total(0, 0)

    // A column is dependent when what is left of it is rounding: of its values (1e-13) or of its variation (1e-10).
    let negligible (i: int) =
        let centred = gram[i][i] -. sums[i] *. sums[i] /. weight
        max (1e-26 * gram[i].[i].Value) (1e-20 * centred.Value)

    let whileFactoring (share: float) = progress (0.3 + 0.7 * share)
    let factor = DoubleDoubleCholesky(gram, Array.init size negligible, whileFactoring)
    let effects = factor.Whiten withResponse
    let coefficients = lazy factor.BackSolve effects

    new(data: Tabulated, blocks: Block list) = LeastSquares(data, blocks, ignore)

    member _.Rank: int = factor.Rank

    member val Residual: DoubleDouble = data.Total(data.Response, data.Response) -. ddDot effects effects 0 size

    /// The function with the given entries in each block. Its value leaves out the origin of the response.
    member _.Estimand(parts: seq<Block * int * DoubleDouble>) : Estimand =
        let vector = Array.zeroCreate<DoubleDouble> size
        for block, column, value in parts do
            vector[place block + column] <- value
        let whitened = factor.Whiten vector
        { Value = ddDot whitened effects 0 size
          Whitened = whitened |> Array.map _.Value |> Sparse.ofDense
          NullSpace = factor.NullSpace(vector, whitened) }

    /// A block's places among the coefficients.
    member _.Places(block: Block) : int[] = Array.init block.Width ((+) (place block))

    member _.Coefficients: DoubleDouble[] = coefficients.Value

    /// The lower triangle of the coefficients' covariance over σ². Those of dependent columns are 0.
    member _.Covariance(watch: float -> unit) : DoubleDouble[][] = factor.Inverse watch

    /// The directions in which the coefficients may move without changing the fit.
    member _.Dependencies: DoubleDouble[][] = factor.Dependencies

    /// For each cell, the coefficient of each product of covariates in its fitted values, with the products measured
    /// from some origins.
    member _.CellCoefficients(origins: float[]) : float[][] =
        data.Cells
        |> Array.map (fun cell ->
            let own = Array.zeroCreate<DoubleDouble> data.Products.Length
            for struct (i, value, product) in entries cell.Levels do
                own[product] <- own[product] +. dd value *. coefficients.Value[i]
            for product in 1 .. own.Length - 1 do
                own[0] <- own[0] +. own[product] *. dd origins[product]
            own |> Array.map _.Value)

    /// Each cell's sum of squared residuals, given the cells' sums without any weights.
    member this.ResidualSquares(cells: CellSums[]) : float[] =
        let ofCell (cell: CellSums) (fitted: float[]) =
            let weights = Array.append fitted [| -1.0 |]
            let mutable total = dd 0.0
            for i in 0 .. weights.Length - 1 do
                for j in 0 .. weights.Length - 1 do
                    total <- total +. exactProduct weights[i] weights[j] *. cell.At(i, j)
            total.Value
        Array.map2 ofCell cells (this.CellCoefficients(Array.zeroCreate data.Products.Length))

    /// The total leverage of a cell's rows.
    member _.Leverage(cell: CellSums) : float =
        let axes = Array.init data.Products.Length (fun _ -> Array.zeroCreate<DoubleDouble> size)
        for struct (i, value, product) in entries cell.Levels do
            axes[product][i] <- dd value
        let whitened = Array.map factor.Whiten axes
        let mutable total = dd 0.0
        for i in 0 .. axes.Length - 1 do
            for j in 0 .. axes.Length - 1 do
                total <- total +. ddDot whitened[i] whitened[j] 0 size *. cell.At(i, j)
        total.Value

    /// The fitted value of a row, less the origin.
    member _.Fitted(levels: int[], products: DoubleDouble[]) : DoubleDouble =
        let mutable total = dd 0.0
        for struct (i, value, product) in entries levels do
            total <- total +. dd value *. products[product] *. coefficients.Value[i]
        total

    /// The function at a point of the reference grid, with the origin of the response where that belongs.
    member this.At(point: GridPoint) : Estimand =
        let estimand = this.Estimand point.Weights
        { estimand with Value = estimand.Value +. point.Origin }

module internal Estimand =
    let isEstimable (estimand: Estimand) : bool = Array.forall ((=) 0.0) estimand.NullSpace

    /// Estimands as the levels of a design.
    let design (layout: Layout) (df: float) (estimands: Estimand[]) : Design =
        let size = 1 + (estimands |> Seq.choose (_.Whitened.Index >> Array.tryLast) |> Seq.fold max 0)
        let lowerRow (i: int) (estimand: Estimand) =
            let dense = estimand.Whitened.Dense size
            Array.init (i + 1) (fun j -> estimands[j].Whitened.Dot dense)
        let whitened = estimands |> Array.map _.Whitened
        let covariance =
            if (Sparse.support whitened).Length = Array.sumBy (fun (own: Sparse) -> own.Count) whitened then
                Diagonal(whitened |> Array.map (fun own -> Linear.dot own.Weight own.Weight))
            else
                let lower = Array.mapi lowerRow estimands
                Array.init lower.Length (fun i -> Array.init lower.Length (fun j -> lower[max i j][min i j]))
                |> Linear.covariance
        let nullSpace =
            estimands
            |> Array.map _.NullSpace
            |> Array.transpose
            |> Array.filter (Array.exists ((<>) 0.0))
            |> Array.transpose
        Design(layout, covariance, df, nullSpace)

    let values (estimands: Estimand[]) : LevelValues =
        LevelValues(estimands |> Array.map _.Value.High, estimands |> Array.map _.Value.Low)
