namespace Inference.Core

open System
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

/// One comparison against the margins, on the scale that was analysed. An undefined one has no numbers.
[<Sealed>]
type EquivalenceRow internal (row: Decided) =
    member _.Label: string = row.Label
    member _.Estimate: float option = row.Estimate.Option
    member _.StandardError: float option = row.StandardError.Option
    member _.Df: float option = row.Df.Option
    member _.Lower: float option = row.Lower.Option
    member _.Upper: float option = row.Upper.Option

    /// The smallest error rate at which the row is shown equivalent.
    member _.P: float option = row.P.Option

    /// Whether its limits lie within the margins. False does not mean that the levels differ.
    member _.IsEquivalent: bool = row.Decision.IsSignificant

    /// Why the row is undefined.
    member _.Reason: string option = row.Reason

    override this.ToString() : string =
        row.AsAnalysed.ToString() + (if this.IsEquivalent then ": equivalent" else ": not shown equivalent")

/// A family of comparisons, each tested for lying within margins, under one error rate.
[<Sealed>]
type EquivalenceResult internal (outcome: EquivalenceOutcome) =
    inherit Reportable(fun () -> EquivalenceReport.describe outcome)
    member _.Guarantee: Guarantee = outcome.Statement.Guarantee
    member _.Rows: EquivalenceRow list = [ for row in outcome.Rows -> EquivalenceRow row ]

    /// On a log or logit scale, each row as a ratio. Another scale has none.
    member _.Ratios: BackTransformed list = BackTransform.ratios outcome.Estimates.Scale outcome.Rows

/// Are the levels the same, near enough? Two one-sided t tests a row (Schuirmann 1987), each at α/m for m rows.
[<RequireQualifiedAccess>]
module Equivalence =
    let private invalid (reason: string) : 'T = refuse (InferenceError.InvalidRequest reason)

    /// The two ends, as differences or as ratios.
    let private ends (areRatios: bool) (forDifferences: string) (margin: Margin) : float * float =
        let given = margin.First :: Option.toList margin.Second
        if List.exists Double.IsNaN given || not (List.exists Double.IsFinite given) then
            invalid "At least one margin must be a finite number."
        if areRatios && List.min given <= 0.0 then
            invalid (
                "On this scale the margins are ratios, such as 0.8 and 1.25, and so must be positive, but one is "
                + Wording.number (List.min given)
                + ". "
                + forDifferences
            )
        match margin.First, margin.Second with
        | 1.0, None when areRatios -> invalid "A margin of 1 is no margin for a ratio. Give one such as 1.25."
        | size, None when areRatios && (size <= 0.5 || size >= 5.0) ->
            invalid (
                "On this scale the margins are ratios, and "
                + Wording.number size
                + " would allow any from "
                + Wording.significant 3 (min size (1.0 / size))
                + " to "
                + Wording.significant 3 (max size (1.0 / size))
                + ". If that is meant, give both ends. The usual ones are 0.8 and 1.25. "
                + forDifferences
            )
        | size, None when areRatios -> min size (1.0 / size), max size (1.0 / size)
        | size, None when size > 0.0 -> -size, size
        | size, None -> invalid ("A single margin must be positive, but it is " + Wording.number size + ".")
        | lower, Some upper when lower < upper ->
            let same = if areRatios then 1.0 else 0.0
            if lower > same || upper < same then
                invalid (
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
            lower, upper
        | lower, Some upper ->
            invalid (
                "The lower margin must come first and be below the upper, but they are "
                + Wording.number lower
                + " and "
                + Wording.number upper
                + "."
            )

    /// Proportions, whose limits stay below 1, never differ by that much: such a margin is meant in percent.
    let private requireWithinProportions (scale: Scale) (lower: float, upper: float) : unit =
        match scale, List.tryFind (fun size -> size >= 1.0 && size < infinity) [ -lower; upper ] with
        | Mapped limits, Some size when snd (limits 0.5 1.0) <= 1.0 ->
            invalid (
                "Proportions differ by less than 1. For "
                + Wording.number size
                + " percentage points, give the margin "
                + Wording.number (size / 100.0)
                + "."
            )
        | _ -> ()

    /// The row is a one-sided test against the nearer margin, with the limits of both sides.
    let private test
        (options: Options)
        (law: Law)
        (lower: float, upper: float)
        (design: Design)
        (row: Row)
        (observed: Observed)
        : Decided =
        let nearer =
            if upper = infinity || (lower > -infinity && observed.At lower < -(observed.At upper)) then
                { options with Alternative = Alternative.Greater; Null = lower }
            else
                { options with Alternative = Alternative.Less; Null = upper }
        let critical = (Law.critical law).Point
        { Rows.interval nearer design row observed law with
            Lower = Slot.Of(observed.Where critical)
            Upper = Slot.Of(observed.Where -critical) }

    let private claim (options: Options) (footing: Footing) (count: int) : Claim =
        let title = "the method of two one-sided t tests" + (if count > 1 then ", with Bonferroni's adjustment" else "")
        let promise =
            "The chance of "
            + (if count > 1 then "any" else "a")
            + " false finding of equivalence is at most "
            + (if footing.Ceiling.IsApproximate then "about " else "")
            + Wording.percent options.Alpha
        { Calibration.claim title (Calibration.listed count) Guarantee.Conservative with
            Bounds = Some("family-wise", promise) }

    let private create (margin: Margin) (options: Options) (family: Family) (unsettled: FitState) : EquivalenceResult =
        Options.validate options
        let state = VarianceChoice.settle unsettled
        let estimates = orFail state.Estimates
        if not options.TwoSided || options.Null <> 0.0 then
            invalid "Equivalence is tested against the margins. For one side alone, make the other margin infinite."
        if options.Level <= 0.5 then
            refuse (InferenceError.OutOfRange("level of a test of equivalence", options.Level, "above 0.5"))
        if state.Holding.Apart then
            invalid "Equivalence takes the strata as one family, and not separately."
        if estimates.Scale.IsRanks then
            refuse (
                InferenceError.NotApplicable(
                    "equivalence",
                    "ranks are tested against no difference, and not against a margin.",
                    "Analyse the values themselves, perhaps on a log scale."
                )
            )
        let toRatio = BackTransform.ratioOf estimates.Scale |> Option.map snd
        let forDifferences =
            if FitWords.settings state |> Option.exists _.IsGeneralised then
                "For a difference of proportions or rates, compare those " + Remedy.ResponseScale.Hint + "."
            else
                "For a difference, leave out the transformation."
        let given = ends toRatio.IsSome forDifferences margin
        requireWithinProportions estimates.Scale given
        let analysed (value: float) =
            match toRatio with
            | Some map -> BackTransform.difference map value
            | None -> value
        let margins = analysed (fst given), analysed (snd given)
        let scope = SharedQuestion.explaining state (fun () -> Scope.ofFamily family estimates.Testable)
        for row in scope.Rows do
            if toRatio.IsSome && not (Row.sumsToZero row.Vector.Weight) then
                invalid (Wording.quote row.Label + " is no contrast, and so no ratio to set against the margins.")
        let observed = scope.Rows |> Array.map (fun row -> Observed.ofVector estimates row.Vector)
        let count = max 1 (observed |> Array.filter Result.isOk).Length
        let lawAt =
            Memo.bounded 1_000 (AdjustedT.bonferroniLaw { options with Alternative = Alternative.Greater } count)
        let line (row: Row) (found: Result<Observed, string>) =
            options.Cancellation.ThrowIfCancellationRequested()
            match found with
            | Ok numbers -> test options (lawAt numbers.Df) margins scope.Design row numbers
            | Error reason -> Rows.undefined scope.Design row reason
        EquivalenceResult
            { Statement =
                { Name = "tost"
                  Citation = "Schuirmann 1987"
                  Claim = claim options estimates.Footing count
                  Footing = estimates.Footing
                  Options = options }
              State = state
              Estimates = estimates
              Scope = scope
              Given = given
              Margins = margins
              Count = count
              Rows = Array.map2 line scope.Rows observed }

    /// Tests several responses. The family is fixed once, on all their levels. The level holds for each apart.
    let runMany
        (options: Options)
        (margin: Margin)
        (family: Family)
        (fits: seq<Fit>)
        : Result<EquivalenceResult, InferenceError> list =
        SharedQuestion.each options family fits (create margin)

    /// Which of a family's rows are shown to lie within the margins. At the 95% level, one row has 90% limits.
    let runWith
        (options: Options)
        (margin: Margin)
        (family: Family)
        (fit: Fit)
        : Result<EquivalenceResult, InferenceError> =
        runMany options margin family [ fit ] |> List.exactlyOne

    /// The same at the 95% level.
    let run (margin: Margin) (family: Family) (fit: Fit) : Result<EquivalenceResult, InferenceError> =
        runWith Options.defaults margin family fit
