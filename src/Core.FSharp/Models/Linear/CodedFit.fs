namespace Inference.Core

open System.Collections.Generic
open Inference.Numerics
open Inference.Numerics.WideMath

/// The least-squares fit of some terms under a coding, whose coefficients have names.
[<Sealed>]
type internal CodedFit(data: Tabulated, terms: Term list, coding: Coding, progress: float -> unit) =
    do
        match coding with
        | Coding.Dummy(Some level)
        | Coding.Effect(Some level) when not (data.Levels |> Array.exists (Array.contains level)) ->
            refuse (InferenceError.UnknownName("level", level, data.Levels |> Array.concat |> List.ofArray))
        | _ -> ()

    let blocks = Columns.coded data (fun _ -> coding) terms
    let fit, constant = LeastSquares(data, blocks, progress), blocks |> List.tryFind Columns.spansConstant

    /// Each column of another block, in this fit's orthonormal coordinates.
    let projections (other: Block) : (int * Sparse) list =
        let products = Dictionary<int, Dictionary<int * int, Wide>>()
        for cell in data.Cells do
            for column, a in other.Row cell.Levels do
                products.TryAdd(column, Dictionary()) |> ignore
                for index, block in List.indexed blocks do
                    for own, b in block.Row cell.Levels do
                        let term = wide (a * b) *. cell.At(other.Term.Product, block.Term.Product)
                        if not (products[column].TryAdd((index, own), term)) then
                            products[column][(index, own)] <- products[column][(index, own)] +. term
        [ for KeyValue(column, sums) in products ->
              column, (fit.Estimand [ for KeyValue((index, own), sum) in sums -> blocks[index], own, sum ]).Whitened ]

    /// Each coefficient's name and estimand.
    member val All: (string * Lazy<Estimand>)[] =
        [| for block in blocks do
               let names = Columns.names data block
               let origin = if constant |> Option.exists (fun c -> c.Term = block.Term) then data.Origin else wide 0.0
               for column in block.Parameters ->
                   names[column], lazy fit.At { Weights = [ block, column, wide 1.0 ]; Origin = origin } |]

    /// The table of coefficients, where they share one error variance.
    member this.Rows(variance: float, df: float, watch: float -> unit) : CoefficientRow[] =
        let row (i: int) =
            let name, estimand = this.All[i]
            if Estimand.isEstimable estimand.Value then
                ModelRows.coefficient
                    name
                    estimand.Value.Value.Value
                    (Linear.norm estimand.Value.Whitened.Weight * sqrt variance)
                    df
            else
                ModelRows.notEstimable name
        Threads.initFrom 200 watch this.All.Length row

    member this.Find(name: string) : Estimand =
        match this.All |> Array.tryFind (fst >> (=) name) with
        | Some(_, estimand) -> estimand.Value
        | None -> refuse (InferenceError.UnknownName("coefficient", name, List.ofArray (Array.map fst this.All)))

    /// Restates this fit's estimands in the coordinates of the fit of the terms' spanning columns. An estimate is a′y for an
    /// a in the model's span, and its weight on any column x is a′x.
    member _.Restating(full: LeastSquares) : Estimand -> Estimand =
        let columns =
            [ for block in Columns.spanning data terms do
                  for column, projection in projections block -> block, column, projection ]
        let size = blocks |> List.sumBy _.Width
        fun estimand ->
            let a = estimand.Whitened.Dense size
            { estimand with
                Whitened = (full.Estimand [ for block, column, x in columns -> block, column, wide (x.Dot a) ]).Whitened }
