/// A binomial, Poisson or negative binomial model. At its estimates it is a weighted linear model on the link scale.
module internal Inference.Core.Generalised.CountModel

open System.Collections.Generic
open Inference.Core
open Inference.Numerics

let linkOf (settings: ResponseSettings) : Link =
    if settings.Law.IsBinomial then
        { Name = "log odds"
          Apply = Transform.logit
          Back = Some(MeanKind.Proportion, Transform.logistic)
          Ratio = Some(RatioKind.OfOdds, exp) }
    else
        { Name = "log"
          Apply = log
          Back = Some((if settings.Exposure.IsSome then MeanKind.Rate else MeanKind.Count), exp)
          Ratio = Some(RatioKind.OfRates, exp) }

/// The number of levels that are compared, if that is known, or else that of the first factor.
let private levelCount (plain: Formula) (data: Tabulated) : int =
    match
        Array.zip data.Factors data.Levels
        |> Array.filter (fun (factor, _) -> List.contains factor plain.Parts.Intent.Compared)
    with
    | [||] -> data.Levels |> Array.tryHead |> Option.map Array.length |> Option.defaultValue 2
    | compared -> compared |> Array.fold (fun count (_, levels) -> min Limits.modelColumns (count * levels.Length)) 1

/// A binomial level's size is its trials.
let sized (source: ModelSource) (fit: CountFit) (points: GridPoints) : Layout =
    match points.Layout.Sizes with
    | Some rows when fit.Law.IsBinomial ->
        let trials = source.Grid.Totals(points.Factors, fit.CellSizes())
        { points.Layout with Sizes = Some(Array.init rows.Length (fun i -> trials[i % trials.Length])) }
    | _ -> points.Layout

/// Whether the estimates are to be on the response's own scale.
let isMapped (settings: ResponseSettings) (points: GridPoints) : bool =
    match points.Target with
    // A band is made on the link scale, where nobody asked for another.
    | Target.Held(_, _, { Over = Some _ }) when not settings.IsNamed -> false
    | _ -> settings.OnResponseScale && points.Layout.Sizes.IsSome

let private estimatesAt
    (source: ModelSource)
    (fit: CountFit)
    (dispersion: Dispersion)
    (assumptions: Assumptions)
    (points: GridPoints)
    : Compared =
    let settings, layout, areMeans = source.Settings.Value, sized source fit points, points.Layout.Sizes.IsSome
    let count = layout.Levels.Length

    // With Wald's standard errors. Where every row is fitted exactly, nothing has a finite estimate.
    let linked () =
        let estimands =
            match fit.Whole with
            | Some whole -> Estimands.at fit.Information source.Terms whole points
            | None ->
                Array.init count (fun i ->
                    { Value = DoubleDoubleMath.dd 0.0
                      Whitened = Sparse.unit i
                      NullSpace = (Sparse.unit i).Dense count })
        { Estimates.ofDesign
              (Estimand.design layout dispersion.Df estimands)
              (Estimand.values estimands)
              dispersion.Factor with
            Assumptions = assumptions
            Scale = if areMeans then Link(linkOf settings) else Identity }

    let tests (found: Estimates) = CountTests(source.Data, source.Grid, fit, points, found)
    let estimates () =
        let found = linked ()
        match isMapped settings points, settings.HasScoreLimits && not points.Target.IsCoefficients with
        | false, false -> found
        | false, true -> (tests found).OnLink
        | true, false -> ResponseScale.byDeltaMethod fit.Law found
        | true, true -> ResponseScale.byScoreTests fit.Law (tests found).Extreme found
    { Compared.At(points, estimates) with Layout = layout }

/// Each row's fitted count and Pearson residual.
let private residuals
    (settings: ResponseSettings)
    (data: Tabulated)
    (fit: CountFit)
    (rows: (int[] * DoubleDouble[])[])
    : (float * float)[] =
    let cells = Dictionary<int[], int>(LevelComparer())
    data.Cells |> Array.iteri (fun i cell -> cells[cell.Levels] <- i)
    let sizePlace = Patterns.sizePlace settings data.Covariates data.Products
    [| for levels, values in rows do
           let eta, size = fit.Eta(cells[levels], values), values[sizePlace].Value
           let fitted = size * CountLaw.inverse fit.Law eta
           fitted, (values[data.Response].Value - fitted) / sqrt (size * CountLaw.variance fit.Law size eta) |]

let private termTests
    (source: ModelSource)
    (whole: CountFit)
    (dispersion: Dispersion)
    (assumptions: Assumptions)
    (kind: SumsOfSquares)
    (progress: float -> unit)
    : TermTests =
    let settings = source.Settings.Value
    let fit =
        match Centring.forTests kind source.Data source.Terms with
        | Some centring ->
            CountFit(
                settings,
                Centring.sums centring source.Data,
                source.Terms,
                Patterns.centred centring whole.Patterns,
                ignore
            )
        | None -> whole
    // Nobody asked for a model of 0 and 1, so it takes the test that keeps its level in small groups.
    let byScore = not settings.IsNamed
    let fits =
        Submodels.fitAll source.Terms kind progress (fun watch submodel -> submodel, fit.Submodel watch submodel)
    let rows =
        [| for term, (small, (smallRank, smallDeviance)), (large, (largeRank, largeDeviance)) in fits do
               let statistic =
                   if largeRank <= smallRank then 0.0
                   elif byScore then fit.ScoreStatistic(small, large)
                   else max 0.0 (smallDeviance - largeDeviance)
               TermTest.byChiSquared term.Name (largeRank - smallRank) dispersion.Factor dispersion.Df statistic |]
    TermTest.all (if byScore then TestKind.Score else TestKind.Deviance) kind assumptions rows

let fit
    (options: Options)
    (settings: ResponseSettings)
    (data: Tabulated)
    (terms: Term list)
    (patterns: Patterns)
    : CountFit =
    ModelTerms.validate data terms
    CountFit(settings, data, terms, patterns, Work.report options)

let rec ofFit (plain: Formula) (data: Tabulated) (terms: Term list) (fitted: CountFit) : Model =
    let settings = plain.Parts.Settings
    let source = { ModelSource.ofTerms data terms with Settings = Some settings }
    let infinite = Separation.reason settings source fitted
    if fitted.Whole.IsNone && not settings.HasScoreLimits then
        refuse (InferenceError.Data infinite.Value)
    let pearson = Dispersion.pearson settings (float data.Count) fitted
    let dispersion = Dispersion.choose settings (float data.Count) (max 2 (levelCount plain data)) fitted
    let assumptions =
        (Assumptions.create (Estimator.Likelihood(plain, dispersion.Df)) ErrorLaw.NotNormal)
            .Doubting(fun () -> Dispersion.doubts settings pearson)
    let details =
        { Settings = settings
          Dispersion = dispersion.Factor
          DispersionDf = dispersion.Df
          Pearson = pearson
          Theta =
            match fitted.Law with
            | CountLaw.NegativeBinomial theta -> Some theta
            | _ -> if settings.Law.IsNegativeBinomial then Some infinity else None
          Infinite = infinite }

    let coefficientTests (coding: Coding) (progress: float -> unit) =
        let rows =
            CodedFit((if fitted.Whole.IsSome then fitted.Information else data), terms, coding, progress)
                .Rows(dispersion.Factor, dispersion.Df, ignore)
        if fitted.Whole.IsSome then rows else rows |> Array.map (_.Term >> CoefficientRows.notEstimable)

    let refit (_: Purpose) =
        let draw = CountDraws.patterns settings data fitted dispersion.Factor
        fun (variates: Variates) -> ofFit plain data terms (CountFit(settings, data, terms, draw variates, ignore))
    let resampling =
        { Source = DrawnFrom.Counts(settings.Law, dispersion.Factor > 1.0)
          UsualRuns = if settings.Law.IsNegativeBinomial then 2_000 else 5_000
          HasNoEffects = false
          Refit = refit }

    let revise (options: Options) (revision: Revision) =
        match revision with
        | Revision.KnownSigma _ ->
            refuse (
                InferenceError.Request "The variance of a count follows from its mean, so a known sigma does not apply."
            )
        | Revision.Terms(other, _) when ModelTerms.over data other <> terms ->
            let others = ModelTerms.over data other
            Some(
                ofFit
                    (Formula { other.Parts with Settings = settings })
                    data
                    others
                    (fit options settings data others fitted.Patterns)
            )
        | _ -> None

    let coefficients = Coefficients.OnGrid(source, estimatesAt source fitted dispersion assumptions)
    { Model.create (ModelDetails.Counts details) coefficients (termTests source fitted dispersion assumptions) with
        Formula = Some(plain.ToString())
        Observations = Some data.Count
        CoefficientTests = coefficientTests
        Residuals = lazy Option.map (residuals settings data fitted) data.Kept
        Resample = fun _ -> Some resampling
        Revise = revise
        Choices = dispersion.Choices }

let requireEvent (settings: ResponseSettings) (patterns: Patterns) : unit =
    if settings.Event.IsSome && patterns.Count > 0 && Array.sum patterns.Events = 0.0 then
        refuse (InferenceError.Data("No row has the event " + Wording.quote settings.Event.Value + "."))

let create (options: Options) (expansion: Expansion) (plan: ModelTerms.Plan) (rows: seq<Counted>) : Model =
    let settings = expansion.Plain.Parts.Settings
    let read, patterns = Patterns.read settings plan rows
    requireEvent settings patterns
    let data = expansion.Hold read
    ofFit expansion.Plain data plan.Terms (fit options settings data plan.Terms patterns)
