namespace Inference.Core.Generalised

open System.Collections.Generic
open Inference.Core
open Inference.Numerics

/// A binomial, Poisson or negative binomial model. At its estimates it is a weighted linear model on the link scale.
[<Sealed>]
type internal CountModel
    private (formula: string, settings: ResponseSettings, data: Tabulated, terms: Term list, fit: CountFit) =
    let grid, law, residualDf = ReferenceGrid(data, terms), fit.Law, float data.Count - float fit.Rank
    let cellSizes = fit.CellSizes()

    /// Rows of one trial each say nothing of dispersion.
    let spread: CountReport.Spread option =
        if residualDf > 0.0 && not (settings.Law.IsBinomial && Array.sum cellSizes = float data.Count) then
            Some { ChiSquared = fit.Pearson; Df = residualDf }
        else
            None

    /// The smallest terms' levels in which every pattern is fitted exactly.
    let lostPlaces () : string list =
        let lost = HashSet(fit.LostCells())
        let isEmpty (cell: int) = lost.Contains cell && fit.Information.Cells[cell].At(0, 0).Value = 0.0
        let ofTerm (term: Term) =
            let name (cell: int) =
                term.Factors
                |> List.map (fun f -> data.Factors[f] + "[" + data.Levels[f][data.Cells[cell].Levels[f]] + "]")
                |> String.concat ":"
            List.init data.Cells.Length id
            |> List.groupBy name
            |> List.filter (snd >> List.forall isEmpty)
            |> List.map fst
        let hasCovariates = terms |> List.exists (fun term -> term.Product <> 0)
        let ofCells = { Columns.intercept with Factors = List.init data.Factors.Length id }
        if hasCovariates && fit.Whole.IsNone then
            []
        else
            (terms |> List.filter (fun term -> not term.Factors.IsEmpty)) @ (if hasCovariates then [] else [ ofCells ])
            |> List.map ofTerm
            |> List.tryFind (List.isEmpty >> not)
            |> Option.defaultValue []

    let warnings =
        match fit.Whole with
        | Some whole when whole.Rank = fit.Rank -> []
        | Some _ -> [ CountReport.infiniteEstimates settings (lostPlaces ()) ]
        | None -> refuse (InferenceError.InvalidData(CountReport.infiniteEstimates settings (lostPlaces ())))

    let dispersion, errorDf =
        if not settings.EstimatesDispersion then
            1.0, infinity
        elif residualDf <= 0.0 then
            refuse (
                InferenceError.InvalidData
                    "The model has a parameter for every row, which leaves nothing to estimate the dispersion from."
            )
        elif fit.Pearson <= 1e-20 * residualDf then
            refuse (InferenceError.InvalidData "The model fits every row exactly, so its dispersion would be 0.")
        else
            fit.Pearson / residualDf, residualDf

    let footing, whole = CountReport.footing settings formula errorDf spread, fit.Whole.Value

    /// The means mapped back, with their covariance by the delta method. A mean that is not estimable on the link scale
    /// is in no estimable contrast here.
    let mappedBack (linked: Estimates) : Estimates =
        let design, levels = linked.Design, Array.init linked.Design.Count id
        let isKnown (level: int) = design.IsEstimable(Sparse.unit level)
        let means =
            levels
            |> Array.map (fun level ->
                CountLaw.inverse law (if isKnown level then linked.Of(Sparse.unit level) else 0.0))
        let slopes, unknown = Array.map (CountLaw.slope law) means, Array.filter (isKnown >> not) levels
        let covariance =
            Linear.covariance
                [| for i in levels -> [| for j in levels -> slopes[i] * design.Covariance.At(i, j) * slopes[j] |] |]
        let defects =
            if unknown.Length = 0 then
                [||]
            else
                [| for i in levels -> [| for j in unknown -> if i = j then 1.0 else 0.0 |] |]
        let limits (mean: float) (halfWidth: float) =
            let eta, reach = CountLaw.link law mean, halfWidth / CountLaw.slope law mean
            CountLaw.inverse law (eta - reach), CountLaw.inverse law (eta + reach)
        { Estimates.ofDesign (Design(design.Layout, covariance, errorDf, defects)) (LevelValues.Plain means) dispersion with
            Footing = footing
            Scale = Mapped limits }

    /// A binomial level's size is its trials.
    let sized (points: GridPoints) : Layout =
        match points.Layout.Sizes with
        | Some rows when settings.Law.IsBinomial ->
            let trials = Array.zeroCreate (points.Factors |> List.fold (fun count f -> count * data.Levels[f].Length) 1)
            for cell, size in Array.zip data.Cells cellSizes do
                let position = grid.Position(points.Factors, cell.Levels)
                trials[position] <- trials[position] + size
            { points.Layout with Sizes = Some(Array.init rows.Length (fun i -> trials[i % trials.Length])) }
        | _ -> points.Layout

    let compared (points: GridPoints) (estimands: Lazy<Estimand[]>) : Compared =
        let layout, link, areMeans = sized points, CountReport.link settings, points.Layout.Sizes.IsSome
        let estimates () =
            let linked =
                { Estimates.ofDesign
                      (Estimand.design layout errorDf estimands.Value)
                      (Estimand.values estimands.Value)
                      dispersion with
                    Footing = footing }
            if not areMeans then linked
            elif settings.OnResponseScale then mappedBack linked
            else { linked with Scale = Link link }
        { Factor = points.Factor
          Heading =
            if areMeans && settings.OnResponseScale then
                "Each level's " + fst link.Back.Value
            else
                (if areMeans then "Means" else "Coefficients") + " on the " + link.Name + " scale"
          Layout = layout
          Estimates = lazy Ok(estimates ())
          Groups = None
          Notes = points.Notes }

    let onGrid (points: GridPoints) = compared points (lazy Array.map whole.At points.Points.Value)

    let named (wanted: string list) =
        let estimands =
            wanted |> List.map (CodedFit(fit.Information, terms, Coding.Dummy None, ignore)).Find |> Array.ofList
        compared (grid.Named(Array.ofList wanted)) (lazy estimands)

    /// Each row's fitted count and Pearson residual.
    let residuals (rows: (int[] * Wide[])[]) =
        let cells = Dictionary<int[], int>(LevelComparer())
        data.Cells |> Array.iteri (fun i cell -> cells[cell.Levels] <- i)
        let sizePlace = Patterns.sizePlace settings data.Covariates data.Products
        rows
        |> Array.map (fun (levels, values) ->
            let eta, size = fit.Eta(cells[levels], values), values[sizePlace].Value
            let fitted = size * CountLaw.inverse law eta
            fitted, (values[data.Response].Value - fitted) / sqrt (size * CountLaw.variance law size eta))

    let summary =
        { Formula = Some formula
          Observations = Some data.Count
          HasCoefficients = true
          KnownSigma = None
          Total = None
          RSquared = None
          Residuals = lazy Option.map residuals data.Kept
          Facts = CountReport.facts settings law dispersion spread
          Tables = []
          Notes = CountReport.notes settings law
          Warnings = warnings
          SlopeNotes = grid.SlopeNotes }

    /// The fewest events, or failures, that any level is expected to have.
    let rarest (estimates: Estimates) =
        let effective (level: int) =
            let mean, se = estimates.Of(Sparse.unit level), estimates.StandardError(Sparse.unit level)
            ((if law.IsBinomial then min mean (1.0 - mean) else mean) / se) ** 2.0
            * (if law.IsBinomial then max mean (1.0 - mean) else 1.0)
        Seq.init estimates.Design.Count id
        |> Seq.filter (Sparse.unit >> estimates.Design.Supports)
        |> Seq.map effective
        |> Seq.fold min infinity

    let refits: Refits =
        let refit (purpose: Purpose) =
            let draw = CountDraws.patterns purpose settings data fit dispersion
            fun (variates: Variates) ->
                CountModel(formula, settings, data, terms, CountFit(settings, data, terms, draw variates, ignore))
                :> IModel
        let risk (estimates: Estimates) (_: FamilySize) =
            (if settings.Law.IsNegativeBinomial then SmallSamples.ofTheta residualDf (float fit.Rank) else None)
            |> Option.orElseWith (fun () ->
                if estimates.Scale.IsMapped then SmallSamples.ofResponseScale (rarest estimates) else None)
        { Source = CountReport.source settings dispersion
          UsualRuns = if settings.Law.IsNegativeBinomial then 2_000 else 5_000
          Risk = risk
          HasNoEffects = false
          Refit = refit }

    static member Create
        (options: Options, expansion: Expansion, plan: ModelTerms.Plan, rows: seq<Counted>)
        : CountModel =
        let settings = expansion.Plain.Parts.Settings
        let read, patterns = Patterns.read settings plan rows
        let data = expansion.Hold read
        ModelTerms.validate data plan.Terms
        match settings.Event with
        | Some level when Array.sum patterns.Events = 0.0 ->
            refuse (InferenceError.InvalidData("No row has the event " + Wording.quote level + "."))
        | _ ->
            CountModel(
                expansion.Plain.ToString(),
                settings,
                data,
                plan.Terms,
                CountFit(settings, data, plan.Terms, patterns, Work.report options)
            )

    interface IHasColumns with
        member _.Data: Tabulated = data
        member _.Terms: Term list = terms

    interface IRefittable with
        member _.Refit(plain: Formula) : IModel =
            let others = ModelTerms.over data plain
            ModelTerms.validate data others
            CountModel(plain.ToString(), settings, data, others, CountFit(settings, data, others, fit.Patterns, ignore))

    interface IHasSource with
        member _.Source: ModelSource = { ModelSource.ofTerms data terms with Settings = Some settings }

    interface IModel with
        member _.Summary: ModelSummary = summary
        member _.Estimate(target: Target) : Result<Compared, InferenceError> =
            grid.Answer(target, onGrid, named) |> Result.map (Refits.attach refits target)

        member _.WithSigma(_: float) : Result<IModel, InferenceError> =
            Error(
                InferenceError.InvalidRequest
                    "The variance of a count follows from its mean, so a known sigma does not apply."
            )

        member _.TermTests(kind: SumsOfSquares, progress: float -> unit) : TermTests =
            let tested (term: Term, (smallRank: int, small: float), (largeRank: int, large: float)) =
                let drop = if largeRank > smallRank then max 0.0 (small - large) else 0.0
                ModelRows.chiSquaredTest term.Name (largeRank - smallRank) dispersion errorDf drop, drop
            let own =
                match Centring.forTests kind data terms with
                | Some centring ->
                    CountFit(
                        settings,
                        Centring.sums centring data,
                        terms,
                        Patterns.centred centring fit.Patterns,
                        ignore
                    )
                | None -> fit
            let rows, drops = Submodels.fitAll terms kind progress own.Submodel |> Array.map tested |> Array.unzip
            CountReport.termTests footing kind errorDf rows drops

        member _.Coefficients(coding: Coding, progress: float -> unit) : CoefficientRow[] =
            CodedFit(fit.Information, terms, coding, progress).Rows(dispersion, errorDf, ignore)
