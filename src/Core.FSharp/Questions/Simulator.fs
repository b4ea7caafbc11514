namespace Inference.Core

/// The false statement that a simulation looks for in each run.
[<RequireQualifiedAccess>]
type internal Mistake =
    | MissesTruth
    | RejectsTruth
    | FalseEquivalence

/// A question as it was answered, ready to be put to other data sets.
[<NoComparison; NoEquality>]
type internal Trial =
    {
        State: FitState
        Statement: Statement
        /// What the answer was made from, and what the data sets are drawn from.
        Estimates: Estimates
        /// What is counted in each run.
        Rows: Protected
        Mistake: Mistake
        /// Whether each run needs a sampled law of its own.
        IsCostly: bool
        /// Whether the critical values are those of the data at hand, though each data set would have its own.
        ReusesLaws: bool
        /// Whether the answer for a data set makes that mistake, given the data set's estimates less their true values.
        Errs: Estimates -> bool
    }

/// What a simulation drew.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal World =
    /// Normal experiments on a design, with one variance or with each group's own.
    | Design of Design * isPooled: bool
    | Fit of FitState * DrawnFrom * reusesLaws: bool

/// Everything that a simulation knows.
[<NoComparison; NoEquality>]
type internal Simulated =
    {
        World: World
        Statement: Statement
        Rows: Protected
        Mistake: Mistake
        Df: float option
        Runs: int
        /// The runs that could be fitted.
        Fitted: int
        Seed: int
        Coverage: float
    }

    member this.StandardError: float = sqrt (this.Coverage * (1.0 - this.Coverage) / float this.Fitted)

/// The real joint level of any answer, over data sets that are drawn from its fitted model and refitted.
module internal Simulator =
    /// A trial of intervals that are meant to cover all that the statement protects.
    let covering (state: FitState) (statement: Statement) (estimates: Estimates) (errs: Estimates -> bool) : Trial =
        { State = state
          Statement = statement
          Estimates = estimates
          Rows = statement.Claim.Protects
          Mistake = Mistake.MissesTruth
          IsCostly = false
          ReusesLaws = false
          Errs = errs }

    /// With no number of runs, as many as the cost of a run allows.
    let run (options: Options) (wanted: int option) (seed: int) (trial: Trial) : Simulated =
        let estimates = trial.Estimates
        let replicates =
            estimates.Replicates |> Option.defaultWith (fun () -> Runs.normal estimates.Design estimates.Variance)
        let runs = defaultArg wanted (if trial.IsCostly then 1000 else replicates.UsualRuns)
        Runs.validate runs
        // Another stream than a calibration's, which would otherwise be judged on its own data sets.
        let verdicts = Runs.refitting options runs (~~~seed) (replicates.Draw Measuring) trial.Errs
        { World = World.Fit(trial.State, replicates.Source, trial.ReusesLaws)
          Statement = trial.Statement
          Rows = trial.Rows
          Mistake = trial.Mistake
          Df = estimates.Degrees.Shared
          Runs = runs
          Fitted = verdicts.Length
          Seed = seed
          Coverage = float (verdicts |> Array.filter not).Length / float verdicts.Length }
