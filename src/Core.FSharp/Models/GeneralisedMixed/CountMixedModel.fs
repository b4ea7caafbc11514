/// A binomial, Poisson or negative binomial model with random terms.
module internal Inference.Core.GeneralisedMixed.CountMixedModel

open Inference
open Inference.Core
open Inference.Core.Generalised
open Inference.Core.Mixed
open Inference.Numerics

/// Each row's fitted count, with its unit's predicted effects, and its Pearson residual.
let private conditional (found: Propagated) : Conditional =
    let counts, law = found.Counts, found.Law
    let events, sizes = counts.Rows.Response, UnitCounts.sizesOf counts.Settings counts.Rows
    let fitted, residuals = Array.copy events, Vectors.zeros events.Length
    for row in 0 .. events.Length - 1 do
        if not counts.AreLost[row] then
            let eta = found.Beliefs[counts.Alike[row]].Mean
            fitted[row] <- sizes[row] * CountLaw.inverse law eta
            residuals[row] <- (events[row] - fitted[row]) / sqrt (sizes[row] * CountLaw.variance law sizes[row] eta)
    { Fitted = fitted; Residuals = residuals }

/// No comparison has more df than the rows that differ in some variable, less the coefficients. Kenward and Roger's can,
/// since they take the variance of a count as known.
let private mostDf (counts: UnitCounts) : float =
    let distinct =
        counts.Alike
        |> Array.mapi (fun row first -> if first = row && not counts.AreLost[row] then 1 else 0)
        |> Array.sum
    max 1.0 (float (distinct - counts.Fixed.Rank + counts.Infinite.Length))

let private solve (options: Options) (counts: UnitCounts) (formula: Formula) : SolvedCounts =
    let found = Propagation.fit options counts formula
    let df = mostDf counts
    let coupling = Coupling.covariance options found
    let by (method: DfMethod) =
        let uncertainty = SmallSample.uncertainty method found.Optimum counts.Rows.Data.Count
        Matrix.addScaled uncertainty.Covariance 1.0 coupling
        MixedFit(found.Problem, found.Optimum.Point, { uncertainty with ResidualDf = df; MostDf = df })
    { Found = found
      Working =
        { Specification = found.Problem.Specification
          Rows = counts.Rows
          By = by
          Inference = lazy by DfMethod.KenwardRoger
          Conditional = lazy conditional found } }

let private details (source: ModelSource) (found: Propagated) : CountDetails =
    let settings, expected = found.Counts.Settings, found.Optimum.Derivatives.Expected
    let dispersionDf (root: Matrix) = pown (found.Dispersion / Array.last (Array.last root)) 2
    { Settings = settings
      Dispersion = found.Dispersion
      DispersionDf =
        if found.EstimatesDispersion && not settings.Law.IsNegativeBinomial then
            Symmetric.inverseRoot expected |> Option.map dispersionDf |> Option.defaultValue infinity
        else
            infinity
      Pearson = None
      Theta =
        match found.Law with
        | CountLaw.NegativeBinomial theta -> Some theta
        | _ -> if settings.Law.IsNegativeBinomial then Some infinity else None
      Infinite = Separation.reason settings source found.Counts.Plain }

/// Where the dispersion was taken as 1 on request, that of the conditional residuals.
let private doubts (solved: SolvedCounts) () : Doubt list =
    let found, counts = solved.Found, solved.Found.Counts
    if counts.Settings.Dispersion.IsFixed && not (UnitCounts.areSingleTrials counts.Settings counts.Rows) then
        let residuals = solved.Working.Conditional.Value.Residuals
        let left (site: Site) (belief: Belief) = if site.Weight > 0.0 then 1.0 - site.Weight * belief.Variance else 0.0
        let df = Array.sum (Array.map2 left found.Sweep.Sites found.Beliefs)
        Dispersion.doubts counts.Settings (Some { ChiSquared = Vectors.dot residuals residuals; Df = max 1.0 df })
    else
        []

/// Wald's tests, but the score test for a term that involves an infinite estimate.
let private termTests (solved: SolvedCounts) (kind: SumsOfSquares) : AnovaRow[] =
    let counts, byWald = solved.Found.Counts, solved.Working.Fit.TermTests kind
    let mended (hypothesis: TermHypothesis) (wald: AnovaRow) =
        if Array.forall (CountEstimates.isFinite counts) hypothesis.Rows then
            wald
        else
            let test = { Rank = hypothesis.Rows.Length; Scale = 1.0; Df = CountEstimates.leastDf solved }: ScaledF
            TermTest.byWald wald.Term test (HeldFit.chiSquared solved.Found hypothesis.Rows)
    if counts.Infinite.Length = 0 then
        byWald
    else
        Array.map2 mended (Hypotheses.ofTerms counts.Rows counts.Fixed kind) byWald

/// New counts, for new units. The rows that are fitted exactly stay as they are.
let private draws (found: Propagated) (purpose: Purpose) : Variates -> UnitCounts =
    let counts, theta = found.Counts, Array.copy found.Optimum.Point.Theta
    // The variance of a typical row's site, by which the precision of the others is judged.
    theta[theta.Length - 1] <- found.Dispersion / (found.Sweep.Sites |> Array.averageBy _.Weight)
    let addEffects, typical =
        MixedDraws.effects purpose found.Problem theta,
        counts.Fixed.Times(Array.append found.Optimum.Point.Coefficients [| 0.0 |])
    let events, sizes = counts.Rows.Response, UnitCounts.sizesOf counts.Settings counts.Rows
    fun variates ->
        let etas = Array.copy typical
        addEffects variates etas
        let drawn (row: int) (eta: float) =
            if counts.AreLost[row] then
                events[row]
            else
                CountDraws.count found.Law found.Dispersion sizes[row] (CountLaw.inverse found.Law eta) variates
        UnitCounts.withEvents counts.Settings counts.Rows counts.Fixed counts.Alike (Array.mapi drawn etas)

let rec private ofSolved (solved: SolvedCounts) : Model =
    let found, working, linear = solved.Found, solved.Working, RemlModel.create solved.Working
    let counts, formula = found.Counts, working.Formula
    let source = { linear.Source.Value with Settings = Some counts.Settings }
    let estimator = Estimator.Propagation(formula, working.Specification.DfMethod, found.EstimatesDispersion)
    let assumptions = (Assumptions.create estimator ErrorLaw.NotNormal).Doubting(doubts solved)
    let components = lazy (linear.Mixed.Value.Components.Value |> List.filter (fun row -> row.Term <> ""))
    let coefficientTests (coding: Coding) (progress: float -> unit) =
        let rows = linear.CoefficientTests coding progress
        if counts.Infinite.Length = 0 then
            rows
        else
            let finite = CodedFit(counts.Plain.Information, source.Terms, coding, ignore).All
            Array.map2
                (fun (name, own: Lazy<Estimand>) row ->
                    if Estimand.isEstimable own.Value then row else CoefficientRows.notEstimable name)
                finite
                rows
    let refit (purpose: Purpose) =
        let draw = draws found purpose
        fun (variates: Variates) ->
            ofSolved (withDf working.Specification.DfMethod (solve Options.defaults (draw variates) formula))
    let revise (options: Options) (revision: Revision) =
        match revision with
        | Revision.KnownSigma _ ->
            refuse (
                InferenceError.Request "The variance of a count follows from its mean, so a known sigma does not apply."
            )
        | Revision.Terms(plain, asked) ->
            let own = Formula { plain.Parts with Settings = counts.Settings }
            Some(
                chosen
                    options
                    { counts.Rows with Terms = ModelTerms.over source.Data own }
                    working.Specification.DfMethod
                    asked
                    own
            )
        | Revision.Satterthwaite -> Some(ofSolved (withDf DfMethod.Satterthwaite solved))
        | _ -> None
    { linear with
        Coefficients = Coefficients.OnGrid(source, CountEstimates.at source solved assumptions)
        TermTests = fun kind _ -> TermTest.all TestKind.Mixed kind assumptions (termTests solved kind)
        CoefficientTests = coefficientTests
        Resample =
            fun _ -> Some { Source = DrawnFrom.FittedModel; UsualRuns = 1_000; HasNoEffects = false; Refit = refit }
        Revise = revise
        Details =
            ModelDetails.Mixed { linear.Mixed.Value with Components = components; Counts = Some(details source found) } }

and private withDf (method: DfMethod) (solved: SolvedCounts) : SolvedCounts =
    let working = solved.Working
    { solved with
        Working =
            { working with
                Specification = { working.Specification with DfMethod = method }
                Inference = lazy working.By method } }

and private chosen
    (options: Options)
    (rows: MixedRows)
    (method: DfMethod)
    (asked: string list)
    (formula: Formula)
    : Model =
    let counts = UnitCounts.create formula.Parts.Settings rows
    let fitted = UnitErrors.fit (solve options counts >> withDf method) _.Working rows asked formula
    { ofSolved fitted.Model with Choices = fitted.Choices; Doubts = fitted.Doubts }

/// With the error terms that the formula's units need.
let create (options: Options) (formula: Formula) (rows: MixedRows) : Model =
    chosen options rows DfMethod.KenwardRoger [] formula
