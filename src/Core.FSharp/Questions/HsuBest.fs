namespace Inference.Core

open System
open System.Collections.Generic
open Inference
open Inference.Distributions
open Inference.Numerics

/// Everything that a comparison with the best knows.
[<NoComparison; NoEquality>]
type internal BestOutcome =
    {
        Statement: Statement
        State: FitState
        Estimates: Estimates
        Lowest: bool
        /// Each level less the best of the others. A significant one is shown not to be the best.
        Rows: ComparisonRow[]
        /// Every one-sided critical value that was used.
        Criticals: CriticalPoint[]
    }

/// Hsu's (1984) constrained comparisons with the best. Within strata, each has a best of its own.
module internal HsuBest =
    /// From this many, the levels are worked on in parallel.
    let private manyLevels: int = 40

    /// A level of a large trial meets each other one on different df, so its value is fitted over them.
    let private overDf (critical: float -> CriticalPoint) : float -> CriticalPoint =
        let curve = Curve((fun logDf -> (critical (exp logDf)).Point), 0.0, 12.0, 0.25, 5, 1.0, 0)
        fun df ->
            if df >= 1.0 && log df < 12.0 then
                { critical (exp (floor (4.0 * log df) / 4.0)) with Point = curve.At(log df) }
            else
                critical df

    /// The one-sided max-t value of a level against all the others, at a df.
    let private criticals (options: Options) (estimates: Estimates) : int -> float -> CriticalPoint =
        let count, covariance = estimates.Design.Count, estimates.TestedCovariance
        MaxT.requireFewLevels "Compare fewer levels." count
        let isBalanced, hasFewDf = Shortest.isBalanced covariance, estimates.HasFewDf(float count - 1.0)
        // Levels that are interchangeable share their law, and so do independent ones of equal variance.
        let alike (i: int) =
            match covariance with
            | _ when isBalanced -> 0
            | Diagonal variances -> Array.IndexOf(variances, variances[i])
            | Dense _ -> i
        let ofLevel (i: int) =
            let rows = Array.init count id |> Array.removeAt i |> Array.map (Sparse.difference i)
            let own =
                { (if count < manyLevels then Work.step i count options else Work.unmetered options) with
                    Alternative = Alternative.Greater }
            let lawAt = if hasFewDf then AdjustedT.bonferroniLaw own rows.Length else MaxT.ofRows own covariance rows
            let critical = Memo.bounded (max 1000 count) (lawAt >> Law.critical)
            if count >= manyLevels && estimates.Degrees.IsPerContrast then overDf critical else critical
        alike >> Memo.bounded (count + 1) ofLevel

    let private undefined (state: FitState) (label: string) (reason: string) : InferenceError =
        let why = state.Model.WhyUndefined |> Option.map (fun cause -> " " + cause) |> Option.defaultValue Message.Empty
        let advice =
            if state.Variances.AreSeparate then
                " One variance would compare them " + Remedy.OneVariance.Hint + "."
            else
                Message.Empty
        InferenceError.Data(
            "To find the best, every two levels must be compared, but "
            + Wording.quote label
            + " is undefined: "
            + reason
            + "."
            + why
            + advice
        )

    /// For each level of one stratum: the best of the others, the level's lead over it, and the limits of that lead. The
    /// lowest is the highest of the negated estimates, and `side` is -1 for it.
    let private constrained
        (options: Options)
        (side: float)
        (critical: int -> float -> float)
        (state: FitState)
        (estimates: Estimates)
        : (int * float * float * float)[] =
        let names = estimates.Design.Names
        let others (i: int) = Array.init names.Length id |> Array.removeAt i
        let observe (i: int) (j: int) =
            options.Cancellation.ThrowIfCancellationRequested()
            Observed.ofVector estimates (Sparse.difference i j)
            |> Result.defaultWith (undefined state (names[i] + " - " + names[j]) >> refuse)
        let byLevel (progress: float -> unit) (make: int -> 'T) = Threads.initFrom manyLevels progress names.Length make
        let pairs =
            byLevel ignore (fun i ->
                Array.init names.Length (fun j -> if i = j then Observed.wald 0.0 0.0 infinity else observe i j))
        let lead (i: int) (j: int) = if Double.IsNaN pairs[i].[j].Estimate then 0.0 else side * pairs[i].[j].Estimate
        let reach (i: int) (j: int) = side * pairs[i].[j].Limit(side, critical i pairs[i].[j].Df)
        // Most levels of a large trial lose even by Bonferroni's value, which is larger, and so need no max-t value.
        let isBeaten (i: int) (j: int) =
            float (names.Length - 1) * StudentT.upperTail pairs[i].[j].Df (-side * pairs[i].[j].At 0.0) < options.Alpha
        let uppers =
            byLevel (Work.report options) (fun i ->
                if Array.exists (isBeaten i) (others i) then
                    0.0
                else
                    others i |> Array.map (reach i) |> Array.min |> max 0.0)
        Array.init names.Length (fun i ->
            let rival = others i |> Array.minBy (lead i)
            let lower =
                others i
                |> Array.filter (fun j -> uppers[j] > 0.0)
                |> Array.fold (fun least j -> min least -(reach j i)) 0.0
            rival, lead i rival, lower, uppers[i])

    /// The options of each stratum, which share the error rate unless each is a family of its own.
    let private inStratum (options: Options) (layout: Layout) : Options =
        if layout.Separate.IsSome then
            options
        else
            { options with Level = 1.0 - options.Alpha / float layout.Blocks.Length }

    let private claim (lowest: bool) (layout: Layout) : Claim =
        let strata = layout.Strata |> Option.filter (fun own -> own.Apart || own.Second.Length > 1)
        let adjusted =
            if strata |> Option.exists (_.Apart >> not) then
                ", with Bonferroni's adjustment for the strata"
            else
                ""
        Claim.Of("Hsu's comparisons with the best" + adjusted, Protected.Best(lowest, strata), Guarantee.Conservative)

    let run (lowest: bool) (given: FitState) (options: Options) : BestOutcome =
        Options.validate options
        if options.Level <= 0.5 then
            refuse (InferenceError.OutOfRange("level of comparisons with the best", options.Level, "above 0.5"))
        let state = Pooling.settle options given
        let estimates = orFail state.Estimates
        if estimates.Scale.IsRanks then
            refuse (
                InferenceError.Declined(
                    "best",
                    "ranks compare pairs, and need not put the levels in any one order.",
                    "Compare all pairs, or analyse the values themselves."
                )
            )
        let layout, frame, side = estimates.Design.Layout, RowFrame.Of estimates, (if lowest then -1.0 else 1.0)
        let rows, used = Array.zeroCreate layout.Levels.Length, HashSet<CriticalPoint>()
        for index, places in Array.indexed layout.Blocks do
            let own, part = Work.step index layout.Blocks.Length (inStratum options layout), estimates.Part places
            let lawOf = criticals own part
            let critical (level: int) (df: float) =
                let found = lawOf level df
                lock used (fun () -> used.Add found |> ignore)
                found.Point
            for place, (rival, lead, lower, upper) in Array.zip places (constrained own side critical state part) do
                let row = { Label = layout.Levels[place]; Vector = Sparse.difference place places[rival] }
                let limits = if lowest then 0.0 - upper, 0.0 - lower else lower, upper
                let decision =
                    if upper > 0.0 then Decision.NotSignificant
                    elif lowest then Decision.Positive
                    else Decision.Negative
                rows[place] <- Rows.constrained frame row (side * lead + 0.0) limits decision
        { Statement =
            { Name = "hsu"
              Citation = "Hsu 1984"
              Claim = claim lowest layout
              Assumptions = Separately.assumptions options estimates
              Options = options }
          State = state
          Estimates = estimates
          Lowest = lowest
          Rows = rows
          Criticals = used |> Seq.sort |> Seq.toArray }

    /// The true means are the fitted ones. Where each pair has its own df, two digits of them let the runs share their laws.
    let trial (outcome: BestOutcome) : Trial =
        let truth, side = outcome.Estimates, (if outcome.Lowest then -1.0 else 1.0)
        let layout = truth.Design.Layout
        Separately.requireOneFamily layout
        for place, level in Array.indexed layout.Levels do
            if not (truth.Design.IsEstimable(Sparse.unit place)) then
                refuse (
                    InferenceError.Data(
                        Wording.quote level + " has no finite fitted value, so no data sets can be drawn around it."
                    )
                )
        let options = inStratum (Work.unmetered outcome.Statement.Options) layout
        let rounded (df: float) =
            if truth.Degrees.IsCommon || df > 1e6 then
                df
            else
                Double.Parse(Wording.significant 2 df, Wording.invariant)
        let misses (places: int[]) =
            let lawOf, means =
                criticals options (truth.Part places),
                places |> Array.map (fun place -> side * truth.Of(Sparse.unit place))
            let leads = means |> Array.mapi (fun i mean -> mean - Array.max (Array.removeAt i means))
            fun (drawn: Estimates) ->
                constrained
                    options
                    side
                    (fun level df -> (lawOf level (rounded df)).Point)
                    outcome.State
                    (drawn.Part places)
                |> Array.exists2 (fun lead (_, _, lower, upper) -> lead < lower || lead > upper) leads
        let strata = Array.map misses layout.Blocks
        let errs (errors: Estimates) = strata |> Array.exists (fun stratum -> stratum (Estimates.plus 1.0 truth errors))
        { Simulator.covering outcome.State outcome.Statement truth errs with
            ReusesLaws = truth.Replicates.IsSome }
