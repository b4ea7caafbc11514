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
        Settings: SimulationSettings
        Scope: Scope
        Statement: Statement
        GivesLimits: bool
        /// The df that all rows share, if they do.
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
        let settings, statement, design = simulated.Settings, simulated.Statement, simulated.Scope.Design
        let rows = Calibration.listed simulated.Scope.Members.Length
        let counted =
            if simulated.GivesLimits then
                "every interval covers, for " + rows
            else
                "no true hypothesis is rejected, among " + rows
        { blank (
              "Simulated coverage for "
              + (if simulated.Df.IsSome then design.ToString() else Wording.plural design.Count "level")
          ) with
            Facts =
                [| yield! Statement.facts (Some design.Df) statement
                   fact "runs" "Runs" (whole settings.Runs)
                   fact "seed" "Seed" (whole settings.Seed)
                   fact "coverage" "Joint coverage" (decimals 4 simulated.Coverage)
                   fact "se" "Its standard error" (rounded (Rounding.Significant 2) simulated.StandardError) |]
            Notes =
                [| "Coverage is the share of runs in which " + counted + "."
                   yield! statement.Footing.Doubts.Value |> List.map _.Warning
                   yield! statement.Claim.Notes |]
            Conclusion = Statement.conclusion statement
            Methods =
                "Joint coverage was estimated from "
                + Wording.count settings.Runs
                + " simulated normal experiments. "
                + Statement.methods statement }
