namespace Inference.Core.Mixed

open Inference
open Inference.Core
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath


/// For each row in the order read: the fit with the predicted random effects, and the response less that, times
/// the root of any weight.
[<NoComparison; NoEquality>]
type internal Conditional = { Fitted: float[]; Residuals: float[] }

/// A mixed model fitted by REML.
[<Sealed>]
type internal MixedFit(problem: MixedProblem, point: Point, uncertainty: Uncertainty) =
    let fixedPart, rows = problem.Fixed, problem.Rows

    let coefficients =
        { Fixed = fixedPart
          InverseRoot = point.InverseRoot
          Correction = point.Coefficients
          Uncertainty = uncertainty }

    let termTest (estimates: float[]) (hypothesis: TermHypothesis) : AnovaRow =
        let test = coefficients.Test hypothesis.Rows
        let covariance = Matrix.sandwich (Matrix.dots hypothesis.Rows point.InverseRoot) uncertainty.Covariance
        match Symmetric.inverseRoot covariance with
        | None -> refuse (InferenceError.NotConverged("the test of " + Wording.quote hypothesis.Term.Name))
        | Some root ->
            let z = Matrix.apply root (Matrix.apply hypothesis.Rows estimates)
            TermTest.byWald
                hypothesis.Term.Name
                { Rank = test.Rank; Scale = test.Scale; Df = test.Df }
                (Vectors.dot z z)

    /// Fits the model, which then gives its inference by either method. Only the cancellation and the progress of the
    /// options are used.
    static member Solve(options: Options, specification: Specification, rows: MixedRows) : DfMethod -> MixedFit =
        let formula = specification.Formula
        let random = RandomDesign.create true rows formula.RandomTerms
        let isPlain =
            specification.Repeated.IsNone && specification.SeparateBy.IsEmpty && not formula.RandomTerms.IsEmpty
        let errors = if isPlain then None else Some(Errors.create specification rows)
        let fixedPart = FixedPart rows
        fixedPart.RequireError()
        let problem, optimum =
            Reml.solve
                options
                { Specification = specification; Rows = rows; Fixed = fixedPart; Random = random; Errors = errors }
        fun method -> MixedFit(problem, optimum.Point, SmallSample.uncertainty method optimum rows.Data.Count)

    /// The cell sums of the fixed terms, the terms and their least-squares fit, from which estimands are made.
    member _.Data: Tabulated = rows.Data
    member _.Terms: Term list = rows.Terms
    member _.LeastSquares: LeastSquares = fixedPart.LeastSquares

    /// Estimates of estimands of `LeastSquares`. Their defects decide estimability, as in a linear model.
    member _.Estimates(estimands: Estimand[]) : MixedEstimates = MixedEstimates(coefficients, estimands)

    /// The test of the space that some weights on the columns of X span.
    member _.Test(rows: Matrix) : FReference = coefficients.Test rows

    member _.TermTests(kind: SumsOfSquares) : AnovaRow[] =
        let estimates = fixedPart.Effects()
        Vectors.addScaled estimates 1.0 coefficients.Correction
        Hypotheses.ofTerms rows fixedPart kind |> Array.map (termTest estimates)

    /// −2 log restricted likelihood, under dummy coding.
    member _.RemlCriterion() : float =
        let roots = if rows.AreSummaries then [||] else defaultArg rows.RootWeights [||]
        point.Criterion + fixedPart.CriterionShift() - 2.0 * Array.sumBy log roots

    /// Draws new responses, with the fixed effects at 0.
    member _.Draws(purpose: Purpose) : Variates -> float[] = MixedDraws.responses purpose problem point.Theta

    member _.VarianceComponents() : VarianceRow list = Components.all problem point.Theta

    member _.Boundaries() : Boundary list = Components.boundaries problem point.Theta

    /// The name and number of levels of each random term's grouping, and then of the subjects.
    member _.Groups() : (string * int) list =
        [ for block in problem.Random.Blocks -> block.Term.Group, problem.Random.Groupings[block.Grouping].Count
          match problem.Specification.Repeated, problem.Errors with
          | Some repeated, Some errors -> yield repeated.Group, errors.Layout.Subjects.Count
          | _ -> () ]
        |> List.distinct

    member _.Conditional() : Conditional =
        let standardised = fixedPart.Times point.Residual
        point.Factorised.Condition point.Residual standardised
        let residuals, fitted = Vectors.scaled fixedPart.Scale standardised, Vectors.zeros rows.Count
        for i in 0 .. fitted.Length - 1 do
            let root = if rows.RootWeights.IsSome then rows.RootWeights.Value[i] else 1.0
            fitted[i] <- (rows.Data.Origin +. dd (rows.Response[i] - residuals[i] / root)).Value
        { Fitted = fitted; Residuals = residuals }

    /// For complete data on three visits or more, under one compound-symmetric covariance and no random terms.
    member _.Sphericity() : Sphericity option =
        match problem.Specification.Repeated, problem.Errors with
        | Some repeated, Some errors when
            repeated.Covariance.IsCompound
            && rows.RootWeights.IsNone
            && errors.Strata.Length = 1
            && problem.Random.Blocks.Length = 0
            ->
            Sphericity.ofResiduals errors.Layout fixedPart (fixedPart.Times point.Residual)
        | _ -> None
