namespace Inference.Core.Mixed

open System
open Inference.Core
open Inference.Numerics

/// A mixed model: every contrast has its own error, and its own df.
[<Sealed>]
type internal RemlModel private (specification: Specification, rows: MixedRows, solved: DfMethod -> MixedFit) =
    let formula, method, data = specification.Formula, specification.DfMethod, rows.Data
    let grid, fit = ReferenceGrid(data, rows.Terms), lazy solved method
    let sphericity = lazy fit.Value.Sphericity()
    let footing = RemlReport.footing specification sphericity

    /// Under an unstructured covariance, each comparison of the visits has a variance of its own.
    let errorsOf (points: GridPoints) : ErrorLaw =
        match specification.Repeated with
        | Some own when
            own.Covariance.IsUnstructured && points.Factors |> List.exists (fun f -> data.Factors[f] = own.Visit)
            ->
            ErrorLaw.FreeCovariance
        | _ -> footing.Errors

    /// Rows that share an error stratum differ in df only by the search's rounding. Nine digits let them share a law.
    let settled (df: float) = if df < 1e6 then Math.Round(df, 8 - int (floor (log10 (max df 1.0)))) else df

    let estimatesOf (points: GridPoints) (estimands: Estimand[]) : Estimates =
        let found = fit.Value.Estimates estimands
        let test (contrasts: Sparse[]) : Result<ScaledF, string> =
            let reference = found.Test contrasts
            Ok { Rank = reference.Rank; Scale = reference.Scale; Df = settled reference.Df }
        let values = found.Values
        // Least squares decides what is estimable, as in a linear model.
        { Design = Estimand.design points.Layout (float data.Count - float fit.Value.LeastSquares.Rank) estimands
          Values = LevelValues(values |> Array.map _.High, values |> Array.map _.Low)
          Variance = 1.0
          Covariance = Linear.covariance (found.Covariance())
          Degrees = PerContrast(found.Df >> settled >> Ok, test)
          Footing = { footing with Errors = errorsOf points }
          Scale = Identity
          Replicates = None
          Score = None }

    let compared (points: GridPoints) (estimands: Lazy<Estimand[]>) : Compared =
        { Factor = points.Factor
          Heading = (if points.Factors.IsEmpty then "Coefficients" else "Marginal means")
          Layout = points.Layout
          Estimates = lazy attempt (fun () -> estimatesOf points estimands.Value)
          Groups = None
          Notes = points.Notes }

    let onGrid (points: GridPoints) = compared points (lazy Array.map fit.Value.LeastSquares.At points.Points.Value)

    let named (wanted: string list) =
        let coded = CodedFit(data, rows.Terms, Coding.Dummy None, ignore)
        let estimands = wanted |> List.map coded.Find |> Array.ofList
        compared (grid.Named(Array.ofList wanted)) (lazy Array.map (coded.Restating fit.Value.LeastSquares) estimands)

    /// With the predicted random effects, for as many rows as a linear model keeps.
    let residuals =
        lazy
            (data.Kept
             |> Option.map (fun _ -> let found = fit.Value.Conditional() in Array.zip found.Fitted found.Residuals))

    let summary =
        lazy
            { Formula = Some(formula.ToString())
              Observations = Some data.Count
              HasCoefficients = true
              KnownSigma = None
              Total = None
              RSquared = None
              Residuals = residuals
              Facts = RemlReport.facts method fit.Value sphericity.Value
              Tables = RemlReport.tables formula rows.Terms fit.Value sphericity.Value
              Notes = RemlReport.notes specification rows fit.Value
              Warnings = []
              SlopeNotes = grid.SlopeNotes }

    let refits: Refits =
        let refit (purpose: Purpose) =
            let draw, withResponse = fit.Value.Draws purpose, MixedDraws.withResponse rows
            fun (variates: Variates) ->
                let drawn = withResponse (draw variates)
                RemlModel(specification, drawn, MixedFit.Solve(Options.defaults, specification, drawn)) :> IModel
        { Source = "the fitted model"; UsualRuns = 2_000; HasNoEffects = true; Refit = refit }

    /// A linear model from the rows that it kept. It is not fitted until it has variances to estimate.
    static member OfLinear(response: string, settings: ResponseSettings, source: IHasColumns) : RemlModel =
        let terms = source.Terms |> List.map _.Variables |> List.filter (List.isEmpty >> not)
        let specification =
            { Formula =
                Formula
                    { Response = response
                      Settings = settings
                      Fixed = terms
                      Derived = []
                      Random = []
                      Repeated = None
                      Intent = Intent.AsWritten }
              Repeated = None
              SeparateBy = []
              DfMethod = DfMethod.KenwardRoger }
        let rows = MixedRows.ofKept source.Data source.Terms
        RemlModel(specification, rows, fun method -> MixedFit.Solve (Options.defaults, specification, rows) method)

    /// The same model with one error variance, or covariance of the visits, for each combination of some factors.
    member this.SeparatedBy(asker: string, factors: string list) : RemlModel =
        match factors |> List.except [ for repeated in Option.toList specification.Repeated -> repeated.Visit ] with
        | [] when specification.Repeated |> Option.exists _.Covariance.IsUnstructured -> this
        | [] ->
            let advice =
                "An unstructured covariance "
                + Remedy.Unstructured.Hint
                + " has a variance for each visit, with a method such as tukey."
            refuse (
                InferenceError.NotApplicable(asker, "the compared levels are the visits of repeated measures.", advice)
            )
        | own when own = specification.SeparateBy -> this
        | own ->
            let separate = { specification with SeparateBy = own }
            RemlModel(separate, rows, MixedFit.Solve(Options.defaults, separate, rows))

    static member private Of
        (options: Options, start: Specification, rows: MixedRows, visits: string[] option)
        : RemlModel =
        let repeatedOf (term: RepeatedTerm) =
            Errors.requireOneRowAVisit start.Formula rows term
            { Subject = term.Subject
              Visit = term.Visit
              Order = visits |> Option.defaultWith (fun () -> MixedRows.labels rows term.Visit)
              Covariance = term.Covariance }
        let specification = { start with Repeated = Option.map repeatedOf start.Formula.Repeated }
        RemlModel(specification, rows, MixedFit.Solve(options, specification, rows))

    /// Fits a formula as it stands. Repeated measures come with the order of their visits.
    static member Solve(options: Options, formula: Formula, rows: MixedRows, visits: string[] option) : RemlModel =
        let specification = { Formula = formula; Repeated = None; SeparateBy = []; DfMethod = DfMethod.KenwardRoger }
        RemlModel.Of(options, specification, rows, visits)

    /// Other terms of the same variables, with the same variances, df and order of visits.
    member this.Refit(plain: Formula) : RemlModel =
        if plain.ToString() = formula.ToString() then
            this
        else
            let others = { rows with Terms = ModelTerms.over data plain }
            RemlModel.Of(
                Options.defaults,
                { specification with Formula = plain },
                others,
                specification.Repeated |> Option.map _.Order
            )

    member _.Formula: Formula = formula
    member _.Rows: MixedRows = rows
    member _.Fit: MixedFit = fit.Value
    member _.With(other: DfMethod) : RemlModel = RemlModel({ specification with DfMethod = other }, rows, solved)

    interface IHasColumns with
        member _.Data: Tabulated = data
        member _.Terms: Term list = rows.Terms

    interface IOrderedModel with
        member this.InOrder(factor: string, levels: string[]) : IModel =
            match specification.Repeated with
            | Some repeated when repeated.Visit = factor && repeated.Order <> levels ->
                let ordered = { specification with Repeated = Some { repeated with Order = levels } }
                RemlModel(ordered, rows, MixedFit.Solve(Options.defaults, ordered, rows))
            | _ -> this

    interface IHasSource with
        member _.Source: ModelSource =
            let column (name: string) =
                let place = Array.IndexOf(rows.Factors, name)
                name, lazy Array.map (Array.get rows.Labels[place]) rows.Codes[place]
            { ModelSource.ofTerms data rows.Terms with Groupings = List.map column formula.Groupings }

    interface IModel with
        member _.Summary: ModelSummary = summary.Value

        member _.WithSigma(_: float) : Result<IModel, InferenceError> =
            Error(
                InferenceError.InvalidRequest
                    "A mixed model estimates several variances, so a known sigma does not apply."
            )

        member _.Estimate(target: Target) : Result<Compared, InferenceError> =
            grid.Answer(target, onGrid, named) |> Result.map (Refits.attach refits target)

        member _.TermTests(kind: SumsOfSquares, _: float -> unit) : TermTests =
            RemlReport.termTests footing method kind (fit.Value.TermTests kind)

        member _.Coefficients(coding: Coding, progress: float -> unit) : CoefficientRow[] =
            let coded = CodedFit(data, rows.Terms, coding, fun share -> progress (0.3 * share))
            let restate = coded.Restating fit.Value.LeastSquares
            let row (i: int) (name: string, estimand: Lazy<Estimand>) =
                progress (0.3 + 0.7 * float i / float coded.All.Length)
                if Estimand.isEstimable estimand.Value then
                    let found = fit.Value.Estimates [| restate estimand.Value |]
                    ModelRows.coefficient
                        name
                        found.Values[0].Value
                        (sqrt (found.Covariance().[0].[0]))
                        (found.Df(Sparse.unit 0))
                else
                    ModelRows.notEstimable name
            Array.mapi row coded.All
