namespace Inference.Core

open Inference.Core.Describe

/// The world to simulate. Start from Simulate.defaults.
type SimulationSettings =
    {
        Runs: int
        Seed: int
        /// The true mean of each level; all 0 if empty.
        Means: float list
        /// One standard deviation for all, or one for each group.
        Deviations: float list
    }

/// Everything that a simulation knows.
[<NoComparison; NoEquality>]
type internal Simulated =
    {
        /// The title, and whatever is said of the data.
        Opening: Report
        /// Completes "estimated from 1,000 ...".
        Source: string
        Runs: int
        Seed: int
        /// The rows that were counted, in words.
        Rows: string
        Notes: string list
        Statement: Statement
        GivesLimits: bool
        Df: float option
        Coverage: float
        StandardError: float
    }

module internal SimulateReport =
    /// Said where a method that pools the variances is run on unequal ones.
    let unequalVariances: Doubt =
        { Warning = "The variances are unequal, so the method's guarantee, which assumes equal ones, does not apply."
          Caveat = "But that needs equal variances, and those that were simulated are unequal." }

    let describe (simulated: Simulated) : Report =
        let opening, statement = simulated.Opening, simulated.Statement
        let counted =
            if simulated.GivesLimits then
                "every interval covers, for " + simulated.Rows
            else
                "no true hypothesis is rejected, among " + simulated.Rows
        { opening with
            Facts =
                [| yield! opening.Facts
                   yield! Statement.facts simulated.Df statement
                   fact "runs" "Runs" (whole simulated.Runs)
                   fact "seed" "Seed" (whole simulated.Seed)
                   fact "coverage" "Joint coverage" (decimals 4 simulated.Coverage)
                   fact "se" "Its standard error" (rounded (Rounding.Significant 2) simulated.StandardError) |]
            Notes =
                [| yield! opening.Notes
                   "Coverage is the share of runs in which " + counted + "."
                   yield! simulated.Notes
                   yield! statement.Claim.Notes |]
            Conclusion = Statement.conclusion statement
            Methods =
                "Joint coverage was estimated from "
                + Wording.count simulated.Runs
                + " "
                + simulated.Source
                + ". "
                + Statement.methods statement }
