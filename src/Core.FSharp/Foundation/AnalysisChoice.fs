namespace Inference.Core

/// Something about an analysis that was decided from the data and the request, since the request did not say.
type AnalysisChoice =
    {
        /// "error terms", "distribution", "dispersion", "variances", "slopes", "covariate", "order", "scores", "control" or "method".
        What: string
        Chosen: string
        /// Completes "..., since".
        Why: string
        /// The setting that decides it otherwise.
        Option: string
    }
