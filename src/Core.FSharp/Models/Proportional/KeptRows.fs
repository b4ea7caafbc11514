namespace Inference.Core.Proportional

open System
open System.Collections.Generic
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath
open Inference.Core

/// The rows of a model that is fitted in many passes.
[<NoComparison; NoEquality>]
type internal KeptRows =
    {
        /// Each row's place among the cells.
        Cells: int[]
        /// For each product of covariates, its value in every row.
        Values: float[][]
        Responses: float[]
        /// The number of observations that each row stands for.
        Counts: float[]
    }

    member this.Reordered(order: int[]) : KeptRows =
        let pick (values: float[]) =
            let picked = Vectors.zeros order.Length
            Threads.byStretch order.Length (fun first next ->
                for i in first .. next - 1 do
                    picked[i] <- values[order[i]])
            |> ignore
            picked
        { Cells = order |> Array.map (Array.get this.Cells)
          // The empty product is 1 in any order.
          Values = this.Values |> Array.mapi (fun i values -> if i = 0 then values else pick values)
          Responses = pick this.Responses
          Counts = if Array.TrueForAll(this.Counts, fun count -> count = 1.0) then this.Counts else pick this.Counts }

    member this.Centred(centring: Centring) : KeptRows =
        let centred (parts: (int * DoubleDouble) list) =
            let values = Vectors.zeros this.Cells.Length
            for product, weight in parts do
                Vectors.addScaled values weight.Value this.Values[product]
            values
        { this with Values = Array.map centred centring }

module internal KeptRows =
    /// One pass over the rows, which gives their cell sums too. Without a covariate, rows that are alike become one.
    let read (plan: ModelTerms.Plan) (observations: seq<Counted>) : Tabulated * KeptRows =
        let cells, responses, counts = Growing<int>(), Growing<float>(), ResizeArray<float>()
        let values, known =
            plan.Products |> Array.map (fun _ -> Growing<float>()), Dictionary<struct (int * float), int>()
        let keep (cell: int) (times: int64) (row: DoubleDouble[]) =
            let response = row[values.Length].Value
            if plan.Covariates.Length = 0 && not (known.TryAdd(struct (cell, response), counts.Count)) then
                let place = known[struct (cell, response)]
                counts[place] <- counts[place] + float times
            else
                cells.Add cell
                responses.Add response
                counts.Add(float times)
                for product in 0 .. values.Length - 1 do
                    values[product].Add row[product].Value
        let data = Tabulate.visiting (Some keep) false plan.Factors plan.Covariates plan.Products observations
        data,
        { Cells = cells.ToArray()
          Values = values |> Array.map _.ToArray()
          Responses = responses.ToArray()
          Counts = counts.ToArray() }

    /// target += values × the factor of each row's cell.
    let addByCell (target: float[]) (values: float[]) (factors: float[]) (cells: int[]) : unit =
        Threads.byStretch target.Length (fun first next ->
            for row in first .. next - 1 do
                target[row] <- target[row] + values[row] * factors[cells[row]])
        |> ignore

    /// Each row's place among the combinations of some factors, and the names of those.
    let levels (source: ModelSource) (factors: string list) (rows: KeptRows) : string[] * int[] =
        let points = source.Grid.Means(factors, None)
        let ofCells = source.Data.Cells |> Array.map (fun cell -> source.Grid.Position(points.Factors, cell.Levels))
        points.Layout.Levels, rows.Cells |> Array.map (Array.get ofCells)

/// The rows' columns in coordinates in which they are orthonormal, so that no coding and no covariate's unit matters.
[<Sealed>]
type internal OrthonormalDesign(data: Tabulated, blocks: Block list, rows: KeptRows) =
    static let mostColumns = 200
    static let mostEntries = 1e8
    let structure = LeastSquares(data, blocks)
    let products = blocks |> List.map _.Term.Product |> List.distinct |> Array.ofList

    do
        if structure.Rank > mostColumns || float structure.Rank * float rows.Cells.Length > mostEntries then
            let limit = min (float mostColumns) (floor (mostEntries / float rows.Cells.Length))
            refuse (
                InferenceError.LimitExceeded(
                    "coefficients for grades or times on this many rows",
                    limit,
                    "Leave out an interaction, or a factor with many levels."
                )
            )

    /// What a cell's row gains from one unit of a product of covariates.
    let axis (cell: CellSums) (product: int) : Sparse =
        let parts =
            [ for block in blocks do
                  if block.Term.Product = product then
                      for column, value in block.Row cell.Levels do
                          block, column, dd value ]
        (structure.Estimand parts).Whitened

    let axes = data.Cells |> Array.map (fun cell -> Array.map (axis cell) products)
    let places = Sparse.support (Array.concat axes) |> Array.mapi (fun place column -> column, place) |> dict
    let dense (vector: Sparse) : float[] = (Sparse.reindex (fun column -> places[column]) vector).Dense places.Count

    let columns =
        let denseAxes, result = Array.map (Array.map dense) axes, Matrix.zeros places.Count rows.Cells.Length
        for i in 0 .. products.Length - 1 do
            let values, cells = rows.Values[products[i]], rows.Cells
            for j in 0 .. result.Length - 1 do
                let column, ofCells = result[j], denseAxes |> Array.map (fun own -> own[i][j])
                KeptRows.addByCell column values ofCells cells
        result

    member _.Structure: LeastSquares = structure

    /// Each column's value in every row.
    member _.Columns: float[][] = columns

    /// An estimand's weights on the coefficients of these columns.
    member _.Weights(estimand: Estimand) : float[] =
        dense (Sparse.ofEntries (estimand.Whitened.Entries |> Array.filter (fst >> places.ContainsKey)))

    /// The coefficients that give every row the value 1.
    member val Constant: float[] = Matrix.apply columns rows.Counts
