/// A linear model with one error variance.
module internal Inference.Core.LeastSquaresModel

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

let private summaryOf (data: Tabulated) (cell: CellSums) : GroupSummary =
    let count, total, squares = cell.At(0, 0), cell.At(data.Response, 0), cell.At(data.Response, data.Response)
    let mean, spread = data.Origin +. total /. count, (squares -. total *. total /. count).Value
    GroupSummary.ofParts (int64 count.Value) mean.High mean.Low (if spread > 1e-28 * squares.Value then spread else 0.0)

/// The cells as groups, where the model is no more than a mean for each.
let private plainGroups (source: ModelSource) (rank: int) (points: GridPoints) : Groups option =
    let data, grid = source.Data, source.Grid
    let count, position = points.Layout.Levels.Length, fun (levels: int[]) -> grid.Position(points.Factors, levels)
    if
        data.Covariates.Length = 0
        && data.Weights.IsNone
        && points.Factors.Length = data.Factors.Length
        && data.Cells.Length = count
        && rank = count
    then
        let summaries = data.Cells |> Array.sortBy (fun cell -> position cell.Levels) |> Array.map (summaryOf data)
        let lessOrigin (i: int, own: (int[] * DoubleDouble[])[]) =
            own |> Array.map (fun (_, row) -> (data.Origin +. row[data.Response] -. dd summaries[i].Origin).Value)
        Some
            { Summaries = summaries
              Values =
                data.Kept |> Option.map (Array.groupBy (fst >> position) >> Array.sortBy fst >> Array.map lessOrigin) }
    else
        None

/// Each level has its share of the residual df, by its rows past the first.
let private spreads (source: ModelSource) (fits: TermFits) (hasError: bool) (factors: string list) : LevelSpread[] =
    let data, grid = source.Data, source.Grid
    let points = grid.Means(factors, None)
    let sizes, totals = points.Layout.Sizes.Value, grid.Totals(points.Factors, fits.Whole.ResidualSquares data.Cells)
    let share = fits.Residual.Df / Array.sumBy (fun size -> max 0.0 (size - 1.0)) sizes
    Array.init sizes.Length (fun i ->
        let df = if sizes[i] > 1.0 then min 1.0 share * (sizes[i] - 1.0) else 0.0
        let varies = df > 0.0 && totals[i] > 1e-20 * fits.Residual.SumOfSquares && hasError
        { Level = points.Layout.Levels[i]
          Size = sizes[i]
          Mean = nan
          Variance = (if varies then totals[i] / df else 0.0)
          Df = df })

let rec private ofFits (formula: string) (source: ModelSource) (fits: TermFits) (sigma: float option) : Model =
    let data, terms = source.Data, source.Terms
    let squares =
        { Observations = data.Count
          Residual = fits.Residual
          Total = fits.Total
          HasIntercept = List.contains Columns.intercept terms
          Magnitude =
            data.Cells
            |> Array.fold (fun most cell -> max most (abs (cell.At(data.Response, 0).Value))) (abs data.Origin.Value) }
    let error = OneVariance.estimate squares sigma

    let at (points: GridPoints) =
        let estimates () =
            let variance, estimands = orFail error, Estimands.at data terms fits.Whole points
            Estimates.ofDesign
                (Estimand.design points.Layout variance.Df estimands)
                (Estimand.values estimands)
                variance.Value
        { Compared.At(points, estimates) with Groups = plainGroups source fits.Whole.Rank points }

    let termTests (kind: SumsOfSquares) (progress: float -> unit) =
        OneVariance.termTests squares (orFail error) kind (fits.Table(kind, progress))

    let coefficientTests (coding: Coding) (progress: float -> unit) =
        let variance = orFail error
        let half (start: float) (share: float) = progress (start + 0.5 * share)
        CodedFit(data, terms, coding, half 0.0).Rows(variance.Value, variance.Df, half 0.5)

    let residual (place: int) (levels: int[], row: DoubleDouble[]) =
        let fitted = fits.Whole.Fitted(levels, row)
        let root = if data.Weights.IsSome then sqrt data.Weights.Value[place] else 1.0
        (fitted +. data.Origin).Value, root * (row[data.Response] -. fitted).Value

    let revise (options: Options) (revision: Revision) =
        match revision with
        | Revision.KnownSigma known -> Some(ofFits formula source fits (Some known))
        | Revision.Terms(plain, _) when ModelTerms.over data plain <> terms ->
            Some(create options (plain.ToString()) data (ModelTerms.over data plain) sigma)
        | _ -> None

    let spreadsOf = Memo.bounded 4 (spreads source fits (Result.isOk error))
    let details =
        ModelDetails.Linear { Squares = squares; KnownSigma = sigma; Spreads = Some spreadsOf; IsPooled = true }
    { Model.create details (Coefficients.OnGrid(source, at)) termTests with
        Formula = Some formula
        Observations = Some data.Count
        CoefficientTests = coefficientTests
        Residuals = lazy (data.Kept |> Option.map (Array.mapi residual))
        Revise = revise }

and create (options: Options) (formula: string) (data: Tabulated) (terms: Term list) (sigma: float option) : Model =
    ModelTerms.validate data (Columns.finest terms)
    ofFits formula (ModelSource.ofTerms data terms) (TermFits(data, terms, Work.report options)) sigma
