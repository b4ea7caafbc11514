namespace Inference.Core

open System.Collections.Generic
open Inference
open Inference.Distributions
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

module internal CoefficientRows =
    let tested (name: string) (estimate: float) (se: float) (df: float) : CoefficientRow =
        { Term = name
          Estimate = present estimate
          StandardError = present se
          T = present (estimate / se)
          P = present (StudentT.sidedTail true df (abs (estimate / se))) }

    let notEstimable (name: string) : CoefficientRow =
        { Term = name; Estimate = absent; StandardError = absent; T = absent; P = absent }

/// The least-squares fit of some terms under a coding, whose coefficients have names.
[<Sealed>]
type internal CodedFit(data: Tabulated, terms: Term list, coding: Coding, progress: float -> unit) =
    do Columns.requireKnown data coding

    let blocks = Columns.coded data (fun _ -> coding) terms
    let fit, constant = LeastSquares(data, blocks, progress), blocks |> List.tryFind Columns.spansConstant

    /// Each column of another block, in this fit's orthonormal coordinates.
    let projections (other: Block) : (int * Sparse) list =
        let products = Dictionary<int, Dictionary<int * int, DoubleDouble>>()
        for cell in data.Cells do
            for column, a in other.Row cell.Levels do
                products.TryAdd(column, Dictionary()) |> ignore
                for index, block in List.indexed blocks do
                    for own, b in block.Row cell.Levels do
                        let term = dd (a * b) *. cell.At(other.Term.Product, block.Term.Product)
                        if not (products[column].TryAdd((index, own), term)) then
                            products[column][(index, own)] <- products[column][(index, own)] +. term
        [ for KeyValue(column, sums) in products ->
              column, (fit.Estimand [ for KeyValue((index, own), sum) in sums -> blocks[index], own, sum ]).Whitened ]

    /// Each coefficient's name and estimand.
    member val All: (string * Lazy<Estimand>)[] =
        [| for block in blocks do
               let names = Columns.names data block
               let origin = if constant |> Option.exists (fun c -> c.Term = block.Term) then data.Origin else dd 0.0
               for column in block.Parameters ->
                   names[column], lazy fit.At { Weights = [ block, column, dd 1.0 ]; Origin = origin } |]

    /// The table of coefficients, where they share one error variance.
    member this.Rows(variance: float, df: float, watch: float -> unit) : CoefficientRow[] =
        let row (i: int) =
            let name, estimand = this.All[i]
            if Estimand.isEstimable estimand.Value then
                CoefficientRows.tested
                    name
                    estimand.Value.Value.Value
                    (Linear.norm estimand.Value.Whitened.Weight * sqrt variance)
                    df
            else
                CoefficientRows.notEstimable name
        Threads.initFrom 200 watch this.All.Length row

    member this.Find(name: string) : Estimand = (this.All |> Array.find (fst >> (=) name) |> snd).Value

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
                Whitened = (full.Estimand [ for block, column, x in columns -> block, column, dd (x.Dot a) ]).Whitened }

module internal Estimands =
    /// The points of a target in the coordinates of `whole`, the fit of the terms' spanning columns to these sums.
    let at (data: Tabulated) (terms: Term list) (whole: LeastSquares) (points: GridPoints) : Estimand[] =
        match points.Target with
        | Target.Coefficients(_ :: _ as names) ->
            let coded = CodedFit(data, terms, Coding.Dummy None, ignore)
            Array.ofList names |> Array.map (coded.Find >> coded.Restating whole)
        | _ -> Array.map whole.At points.Points.Value
