namespace Inference.Core.Generalised

open Inference.Core
open Inference.Numerics

/// Gives the estimates of a binomial or count model their score tests on the link scale.
[<Sealed>]
type internal CountTests(data: Tabulated, grid: ReferenceGrid, fit: CountFit, points: GridPoints, linked: Estimates) =
    /// The arithmetic of one step of every pair's test, past which finite rows keep Wald's limits.
    static let mostWork = 1e7

    /// The same for one row that has no other limits.
    static let mostWorkOfOne = 1e9

    let law, patterns, count = fit.Law, fit.Patterns, linked.Design.Count

    /// The patterns of each combination of the compared factors.
    let ofLevels: Lazy<int[][]> =
        lazy
            (let found =
                Array.init (points.Factors |> List.fold (fun n f -> n * data.Levels[f].Length) 1) (fun _ ->
                    ResizeArray())
             let levels = data.Cells |> Array.map (fun cell -> grid.Position(points.Factors, cell.Levels))
             patterns.Cells |> Array.iteri (fun pattern cell -> found[levels[cell]].Add pattern)
             found |> Array.map _.ToArray())

    let total (values: float[]) (level: int) =
        ofLevels.Value[level % ofLevels.Value.Length] |> Array.sumBy (Array.get values)

    /// The mean of a level whose outcome never varies.
    let extremeMean (level: int) : float option =
        let events, size = total patterns.Events level, total patterns.Sizes level
        if points.Layout.Sizes.IsSome && size > 0.0 && CountLaw.isExtreme law events size then
            Some(events / size)
        else
            None

    /// Whether the model is no more than a mean for each level, so that a row needs its own levels alone.
    let isSaturated =
        patterns.Products.Length = 0 && points.Factors.Length = data.Factors.Length && fit.Rank = data.Cells.Length

    /// With half an event more, every level that has rows has a variance.
    let design: Design =
        if linked.Design.IsComplete then
            linked.Design
        else
            Estimand.design linked.Design.Layout linked.Design.Df (Array.map fit.Smoothed.At points.Points.Value)


    let whole =
        lazy { Law = law; Patterns = patterns; Places = Array.init patterns.Count id; Columns = fit.Columns() }
        : Lazy<LinkScore.Problem>
    let levelRows = lazy Array.map (fit.Structure.At >> _.Whitened) points.Points.Value

    /// A combination's problem, its weights on the columns, and the number of other coefficients.
    let problemOf (vector: Sparse) : LinkScore.Problem * float[] * int =
        if isSaturated then
            let own = vector.Index |> Array.map (Array.get ofLevels.Value)
            let columns =
                own |> Array.mapi (fun i places -> Array.create places.Length ((Sparse.unit i).Dense own.Length))
            { Law = law; Patterns = patterns; Places = Array.concat own; Columns = Array.concat columns },
            vector.Weight,
            vector.Count - 1
        else
            let weights = Sparse.combine [ for level, weight in vector.Entries -> weight, levelRows.Value[level] ]
            whole.Value, weights.Dense whole.Value.Columns[0].Length, fit.Rank - 1

    let workOfOne =
        if isSaturated then
            100.0 + 100.0 * float patterns.Count / float count
        else
            float patterns.Count * (50.0 + float fit.Rank ** 2.0)

    let onLink (vector: Sparse) : InvertedTest option =
        let wald = if linked.Design.Supports vector then Some(linked.Of vector, linked.StandardError vector) else None
        let areMany = workOfOne * Special.choose (max 2 count) 2 > (if isSaturated then 0.01 else 1.0) * mostWork
        match wald with
        // At such a standard error the two limits agree to 1% of the half-width.
        | Some(_, se) when areMany && (not isSaturated || se < 0.1) -> None
        | None when workOfOne > mostWorkOfOne || (vector.Count = 1 && (extremeMean vector.Index[0]).IsNone) -> None
        | _ ->
            let problem, weights, others = problemOf vector
            let trials = problem.Places |> Array.sumBy (Array.get patterns.Sizes)
            let unit =
                if wald.IsSome && points.Layout.Sizes.IsNone then
                    snd wald.Value
                else
                    0.5 * Array.sumBy abs vector.Weight
            Some(
                LinkScore.test
                    problem
                    weights
                    wald
                    unit
                    (sqrt (linked.Variance * ResponseScale.correction law trials others))
            )



    member _.OnLink: Estimates = { linked with Tests = Some { Design = design; Of = onLink >> Option.map Ok } }

    /// The mean and the size of a level whose outcome never varies.
    member _.Extreme(level: int) : (float * float) option =
        extremeMean level |> Option.map (fun mean -> mean, total patterns.Sizes level)
