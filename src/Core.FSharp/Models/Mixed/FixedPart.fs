namespace Inference.Core.Mixed

open System
open Inference.Core
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// The row of A for any values of the covariates, within one combination of the fixed factors.
[<NoComparison; NoEquality>]
type internal CellRow =
    {
        Sums: CellSums
        /// The cell's mean of each product of covariates.
        Means: float[]
        /// The row of X at those means, followed by the least-squares fit.
        Centre: float[]
        /// The change of that for a unit of each product.
        Slopes: float[][]
    }

/// Some columns A = [X y], as the structure of random effects reads them.
[<NoComparison; NoEquality>]
type internal RowColumns =
    {
        /// p, the number of columns of X.
        Rank: int
        Observations: int64
        /// A′A.
        Products: Matrix
        /// Writes one row.
        Fill: int -> float[] -> unit
    }

/// The columns A = [X y] that REML works on. X is the orthonormal basis in which least squares whitens its estimands,
/// and y is the least-squares residual over its standard deviation. Coding, units, offsets and rank are thus dealt with
/// once.
[<Sealed>]
type internal FixedPart(rows: MixedRows) =
    let data = rows.Data

    do
        for i in 0 .. data.Factors.Length - 1 do
            if data.Levels[i].Length < 2 then
                let level = Wording.quote (data.Levels[i][0])
                let problem = "The factor " + Wording.quote data.Factors[i] + " has only one level, " + level
                refuse (InferenceError.Data(problem + ". A factor needs at least two."))
        let mutable columns = 0.0
        for term in rows.Terms do
            let mutable width = 1.0
            for factor in term.Factors do
                width <- width * float data.Levels[factor].Length
            columns <- columns + width
        if columns > float Limits.mixedColumns then
            let remedy = "Leave out an interaction, or make a factor with many levels random."
            refuse (InferenceError.LimitExceeded("fixed columns in a mixed model", float Limits.mixedColumns, remedy))
        MixedRows.requireTable
            "combinations of levels times fixed columns"
            (float data.Cells.Length * float data.Products.Length)
            columns
            "Leave out a fixed term."

    let blocks = Columns.spanning data rows.Terms
    let fit = LeastSquares(data, blocks)
    let rank = fit.Rank



    let residualDf = float (data.Count - int64 rank)
    let scale = if fit.Residual.Value > 0.0 then sqrt (fit.Residual.Value / residualDf) else 1.0

    /// The estimand of a cell whose products of covariates have the given values.
    let atCell (cell: CellSums) (products: DoubleDouble[]) : Estimand =
        let parts = ResizeArray<Block * int * DoubleDouble>()
        for block in blocks do
            let mutable column = 0
            for factor in List.rev block.Term.Factors do
                column <- column * data.Levels[factor].Length + cell.Levels[factor]
            parts.Add((block, column, products[block.Term.Product]))
        fit.Estimand parts

    /// Least squares leaves a gap in its coordinates for each dependent column. X has no gaps, so they are numbered
    /// anew as they are met.
    let coordinates = Array.zeroCreate<int> Limits.mixedColumns
    let mutable met = 0

    let weights (estimand: Estimand) (length: int) : float[] =
        let dense = Vectors.zeros length
        for k in 0 .. estimand.Whitened.Count - 1 do
            let index = estimand.Whitened.Index[k]
            if coordinates[index] = 0 then
                met <- met + 1
                coordinates[index] <- met
            dense[coordinates[index] - 1] <- estimand.Whitened.Weight[k]
        dense

    let rowAt (cell: CellSums) (products: DoubleDouble[]) : float[] =
        let estimand = atCell cell products
        let row = weights estimand (rank + 1)
        row[rank] <- estimand.Value.Value
        row

    // Working from the cell's own means keeps a covariate far from 0 from cancelling against the intercept.
    let cellRow (cell: CellSums) : CellRow =
        let count = data.Products.Length
        let means, centre, slopes = Vectors.zeros count, Array.zeroCreate<DoubleDouble> count, Matrix.zeros count 0
        for j in 0 .. count - 1 do
            means[j] <- (cell.At(j, 0) /. cell.At(0, 0)).Value
            centre[j] <- dd means[j]
            if j > 0 then
                let unit = Array.zeroCreate<DoubleDouble> count
                unit[j] <- dd 1.0
                slopes[j] <- rowAt cell unit
        { Sums = cell; Means = means; Centre = rowAt cell centre; Slopes = slopes }

    let cells = Array.map cellRow data.Cells

    /// The sum of the rows of X over a cell, weighted by a product of covariates or by the response.
    let momentOf (cell: CellRow) (product: int) : float[] =
        let total = cell.Sums.At(product, 0)
        let moment = Vectors.scaled total.Value cell.Centre
        for k in 1 .. cell.Means.Length - 1 do
            Vectors.addScaled moment (cell.Sums.At(product, k) -. total *. dd cell.Means[k]).Value cell.Slopes[k]
        Vectors.slice moment 0 rank

    // Both number the cells in order of appearance.
    let cellOf = (MixedRows.combinations rows (List.ofArray data.Factors)).Codes

    let productColumns: float[][][] =
        let column (i: int) = (MixedRows.covariate rows data.Covariates[i]).Value
        data.Products |> Array.map (List.map column >> Array.ofList)

    member _.LeastSquares: LeastSquares = fit

    /// p, the number of columns of X.
    member _.Rank: int = rank


    /// The unit of y in the response's own units.
    member _.Scale: float = scale

    /// An estimand's weights on the columns of X.
    member _.Weights(estimand: Estimand) : float[] = weights estimand rank

    /// Writes one row of A.
    member _.Fill(row: int, target: float[]) : unit =
        Jit.optimiseAtOnce ()
        let cell = cells[cellOf[row]]
        Array.Copy(cell.Centre, target, rank + 1)
        for j in 1 .. productColumns.Length - 1 do
            let mutable product = 1.0
            for column in productColumns[j] do
                product <- product * column[row]
            Vectors.addScaled target (product - cell.Means[j]) cell.Slopes[j]
        target[rank] <- (rows.Response[row] - target[rank]) / scale
        match rows.RootWeights with
        | Some roots ->
            for j in 0..rank do
                target[j] <- roots[row] * target[j]
        | None -> ()

    /// A c.
    member this.Times(c: float[]) : float[] =
        let result, row = Vectors.zeros rows.Count, Vectors.zeros (rank + 1)
        for i in 0 .. rows.Count - 1 do
            this.Fill(i, row)
            result[i] <- Vectors.dot row c
        result

    /// Refuses rows that leave no error.
    member _.RequireError() : unit =
        if data.Count <= int64 rank then
            refuse (InferenceError.NoErrorDf(data.Count, rank))
        if fit.Residual.Value <= data.Noise + 1e-27 * data.Total(data.Response, data.Response).Value then
            refuse InferenceError.NoVariation

    /// A′A is diagonal by construction.
    member this.Columns: RowColumns =
        let products = Matrix.identity (rank + 1)
        products[rank][rank] <- residualDf
        { Rank = rank
          Observations = data.Count
          Products = products
          Fill = fun row target -> this.Fill(row, target) }

    /// The least-squares coefficients of X, in the units of y.
    member _.Effects() : float[] =
        let total = Vectors.zeros rank
        for cell in cells do
            Vectors.addScaled total (1.0 / scale) (momentOf cell data.Response)
        total

    /// Each column of a block, in any coding, as a combination of the columns of X.
    member _.Span(block: Block) : Matrix =
        let result = Matrix.zeros block.Width rank
        for cell in cells do
            let moment = momentOf cell block.Term.Product
            for column, value in block.Row cell.Sums.Levels do
                Vectors.addScaled result[column] value moment
        result

    /// What the criterion gains when X has dummy coding and y its own units.
    member _.CriterionShift() : float =
        let coded = Columns.coded data (fun _ -> Coding.Dummy None) rows.Terms
        let dummy = LeastSquares(data, coded)
        let mutable shift = 2.0 * residualDf * log scale
        for block in coded do
            for column in 0 .. block.Width - 1 do
                // A whitened unit vector starts with the reciprocal of its column's pivot, or is empty if it has none.
                let whitened = (dummy.Estimand [ block, column, dd 1.0 ]).Whitened
                if whitened.Count > 0 then
                    shift <- shift - 2.0 * log whitened.Weight[0]
        shift
