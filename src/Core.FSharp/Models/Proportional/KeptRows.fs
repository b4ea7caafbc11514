namespace Inference.Core.Proportional

open System
open System.Collections.Generic
open System.Runtime.InteropServices
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath
open Inference.Core

/// The rows of a model that is fitted in many passes, without their responses. Observations that are alike share one.
[<NoComparison; NoEquality>]
type internal KeptRows =
    {
        /// Each row's place among the cells.
        Cells: int[]
        /// For each product of covariates, its value in every row.
        Values: float[][]
        /// The number of observations that each row stands for.
        Counts: float[]
    }

    member this.Reordered(order: int[]) : KeptRows =
        let pick (values: float[]) =
            let picked = Vectors.zeros order.Length
            Threads.iterStretches order.Length (fun first next ->
                for i in first .. next - 1 do
                    picked[i] <- values[order[i]])
            picked
        { Cells = order |> Array.map (Array.get this.Cells)
          // The empty product is 1 in any order.
          Values = this.Values |> Array.mapi (fun i values -> if i = 0 then values else pick values)
          Counts = pick this.Counts }

    member this.Centred(centring: Centring) : KeptRows =
        let centred (parts: (int * DoubleDouble) list) =
            let values = Vectors.zeros this.Cells.Length
            for product, weight in parts do
                Vectors.addScaled values weight.Value this.Values[product]
            values
        { this with Values = Array.map centred centring }

module internal KeptRows =
    /// Past so many rows, new ones are taken to be unique, as they are with a continuous covariate.
    let private mostRecognised: int = 32_768

    /// One pass over the observations, which gives their cell sums too. `keep` gets each one's row, response and frequency.
    let read
        (plan: ModelTerms.Plan)
        (keep: int -> float -> float -> unit)
        (observations: seq<Counted>)
        : Tabulated * KeptRows =
        let cells, counts, values =
            Growing<int>(), ResizeArray<float>(), plan.Products |> Array.map (fun _ -> Growing<float>())
        // A row's key is the bits of its values, with its cell in place of the empty product.
        let known, key = Dictionary<int[], int>(LevelComparer()), Array.zeroCreate<int>(2 * values.Length)
        let visit (cell: int) (times: int64) (products: DoubleDouble[]) =
            let asValues = MemoryMarshal.Cast<int, float>(key.AsSpan())
            key[0] <- cell
            for i in 1 .. values.Length - 1 do
                asValues[i] <- products[i].Value
            let mutable row = 0
            if not (known.TryGetValue(key, &row)) then
                row <- counts.Count
                if row < mostRecognised then
                    known[Array.copy key] <- row
                cells.Add cell
                counts.Add 0.0
                for i in 0 .. values.Length - 1 do
                    values[i].Add products[i].Value
            counts[row] <- counts[row] + float times
            keep row products[values.Length].Value (float times)
        let data = Tabulate.visiting (Some visit) false plan.Factors plan.Covariates plan.Products observations
        data, { Cells = cells.ToArray(); Values = values |> Array.map _.ToArray(); Counts = counts.ToArray() }

    /// In each row, the sum over some products of its value × the factor of its cell.
    let combined (rows: KeptRows) (products: int[]) (factors: float[][]) : float[] =
        let column, cells = Vectors.zeros rows.Cells.Length, rows.Cells
        Threads.iterStretches column.Length (fun first next ->
            // Fresh memory that is read before it is written is mapped twice.
            Array.Clear(column, first, next - first)
            for product, ofCells in Array.zip products factors do
                let values = rows.Values[product]
                for row in first .. next - 1 do
                    column[row] <- column[row] + values[row] * ofCells[cells[row]])
        column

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
        let denseAxes = Array.map (Array.map dense) axes
        let factors (j: int) = Array.init products.Length (fun i -> denseAxes |> Array.map (fun own -> own[i][j]))
        Array.init places.Count (factors >> KeptRows.combined rows products)

    member _.Structure: LeastSquares = structure

    /// Each column's value in every row.
    member _.Columns: float[][] = columns

    /// An estimand's weights on the coefficients of these columns.
    member _.Weights(estimand: Estimand) : float[] =
        dense (Sparse.ofEntries (estimand.Whitened.Entries |> Array.filter (fst >> places.ContainsKey)))

    /// The coefficients that give every row the value 1.
    member val Constant: float[] = Matrix.apply columns rows.Counts
