namespace Inference.Core

open Inference.Numerics
open Inference.Numerics.WideMath

/// A linear model with one error variance.
[<Sealed>]
type internal LeastSquaresModel(formula: string, data: Tabulated, terms: Term list, fits: TermFits, sigma: float option)
    =
    let grid = ReferenceGrid(data, terms)

    let squares =
        { Formula = formula
          Observations = data.Count
          Residual = fits.Residual
          Total = fits.Total
          HasIntercept = List.contains Columns.intercept terms
          Magnitude =
            data.Cells
            |> Array.fold (fun most cell -> max most (abs (cell.At(data.Response, 0).Value))) (abs data.Origin.Value) }

    let error = OneVariance.estimate squares sigma

    let summaryOf (cell: CellSums) =
        let count, total, squares = cell.At(0, 0), cell.At(data.Response, 0), cell.At(data.Response, data.Response)
        let mean, spread = data.Origin +. total /. count, (squares -. total *. total /. count).Value
        GroupSummary.ofParts
            (int64 count.Value)
            mean.High
            mean.Low
            (if spread > 1e-28 * squares.Value then spread else 0.0)

    /// The cells as groups, where the model is no more than a mean for each.
    let plainGroups (points: GridPoints) : Groups option =
        let count, position = points.Layout.Levels.Length, fun (levels: int[]) -> grid.Position(points.Factors, levels)
        if
            data.Covariates.Length = 0
            && points.Factors.Length = data.Factors.Length
            && data.Cells.Length = count
            && fits.Whole.Rank = count
        then
            let summaries = data.Cells |> Array.sortBy (fun cell -> position cell.Levels) |> Array.map summaryOf
            let lessOrigin (i: int, own: (int[] * Wide[])[]) =
                own |> Array.map (fun (_, row) -> (data.Origin +. row[data.Response] -. wide summaries[i].Origin).Value)
            Some
                { Summaries = summaries
                  Values =
                    data.Kept
                    |> Option.map (Array.groupBy (fst >> position) >> Array.sortBy fst >> Array.map lessOrigin) }
        else
            None

    let compared (points: GridPoints) (estimands: Lazy<Estimand[]>) : Compared =
        let groups = plainGroups points
        let estimates (found: ErrorVariance) =
            Estimates.ofDesign
                (Estimand.design points.Layout found.Df estimands.Value)
                (Estimand.values estimands.Value)
                found.Value
        { Factor = points.Factor
          Heading =
            if groups.IsSome then "Means"
            elif points.Factors.IsEmpty then "Coefficients"
            else "Marginal means"
          Layout = points.Layout
          Estimates = lazy Result.map estimates error
          Groups = groups
          Notes = points.Notes }

    let onGrid (points: GridPoints) = compared points (lazy Array.map fits.Whole.At points.Points.Value)

    let named (wanted: string list) =
        let estimands = wanted |> List.map (CodedFit(data, terms, Coding.Dummy None, ignore)).Find |> Array.ofList
        compared (grid.Named(Array.ofList wanted)) (lazy estimands)

    let residual (levels: int[], row: Wide[]) =
        let fitted = fits.Whole.Fitted(levels, row)
        (fitted +. data.Origin).Value, (row[data.Response] -. fitted).Value

    let summary =
        { OneVariance.summary squares sigma (lazy (data.Kept |> Option.map (Array.map residual))) with
            HasCoefficients = true
            SlopeNotes = grid.SlopeNotes }

    /// Each level has its share of the residual df, by its rows past the first.
    let spreads (factors: string list) : LevelSpread[] =
        let points = grid.Means(factors, None)
        let sizes, totals =
            points.Layout.Sizes.Value, grid.Totals(points.Factors, fits.Whole.ResidualSquares data.Cells)
        let share = fits.Residual.Df / Array.sumBy (fun size -> max 0.0 (size - 1.0)) sizes
        Array.init sizes.Length (fun i ->
            let df = if sizes[i] > 1.0 then min 1.0 share * (sizes[i] - 1.0) else 0.0
            let varies = df > 0.0 && totals[i] > 1e-20 * fits.Residual.SumOfSquares && Result.isOk error
            { Level = points.Layout.Levels[i]
              Size = sizes[i]
              Mean = nan
              Variance = (if varies then totals[i] / df else 0.0)
              Df = df })

    let knownSpreads = Memo.bounded 4 spreads

    member _.ResidualDf: float = fits.Residual.Df

    interface IHasSpreads with
        member _.Spreads(factors: string list) : LevelSpread[] = knownSpreads factors

    interface IHasColumns with
        member _.Data: Tabulated = data
        member _.Terms: Term list = terms

    interface IRefittable with
        member _.Refit(plain: Formula) : IModel =
            let others = ModelTerms.over data plain
            ModelTerms.validate data (Columns.finest others)
            LeastSquaresModel(plain.ToString(), data, others, TermFits(data, others, ignore), sigma)

    interface IHasSource with
        member _.Source: ModelSource = ModelSource.ofTerms data terms

    interface IModel with
        member _.Summary: ModelSummary = summary
        member _.WithSigma(known: float) : Result<IModel, InferenceError> =
            Ok(LeastSquaresModel(formula, data, terms, fits, Some known))

        member _.Estimate(target: Target) : Result<Compared, InferenceError> = grid.Answer(target, onGrid, named)

        member _.TermTests(kind: SumsOfSquares, progress: float -> unit) : TermTests =
            let own =
                match Centring.forTests kind data terms with
                | Some centring -> TermFits(Centring.sums centring data, terms, ignore)
                | None -> fits
            OneVariance.termTests squares (orFail error) kind (own.Table(kind, progress))

        member _.Coefficients(coding: Coding, progress: float -> unit) : CoefficientRow[] =
            let variance = orFail error
            let half (start: float) (share: float) = progress (start + 0.5 * share)
            CodedFit(data, terms, coding, half 0.0).Rows(variance.Value, variance.Df, half 0.5)
