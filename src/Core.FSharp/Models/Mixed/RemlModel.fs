/// A mixed model: every contrast has its own error, and its own df.
module internal Inference.Core.Mixed.RemlModel

open System
open Inference
open Inference.Core
open Inference.Numerics

let private assumptionsOf (specification: Specification) (sphericity: Lazy<Sphericity option>) : Assumptions =
    let errors =
        match specification.Repeated, specification.SeparateBy with
        | None, [] -> ErrorLaw.OneVariance
        | None, _ -> ErrorLaw.GroupVariances
        | Some _, [] -> ErrorLaw.Correlated
        | Some _, _ -> ErrorLaw.FreeCovariance
    let doubts () =
        match sphericity.Value |> Option.bind _.Mauchly with
        | Some test when test.P < 0.05 -> [ Doubt.NotSpherical test.P ]
        | _ -> []
    (Assumptions.create (Estimator.Reml(specification.Formula, specification.SeparateBy, specification.DfMethod)) errors)
        .Doubting
        doubts

/// Rows that share an error stratum differ in df only by the search's rounding. Nine digits let them share a law.
let private settled (df: float) : float = if df < 1e6 then Math.Round(df, 8 - int (floor (log10 (max df 1.0)))) else df

let estimatesAt (solved: SolvedModel) (assumptions: Assumptions) (points: GridPoints) : Estimates =
    let fit, data = solved.Fit, solved.Rows.Data
    let estimands = Estimands.at data solved.Rows.Terms fit.LeastSquares points
    let found = fit.Estimates estimands
    let test (contrasts: Sparse[]) : Result<ScaledF, string> =
        let reference = found.Test contrasts
        Ok { Rank = reference.Rank; Scale = reference.Scale; Df = settled reference.Df }
    // Under an unstructured covariance, each comparison of the visits has a variance of its own.
    let comparesFreeVisits (own: Repeated) =
        own.Covariance.IsUnstructured && points.Factors |> List.exists (fun f -> data.Factors[f] = own.Visit)
    // Least squares decides what is estimable, as in a linear model.
    let design, values =
        Estimand.design points.Layout (float data.Count - float fit.LeastSquares.Rank) estimands, found.Values
    { Estimates.ofDesign design (LevelValues(values |> Array.map _.High, values |> Array.map _.Low)) 1.0 with
        Covariance = Linear.covariance (found.Covariance())
        Degrees = PerContrast(found.Df >> settled >> Ok, test)
        Assumptions =
            if Option.exists comparesFreeVisits solved.Specification.Repeated then
                { assumptions with Errors = ErrorLaw.FreeCovariance }
            else
                assumptions }

let private coefficientsInBatch: int = 64

let private coefficientTests (solved: SolvedModel) (coding: Coding) (progress: float -> unit) : CoefficientRow[] =
    let coded = CodedFit(solved.Rows.Data, solved.Rows.Terms, coding, fun share -> progress (0.3 * share))
    let restate = coded.Restating solved.Fit.LeastSquares
    // A batch goes through the fit as one matrix.
    let rows (batch: int) (own: (string * Lazy<Estimand>)[]) =
        progress (0.3 + 0.7 * float (batch * coefficientsInBatch) / float coded.All.Length)
        let estimable = own |> Array.filter (fun (_, estimand) -> Estimand.isEstimable estimand.Value)
        let found = solved.Fit.Estimates(estimable |> Array.map (fun (_, estimand) -> restate estimand.Value))
        let values, covariance = found.Values, found.Covariance()
        [| for name, estimand in own ->
               match estimable |> Array.tryFindIndex (fun (_, other) -> obj.ReferenceEquals(other, estimand)) with
               | Some i ->
                   CoefficientRows.tested name values[i].Value (sqrt (covariance[i][i])) (found.Df(Sparse.unit i))
               | None -> CoefficientRows.notEstimable name |]
    coded.All |> Array.chunkBySize coefficientsInBatch |> Array.mapi rows |> Array.concat

let private sourceOf (solved: SolvedModel) : ModelSource =
    let rows = solved.Rows
    let column (name: string) =
        let place = Array.IndexOf(rows.Factors, name)
        name, lazy Array.map (Array.get rows.Labels[place]) rows.Codes[place]
    { ModelSource.ofTerms rows.Data rows.Terms with
        Groupings = List.map column solved.Formula.Groupings }

/// One error variance, or covariance of the visits, for each combination of some factors.
let private separated (options: Options) (asker: string) (factors: string list) (solved: SolvedModel) : SolvedModel =
    let specification = solved.Specification
    match
        factors
        |> List.filter (fun factor -> specification.Repeated |> Option.forall (fun own -> own.Visit <> factor))
    with
    | [] when specification.Repeated |> Option.exists _.Covariance.IsUnstructured -> solved
    | [] ->
        let advice =
            "An unstructured covariance "
            + Remedy.Unstructured.Hint
            + " has a variance for each visit, with a method such as tukey."
        refuse (InferenceError.Declined(asker, "the compared levels are the visits of repeated measures.", advice))
    | own when own = specification.SeparateBy -> solved
    | own -> SolvedModel.solve options { specification with SeparateBy = own } solved.Rows

let rec create (solved: SolvedModel) : Model =
    let specification, rows = solved.Specification, solved.Rows
    let sphericity = lazy solved.Fit.Sphericity()
    let assumptions = assumptionsOf specification sphericity
    let details =
        { Formula = solved.Formula
          DfMethod = specification.DfMethod
          Visits = specification.Repeated |> Option.map _.Order |> Option.defaultValue [||]
          Units = solved.Fit.Groups()
          Components = lazy solved.Fit.VarianceComponents()
          Boundaries = lazy solved.Fit.Boundaries()
          RemlCriterion = lazy solved.Fit.RemlCriterion()
          Counts = None
          Sphericity = sphericity }
    let at (points: GridPoints) = Compared.At(points, fun () -> estimatesAt solved assumptions points)
    let termTests (kind: SumsOfSquares) (_: float -> unit) =
        TermTest.all TestKind.Mixed kind assumptions (solved.Fit.TermTests kind)

    // With the predicted random effects, for as many rows as a linear model keeps.
    let residuals () =
        let found = solved.Conditional.Value
        Array.zip found.Fitted found.Residuals

    let refit (purpose: Purpose) =
        let draw, withResponse = solved.Fit.Draws purpose, MixedDraws.withResponse rows
        fun (variates: Variates) ->
            create (SolvedModel.solve Options.defaults specification (withResponse (draw variates)))

    { Model.create (ModelDetails.Mixed details) (Coefficients.OnGrid(sourceOf solved, at)) termTests with
        Formula = Some(solved.Formula.ToString())
        Observations = Some rows.Data.Count
        CoefficientTests = coefficientTests solved
        Residuals = lazy (if rows.Data.Kept.IsSome then Some(residuals ()) else None)
        Resample =
            fun _ -> Some { Source = DrawnFrom.FittedModel; UsualRuns = 2_000; HasNoEffects = true; Refit = refit }
        Revise = revise solved }

and ofChosenErrors (fitted: UnitErrors.Fitted<SolvedModel>) : Model =
    { create fitted.Model with Choices = fitted.Choices; Doubts = fitted.Doubts }

and private revise (solved: SolvedModel) (options: Options) (revision: Revision) : Model option =
    let specification = solved.Specification
    match revision, specification.Repeated with
    | Revision.KnownSigma _, _ ->
        refuse (InferenceError.Request "A mixed model estimates several variances, so a known sigma does not apply.")
    | Revision.Terms(plain, asked), _ ->
        Some(ofChosenErrors (UnitErrors.fit (SolvedModel.withTerms options solved) id solved.Rows asked plain))
    | Revision.VarianceBy(asker, factors), _ -> Some(create (separated options asker factors solved))
    | Revision.LevelOrder(factor, levels), Some repeated when repeated.Visit = factor && repeated.Order <> levels ->
        Some(
            create (
                SolvedModel.solve
                    options
                    { specification with Repeated = Some { repeated with Order = levels } }
                    solved.Rows
            )
        )
    | Revision.LevelOrder _, _ -> None
    | Revision.Satterthwaite, _ ->
        let method = DfMethod.Satterthwaite
        Some(
            create
                { solved with
                    Specification = { specification with DfMethod = method }
                    Inference = lazy solved.By method }
        )

/// A linear model from the rows that it kept, with an error variance for each combination of some factors.
let ofLinear
    (options: Options)
    (response: string)
    (settings: ResponseSettings)
    (source: ModelSource)
    (factors: string list)
    : Model =
    let formula =
        Formula
            { Response = response
              Settings = settings
              Fixed = source.Terms |> List.map _.Variables |> List.filter (List.isEmpty >> not)
              Derived = []
              Random = []
              Repeated = None
              Intent = Intent.AsWritten }
    create (
        SolvedModel.solve
            options
            { SolvedModel.usual formula with SeparateBy = factors }
            (MixedRows.ofKept source.Data source.Terms)
    )
