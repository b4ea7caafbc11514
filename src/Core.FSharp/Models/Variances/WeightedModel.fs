/// A linear model whose rows are weighted by the residual variance of their level. It needs only the cells' sums, and
/// so serves where REML cannot: for summaries, for many rows or blocks, and where REML does not converge.
module internal Inference.Core.WeightedModel

open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// Each level's variance, and the cell sums over it.
let private weigh (source: ModelSource) (details: LinearDetails) (factors: string list) : float[] * Tabulated =
    let data, terms, grid, spreads = source.Data, source.Terms, source.Grid, details.Spreads.Value factors
    let places = factors |> List.map (fun name -> Array.findIndex ((=) name) data.Factors)

    let weightedBy (variances: float[]) : Tabulated =
        let weigh (cell: CellSums) =
            let variance = dd variances[grid.Position(places, cell.Levels)]
            { cell with Sums = cell.Sums |> Array.map (fun sum -> sum /. variance) }
        { data with
            Cells = Array.map weigh data.Cells
            Noise = data.Noise / Array.min variances
            Kept = None }

    // A constant level is given a variance too small to matter, so that it has a weight.
    let least = 1e-12 * EqualVariances.pooled spreads

    // One step towards REML's estimates. In blocks, plain residuals spread one level's noise over the others.
    let refined (variances: float[]) : float[] =
        let own = weightedBy variances
        let fit = LeastSquares(own, Columns.spanning data terms)
        let squares, leverages =
            grid.Totals(places, fit.ResidualSquares data.Cells), grid.Totals(places, Array.map fit.Leverage own.Cells)
        Array.init variances.Length (fun i ->
            let df = spreads[i].Size - leverages[i]
            if spreads[i].Df > 0.0 && df > 0.5 then max least (squares[i] / df) else variances[i])

    // A few steps stop short of the variance of 0 at which REML can end.
    let variances =
        let largest, rank = spreads |> Array.map _.Variance |> Array.max, float data.Count - details.Squares.Residual.Df
        let first = spreads |> Array.map (fun own -> if own.Df > 0.0 then max own.Variance least else largest)
        if
            float data.Cells.Length * float data.Products.Length * rank > 2e7
            || EqualVariances.areTooFineToIterate spreads
        then
            first
        else
            first |> refined |> refined

    variances, weightedBy variances

/// From a least-squares model, with a variance for each combination of some factors.
let rec create (factors: string list) (pooled: Model) : Model =
    let source, details = pooled.Source.Value, pooled.Linear.Value
    let variances, weighted = weigh source details factors
    let fits, dfs =
        TermFits(weighted, source.Terms, ignore), details.Spreads.Value factors |> Array.map (fun own -> max 1.0 own.Df)
    let assumptions = Assumptions.create (Estimator.Weighted factors) ErrorLaw.GroupVariances

    // A level that is estimated at several values of a covariate shares its df among them. An estimate that is not of the
    // levels takes the fewest df of any variance.
    let reweighted (points: GridPoints) (plain: Estimates) : Estimates =
        let estimands, count = Estimands.at weighted source.Terms fits.Whole points, plain.Design.Count
        let ownDfs = Array.init count (fun i -> dfs[i % dfs.Length] * float dfs.Length / float count)
        let ownVariances = Array.init count (fun i -> variances[i % dfs.Length] * plain.Design.Covariance.At(i, i))
        { plain with
            Values = Estimand.values estimands
            Variance = 1.0
            Covariance = (Estimand.design points.Layout plain.Design.Df estimands).Covariance
            Degrees =
                if points.Target.Factors = factors && not points.Target.IsMeansAndSlopes then
                    Welch.degrees plain.Design.Names ownDfs ownVariances
                else
                    Common(Array.min dfs)
            Assumptions = assumptions }

    let at (points: GridPoints) = (orFail (Model.estimate points.Target pooled)).Map(reweighted points)

    // The test of all the levels, whose df every term and coefficient takes.
    let levelsTest =
        lazy
            (let own = GuardedDf.apply (orFail (at (source.Grid.Means(factors, None))).Estimates.Value)
             own.TestOf(Space.basis own.Design Space.Contrasts)
             |> Result.defaultValue { Rank = 1; Scale = 1.0; Df = Array.min dfs })

    let termTests (kind: SumsOfSquares) (progress: float -> unit) =
        let tested (term: Source) =
            let scale = if term.Df > 1.0 then levelsTest.Value.Scale else 1.0
            TermTest.byWald term.Name { levelsTest.Value with Rank = int term.Df; Scale = scale } term.SumOfSquares
        TermTest.all TestKind.Weighted kind assumptions (Array.map tested (fits.Table(kind, progress)))

    let separate = Welch.separate "welch" pooled
    let revise (options: Options) (revision: Revision) =
        if revision.IsTerms then
            pooled.Revise options revision |> Option.map (create factors)
        else
            separate.Revise options revision

    { separate with
        Coefficients = Coefficients.OnGrid(source, at)
        TermTests = termTests
        CoefficientTests =
            fun coding progress ->
                CodedFit(weighted, source.Terms, coding, progress).Rows(1.0, levelsTest.Value.Df, ignore)
        Revise = revise }
