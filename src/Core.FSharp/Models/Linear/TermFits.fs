namespace Inference.Core

open System.Collections.Concurrent
open Inference.Numerics
open Inference.Numerics.WideMath

/// What a comparison of nested fits needs of each.
[<NoComparison>]
type internal Misfit = { Rank: int; Residual: Wide }

/// The least-squares fits that give the sums of squares of one set of terms.
[<Sealed>]
type internal TermFits(data: Tabulated, terms: Term list, progress: float -> unit) =
    let whole = LeastSquares(data, Columns.spanning data terms, progress)
    let misfit (fit: LeastSquares) = { Rank = fit.Rank; Residual = fit.Residual }
    let known = ConcurrentDictionary<Submodel, Misfit>(dict [ Terms terms, misfit whole ])

    let fitOf (progress: float -> unit) (submodel: Submodel) =
        known.GetOrAdd(submodel, fun _ -> misfit (LeastSquares(data, Submodels.blocks data terms submodel, progress)))

    let dust = data.Noise + 1e-27 * data.Total(data.Response, data.Response).Value
    let cleaned (squares: Wide) = if squares.Value > dust then squares.Value else 0.0

    let gain (term: Term, small: Misfit, large: Misfit) : Source =
        { Name = term.Name
          Df = float (large.Rank - small.Rank)
          SumOfSquares = if large.Rank > small.Rank then cleaned (small.Residual -. large.Residual) else 0.0 }

    let source (name: string) (fit: Misfit) =
        { Name = name; Df = float data.Count - float fit.Rank; SumOfSquares = cleaned fit.Residual }

    member _.Whole: LeastSquares = whole
    member _.Residual: Source = source "Residuals" (misfit whole)
    member _.Total: Source = source "Total" (fitOf ignore (Terms(List.filter ((=) Columns.intercept) terms)))

    member _.Table(kind: SumsOfSquares, progress: float -> unit) : Source[] =
        match DroppedTerms.tryTable data terms whole.Rank kind progress with
        | Some found ->
            found
            |> Array.map (fun (term, df, squares) ->
                { Name = term.Name; Df = float df; SumOfSquares = cleaned squares })
        | None -> Submodels.fitAll terms kind progress fitOf |> Array.map gain
