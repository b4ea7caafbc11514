namespace Inference.Numerics

open MathNet.Numerics.LinearAlgebra
open Inference.Core

/// A column of a linear program, with a cost that is not negative.
[<NoComparison>]
type internal Offer = { Vector: Sparse; Cost: float }

/// The revised simplex method for: minimise Σ wᵢ costᵢ subject to Σ wᵢ vectorᵢ = target and w ≥ 0.
/// Columns come from `best`, which given prices y returns the one with the largest y·vector / cost, so they need
/// never be listed. Entries of the vectors should be of order one.
[<Sealed>]
type internal Simplex(target: float[], best: float[] -> Offer) =
    let size = target.Length
    let scale = target |> Array.fold (fun most x -> max most (abs x)) 0.0
    let goal = target |> Array.map (fun x -> x / scale)
    let artificial (i: int) = (Sparse.unit i).Scaled(if goal[i] < 0.0 then -1.0 else 1.0)
    let basis: Offer option[] = Array.create size None
    let inverse = Array.init size (fun i -> (artificial i).Dense size)
    let amounts = Array.map abs goal

    // A second, generic right-hand side breaks ties in the ratio test, which rules out cycling.
    let freshTieBreak () = Array.init size (fun i -> 1.0 + (float (i + 1) * 0.6180339887498949) % 1.0)
    let mutable tieBreak = freshTieBreak ()

    let refactor () =
        let columns =
            basis
            |> Array.mapi (fun i offer ->
                (offer |> Option.map _.Vector |> Option.defaultValue (artificial i)).Dense size)
        let fresh = Matrix<float>.Build.DenseOfColumnArrays(columns).Inverse().ToRowArrays()
        for i in 0 .. size - 1 do
            inverse[i] <- fresh[i]
            amounts[i] <- Linear.dot fresh[i] goal

    let leaving (feasible: bool) (direction: float[]) =
        let mutable row = -1
        let ratio (i: int) = (if amounts[i] < 1e-13 then 0.0 else amounts[i]) / direction[i]
        for i in 0 .. size - 1 do
            if direction[i] > 1e-9 then
                if row < 0 || ratio i < ratio row - 1e-13 then
                    row <- i
                elif ratio i <= ratio row + 1e-13 && tieBreak[i] / direction[i] < tieBreak[row] / direction[row] then
                    row <- i
        // An artificial column that stays at zero must leave before it can grow again.
        let stuck = Seq.init size id |> Seq.tryFind (fun i -> feasible && basis[i].IsNone && abs direction[i] > 1e-7)
        defaultArg stuck row, stuck.IsSome

    let pivot (feasible: bool) (offer: Offer) =
        let direction = inverse |> Array.map offer.Vector.Dot
        let row, forced = leaving feasible direction
        if row < 0 then
            refuse (InferenceError.NotConverged "the shortest decomposition")
        let step, tieStep = amounts[row] / direction[row], tieBreak[row] / direction[row]
        inverse[row] <- inverse[row] |> Array.map (fun x -> x / direction[row])
        for i in 0 .. size - 1 do
            if i <> row then
                Linear.addScaled inverse[i] -direction[i] inverse[row]
            amounts[i] <- if i = row then step else amounts[i] - step * direction[i]
            tieBreak[i] <- if i = row then tieStep else tieBreak[i] - tieStep * direction[i]
        basis[row] <- Some offer
        if forced then
            tieBreak <- freshTieBreak ()

    let shortfall () =
        Array.fold2
            (fun total (offer: Offer option) amount -> if offer.IsNone then total + abs amount else total)
            0.0
            basis
            amounts

    let optimise (feasible: bool) =
        let mutable improving = true
        let mutable steps = 0
        while improving do
            let prices = Array.zeroCreate size
            for i in 0 .. size - 1 do
                match basis[i] with
                | Some offer when feasible -> Linear.addScaled prices offer.Cost inverse[i]
                | None when not feasible -> Linear.addScaled prices 1.0 inverse[i]
                | _ -> ()
            let offer = best prices
            let worth = offer.Vector.Dot prices
            improving <- if feasible then worth > offer.Cost * (1.0 + 1e-11) else worth > 1e-9 && shortfall () > 1e-13
            if improving then
                pivot feasible offer
                steps <- steps + 1
                if steps % (50 + 2 * size) = 0 then
                    refactor ()
                if steps > 2000 * (size + 10) then
                    refuse (InferenceError.NotConverged "the shortest decomposition")

    /// The weights and columns of the cheapest combination; None if no combination gives the target.
    member _.Solve() : (float * Offer)[] option =
        optimise false
        if shortfall () > 4e-9 * Array.sumBy abs goal then
            None
        else
            optimise true
            let terms =
                Array.zip amounts basis
                |> Array.choose (fun (amount, offer) ->
                    if amount > 1e-13 then offer |> Option.map (fun o -> amount, o) else None)
            let residual = Array.copy goal
            terms |> Array.iter (fun (amount, offer) -> offer.Vector.AddTo(residual, -amount))
            if not (Array.sumBy abs residual <= 1e-8 * Array.sumBy abs goal) then
                refuse (InferenceError.NotConverged "the shortest decomposition")
            Some(terms |> Array.map (fun (amount, offer) -> amount * scale, offer))
