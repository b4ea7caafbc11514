namespace Inference.Core

open System
open Inference
open Inference.Distributions
open Inference.Numerics





/// How far apart levels may be and still count as the same. On a log or logit scale the margins are ratios.
[<Sealed>]
type Margin internal (first: float, second: float option) =
    member internal _.First: float = first
    member internal _.Second: float option = second

    override _.ToString() : string =
        match second with
        | Some upper -> "from " + Wording.number first + " to " + Wording.number upper
        | None -> "within " + Wording.number first

[<RequireQualifiedAccess>]
module Margin =
    /// From minus this difference to plus it; or from this ratio to its reciprocal.
    let within (size: float) : Margin = Margin(size, None)

    /// From one difference or ratio to another. With one end infinite, the test is one of non-inferiority.
    let between (lower: float) (upper: float) : Margin = Margin(lower, Some upper)

/// Everything that a test of equivalence knows. A significant row is an equivalent one.
[<NoComparison; NoEquality>]
type internal EquivalenceOutcome =
    {
        Statement: Statement
        State: FitState
        Estimates: Estimates
        Scope: Scope
        /// The margins as they were given, and on the scale that was analysed.
        Given: float * float
        Margins: float * float
        /// The number of rows that could be tested.
        Count: int
        Rows: ComparisonRow[]
    }

/// Are the levels the same, near enough? Two one-sided t tests a row (Schuirmann 1987), each at α/m for m rows.
module internal TwoOneSided =

    /// The two ends, as differences or as ratios.
    let private ends (areRatios: bool) (forDifferences: Message) (margin: Margin) : float * float =
        let given = margin.First :: Option.toList margin.Second
        if List.exists Double.IsNaN given || not (List.exists Double.IsFinite given) then
            refuse (InferenceError.Request "At least one margin must be a finite number.")
        if areRatios && List.min given <= 0.0 then
            refuse (
                InferenceError.Request(
                    "On this scale the margins are ratios, such as 0.8 and 1.25, and so must be positive, but one is "
                    + Wording.number (List.min given)
                    + ". "
                    + forDifferences
                )
            )
        match margin.First, margin.Second with
        | 1.0, None when areRatios ->
            refuse (InferenceError.Request "A margin of 1 is no margin for a ratio. Give one such as 1.25.")
        | size, None when areRatios && (size <= 0.5 || size >= 5.0) ->
            refuse (
                InferenceError.Request(
                    "On this scale the margins are ratios, and "
                    + Wording.number size
                    + " would allow any from "
                    + Wording.significant 3 (min size (1.0 / size))
                    + " to "
                    + Wording.significant 3 (max size (1.0 / size))
                    + ". If that is meant, give both ends. The usual ones are 0.8 and 1.25. "
                    + forDifferences
                )
            )
        | size, None when areRatios -> min size (1.0 / size), max size (1.0 / size)
        | size, None when size > 0.0 -> -size, size
        | size, None ->
            refuse (InferenceError.Request("A single margin must be positive, but it is " + Wording.number size + "."))
        | lower, Some upper when lower < upper ->
            let same = if areRatios then 1.0 else 0.0
            if lower > same || upper < same then
                refuse (
                    InferenceError.Request(
                        "The margins must enclose "
                        + Wording.number same
                        + ", the "
                        + (if areRatios then "ratio" else "difference")
                        + " of levels that are the same, but they are "
                        + Wording.number lower
                        + " and "
                        + Wording.number upper
                        + ". "
                        + (if areRatios then
                               forDifferences
                           else
                               "Margins that are ratios need a log scale " + Remedy.LogScale.Hint + ".")
                    )
                )
            lower, upper
        | lower, Some upper ->
            refuse (
                InferenceError.Request(
                    "The lower margin must come first and be below the upper, but they are "
                    + Wording.number lower
                    + " and "
                    + Wording.number upper
                    + "."
                )
            )

    /// Proportions, whose limits stay below 1, never differ by that much: such a margin is meant in percent.
    let private requireWithinProportions (scale: Scale) (lower: float, upper: float) : unit =
        match scale, List.tryFind (fun size -> size >= 1.0 && size < infinity) [ -lower; upper ] with
        | Mapped(MeanKind.Proportion, _), Some size ->
            refuse (
                InferenceError.Request(
                    "Proportions differ by less than 1. For "
                    + Wording.number size
                    + " percentage points, give the margin "
                    + Wording.number (size / 100.0)
                    + "."
                )
            )
        | _ -> ()

    /// The options of the one-sided test against the nearer margin.
    let private nearer (options: Options) (lower: float, upper: float) (observed: Observed) : Options =
        if upper = infinity || (lower > -infinity && observed.At lower < -(observed.At upper)) then
            { options with Alternative = Alternative.Greater; Null = lower }
        else
            { options with Alternative = Alternative.Less; Null = upper }

    let private lawAmong (options: Options) (count: int) : float -> Law =
        AdjustedT.bonferroniLaw { options with Alternative = Alternative.Greater } count

    /// The row is that test, with the limits of both sides.
    let private test
        (options: Options)
        (law: Law)
        (margins: float * float)
        (frame: RowFrame)
        (row: LinearFunction)
        (observed: Observed)
        : ComparisonRow =
        Rows.interval (nearer options margins observed) frame row observed law |> Rows.againstMargins options observed

    let private claim (count: int) : Claim =
        let title = "the method of two one-sided t tests" + (if count > 1 then ", with Bonferroni's adjustment" else "")
        { Claim.Of(title, Protected.Listed count, Guarantee.Conservative) with
            Bounds = Bound.FalseEquivalence count }

    let run (margin: Margin) (options: Options) (family: Family) (unsettled: FitState) : EquivalenceOutcome =
        Options.validate options
        let state = Pooling.settle options unsettled
        let estimates = orFail state.Estimates

        if options.Level <= 0.5 then
            refuse (InferenceError.OutOfRange("level of a test of equivalence", options.Level, "above 0.5"))
        if state.Holding.Apart then
            refuse (InferenceError.Request "Equivalence takes the strata as one family, and not separately.")
        if estimates.Scale.IsRanks then
            refuse (
                InferenceError.Declined(
                    "equivalence",
                    "ranks are tested against no difference, and not against a margin.",
                    "Analyse the values themselves, perhaps on a log scale."
                )
            )
        let areRatios = estimates.Scale.Ratio.IsSome
        let forDifferences =
            if state.Model.Details.IsProportional then
                Message.Of "This model compares by ratios only."
            elif state.Transform.IsNone then
                "For a difference of proportions or rates, compare those " + Remedy.ResponseScale.Hint + "."
            else
                "For a difference, compare the means mapped back " + Remedy.ResponseScale.Hint + "."
        let given = ends areRatios forDifferences margin
        requireWithinProportions estimates.Scale given
        let margins = estimates.Scale.Analysed(fst given), estimates.Scale.Analysed(snd given)
        let scope = SharedQuestion.explaining state (fun () -> Scope.ofFamily family estimates.Testable)
        for row in scope.Rows do
            if areRatios && not (LinearFunction.sumsToZero row.Vector.Weight) then
                refuse (
                    InferenceError.Request(
                        Wording.quote row.Label + " is no contrast, and so no ratio to set against the margins."
                    )
                )
        let observed = scope.Rows |> Array.map (fun row -> Observed.ofVector estimates row.Vector)
        let count = max 1 (observed |> Array.filter Result.isOk).Length
        let lawAt, frame = Memo.bounded 1_000 (lawAmong options count), RowFrame.Of estimates
        let line (row: LinearFunction) (found: Result<Observed, string>) =
            options.Cancellation.ThrowIfCancellationRequested()
            match found with
            | Ok numbers -> test options (lawAt numbers.Df) margins frame row numbers
            | Error reason -> Rows.undefined frame row reason
        { Statement =
            { Name = "tost"
              Citation = "Schuirmann 1987"
              Claim = claim count
              Assumptions = estimates.Assumptions
              Options = options }
          State = state
          Estimates = estimates
          Scope = scope
          Given = given
          Margins = margins
          Count = count
          Rows = Array.map2 line scope.Rows observed }

    /// Each row's margins are moved until one is at its true value, where a false finding is likeliest.
    let trial (outcome: EquivalenceOutcome) : Trial =
        if outcome.Estimates.Assumptions.Errors.IsNotNormal || outcome.Estimates.Scale.IsMapped then
            refuse (
                InferenceError.Request
                    "Equivalence cannot be simulated here: on this scale the variance at a margin is not that of the fitted model."
            )
        let options, (lower, upper) = outcome.Statement.Options, outcome.Margins
        let truth = if upper < infinity then upper else lower
        let lawAt = lawAmong options outcome.Count
        let isShown (observed: Observed) =
            let side = nearer options (lower - truth, upper - truth) observed
            ((lawAt observed.Df).Tail(Observed.statistic side observed)).Value < options.Alpha
        let errs (errors: Estimates) =
            outcome.Scope.Members |> Array.exists (Observed.ofVector errors >> Result.exists isShown)
        { Simulator.covering outcome.State outcome.Statement outcome.Estimates errs with
            Mistake = Mistake.FalseEquivalence }
