namespace Inference.Core

open Inference.Numerics.WideMath

/// A linear model whose rows are weighted by the residual variance of their level. It needs only the cells' sums, and
/// so serves where REML cannot: for summaries, for many rows or blocks, and where REML does not converge.
[<Sealed>]
type internal WeightedModel(pooled: LeastSquaresModel, factors: string list) =
    let data, terms = (pooled :> IHasColumns).Data, (pooled :> IHasColumns).Terms
    let grid, spreads = ReferenceGrid(data, terms), (pooled :> IHasSpreads).Spreads factors
    let places = factors |> List.map (fun name -> Array.findIndex ((=) name) data.Factors)

    let weightedBy (variances: float[]) : Tabulated =
        let weigh (cell: CellSums) =
            let variance = wide variances[grid.Position(places, cell.Levels)]
            { cell with Sums = cell.Sums |> Array.map (fun sum -> sum /. variance) }
        { data with
            Cells = Array.map weigh data.Cells
            Noise = data.Noise / Array.min variances
            Kept = None }

    /// A constant level is given a variance too small to matter, so that it has a weight.
    let least = 1e-12 * EqualVariances.pooled spreads

    /// One step towards REML's estimates. In blocks, plain residuals spread one level's noise over the others.
    let refined (variances: float[]) : float[] =
        let own = weightedBy variances
        let fit = LeastSquares(own, Columns.spanning data terms)
        let squares, leverages =
            grid.Totals(places, fit.ResidualSquares data.Cells), grid.Totals(places, Array.map fit.Leverage own.Cells)
        Array.init variances.Length (fun i ->
            let df = spreads[i].Size - leverages[i]
            if spreads[i].Df > 0.0 && df > 0.5 then max least (squares[i] / df) else variances[i])

    /// A few steps stop short of the variance of 0 at which REML can end.
    let variances =
        let largest, rank = spreads |> Array.map _.Variance |> Array.max, float data.Count - pooled.ResidualDf
        let first = spreads |> Array.map (fun own -> if own.Df > 0.0 then max own.Variance least else largest)
        if
            float data.Cells.Length * float data.Products.Length * rank > 2e7
            || EqualVariances.areTooFineToIterate spreads
        then
            first
        else
            first |> refined |> refined

    let weighted = weightedBy variances
    let fits, dfs = TermFits(weighted, terms, ignore), spreads |> Array.map (fun own -> max 1.0 own.Df)

    let footing =
        { Welch.footing with
            Assumes = "independent normal errors with one variance for each level of " + String.concat ":" factors
            Uses = "least squares, weighted by each level's residual variance" }

    /// A level that is estimated at several values of a covariate shares its df among them.
    let reweighted (points: GridPoints) (plain: Estimates) : Estimates =
        let estimands, count = Array.map fits.Whole.At points.Points.Value, plain.Design.Count
        let covariance = (Estimand.design points.Layout plain.Design.Df estimands).Covariance
        let own = Array.init count (fun i -> dfs[i % dfs.Length] * float dfs.Length / float count)
        { plain with
            Values = Estimand.values estimands
            Variance = 1.0
            Covariance = covariance
            Degrees =
                Welch.degrees
                    plain.Design.Names
                    own
                    (Array.init count (fun i -> variances[i % dfs.Length] * plain.Design.Covariance.At(i, i)))
            Footing = footing }

    /// An estimate that is not of the levels takes the fewest df of any variance.
    let estimate (target: Target) : Result<Compared, InferenceError> =
        let isOfLevels = target.Factors = factors && not target.IsMeansAndSlopes
        let onGrid (plain: Compared) (points: GridPoints) =
            let own (found: Estimates) =
                let estimates = reweighted points found
                if isOfLevels then estimates else { estimates with Degrees = Common(Array.min dfs) }
            { plain with Estimates = lazy Result.map own plain.Estimates.Value }
        (pooled :> IModel).Estimate target
        |> Result.bind (fun plain -> grid.Answer(target, onGrid plain, fun _ -> plain))

    /// The test of all the levels, whose df every term and coefficient takes.
    let levelsTest =
        lazy
            (let own =
                GuardedDf.apply (orFail (estimate (Target.Means(factors, None)) |> Result.bind _.Estimates.Value))
             own.TestOf(Space.basis own.Design Space.Contrasts)
             |> Result.defaultValue { Rank = 1; Scale = 1.0; Df = Array.min dfs })

    interface IHasColumns with
        member _.Data: Tabulated = data
        member _.Terms: Term list = terms

    interface IHasSource with
        member _.Source: ModelSource = ModelSource.ofTerms data terms

    interface IRefittable with
        member _.Refit(plain: Formula) : IModel =
            WeightedModel((pooled :> IRefittable).Refit plain :?> LeastSquaresModel, factors)

    interface IModel with
        member _.Summary: ModelSummary = Welch.summary (pooled :> IModel).Summary
        member _.Estimate(target: Target) : Result<Compared, InferenceError> = estimate target
        member _.WithSigma(_: float) : Result<IModel, InferenceError> = Error(Welch.sigmaIsKnown "welch")

        member _.Coefficients(coding: Coding, progress: float -> unit) : CoefficientRow[] =
            CodedFit(weighted, terms, coding, progress).Rows(1.0, levelsTest.Value.Df, ignore)

        member _.TermTests(kind: SumsOfSquares, progress: float -> unit) : TermTests =
            let own =
                match Centring.forTests kind data terms with
                | Some centring -> TermFits(Centring.sums centring weighted, terms, ignore)
                | None -> fits
            let tested (term: Source) =
                let scale = if term.Df > 1.0 then levelsTest.Value.Scale else 1.0
                ModelRows.waldTest
                    term.Name
                    { levelsTest.Value with Rank = int term.Df; Scale = scale }
                    term.SumOfSquares
            { Title = "Tests of terms, with a variance for each level (" + ModelRows.kindName kind + ")"
              Terms = Array.map tested (own.Table(kind, progress))
              Residual = None
              Total = None
              Method =
                "The analysis used "
                + footing.Uses
                + ". Each term had an approximate "
                + ModelRows.kindName kind
                + " F test, on the error df of Welch's (1951) test of the levels."
              Statistics = None
              Obstacle = None }
