/// Estimates that came with their covariance and its df: Scheffé's own setting.
module internal Inference.Core.GivenEstimates

/// The estimated covariance is the variance times the design's.
let model (design: Design) (values: float[]) (variance: float) : Model =
    let assumptions = Assumptions.create (Estimator.GivenCovariance design.Df) ErrorLaw.OneVariance
    let estimates =
        { Estimates.ofDesign design (LevelValues(values, Array.zeroCreate values.Length)) variance with
            Assumptions = assumptions }
    let levels: Compared = { Factor = "name"; Layout = design.Layout; Estimates = lazy Ok estimates; Groups = None }

    let termTests (kind: SumsOfSquares) (_: float -> unit) =
        let largest = estimates.LargestIn Space.Contrasts
        let test =
            TermTest.byWald
                "all equal"
                { Rank = largest.Rank; Scale = 1.0; Df = design.Df }
                (largest.SumOfSquares / variance)
        { TermTest.all TestKind.AllEqual kind assumptions [| test |] with
            Residual = Some(TermTest.untested "Residuals" design.Df) }

    let revise (_: Options) (revision: Revision) =
        if revision.IsKnownSigma then
            refuse (
                InferenceError.Request
                    "Estimates carry their own covariance, so sigma does not apply. Give infinite df if it is known."
            )
        None

    { Model.create ModelDetails.Given (Coefficients.OwnLevels levels) termTests with Revise = revise }
