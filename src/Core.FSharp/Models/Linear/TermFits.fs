namespace Inference.Core

open System.Collections.Concurrent
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// What a comparison of nested fits needs of each.
[<NoComparison>]
type internal NestedFit = { Rank: int; Residual: DoubleDouble }

/// The least-squares fits that give the sums of squares of one set of terms.
[<Sealed>]
type internal TermFits(data: Tabulated, terms: Term list, progress: float -> unit) =
    let whole = LeastSquares(data, Columns.spanning data terms, progress)
    let nested (fit: LeastSquares) = { Rank = fit.Rank; Residual = fit.Residual }
    let known = ConcurrentDictionary<Submodel, NestedFit>(dict [ Terms terms, nested whole ])

    let fitOf (progress: float -> unit) (submodel: Submodel) =
        known.GetOrAdd(submodel, fun _ -> nested (LeastSquares(data, Submodels.blocks data terms submodel, progress)))

    let dust = data.Noise + 1e-27 * data.Total(data.Response, data.Response).Value
    let cleaned (squares: DoubleDouble) = if squares.Value > dust then squares.Value else 0.0

    let gain (term: Term, small: NestedFit, large: NestedFit) : Source =
        { Name = term.Name
          Df = float (large.Rank - small.Rank)
          SumOfSquares = if large.Rank > small.Rank then cleaned (small.Residual -. large.Residual) else 0.0 }

    let source (name: string) (fit: NestedFit) =
        { Name = name; Df = float data.Count - float fit.Rank; SumOfSquares = cleaned fit.Residual }

    member _.Whole: LeastSquares = whole
    member _.Residual: Source = source "Residuals" (nested whole)
    member _.Total: Source = source "Total" (fitOf ignore (Terms(List.filter ((=) Columns.intercept) terms)))

    /// Each term's sum of squares, with the covariates centred where the tests depend on that.
    member this.Table(kind: SumsOfSquares, progress: float -> unit) : Source[] =
        match Centring.forTests kind data terms with
        | Some centring -> TermFits(Centring.sums centring data, terms, ignore).AsRead(kind, progress)
        | None -> this.AsRead(kind, progress)

    member private _.AsRead(kind: SumsOfSquares, progress: float -> unit) : Source[] =
        match DroppedTerms.tryTable data terms whole.Rank kind progress with
        | Some found ->
            found
            |> Array.map (fun (term, df, squares) ->
                { Name = term.Name; Df = float df; SumOfSquares = cleaned squares })
        | None -> Submodels.fitAll terms kind progress fitOf |> Array.map gain
