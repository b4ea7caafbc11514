namespace Inference.Core

open Inference
open Inference.Numerics

/// Levels that are each a group of its own, with nothing to adjust for.
[<NoComparison; NoEquality>]
type internal Groups =
    {
        Summaries: GroupSummary[]
        /// Each group's observations less its origin, where they are in memory.
        Values: float[][] option
    }

/// A model's answer to a target.
[<NoComparison; NoEquality>]
type internal Compared =
    {
        Factor: string
        Layout: Layout
        /// An error where the data give no error variance, which a known σ can still supply.
        Estimates: Lazy<Result<Estimates, InferenceError>>
        Groups: Groups option
    }

    member this.Map(change: Estimates -> Estimates) : Compared =
        { this with Estimates = lazy Result.map change this.Estimates.Value }

    member this.Reordered(order: int[], crossing: Crossing option) : Compared =
        let pick (items: 'T[]) = order |> Array.map (Array.get items)
        let moved = this.Layout.Reordered order
        { this.Map _.Reordered(order, crossing) with
            Layout = { moved with Crossing = Option.orElse moved.Crossing crossing }
            Groups =
                this.Groups |> Option.map (fun g -> { Summaries = pick g.Summaries; Values = Option.map pick g.Values }) }

    /// The estimates are made when they are first wanted, and may be refused then.
    static member At(points: GridPoints, estimates: unit -> Estimates) : Compared =
        { Factor = points.Factor
          Layout = points.Layout
          Estimates = lazy attempt estimates
          Groups = None }

/// What a model estimates.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Coefficients =
    /// Plain groups or given estimates, whose levels are all there is.
    | OwnLevels of Compared
    /// Coefficients of columns. The function estimates any weights on them that the reference grid asks for.
    | OnGrid of ModelSource * (GridPoints -> Compared)

/// A change for which a model is fitted again.
[<RequireQualifiedAccess; NoComparison>]
type internal Revision =
    | KnownSigma of sigma: float
    /// Other terms of the same variables, for a question about the slopes of some covariates.
    | Terms of plain: Formula * asked: string list
    | LevelOrder of factor: string * levels: string[]
    /// An error variance for each combination of some factors. A refusal names the method that asked.
    | VarianceBy of asker: string * factors: string list
    | Satterthwaite

/// All that the rest of the core knows of a fit.
[<NoComparison; NoEquality>]
type internal Model =
    {
        /// None for estimates that came with their covariance.
        Formula: string option
        Observations: int64 option
        Coefficients: Coefficients
        /// Each takes a function that reports its progress.
        TermTests: SumsOfSquares -> (float -> unit) -> TermTests
        CoefficientTests: Coding -> (float -> unit) -> CoefficientRow[]
        /// Fitted values, and residuals times the roots of any weights, where the rows are in memory.
        Residuals: Lazy<(float * float)[] option>
        /// None where the estimates tell all: they are normal, with one variance on their df.
        Resample: Target -> Resampling option
        /// None where the change means nothing to the model. Of the options, only the progress and cancellation are read.
        Revise: Options -> Revision -> Model option
        /// What was decided in making the model, and what the data said against it then.
        Choices: Chosen list
        Doubts: Doubt list
        Details: ModelDetails
    }

    /// None for plain groups and given estimates.
    member this.Source: ModelSource option =
        match this.Coefficients with
        | Coefficients.OnGrid(source, _) -> Some source
        | Coefficients.OwnLevels _ -> None

    /// The source of a model whose terms have coefficients, as those of ranks have not.
    member this.Columns: ModelSource option = if this.Details.IsRanks then None else this.Source

    member this.Linear: LinearDetails option =
        match this.Details with
        | ModelDetails.Linear details -> Some details
        | _ -> None

    member this.Mixed: MixedDetails option =
        match this.Details with
        | ModelDetails.Mixed details -> Some details
        | _ -> None

    member this.Counts: CountDetails option =
        match this.Details with
        | ModelDetails.Counts details -> Some details
        | ModelDetails.Mixed details -> details.Counts
        | _ -> None

    member this.IsWeighted: bool = this.Source |> Option.exists _.Data.Weights.IsSome

    member this.KnownSigma: float option = this.Linear |> Option.bind _.KnownSigma

    /// Why some contrasts have no estimate, where the model knows.
    member this.WhyUndefined: Message option =
        this.Counts |> Option.filter (_.Settings.HasScoreLimits >> not) |> Option.bind _.Infinite

/// How a model draws new data from itself, and is fitted to them.
and [<NoComparison; NoEquality>] internal Resampling =
    {
        Source: DrawnFrom
        UsualRuns: int
        /// Whether the data are drawn with no effects, so that the new estimates are their own errors.
        HasNoEffects: bool
        /// Given the purpose, it prepares the draws, and refuses a model that cannot be drawn from.
        Refit: Purpose -> Variates -> Model
    }

module internal Model =
    /// A model with only what every one must have. A family adds what else it can do.
    let create
        (details: ModelDetails)
        (coefficients: Coefficients)
        (termTests: SumsOfSquares -> (float -> unit) -> TermTests)
        : Model =
        { Formula = None
          Observations = None
          Coefficients = coefficients
          TermTests = termTests
          CoefficientTests = fun _ _ -> [||]
          Residuals = lazy None
          Resample = fun _ -> None
          Revise = fun _ _ -> None
          Choices = []
          Doubts = []
          Details = details }

    let private plain (target: Target) (model: Model) : Compared =
        match model.Coefficients, target with
        | Coefficients.OnGrid(source, at), _ -> at (source.Grid.Points target)
        | Coefficients.OwnLevels own, Target.OwnLevels -> own
        | Coefficients.OwnLevels own, Target.Slopes when own.Groups.IsNone -> own
        | _, Target.Slopes ->
            refuse (
                InferenceError.Data(
                    "A one-way layout has no slopes. Name two or more contrasts "
                    + Remedy.NameContrasts.Hint
                    + ", or fit a model "
                    + Remedy.FitModel.Hint
                    + "."
                )
            )
        | _ -> refuse (InferenceError.Request "This needs a linear model, not a one-way layout or given estimates.")

    /// The answers of a model's refits to the same target, less their true values.
    let private replicates (target: Target) (resampling: Resampling) (truth: Estimates) : Replicates =
        let draw (refit: Variates -> Model) (variates: Variates) =
            let drawn = orFail (plain target (refit variates)).Estimates.Value
            if resampling.HasNoEffects then drawn else Estimates.plus -1.0 truth drawn
        let isInfinite (level: int) =
            let vector = Inference.Numerics.Sparse.difference level 0
            truth.Testable.IsEstimable vector && not (truth.Design.IsEstimable vector)
        let prepare (purpose: Purpose) =
            if purpose.IsCalibrating && Seq.exists isInfinite (seq { 1 .. truth.Design.Count - 1 }) then
                refuse (
                    InferenceError.Data
                        "A level has no finite estimate, so data drawn from the fit cannot calibrate its comparisons. Leave out the calibration: the score test gives their limits."
                )
            draw (resampling.Refit purpose)
        { Source = resampling.Source; UsualRuns = resampling.UsualRuns; Draw = prepare }

    /// The one way from any model to estimates.
    let estimate (target: Target) (model: Model) : Result<Compared, InferenceError> =
        attempt (fun () ->
            let compared = plain target model
            match model.Resample target with
            | Some resampling ->
                compared.Map(fun truth -> { truth with Replicates = Some(replicates target resampling truth) })
            | None -> compared)
