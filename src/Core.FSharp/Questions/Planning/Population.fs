namespace Inference.Core

/// The truth from which normal experiments are drawn, and how many.
type internal Population =
    {
        Runs: int
        Seed: int
        /// Each level's; all 0 if empty.
        Means: float list
        /// One for all, or one for each group.
        Deviations: float list
    }
