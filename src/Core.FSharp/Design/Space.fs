namespace Inference.Core

open System
open Inference.Numerics

/// The declared space of linear combinations. It is never inferred from the rows.
[<RequireQualifiedAccess>]
type internal Space =
    | Contrasts
    | AllCombinations
    | WithinStrata
    | Interactions

module internal Space =

    let require (design: Design) (space: Space) (row: LinearFunction) : unit =
        let cancels (groups: int[][]) =
            let weights = row.Vector.Dense design.Count
            groups
            |> Array.forall (fun places ->
                abs (Array.sumBy (Array.get weights) places) <= 1e-9 * Array.sumBy abs weights)
        let outside (reason: string) = refuse (InferenceError.OutsideFamily(row.Label, reason))
        match space with
        | Space.AllCombinations -> ()
        | _ when not (LinearFunction.sumsToZero row.Vector.Weight) ->
            refuse (InferenceError.NotAContrast(row.Label, Array.sum row.Vector.Weight))
        | Space.Contrasts -> ()
        | _ when not (cancels design.Layout.Crossing.Value.Places) ->
            outside "its weights must sum to zero within each level of the second factor."
        | Space.Interactions when not (cancels (Array.transpose design.Layout.Crossing.Value.Places)) ->
            outside "its weights must sum to zero within each level of both factors."
        | _ -> ()

    let private generators (design: Design) (space: Space) : Sparse[] =
        let fromFirst (places: int[]) = places[1..] |> Array.map (fun place -> Sparse.difference place places[0])
        match space with
        | Space.AllCombinations -> Array.init design.Count Sparse.unit
        | Space.Contrasts -> snd (Combinations.fromMostPrecise design.Covariance)
        | Space.WithinStrata -> design.Layout.Crossing.Value.Places |> Array.collect fromFirst
        | Space.Interactions ->
            let strata = design.Layout.Crossing.Value.Places |> Array.map fromFirst
            strata[1..]
            |> Array.collect (Array.map2 (fun first other -> Sparse.combine [ 1.0, other; -1.0, first ]) strata[0])

    /// Combinations that span the estimable part of the space, by Gaussian elimination of the null space.
    let spanning (design: Design) (space: Space) : Sparse[] =
        let eliminate (vectors: Sparse[]) (direction: int) =
            let sizes = vectors |> Array.map (fun vector -> design.NullPartOf(vector).[direction])
            match Array.indexed sizes |> Array.filter (snd >> (<>) 0.0) with
            | [||] -> vectors
            | broken ->
                let pivot, size = broken |> Array.maxBy (snd >> abs)
                let mend (i: int) (vector: Sparse) =
                    (Sparse.combine [ 1.0, vector; -sizes[i] / size, vectors[pivot] ]).Entries
                    |> Array.filter (fun (_, w) -> abs w > 1e-11)
                    |> Sparse.ofEntries
                vectors |> Array.mapi mend |> Array.removeAt pivot
        if design.IsComplete then
            generators design space
        else
            Seq.init design.NullSpace[0].Length id |> Seq.fold eliminate (generators design space)

    /// The weights 1/variance, where the estimates are independent and all have a variance.
    let precisions (design: Design) : float[] option =
        match design.Covariance with
        | Diagonal variances when design.IsComplete && variances |> Array.forall (fun v -> v > 0.0) ->
            Some(variances |> Array.map (fun v -> 1.0 / v))
        | _ -> None

    let factor (design: Design) (vectors: Sparse[]) : Factor =
        if vectors.Length > Limits.modelColumns then
            refuse (
                InferenceError.LimitExceeded(
                    "dimensions with a general covariance",
                    float Limits.modelColumns,
                    "Compare fewer levels."
                )
            )
        design.Factor vectors

    /// Independent combinations that span the part of the space that is estimable and varies.
    let basis (design: Design) (space: Space) : Sparse[] =
        match precisions design with
        | Some _ -> generators design space
        | None ->
            let vectors = spanning design space |> Array.filter design.Supports
            (factor design vectors).Pivots |> Array.sort |> Array.map (Array.get vectors)

    /// The number of dimensions in which the space's estimates vary.
    let rank (design: Design) (space: Space) : int =
        match precisions design, space with
        | Some _, Space.Contrasts -> design.Count - 1
        | _ -> (basis design space).Length
