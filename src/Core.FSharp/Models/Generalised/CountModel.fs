namespace Inference.Core.Generalised

open System.Collections.Generic
open Inference.Core
open Inference.Numerics

/// A binomial, Poisson or negative binomial model. At its estimates it is a weighted linear model on the link scale.
[<Sealed>]
type internal CountModel private (plain: Formula, data: Tabulated, terms: Term list, fit: CountFit) =
    let formula, settings = plain.ToString(), plain.Parts.Settings
    let grid, law, cellSizes = ReferenceGrid(data, terms), fit.Law, fit.CellSizes()
    let spread = Dispersion.pearson settings (float data.Count) fit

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

    let infinite =
        match fit.Whole with
        | Some whole when whole.Rank = fit.Rank -> []
        | None when not settings.HasScoreLimits ->
            refuse (InferenceError.InvalidData(CountReport.infiniteEstimates settings (lostPlaces ())))
        | _ -> [ CountReport.infiniteEstimates settings (lostPlaces ()) ]

    /// The number of levels that are compared, if that is known, or else that of the first factor.
    let levelCount =
        match
            data.Levels
            |> Array.indexed
            |> Array.filter (fun (f, _) -> List.contains data.Factors[f] plain.Parts.Intent.Compared)
        with
        | [||] -> data.Levels |> Array.tryHead |> Option.map Array.length |> Option.defaultValue 2
        | compared ->
            compared |> Array.fold (fun count (_, levels) -> min Limits.modelColumns (count * levels.Length)) 1

    let chosen = Dispersion.choose settings (float data.Count) (max 2 levelCount) fit
    let dispersion, errorDf = chosen.Factor, chosen.Df
    let footing = CountReport.footing settings formula errorDf spread

    /// A binomial level's size is its trials.
    let sized (points: GridPoints) : Layout =
        match points.Layout.Sizes with
        | Some rows when settings.Law.IsBinomial ->
            let trials = grid.Totals(points.Factors, cellSizes)
            { points.Layout with Sizes = Some(Array.init rows.Length (fun i -> trials[i % trials.Length])) }
        | _ -> points.Layout

    /// Where every row is fitted exactly, nothing has a finite estimate.
    let lost (count: int) (place: int) : Estimand =
        { Value = WideMath.wide 0.0
          Whitened = Sparse.unit place
          Defects = (Sparse.unit place).Dense count }

    /// `finish` takes the estimates on the link scale, with Wald's standard errors.
    let compared
        (points: GridPoints)
        (isMapped: bool)
        (estimands: Lazy<Estimand[]>)
        (finish: Estimates -> Estimates)
        : Compared =
        let layout, link, areMeans = sized points, CountReport.link settings, points.Layout.Sizes.IsSome
        let linked () =
            let own =
                if fit.Whole.IsSome then
                    estimands.Value
                else
                    Array.init layout.Levels.Length (lost layout.Levels.Length)
            { Estimates.ofDesign (Estimand.design layout errorDf own) (Estimand.values own) dispersion with
                Footing = footing
                Scale = (if areMeans then Link link else Identity) }
        { Factor = points.Factor
          Heading =
            if isMapped then
                "Each level's " + fst link.Back.Value
            else
                (if areMeans then "Means" else "Coefficients") + " on the " + link.Name + " scale"
          Layout = layout
          Estimates = lazy Ok(finish (linked ()))
          Groups = None
          Notes = points.Notes }

    /// A band is made on the link scale, where nobody asked for another.
    let onGrid (target: Target) (points: GridPoints) : Compared =
        let isCurve =
            match target with
            | Target.Held(_, _, holding) -> holding.Over.IsSome
            | _ -> false
        let isMapped = settings.OnResponseScale && points.Layout.Sizes.IsSome && (settings.IsNamed || not isCurve)
        let finish (linked: Estimates) =
            match isMapped, settings.HasScoreLimits with
            | false, false -> linked
            | false, true -> CountTests(data, grid, fit, points, linked).OnLink
            | true, false -> CountTests(data, grid, fit, points, linked).ByDeltaMethod
            | true, true -> CountTests(data, grid, fit, points, linked).OnResponseScale
        compared points isMapped (lazy Array.map fit.Whole.Value.At points.Points.Value) finish

    let coded (coding: Coding) (progress: float -> unit) =
        CodedFit((if fit.Whole.IsSome then fit.Information else data), terms, coding, progress)

    let named (wanted: string list) =
        let estimands = wanted |> List.map (coded (Coding.Dummy None) ignore).Find |> Array.ofList
        compared (grid.Named(Array.ofList wanted)) false (lazy estimands) id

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
          Facts = CountReport.facts settings law chosen spread
          Tables = []
          Notes =
            CountReport.notes settings law
            @ (if settings.HasScoreLimits && not settings.OnResponseScale then infinite else [])
          Warnings = (if settings.HasScoreLimits then [] else infinite)
          SlopeNotes = grid.SlopeNotes }

    let refits: Refits =
        let refit (_: Purpose) =
            let draw = CountDraws.patterns settings data fit dispersion
            fun (variates: Variates) ->
                CountModel(plain, data, terms, CountFit(settings, data, terms, draw variates, ignore)) :> IModel
        { Source = CountReport.source settings dispersion
          UsualRuns = if settings.Law.IsNegativeBinomial then 2_000 else 5_000
          HasNoEffects = false
          Refit = refit }

    static member Of
        (options: Options, plain: Formula, data: Tabulated, terms: Term list, patterns: Patterns)
        : CountModel =
        ModelTerms.validate data terms
        CountModel(plain, data, terms, CountFit(plain.Parts.Settings, data, terms, patterns, Work.report options))

    static member Create
        (options: Options, expansion: Expansion, plan: ModelTerms.Plan, rows: seq<Counted>)
        : CountModel =
        let settings = expansion.Plain.Parts.Settings
        let read, patterns = Patterns.read settings plan rows
        match settings.Event with
        | Some level when read.Count > 0L && Array.sum patterns.Events = 0.0 ->
            refuse (InferenceError.InvalidData("No row has the event " + Wording.quote level + "."))
        | _ -> CountModel.Of(options, expansion.Plain, expansion.Hold read, plan.Terms, patterns)

    member _.Choices: AnalysisChoice list = chosen.Choices
    member _.Rank: int64 = int64 fit.Rank

    /// Whether it is no more than a mean for each combination of the compared factors.
    member _.HasOnlyCells: bool =
        fit.Patterns.Products.Length = 0
        && (data.Factors.Length = 1 || (List.except plain.Parts.Intent.Compared (List.ofArray data.Factors)).IsEmpty)

    /// Whether some outcomes are fitted exactly, other than those of whole compared levels.
    member _.HasLostBlocks: bool =
        let places =
            [ for f in 0 .. data.Factors.Length - 1 do
                  if data.Factors.Length = 1 || List.contains data.Factors[f] plain.Parts.Intent.Compared then
                      f ]
        let lost, level = HashSet(fit.LostCells()), fun (cell: int) -> grid.Position(places, data.Cells[cell].Levels)
        let isEmpty (cell: int) = lost.Contains cell && fit.Information.Cells[cell].At(0, 0).Value = 0.0
        Array.init data.Cells.Length id
        |> Array.groupBy level
        |> Array.exists (fun (_, cells) -> Array.exists lost.Contains cells && not (Array.forall isEmpty cells))

    interface IHasColumns with
        member _.Data: Tabulated = data
        member _.Terms: Term list = terms

    interface IRefittable with
        member _.Refit(other: Formula) : IModel =
            CountModel.Of(
                Options.defaults,
                Formula { other.Parts with Settings = settings },
                data,
                ModelTerms.over data other,
                fit.Patterns
            )

    interface IHasSource with
        member _.Source: ModelSource = { ModelSource.ofTerms data terms with Settings = Some settings }

    interface IModel with
        member _.Summary: ModelSummary = summary
        member _.Estimate(target: Target) : Result<Compared, InferenceError> =
            grid.Answer(target, onGrid target, named) |> Result.map (Refits.attach refits target)

        member _.WithSigma(_: float) : Result<IModel, InferenceError> =
            Error(
                InferenceError.InvalidRequest
                    "The variance of a count follows from its mean, so a known sigma does not apply."
            )

        member _.TermTests(kind: SumsOfSquares, progress: float -> unit) : TermTests =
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
            // Nobody asked for a model of 0 and 1, so it takes the test that keeps its level in small groups.
            let byScore = not settings.IsNamed
            let fitOf (watch: float -> unit) (submodel: Submodel) = submodel, own.Submodel watch submodel
            let tested
                (
                    term: Term,
                    (small, (smallRank: int, smallMisfit: float)),
                    (large, (largeRank: int, largeMisfit: float))
                ) =
                let statistic =
                    if largeRank <= smallRank then 0.0
                    elif byScore then own.ScoreStatistic(small, large)
                    else max 0.0 (smallMisfit - largeMisfit)
                ModelRows.chiSquaredTest term.Name (largeRank - smallRank) dispersion errorDf statistic, statistic
            let rows, statistics = Submodels.fitAll terms kind progress fitOf |> Array.map tested |> Array.unzip
            CountReport.termTests footing kind errorDf byScore rows statistics

        member _.Coefficients(coding: Coding, progress: float -> unit) : CoefficientRow[] =
            let rows = (coded coding progress).Rows(dispersion, errorDf, ignore)
            if fit.Whole.IsSome then rows else rows |> Array.map (_.Term >> ModelRows.notEstimable)
