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
    let whole = LeastSquares(data, List.map (Columns.full data) terms, progress)
    let misfit (fit: LeastSquares) = { Rank = fit.Rank; Residual = fit.Residual }
    let known = ConcurrentDictionary<Term list, Misfit>(dict [ terms, misfit whole ])

    let fitOf (progress: float -> unit) (keep: Term -> bool) =
        known.GetOrAdd(
            List.filter keep terms,
            fun some -> misfit (LeastSquares(data, List.map (Columns.full data) some, progress))
        )

    let contains (inner: Term) (outer: Term) =
        inner <> outer && Set.isSubset (set inner.Variables) (set outer.Variables)
    let dust = data.Noise + 1e-27 * data.Total(data.Response, data.Response).Value
    let cleaned (squares: Wide) = if squares.Value > dust then squares.Value else 0.0

    let gain (term: Term) (small: Misfit) (large: Misfit) : Source =
        { Name = term.Name
          Df = float (large.Rank - small.Rank)
          SumOfSquares = if large.Rank > small.Rank then cleaned (small.Residual -. large.Residual) else 0.0 }

    let added (progress: float -> unit) (term: Term) (keep: Term -> bool) =
        let without = fitOf (fun share -> progress (0.5 * share)) (fun t -> t <> term && keep t)
        gain term without (fitOf (fun share -> progress (0.5 + 0.5 * share)) (fun t -> t = term || keep t))

    /// Only factors in interactions need sum-to-zero coding; the others keep sparse columns.
    let dropped (progress: float -> unit) (term: Term) =
        let interacts (factor: int) =
            terms |> List.exists (fun t -> t.Variables.Length > 1 && List.contains factor t.Factors)
        let coded =
            Columns.coded data (fun factor -> if interacts factor then Coding.Effect None else Coding.Dummy None) terms
        gain
            term
            (misfit (LeastSquares(data, coded |> List.filter (fun block -> block.Term <> term), progress)))
            (misfit whole)

    let source (name: string) (fit: Misfit) =
        { Name = name; Df = float data.Count - float fit.Rank; SumOfSquares = cleaned fit.Residual }

    member _.Whole: LeastSquares = whole
    member _.Residual: Source = source "Residuals" (misfit whole)
    member _.Total: Source = source "Total" (fitOf ignore ((=) Columns.intercept))

    member _.Table(kind: SumsOfSquares, progress: float -> unit) : Source[] =
        let tested = terms |> List.filter ((<>) Columns.intercept) |> Array.ofList
        let line (index: int) (term: Term) =
            let own (share: float) = progress ((float index + share) / float tested.Length)
            match kind with
            | SumsOfSquares.TypeI ->
                added own term (fun other -> List.findIndex ((=) other) terms < List.findIndex ((=) term) terms)
            | SumsOfSquares.TypeIII when List.exists (contains term) terms -> dropped own term
            | _ -> added own term (contains term >> not)
        Array.mapi line tested
