namespace Inference.Core

open System
open System.Threading
open Inference

/// Settings of a plan. Start from Plan.defaults.
[<NoComparison; NoEquality>]
type PlanOptions =
    {
        /// Methods to compare with the usual ones, such as custom ones. One is recommended only if it guarantees the level.
        Procedures: Procedure list
        /// The bases of the intermediate procedures; if empty, a few usual ones.
        Bases: Basis list
        Calibration: CalibrationKind
        Level: float
        Alternative: Alternative
        /// The largest acceptable numerical error of the critical value. None takes the method's default.
        Precision: float option
        Cancellation: CancellationToken
        Progress: IProgress<float> option
    }

/// The methods that are valid for a design, compared before any data are seen.
[<Sealed>]
type MethodPlan internal (outcome: PlanOutcome) =
    inherit Reportable(fun host -> PlanReport.describe host outcome)
    member _.Labels: string list = outcome.Labels
    member _.Methods: PlannedMethod list = outcome.Methods |> List.map PlannedMethod.Of

    /// The method with the shortest intervals on average, among those that guarantee the level.
    member _.Recommended: PlannedMethod = PlannedMethod.Of outcome.Best

    /// The same among the methods that protect every contrast.
    member _.RecommendedForExploring: PlannedMethod option = outcome.Exploring |> Option.map PlannedMethod.Of

[<RequireQualifiedAccess>]
module Plan =
    /// The usual methods and bases, two-sided at the 95% level.
    let defaults: PlanOptions =
        { Procedures = []
          Bases = []
          Calibration = CalibrationKind.Exact
          Level = 0.95
          Alternative = Alternative.TwoSided
          Precision = None
          Cancellation = CancellationToken.None
          Progress = None }

    /// Compares the methods on a design and the contrasts of interest.
    let runWith (settings: PlanOptions) (family: Family) (design: Design) : Result<MethodPlan, InferenceError> =
        Work.run
            { Options.watched settings.Cancellation settings.Progress with
                Level = settings.Level
                Alternative = settings.Alternative
                Precision = settings.Precision }
            (Planner.run settings.Procedures settings.Bases settings.Calibration family design >> MethodPlan)

    /// The same with the default settings.
    let run (family: Family) (design: Design) : Result<MethodPlan, InferenceError> = runWith defaults family design
