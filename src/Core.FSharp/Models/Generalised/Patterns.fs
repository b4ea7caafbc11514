namespace Inference.Core.Generalised

open System.Collections.Generic
open Inference.Core
open Inference.Numerics

/// The rows of a binomial or count model, kept to be replayed. Rows that the likelihood cannot tell apart are one
/// pattern, so with factors alone the memory does not grow with the rows.
[<NoComparison; NoEquality>]
type internal Patterns =
    {
        /// Each pattern's place among the cells.
        Cells: int[]
        /// The products of covariates that the terms use, but for the empty one, and each one's value in every pattern.
        Products: int[]
        Values: float[][]
        /// Sums over the pattern's rows: of the counts, of the trials or exposures, and of count²/size.
        Events: float[]
        Sizes: float[]
        Squares: float[]
        /// The number of rows. For the negative binomial they are all alike.
        Rows: float[]
    }

    member this.Count: int = this.Cells.Length

module internal Patterns =
    /// The place of a row's size among its products. With no trials or exposure it is the empty product, 1.
    let sizePlace (settings: ResponseSettings) (covariates: string[]) (products: int list[]) : int =
        Array.findIndex
            ((=) [ for name in Option.toList settings.Size -> Array.findIndex ((=) name) covariates ])
            products

    /// A visitor of the rows that keeps them, and the patterns of those that it has seen.
    let collector
        (settings: ResponseSettings)
        (plan: ModelTerms.Plan)
        : (int -> int64 -> DoubleDouble[] -> unit) * (unit -> Patterns) =
        let used = plan.Terms |> List.map _.Product |> List.except [ 0 ] |> Array.ofList
        let ofSize = sizePlace settings plan.Covariates plan.Products
        let cells, values = Growing<int>(), used |> Array.map (fun _ -> Growing<float>())
        let events, sizes, squares, rows =
            ResizeArray<float>(), ResizeArray<float>(), ResizeArray<float>(), ResizeArray<float>()
        let alone = Array.init 3 (fun _ -> Growing<float>())
        let known = Dictionary<struct (int * float * float), int>()
        let merge (cell: int) (times: float) (y: float) (size: float) =
            let key = if settings.Law.IsNegativeBinomial then struct (cell, y, size) else struct (cell, 0.0, 0.0)
            if known.TryAdd(key, known.Count) then
                cells.Add cell
                for column in [ events; sizes; squares; rows ] do
                    column.Add 0.0
            let place = known[key]
            events[place] <- events[place] + times * y
            sizes[place] <- sizes[place] + times * size
            squares[place] <- squares[place] + times * y * y / size
            rows[place] <- rows[place] + times
        let keep (cell: int) (times: int64) (row: DoubleDouble[]) =
            let y, size = row[plan.Products.Length].Value, row[ofSize].Value
            if used.Length = 0 then
                merge cell (float times) y size
            else
                cells.Add cell
                alone[0].Add(float times * y)
                alone[1].Add(float times * size)
                alone[2].Add(float times)
                for i in 0 .. used.Length - 1 do
                    values[i].Add row[used[i]].Value
        let collected () =
            let merged =
                { Cells = cells.ToArray()
                  Products = used
                  Values = values |> Array.map _.ToArray()
                  Events = events.ToArray()
                  Sizes = sizes.ToArray()
                  Squares = squares.ToArray()
                  Rows = rows.ToArray() }
            if used.Length = 0 then
                merged
            else
                let ys, ns = alone[0].ToArray(), alone[1].ToArray()
                { merged with
                    Events = ys
                    Sizes = ns
                    Squares = Array.map2 (fun y n -> y * y / n) ys ns
                    Rows = alone[2].ToArray() }
        keep, collected

    /// One pass over the rows, which gives the unweighted cell sums too.
    let read (settings: ResponseSettings) (plan: ModelTerms.Plan) (observations: seq<Counted>) : Tabulated * Patterns =
        let keep, collected = collector settings plan
        let data = Tabulate.visiting (Some keep) false plan.Factors plan.Covariates plan.Products observations
        data, collected ()

    /// The patterns of the data that `Centring.sums` gives.
    let centred (centring: Centring) (patterns: Patterns) : Patterns =
        let column (product: int) =
            let values = Vectors.zeros patterns.Count
            for other, weight in centring[product] do
                match Array.tryFindIndex ((=) other) patterns.Products with
                | Some place -> Vectors.addScaled values weight.Value patterns.Values[place]
                | None -> Vectors.addScaled values weight.Value (Array.create values.Length 1.0)
            values
        { patterns with Values = Array.map column patterns.Products }
