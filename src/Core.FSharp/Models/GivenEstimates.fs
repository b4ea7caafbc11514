namespace Inference.Core

open Inference.Core.Describe

/// Estimates that came with their covariance and its df: Scheffé's own setting.
[<Sealed>]
type internal GivenEstimates(design: Design, values: float[], variance: float) =
    let footing =
        let known = design.Df = infinity
        { Footing.oneVariance design.Df with
            Assumes =
                if known then
                    "that the estimates are jointly normal with the given covariance"
                else
                    "that the estimates are jointly normal, and that the given covariance is the true one times an independent chi-squared over its df"
            Uses = if known then "that covariance as known" else "that covariance on " + Wording.degrees design.Df
            Condition =
                Some(
                    if known then
                        "the estimates are normal and their covariance is known"
                    else
                        "the estimates are normal and their variance is estimated by an independent chi-squared"
                ) }

    let estimates =
        { Estimates.ofDesign design (LevelValues(values, Array.zeroCreate values.Length)) variance with
            Footing = footing }

    new(design: Design, values: float[]) = GivenEstimates(design, values, 1.0)

    interface IModel with
        member _.Estimate(target: Target) : Result<Compared, InferenceError> =
            match target with
            | Target.OwnLevels
            | Target.Slopes ->
                Ok
                    { Factor = "name"
                      Heading = "Estimates"
                      Layout = design.Layout
                      Estimates = lazy Ok estimates
                      Groups = None
                      Notes = [] }
            | _ -> Error ModelRows.needsLinearModel

        member _.TermTests(_: SumsOfSquares, _: float -> unit) : TermTests =
            let largest = estimates.LargestIn Space.Contrasts
            { Title = "Analysis of variance"
              Terms =
                [| ModelRows.waldTest
                       "all equal"
                       { Rank = largest.Rank; Scale = 1.0; Df = design.Df }
                       (largest.SumOfSquares / variance) |]
              Residual =
                Some { Term = "Residuals"; Df = design.Df; SumOfSquares = None; MeanSquare = None; Test = None }
              Total = None
              Method =
                "The equality of the estimates was tested by an F test (Scheffé 1953). It assumes "
                + footing.Assumes
                + ", and used "
                + footing.Uses
                + "."
              Obstacle = None }

        member _.Coefficients(_: Coding, _: float -> unit) : CoefficientRow[] = [||]

        member _.Summary: ModelSummary =
            { Formula = None
              Observations = None
              HasCoefficients = false
              KnownSigma = None
              Total = None
              RSquared = None
              Residuals = lazy None
              Facts = [ fact "sigma" "" Cell.Missing; fact "rSquared" "" Cell.Missing ]
              Tables = []
              Notes = []
              SlopeNotes = [] }

        member _.WithSigma(_: float) : Result<IModel, InferenceError> =
            Error(
                InferenceError.InvalidRequest
                    "Estimates carry their own covariance, so sigma does not apply. Give infinite df if it is known."
            )
