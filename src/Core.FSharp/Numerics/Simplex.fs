namespace Inference.Numerics

open MathNet.Numerics.LinearAlgebra
open Inference.Core

/// A column of a linear program, with a cost that is not negative.
[<NoComparison>]
type internal CostedColumn = { Vector: Sparse; Cost: float }

/// The revised simplex method for: minimise Σ wᵢ costᵢ subject to Σ wᵢ vectorᵢ = target and w ≥ 0.
/// Columns come from `best`, which given prices y returns the one with the largest y·vector / cost, so they need
/// never be listed. Entries and costs should be of order one. `progress` hears a rough share done.
///
/// It starts from artificial columns that cost a penalty, and has no first phase without costs. Most targets are
/// nearly all zeros, and where real columns are free, the degenerate steps chain them into bases whose inverse doubles
/// at every step, until rounding decides the pivots. A cost on every column keeps the inverse small.
[<Sealed>]
type internal Simplex(target: float[], best: float[] -> CostedColumn, progress: float -> unit) =
    /// Each is tried until no artificial column is left in use. Past the last, the target is out of reach.
    static let penalties = [ 16.0; 1e3; 1e5; 1e7; 1e9 ]

    /// An amount below this share of the target is rounding.
    static let negligible = 1e-12

    /// A smaller pivot would magnify rounding past the accuracy that the result is checked to.
    static let smallestPivot = 1e-9

    let size = target.Length
    let scale = target |> Array.fold (fun most x -> max most (abs x)) 0.0
    let goal = target |> Array.map (fun x -> x / scale)
    let artificial (i: int) = (Sparse.unit i).Scaled(if goal[i] < 0.0 then -1.0 else 1.0)
    let basis: CostedColumn option[] = Array.create size None
    let inverse = Array.init size (fun i -> (artificial i).Dense size)
    let amounts = Array.map abs goal
    let mutable steps = 0

    // A second, generic right-hand side (multiples of the golden ratio) breaks ties, which rules out cycling.
    let tieBreak = Array.init size (fun i -> 1.0 + (float (i + 1) * 0.6180339887498949) % 1.0)

    let fail () = refuse (InferenceError.NotConverged "the shortest decomposition")

    let refactor () =
        let column (i: int) =
            match basis[i] with
            | Some chosen -> chosen.Vector.Dense size
            | None -> (artificial i).Dense size
        let fresh = Matrix<float>.Build.DenseOfColumnArrays(Array.init size column).Inverse().ToRowArrays()
        for i in 0 .. size - 1 do
            inverse[i] <- fresh[i]
            amounts[i] <- Linear.dot fresh[i] goal

    let leaving (direction: float[]) =
        let ratio (i: int) = (if amounts[i] < negligible then 0.0 else amounts[i]) / direction[i]
        let mutable row = -1
        for i in 0 .. size - 1 do
            if direction[i] > smallestPivot then
                if row < 0 || ratio i < ratio row - negligible then
                    row <- i
                elif
                    ratio i <= ratio row + negligible && tieBreak[i] / direction[i] < tieBreak[row] / direction[row]
                then
                    row <- i
        if row < 0 then fail () else row

    /// Brings a column into the basis, and returns the row that it takes.
    let pivot (entering: CostedColumn) =
        let direction = inverse |> Array.map entering.Vector.Dot
        let row = leaving direction
        let step, tieStep = amounts[row] / direction[row], tieBreak[row] / direction[row]
        inverse[row] <- inverse[row] |> Array.map (fun x -> x / direction[row])
        for i in 0 .. size - 1 do
            if i = row then
                amounts[i] <- step
                tieBreak[i] <- tieStep
            elif abs direction[i] > 1e-15 then
                Vectors.addScaled inverse[i] -direction[i] inverse[row]
                amounts[i] <- amounts[i] - step * direction[i]
                tieBreak[i] <- tieBreak[i] - tieStep * direction[i]
        basis[row] <- Some entering
        row

    let pricesAt (penalty: float) =
        let prices = Array.zeroCreate size
        for i in 0 .. size - 1 do
            Vectors.addScaled prices (basis[i] |> Option.map _.Cost |> Option.defaultValue penalty) inverse[i]
        prices

    let gainOf (penalty: float) (column: CostedColumn) (prices: float[]) =
        let gain = column.Vector.Dot prices - column.Cost
        // Prices are rounded in proportion to the penalty.
        if gain > 1e-11 * column.Cost + 1e-13 * penalty then Some gain else None

    /// Prices are updated at each step and computed afresh now and then, and always before they prove the optimum.
    let rec optimise (penalty: float) =
        let prices = pricesAt penalty
        let mutable run = 0
        let mutable improving = true
        while improving && run < 50 do
            let entering = best prices
            match gainOf penalty entering prices with
            | None -> improving <- false
            | Some gain ->
                Vectors.addScaled prices -gain inverse[pivot entering]
                run <- run + 1
                steps <- steps + 1
                if steps % (50 + 10 * size) = 0 then
                    refactor ()
        progress (float steps / float (steps + 5 * size))
        if steps > 2000 * (size + 10) then
            fail ()
        elif run > 0 then
            optimise penalty

    let reaches (penalty: float) =
        optimise penalty
        let shortfall = Seq.init size (fun i -> if basis[i].IsNone then abs amounts[i] else 0.0) |> Seq.sum
        shortfall <= 4e-9 * Array.sumBy abs goal

    /// The weights and columns of the cheapest combination; None if no combination gives the target.
    member _.Solve() : (float * CostedColumn)[] option =
        if List.exists reaches penalties then
            let terms =
                [| for amount, column in Array.zip amounts basis do
                       if amount > negligible && column.IsSome then
                           amount, column.Value |]
            let residual = Array.copy goal
            terms |> Array.iter (fun (amount, column) -> column.Vector.AddTo(residual, -amount))
            if not (Array.sumBy abs residual <= 1e-8 * Array.sumBy abs goal) then
                fail ()
            Some(terms |> Array.map (fun (amount, column) -> amount * scale, column))
        else
            None
