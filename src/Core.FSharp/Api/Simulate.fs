namespace Inference.Core

open System
open System.Threading
open Inference

/// The experiments to simulate on a design, and how each is analysed. Start from Simulate.defaults.
[<NoComparison; NoEquality>]
type SimulationSettings =
    {
        Runs: int
        /// The same seed gives the same result.
        Seed: int
        /// The true mean of each level; all 0 if empty.
        Means: float list
        /// One standard deviation for all, or one for each group.
        Deviations: float list
        Level: float
        Alternative: Alternative
        /// The largest acceptable numerical error of the critical value. None takes the method's default.
        Precision: float option
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// How many data sets are drawn from a fit. Start from Simulate.refits.
[<NoComparison; NoEquality>]
type RefitOptions =
    {
        /// None takes from 1,000 to 20,000, by the cost of a run.
        Runs: int option
        /// The same seed gives the same result.
        Seed: int
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// A method's real joint coverage.
[<Sealed>]
type Simulation internal (simulated: Simulated) =
    inherit Reportable(fun host -> SimulateReport.describe host simulated)
    member _.Method: string = simulated.Statement.Name
    member _.Runs: int = simulated.Runs

    /// The share of runs in which every interval covered; for a method that only tests, in which no true hypothesis
    /// was rejected.
    member _.Coverage: float = simulated.Coverage

    member _.StandardError: float = simulated.StandardError

[<RequireQualifiedAccess>]
module Simulate =
    /// 100,000 runs with equal means and variances, two-sided at the 95% level.
    let defaults: SimulationSettings =
        { Runs = 100_000
          Seed = 1
          Means = []
          Deviations = [ 1.0 ]
          Level = 0.95
          Alternative = Alternative.TwoSided
          Precision = None
          Cancellation = CancellationToken.None
          Progress = None }

    /// As many runs as their cost allows.
    let refits: RefitOptions = { Runs = None; Seed = 1; Cancellation = CancellationToken.None; Progress = None }

    let private population (settings: SimulationSettings) : Population =
        { Runs = settings.Runs
          Seed = settings.Seed
          Means = settings.Means
          Deviations = settings.Deviations }

    /// Simulates normal experiments on a design, and counts those in which every statement about the family's rows is
    /// true. Each is decided by the code that makes a comparison's rows.
    let runWith
        (settings: SimulationSettings)
        (procedure: Procedure)
        (family: Family)
        (design: Design)
        : Result<Simulation, InferenceError> =
        Work.run
            { Options.watched settings.Cancellation settings.Progress with
                Level = settings.Level
                Alternative = settings.Alternative
                Precision = settings.Precision }
            (DesignSimulation.run (population settings) procedure family design >> Simulation)

    /// The same with the default settings.
    let run (procedure: Procedure) (family: Family) (design: Design) : Result<Simulation, InferenceError> =
        runWith defaults procedure family design

    /// One fit for each run, made as it is read, and the same for the same seed. Those of a one-way layout hold each
    /// group's summary; those of any other design, estimates with their covariance.
    let fits (settings: SimulationSettings) (design: Design) : Result<seq<Fit>, InferenceError> =
        attempt (fun () -> SimulatedFits.draw (population settings) design)

    /// The real joint level of an answer, over data sets that are drawn from its fitted model and refitted. Where the
    /// method claims every contrast, every contrast counts.
    let ofResultWith (settings: RefitOptions) (answer: Answer) : Result<Simulation, InferenceError> =
        Work.run (Options.watched settings.Cancellation settings.Progress) (fun options ->
            Simulation(Simulator.run options settings.Runs settings.Seed (answer.Trial())))

    /// The same with the default settings.
    let ofResult (answer: Answer) : Result<Simulation, InferenceError> = ofResultWith refits answer

    /// As `ofResultWith`, for a comparison that is never made on the data at hand.
    let internal ofComparison
        (settings: Options)
        (runs: int option)
        (seed: int)
        (procedure: Procedure)
        (family: Family)
        (fit: Fit)
        : Result<Simulation, InferenceError> =
        SharedQuestion.each
            settings
            true
            (Applying.shown procedure family)
            (Many.ofSeq [ fit.State ])
            (fun options asked state ->
                Simulation(Simulator.run options runs seed (ComparisonTrial.ofFit options procedure asked state)))
        |> _.At(0)

    /// As `ofResult`, for what Compare.run would make of a fit.
    let ofFit (procedure: Procedure) (family: Family) (fit: Fit) : Result<Simulation, InferenceError> =
        ofComparison Options.defaults refits.Runs refits.Seed procedure family fit
