namespace Inference.Core.Proportional

open Inference
open Inference.Numerics
open Inference.Distributions
open Inference.Core

/// A model of proportional odds or hazards, given its outcomes.
module internal ProportionalModel =
    let private maximise (watch: float -> unit) (design: OrthonormalDesign) (outcomes: Outcomes) : ProportionalFit =
        let objective = outcomes.Likelihood design.Columns
        let start = Maximum.start objective
        { Design = design
          Outcomes = outcomes
          Objective = objective
          Start = start
          Best = Maximum.find watch objective start }

    /// By the likelihood ratio.
    let private termTests
        (source: ModelSource)
        (rows: KeptRows)
        (whole: ProportionalFit)
        (assumptions: Assumptions)
        (kind: SumsOfSquares)
        (progress: float -> unit)
        : TermTests =
        let data, centred =
            match Centring.forTests kind source.Data source.Terms with
            | Some centring -> Centring.sums centring source.Data, rows.Centred centring
            | None -> source.Data, rows
        let comparisons = Submodels.comparisons source.Terms kind
        let submodels = comparisons |> Array.collect (fun pair -> [| pair.Without; pair.With |]) |> Array.distinct
        let summary (submodel: Submodel) =
            if submodel = Terms source.Terms then
                Maximum.rank whole.Start, whole.Best.Evaluation.Value
            else
                let objective =
                    whole.Outcomes.Likelihood
                        (OrthonormalDesign(data, Submodels.blocks data source.Terms submodel, centred)).Columns
                let start = Maximum.start objective
                Maximum.rank start, Maximum.greatest ignore objective start
        let least = if data.Count > 20_000L then 2 else submodels.Length + 1
        let fits =
            dict (
                Array.zip submodels (Threads.initFrom least progress submodels.Length (Array.get submodels >> summary))
            )
        [| for { Tested = term; Without = without; With = within } in comparisons ->
               let (smallRank, small), (largeRank, large) = fits[without], fits[within]
               TermTest.byChiSquared
                   term.Name
                   (largeRank - smallRank)
                   (if source.Settings.Value.WaldLimits then 1.0 else 1.0 / ProportionalEstimates.shrinkage source)
                   infinity
                   (if largeRank > smallRank then max 0.0 (2.0 * (large - small)) else 0.0) |]
        |> TermTest.all TestKind.Deviance kind assumptions

    /// The thresholds take the place of the intercept.
    let private coefficientTests
        (source: ModelSource)
        (fit: ProportionalFit)
        (coding: Coding)
        (progress: float -> unit)
        : Inference.CoefficientRow[] =
        let coded, origin =
            CodedFit(source.Data, source.Terms, coding, progress), fit.Outcomes.Origin fit.Design.Columns
        let restated = coded.Restating fit.Design.Structure
        let row (name: string) (own: Estimand) (weights: float[]) =
            match ProportionalEstimates.estimand fit.Best (Linear.norm weights) own.NullSpace weights with
            | found when Estimand.isEstimable found ->
                CoefficientRows.tested
                    name
                    found.Value.Value
                    (Linear.norm found.Whitened.Weight)
                    (ProportionalEstimates.df source.Settings.Value fit)
            | _ -> CoefficientRows.notEstimable name
        [| for name, plain in coded.All do
               let own = restated plain.Value
               if name <> Columns.intercept.Name then
                   row name own (ProportionalEstimates.weights fit origin own)
               else
                   let intercept, thresholds = Vectors.scaled -1.0 (fit.Design.Weights own), fit.Outcomes.Thresholds
                   for place, (threshold, weight) in List.indexed thresholds do
                       row
                           threshold
                           own
                           (Array.append
                               intercept
                               (Array.init thresholds.Length (fun i -> if i = place then weight else 0.0))) |]

    let private proportionality (fit: ProportionalFit) : float option =
        let drifting = Maximum.ofEvaluation [||] (fit.Outcomes.Drifting fit.Design.Columns fit.Best)
        match Maximum.rank drifting - Maximum.rank fit.Best with
        | df when df > 0 -> Some(ChiSquared.upperTail (float df) (Maximum.score drifting))
        | _ -> None

    let rec private ofFit (plain: Formula) (source: ModelSource) (rows: KeptRows) (fit: ProportionalFit) : Model =
        let shrinkage = ProportionalEstimates.shrinkage source
        let doubts () =
            [ if plain.Parts.Settings.WaldLimits && shrinkage < 0.875 then
                  Doubt.FewRows(1.0 / (1.0 - shrinkage)) ]
        let assumptions = (Assumptions.create (Estimator.Proportional plain) ErrorLaw.NotNormal).Doubting doubts
        let details =
            { Settings = plain.Parts.Settings
              Proportionality = lazy proportionality fit
              Shrinkage = if plain.Parts.Settings.WaldLimits then 1.0 else shrinkage
              HasInfinite = ProportionalEstimates.hasInfinite fit
              Tallies = Memo.bounded 4 (fit.Outcomes.Tallies source) }
        let refit (_: Purpose) =
            let draw = fit.Outcomes.Draw fit.Design.Columns fit.Best.Parameters
            fun (variates: Variates) -> ofFit plain source rows (maximise ignore fit.Design (draw variates))
        let revise (options: Options) (revision: Revision) =
            match revision with
            | Revision.Terms(other, _) when ModelTerms.over source.Data other <> source.Terms ->
                Some(create options other source.Data rows fit.Outcomes)
            | _ -> None
        let at (points: GridPoints) =
            Compared.At(points, fun () -> ProportionalEstimates.at source fit assumptions points)
        { Model.create
              (ModelDetails.Proportional details)
              (Coefficients.OnGrid(source, at))
              (termTests source rows fit assumptions) with
            Formula = Some(plain.ToString())
            Observations = Some source.Data.Count
            CoefficientTests = coefficientTests source fit
            Resample =
                fun _ -> Some { Source = DrawnFrom.FittedModel; UsualRuns = 2_000; HasNoEffects = false; Refit = refit }
            Revise = revise }

    and create (options: Options) (plain: Formula) (data: Tabulated) (rows: KeptRows) (outcomes: Outcomes) : Model =
        let terms = ModelTerms.over data plain
        ModelTerms.validate data terms
        let source = { ModelSource.ofTerms data terms with Settings = Some plain.Parts.Settings }
        ofFit
            plain
            source
            rows
            (maximise (Work.report options) (OrthonormalDesign(data, Columns.spanning data terms, rows)) outcomes)
