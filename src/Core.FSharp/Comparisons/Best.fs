namespace Inference.Core

open Inference.Distributions
open Inference.Numerics

/// The levels that can be the best, and how far behind it each can be.
[<Sealed>]
type BestResult internal (outcome: BestOutcome) =
    inherit Reportable(fun () -> BestReport.describe outcome)
    member _.Guarantee: Guarantee = outcome.Statement.Guarantee

    /// The largest numerical error of the levels' critical values; 0 where none is sampled.
    member _.CriticalError: float = outcome.Criticals |> Array.map _.Error |> Array.max

    member _.Rows: BestRow list = List.ofArray outcome.Rows

    /// On a log or logit scale, each level's ratio to the best of the others. Another scale has none.
    member _.Ratios: BackTransformed list = BestReport.ratios outcome

/// Hsu's (1984) constrained comparisons with the best. Within strata, each has a best of its own.
[<RequireQualifiedAccess>]
module Best =
    /// A level less another, and the one-sided max-t value of the first against all the others, at that pair's df.
    [<NoComparison; NoEquality>]
    type private Lead = { Pair: Observed; Critical: Lazy<CriticalPoint> }

    /// For each level, its lead over each other. Its own place is empty.
    let private leads (options: Options) (state: FitState) (estimates: Estimates) : Lead option[][] =
        let design, levels = estimates.Design, Array.init estimates.Design.Count id
        MaxT.requireFewLevels "Compare fewer levels." design.Count
        let observe (i: int) (j: int) =
            Observed.ofVector estimates (Sparse.difference i j)
            |> Result.defaultWith (fun reason ->
                refuse (
                    InferenceError.InvalidData(
                        "To find the best, every two levels must be compared, but "
                        + Wording.quote (design.Names[i] + " - " + design.Names[j])
                        + " is undefined: "
                        + String.concat " " (reason + "." :: state.Model.Summary.Warnings)
                        + (if state.Variances.AreSeparate then
                               " One variance would compare them " + Remedy.OneVariance.Hint + "."
                           else
                               "")
                    )
                ))
        let pairs =
            levels |> Array.map (fun i -> levels |> Array.map (fun j -> if i = j then None else Some(observe i j)))
        // Levels that are interchangeable share their law, and so do independent ones of equal variance.
        let covariance = estimates.TestedCovariance
        let isBalanced, hasFewDf = Shortest.isBalanced covariance, estimates.HasFewDf(float design.Count - 1.0)
        let alike (i: int) =
            match covariance with
            | _ when isBalanced -> 0
            | Diagonal variances -> System.Array.IndexOf(variances, variances[i])
            | Dense _ -> i
        let criticalOf =
            Memo.bounded design.Count (fun (i: int) ->
                let rows = levels |> Array.removeAt i |> Array.map (Sparse.difference i)
                let own = { Work.step i design.Count options with Alternative = Alternative.Greater }
                let lawAt =
                    if hasFewDf then AdjustedT.bonferroniLaw own rows.Length else MaxT.ofRows own covariance rows
                Memo.bounded design.Count (lawAt >> Law.critical))
        let lead (i: int) (pair: Observed) =
            options.Cancellation.ThrowIfCancellationRequested()
            { Pair = pair; Critical = lazy criticalOf (alike i) pair.Df }
        Array.mapi (lead >> Option.map >> Array.map) pairs

    /// The lowest is the highest of the negated estimates.
    let private constrained (alpha: float) (lowest: bool) (names: string[]) (all: Lead option[][]) : BestRow[] =
        let side = if lowest then -1.0 else 1.0
        let gap (lead: Lead) = if System.Double.IsNaN lead.Pair.Estimate then 0.0 else side * lead.Pair.Estimate
        let reach (lead: Lead) = side * lead.Pair.Where(-side * lead.Critical.Value.Point)
        // Most levels of a large trial lose even by Bonferroni's value, which is larger, and so need no max-t value.
        let isBeaten (lead: Lead) =
            float (names.Length - 1) * StudentT.upperTail lead.Pair.Df (-side * lead.Pair.At 0.0) < alpha
        let upper (own: Lead[]) =
            if Array.exists isBeaten own then 0.0 else own |> Array.map reach |> Array.min |> max 0.0
        let uppers = all |> Array.map (Array.choose id >> upper)
        let row (i: int) (name: string) =
            let estimate = all[i] |> Array.choose id |> Array.map gap |> Array.min
            let lower =
                [ for j in 0 .. names.Length - 1 do
                      if j <> i && uppers[j] > 0.0 then
                          -(reach all[j].[i].Value) ]
                |> List.fold min 0.0
            if lowest then
                BestRow(name, 0.0 - estimate, 0.0 - uppers[i], 0.0 - lower, uppers[i] > 0.0)
            else
                BestRow(name, estimate, lower, uppers[i], uppers[i] > 0.0)
        Array.mapi row names

    let private claim (lowest: bool) (layout: Layout) : Claim =
        let among = "each level's difference from the " + (if lowest then "lowest" else "highest") + " of the others"
        let title, protects =
            match layout.Strata with
            | Some strata when strata.Apart -> "", among + ", within each level of " + strata.By.Value + " separately"
            | Some strata when strata.Second.Length > 1 ->
                ", with Bonferroni's adjustment for the strata", among + ", within every level of " + strata.By.Value
            | _ -> "", among
        Calibration.claim ("Hsu's comparisons with the best" + title) protects Guarantee.Conservative

    let private create (lowest: bool) (given: FitState) (options: Options) : BestResult =
        Options.validate options
        if not options.TwoSided || options.Null <> 0.0 || options.Level <= 0.5 then
            refuse (
                InferenceError.InvalidRequest
                    "Comparisons with the best take no side or null value, and need a level above 0.5."
            )
        let state = VarianceChoice.settle given
        let estimates = orFail state.Estimates
        if estimates.Scale.IsRanks then
            refuse (
                InferenceError.NotApplicable(
                    "best",
                    "ranks compare pairs, and need not put the levels in any one order.",
                    "Compare all pairs, or analyse the values themselves."
                )
            )
        let layout = estimates.Design.Layout
        let strata, rows = layout.Blocks, Array.zeroCreate layout.Levels.Length
        let each =
            if layout.Separate.IsSome then
                options
            else
                { options with Level = 1.0 - options.Alpha / float strata.Length }
        let ofStratum (index: int) (places: int[]) =
            let part = estimates.Part places
            let found = leads (Work.step index strata.Length each) state part
            for place, row in Array.zip places (constrained each.Alpha lowest part.Design.Names found) do
                rows[place] <- row
            found |> Array.collect (Array.choose id)
        let all = strata |> Array.mapi ofStratum |> Array.concat
        BestResult
            { Statement =
                { Name = "hsu"
                  Citation = "Hsu 1984"
                  Claim = claim lowest layout
                  Footing = Separately.footing options estimates
                  Options = options }
              State = state
              Estimates = estimates
              Lowest = lowest
              Rows = rows
              Criticals = all |> Array.filter _.Critical.IsValueCreated |> Array.map _.Critical.Value |> Array.distinct }

    /// Which levels can have the highest mean, at the level and precision of the options.
    let highestWith (options: Options) (fit: Fit) : Result<BestResult, InferenceError> =
        Work.run options (create false fit.State)

    /// Which levels can have the lowest mean, at the level and precision of the options.
    let lowestWith (options: Options) (fit: Fit) : Result<BestResult, InferenceError> =
        Work.run options (create true fit.State)

    /// Which levels can have the highest mean, at the 95% level.
    let highest (fit: Fit) : Result<BestResult, InferenceError> = highestWith Options.defaults fit

    /// Which levels can have the lowest mean, at the 95% level.
    let lowest (fit: Fit) : Result<BestResult, InferenceError> = lowestWith Options.defaults fit
