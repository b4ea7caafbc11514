namespace Inference.Core

open System.Collections.Generic
open Inference

/// Everything that an analysis of variance knows.
[<NoComparison; NoEquality>]
type internal AnovaOutcome =
    { Options: Options
      Coding: Coding
      State: FitState
      Tests: TermTests
      Means: MeanRow[]
      Coefficients: CoefficientRow[]
      Across: Adjusted option }

module internal AnovaTable =
    /// Where one factor is compared, the default level to leave out follows the order that the user chose.
    let private settled (coding: Coding) (state: FitState) : Coding =
        match state.Target, state.Compared, coding with
        | (Target.OwnLevels | Target.Means([ _ ], None)), Ok compared, Coding.Dummy None ->
            Coding.Dummy(Some compared.Layout.Levels[0])
        | (Target.OwnLevels | Target.Means([ _ ], None)), Ok compared, Coding.Effect None ->
            Coding.Effect(Some(Array.last compared.Layout.Levels))
        | _ -> coding

    /// With `welch`, the published test. Otherwise the data settle the variances.
    let run (kind: SumsOfSquares) (coding: Coding) (welch: bool) (given: FitState) (options: Options) : AnovaOutcome =
        Options.validate options
        // The table tests every slope.
        let asked = Chooser.aboutSlopes options (Holdings.covariates given) given
        let state = if welch then UnequalVariances.published options "welch" asked else Pooling.settle options asked
        let tests = state.Model.TermTests kind (Work.report (Work.part 0.0 0.6 options))
        if tests.Obstacle.IsSome && asked.Variances.IsOpen && not welch then
            refuse (
                InferenceError.Ambiguous(
                    "The groups differ in spread, but Welch's test is undefined, since a group has one observation or several do not vary. Compare the pairs, or take one variance all the same "
                    + Remedy.OneVariance.Hint
                    + "."
                )
            )
        Option.iter refuse tests.Obstacle
        { Options = options
          Coding = coding
          State = state
          Tests = tests
          Across = None
          Coefficients = state.Model.CoefficientTests (settled coding state) (Work.report (Work.part 0.6 0.95 options))
          Means = Means.ifCompared options.Alpha state }

    /// Adjusts each term's p over the responses that have the term.
    let across (adjustment: Adjustment) (outcomes: Many<AnovaOutcome>) : Many<AnovaOutcome> =
        let tested (outcome: AnovaOutcome) =
            [| for row in outcome.Tests.Terms do
                   if not (isNull row.Test) then
                       struct (row.Term, (nonNull row.Test).P) |]
        let found, adjusted =
            Seq.toArray (outcomes.Pass(ignore, fun _ -> Result.map tested)), Dictionary<string, float[]>()
        let rows =
            seq {
                for place, own in Seq.indexed found do
                    for struct (term, p) in Result.defaultValue [||] own -> term, place, p
            }
        for term, own in rows |> Seq.groupBy (fun (term, _, _) -> term) do
            adjusted[term] <- Array.zeroCreate found.Length
            for (_, place, _), p in Seq.zip own (adjustment.Adjust [| for _, _, p in own -> p |]) do
                adjusted[term][place] <- p
        let made = { By = adjustment; Responses = (Array.filter Result.isOk found).Length; Graph = None }
        outcomes.Bind(fun place outcome ->
            let withP (row: AnovaRow) =
                if isNull row.Test then row else { row with PAcross = present (adjusted[row.Term][place]) }
            Ok
                { outcome with
                    Tests = { outcome.Tests with Terms = Array.map withP outcome.Tests.Terms }
                    Across = Some made })

    /// The Brown-Forsythe test, where the groups' observations are in memory.
    let equalVariances (state: FitState) : FTest option =
        state.Compared |> Result.toOption |> Option.bind _.Groups |> Option.bind EqualVariances.test

    /// Shapiro and Wilk's p, for the residuals of a normal model that are in memory.
    let normality (state: FitState) : float option =
        let isNormal =
            state.Model.Details.IsLinear
            || (state.Model.Details.IsMixed && state.Model.Counts.IsNone && Result.isOk state.Estimates)
        if isNormal && state.Model.Observations.Value <= int64 ShapiroWilk.mostValues then
            state.Model.Residuals.Value |> Option.bind (Array.map snd >> ShapiroWilk.p)
        else
            None
