namespace Inference.Core.GeneralisedMixed

open Inference.Core
open Inference.Core.Generalised
open Inference.Core.Mixed
open Inference.Numerics

/// A mixed model of proportions or counts, with its working model as a linear mixed one.
[<NoComparison; NoEquality>]
type internal SolvedCounts = { Found: Propagated; Working: SolvedModel }

/// Its estimates have Wald's limits on their own df where they are finite, and else those of the score test.
module internal CountEstimates =
    /// An estimand's part in each infinite direction. It is rounded, so that the parts of two levels can cancel exactly.
    let infiniteParts (counts: UnitCounts) (size: float) (weights: float[]) : float[] =
        counts.Infinite |> Array.map (fun axis -> round (1e6 * Vectors.dot axis weights / size))

    let isFinite (counts: UnitCounts) (weights: float[]) : bool =
        infiniteParts counts (1e-300 + Linear.norm weights) weights |> Array.forall ((=) 0.0)

    /// The df of whatever involves an infinite estimate: those of the mean of the other rows.
    let leastDf (solved: SolvedCounts) : float =
        let counts = solved.Found.Counts
        let total, row = Vectors.zeros counts.Fixed.Rank, Vectors.zeros (counts.Fixed.Rank + 1)
        for i in 0 .. counts.Rows.Count - 1 do
            if not counts.AreLost[i] then
                counts.Fixed.Fill(i, row)
                Vectors.addScaledPart total 0 1.0 row 0 total.Length
        (solved.Working.Fit.Test [| total |]).Df

    /// The infinite directions are found to fewer digits than the covariance, which leaves false correlations of that size.
    let private tidied (found: Estimates) : Estimates =
        let entry (i: int) (j: int) =
            let value = found.Covariance.At(i, j)
            if abs value > 1e-8 * sqrt (found.Covariance.At(i, i) * found.Covariance.At(j, j)) then
                value
            else
                0.0
        { found with
            Covariance = Linear.covariance (Array.init found.Design.Count (entry >> Array.init found.Design.Count)) }

    let private withInfinite (solved: SolvedCounts) (points: GridPoints) (found: Estimates) : Estimates =
        let counts, rows = solved.Found.Counts, solved.Working.Rows
        let estimands = Estimands.at rows.Data rows.Terms counts.Fixed.LeastSquares points
        let weights, df = Array.map counts.Fixed.Weights estimands, leastDf solved
        let size = weights |> Array.map Linear.norm |> Array.fold max 1e-300
        let widened (own: Estimand) (parts: float[]) =
            { own with NullSpace = Array.append own.NullSpace (infiniteParts counts size parts) }
        let design = Estimand.design points.Layout found.Design.Df (Array.map2 widened estimands weights)
        let test (vector: Sparse) =
            if design.IsEstimable vector then
                None
            else
                let combined =
                    Matrix.apply (Matrix.transpose (Array.map (Array.get weights) vector.Index)) vector.Weight
                let unit =
                    if points.Layout.Sizes.IsSome then
                        0.5 * Array.sumBy abs vector.Weight
                    else
                        Linear.norm combined * sqrt (float rows.Count)
                Some(Ok(HeldFit.inverted solved.Found combined unit))
        let testOf (vectors: Sparse[]) =
            if Array.forall design.IsEstimable vectors then
                found.TestOf vectors
            else
                Ok { Rank = vectors.Length; Scale = 1.0; Df = df }
        { found with
            Design = design
            Degrees =
                PerContrast(
                    (fun vector -> if design.IsEstimable vector then found.Degrees.Of vector else Ok df),
                    testOf
                )
            Tests =
                if counts.Settings.HasScoreLimits then
                    Some { Design = found.Design.WithCovariance found.Covariance; Of = test }
                else
                    None }

    /// The mean of each level whose outcome never varies, and its size, cut by as much as the units cut any other level's.
    let private extremes
        (source: ModelSource)
        (solved: SolvedCounts)
        (points: GridPoints)
        (linked: Estimates)
        : int -> (float * float) option =
        let law, plain = solved.Found.Law, solved.Found.Counts.Plain
        let events = Vectors.zeros source.Data.Cells.Length
        plain.Patterns.Cells |> Array.iteri (fun i cell -> events[cell] <- events[cell] + plain.Patterns.Events[i])
        let totals, sizes =
            source.Grid.Totals(points.Factors, events), source.Grid.Totals(points.Factors, plain.CellSizes())
        let shareOf (level: int) =
            let vector = Sparse.unit level
            if linked.Design.IsEstimable vector then
                1.0
                / (CountLaw.slope law (CountLaw.inverse law (linked.Of vector))
                   * linked.Covariance.At(level, level)
                   * sizes[level % sizes.Length])
            else
                1.0
        let share = lazy (Seq.init linked.Design.Count shareOf |> Seq.fold min 1.0)
        fun level ->
            let total, size = totals[level % sizes.Length], sizes[level % sizes.Length]
            if size > 0.0 && CountLaw.isExtreme law total size then
                Some(total / size, share.Value * size)
            else
                None

    let at (source: ModelSource) (solved: SolvedCounts) (assumptions: Assumptions) (given: GridPoints) : Compared =
        let counts, law = solved.Found.Counts, solved.Found.Law
        let settings, points = counts.Settings, { given with Layout = CountModel.sized source counts.Plain given }
        let estimates () =
            let plain =
                { RemlModel.estimatesAt solved.Working assumptions points with
                    Scale = if points.Layout.Sizes.IsSome then Link(CountModel.linkOf settings) else Identity }
            let linked = if counts.Infinite.Length = 0 then plain else withInfinite solved points (tidied plain)
            if not (CountModel.isMapped settings points) then
                linked
            elif settings.HasScoreLimits then
                ResponseScale.byScoreTests law (extremes source solved points linked) linked
            else
                ResponseScale.byDeltaMethod law linked
        Compared.At(points, estimates)
