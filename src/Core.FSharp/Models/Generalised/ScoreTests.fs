namespace Inference.Core.Generalised

open Inference.Core
open Inference.Numerics

/// Gives the estimates of a binomial or count model their score tests, on the link scale or on the response's.
[<Sealed>]
type internal CountTests(data: Tabulated, grid: ReferenceGrid, fit: CountFit, points: GridPoints, linked: Estimates) =
    /// The arithmetic of one step of every pair's test, past which finite rows keep Wald's limits.
    static let mostWork = 1e7

    /// The same for one row that has no other limits.
    static let mostWorkOfOne = 1e9

    let law, patterns, count = fit.Law, fit.Patterns, linked.Design.Count
    let isKnown (level: int) = linked.Design.IsEstimable(Sparse.unit level)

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

    /// Miettinen and Nurminen's N/(N − 1), with one trial less for each other coefficient. It makes the test Mantel and
    /// Haenszel's in small strata.
    let correction (trials: float) (others: int) : float =
        if law.IsBinomial && trials > float others then trials / (trials - float others) else 1.0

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
            Some(LinkScore.test problem weights wald unit (sqrt (linked.Variance * correction trials others)))

    /// The means mapped back, with their covariance by the delta method.
    let mappedBack (means: float option[]) (ofExtreme: int -> float) : Estimates =
        let levels = Array.init count id
        let slopes = levels |> Array.map (fun i -> if isKnown i then CountLaw.slope law means[i].Value else 0.0)
        let entry (i: int) (j: int) =
            if i = j && not (isKnown i) then ofExtreme i else slopes[i] * linked.Covariance.At(i, j) * slopes[j]
        let unknown = levels |> Array.filter (fun level -> means[level].IsNone)
        let nullSpace =
            [| for i in (if unknown.Length = 0 then [||] else levels) ->
                   [| for j in unknown -> if i = j then 1.0 else 0.0 |] |]
        let covariance =
            if linked.Covariance.IsDiagonal then
                Diagonal [| for i in levels -> entry i i |]
            else
                Linear.covariance [| for i in levels -> Array.map (entry i) levels |]
        let limits (mean: float) (halfWidth: float) =
            let eta, reach = CountLaw.link law mean, halfWidth / CountLaw.slope law mean
            CountLaw.inverse law (eta - reach), CountLaw.inverse law (eta + reach)
        let values = LevelValues.Plain(means |> Array.map (Option.defaultValue 0.0))
        { Estimates.ofDesign
              (Design(linked.Design.Layout, covariance, linked.Design.Df, nullSpace))
              values
              linked.Variance with
            Assumptions = linked.Assumptions
            Scale = Mapped(fst linked.Scale.Back.Value, limits) }

    let finiteMean (level: int) : float option =
        if isKnown level then Some(CountLaw.inverse law (linked.Of(Sparse.unit level))) else None

    member _.OnLink: Estimates = { linked with Tests = Some { Design = design; Of = onLink >> Option.map Ok } }

    /// A level with no finite estimate on the link scale is in no contrast.
    member _.ByDeltaMethod: Estimates = mappedBack (Array.init count finiteMean) (fun _ -> 1.0)

    /// In a model with other terms, a level counts as the sample that would give its mean the same variance.
    member _.OnResponseScale: Estimates =
        let means = Array.init count (fun level -> finiteMean level |> Option.orElseWith (fun () -> extremeMean level))
        let ofHalfAnEvent (level: int) = 0.5 / (total patterns.Sizes level + 1.0) ** 2.0
        let mapped = mappedBack means ofHalfAnEvent
        let sizes =
            Array.init count (fun i ->
                if isKnown i then
                    CountLaw.slope law means[i].Value / mapped.Covariance.At(i, i)
                else
                    total patterns.Sizes i)
        let test (vector: Sparse) =
            let parts: MeanScore.Part[] =
                [| for i, weight in vector.Entries -> { Weight = weight; Mean = means[i].Value; Size = sizes[i] } |]
            let finite = Sparse.ofEntries (vector.Entries |> Array.filter (fst >> isKnown))
            let apart = vector.Entries |> Array.sumBy (fun (i, weight) -> weight * weight * mapped.Covariance.At(i, i))
            let correlated = mapped.Covariance.Between(vector, vector) / apart
            let small = correction (parts |> Array.sumBy _.Size) (vector.Count - 1)
            let se = if finite.Count = 0 then 0.0 else mapped.StandardError finite
            Some(MeanScore.test law.IsBinomial parts (sqrt (linked.Variance * correlated * small)) se)
        { mapped with Tests = Some { Design = mapped.Design; Of = test >> Option.map Ok } }
