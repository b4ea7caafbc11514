namespace Inference.Core

open System.Collections.Concurrent
open Inference
open Inference.Distributions
open Inference.Numerics

/// A study at some sizes and true means.
[<NoComparison; NoEquality>]
type internal Proposed =
    { Request: PowerRequest
      World: PlannedWorld
      Sizes: float[]
      Means: float[] }

    member this.Design: Design = PlannedWorld.design this.World this.Sizes this.Means

/// The chance of the target, with that of each row where it was simulated.
[<NoComparison>]
type internal Chance =
    {
        Power: float
        /// 0 for a formula.
        Runs: int
        OfRows: (string * float)[]
    }

/// The power of a study: by a formula, or by putting drawn data through the analysis.
module internal StudyPower =
    let private procedureOf (request: PowerRequest) : Procedure = defaultArg request.Procedure Procedure.auto

    /// The method on the expected design.
    let setup (study: Proposed) : Setup =
        let request = study.Request
        let procedure =
            match study.World.Measured, procedureOf request with
            | _ when request.Target.IsFTest -> Procedure.scheffe
            | _, own when not own.IsSingleStep -> Procedure.bonferroni
            | Measured.UnequalSds _, own when own.Entry.OnceChosen.IsSome ->
                let chosen =
                    orFail (Procedure.withWelch own) |> Defaults.onDesign request.Options request.Family study.Design
                orFail (Procedure.ofName chosen.Name)
            | _, own -> own
        let ready =
            PowerModel.setup
                NamedRows.rows
                { request with Target = PowerTarget.Single; Procedure = Some procedure }
                study.Design
        // The row as `compare` will show it.
        if request.Family.Own.IsEmpty then { ready with Contrast = ready.Scope.Rows[0] } else ready

    /// A score test takes the variance of the row's levels at their common mean. A variance that is estimated, but never taken
    /// as less than a count's own, is larger on average.
    let private nullDeviation (study: Proposed) (row: Sparse) : float =
        let world, design = study.World, study.Design
        if world.HasCounts then
            let common =
                (row.Index |> Array.sumBy (fun i -> study.Sizes[i] * study.Means[i]))
                / (row.Index |> Array.sumBy (Array.get study.Sizes))
            let plain =
                { world with
                    Grouped = Grouped.Independent
                    Measured = (if world.Measured.IsRates then Measured.Rates([||], 1.0) else world.Measured) }
            let least =
                PlannedWorld.unitVariance plain 0 common / fst world.UnitSize / PlannedWorld.unitVariance world 0 common
            let spread = sqrt (2.0 / design.Df)
            let gap = if spread > 0.0 then (1.0 - least) / spread else infinity
            let raised =
                if gap < 8.0 then 1.0 + spread * (Special.normalDensity gap - gap * Special.normalTail gap) else 1.0
            sqrt raised
            * (PlannedWorld.design world study.Sizes (Array.create study.Means.Length common)).Covariance.Deviation row
        else
            design.Covariance.Deviation row

    let private chanceOfRow (study: Proposed) (multiplier: float) (row: Sparse) : float =
        let design, effect = study.Design, Observed.oriented study.Request.Options (row.Dot study.Means)
        let se = design.Covariance.Deviation row
        NoncentralT.upperTail design.Df (effect / se) (multiplier * nullDeviation study row / se)

    let isReal (options: Options) (means: float[]) (row: Sparse) : bool =
        Observed.oriented options (Runs.trueValue means row) > 0.0

    let halfWidth (study: Proposed) (ready: Setup) : float =
        ready.Multiplier.Value
        * study.Design.Covariance.Deviation ready.Contrast.Vector
        * StudentT.meanSigma study.Design.Df

    let private ofFTest (study: Proposed) (ready: Setup) : float =
        let all = Sparse.ofDense (Array.create study.Means.Length 1.0)
        let inflation =
            if study.World.HasCounts then
                (nullDeviation study all / study.Design.Covariance.Deviation all) ** 2.0
            else
                1.0
        let test = (LevelValues.Plain study.Means).LargestIn(study.Design, ready.Scope.Space)
        let rank, df = float test.Rank, study.Design.Df
        NoncentralF.upperTail
            rank
            df
            test.SumOfSquares
            (inflation * FisherF.upperQuantile rank df study.Request.Options.Alpha)

    /// Exact for one row or the F test of a normal study. For any other target it is near enough to start a search.
    let byFormula (study: Proposed) (ready: Setup) : float =
        let options = study.Request.Options
        let ofRows () =
            Array.zip ready.Scope.Members ready.Multipliers.Value
            |> Array.filter (fst >> isReal options study.Means)
            |> Array.map (fun (row, multiplier) -> chanceOfRow study multiplier row)
        match study.Request.Target with
        | PowerTarget.FTest _ -> ofFTest study ready
        | PowerTarget.Single -> chanceOfRow study ready.Multiplier.Value ready.Contrast.Vector
        | PowerTarget.AnyPair _
        | PowerTarget.Graph(_, _, _, false) -> Array.fold max 0.0 (ofRows ())
        | PowerTarget.Best(_, lowest) ->
            let order =
                Array.init study.Means.Length id
                |> Array.sortBy (fun i -> if lowest then study.Means[i] else -study.Means[i])
            chanceOfRow
                { study with Request = { study.Request with Options = Options.defaults } }
                2.0
                (Sparse.difference order[0] order[1])
        | _ -> Array.fold min 1.0 (ofRows ())

    /// Whether the formula is the answer. For counts it needs enough events for their estimates to be near normal.
    let hasFormula (study: Proposed) : bool =
        let request, world = study.Request, study.World
        (request.Target.IsSingle || request.Target.IsFTest)
        && ((procedureOf request).IsSingleStep || request.Target.IsFTest)
        && not world.Measured.IsUnequalSds
        && (not world.HasCounts
            || (PlannedWorld.leastEvents world study.Sizes study.Means >= 25.0 && study.Design.Df >= 40.0))

    /// The analysis of `compare`, with its laws found once, at the expected correlations.
    let private comparing (study: Proposed) (options: Options) (ready: Setup) : FitState -> bool[] =
        let request, known = study.Request, ConcurrentDictionary<string * float option, Lazy<Prepared>>()
        let scope, anyDf =
            ready.Scope,
            PerContrast((fun _ -> Ok infinity), (fun rows -> Ok { Rank = rows.Length; Scale = 1.0; Df = infinity }))
        fun state ->
            let procedure, _, estimates = FamilyComparison.settle options request.Family (procedureOf request) state
            let prepare (degrees: Degrees) = Prepared.create options procedure { scope with Degrees = degrees }
            let prepared =
                match estimates.Degrees with
                | PerContrast _ when procedure.ProtectsEveryContrast ->
                    Prepared.create options procedure (Scope.under estimates scope)
                | degrees ->
                    known
                        .GetOrAdd(
                            (string procedure, degrees.Shared),
                            (fun _ -> lazy prepare (if degrees.IsCommon then degrees else anyDf))
                        )
                        .Value
            let hasRightSign (row: Sparse) =
                Observed.ofVector estimates row
                |> Result.exists (fun found -> found.Estimate * row.Dot study.Means > 0.0)
            Array.map2 (fun isRejected row -> isRejected && hasRightSign row) (prepared.Rejects estimates) scope.Members

    /// The rows that count, a drawn study's success in each, and whether the target needs them all.
    let private trial (study: Proposed) (ready: Setup) : string[] * (Variates -> bool[]) * bool =
        let request = study.Request
        let options =
            { Work.unmetered request.Options with Precision = Some(defaultArg request.Options.Precision 5e-3) }
        let draw =
            StudyDraws.one
                study.World
                (request.Target.IsEquivalence && study.World.Measured.IsRates)
                study.Sizes
                study.Means
        let ofRows (isWanted: LinearFunction -> bool) (every: bool) =
            let rows, judge = ready.Scope.SupportedRows, comparing study options ready
            let wanted = Array.init rows.Length id |> Array.filter (Array.get rows >> isWanted)
            wanted |> Array.map (fun i -> rows[i].Label),
            draw >> judge >> (fun found -> Array.map (Array.get found) wanted),
            every
        match request.Target with
        | PowerTarget.Single ->
            let own = ready.Contrast.Vector
            ofRows (fun row -> row.Vector = own || row.Vector = own.Scaled -1.0) false
        | PowerTarget.FTest _ ->
            let rejects (state: FitState) =
                (nonNull ((Pooling.settle options state).Model.TermTests SumsOfSquares.TypeII ignore).Terms[0].Test).P <
                    options.Alpha
            [||], (fun variates -> [| rejects (draw variates) |]), true
        | PowerTarget.Best(_, lowest) ->
            let best =
                Array.init study.Means.Length id
                |> Array.minBy (fun i -> if lowest then study.Means[i] else -study.Means[i])
            let isAlone (outcome: BestOutcome) =
                outcome.Rows |> Array.forall (fun row -> row.Label = study.World.Levels[best] || row.IsSignificant)
            [||], (fun variates -> [| isAlone (HsuBest.run lowest (draw variates) options) |]), true
        | PowerTarget.Equivalence(_, margin) ->
            ready.Scope.Rows |> Array.map _.Label,
            (fun variates ->
                (TwoOneSided.run margin options request.Family (draw variates)).Rows |> Array.map _.IsSignificant),
            true
        | PowerTarget.Graph(graph, responses, correlation, every) ->
            let all =
                [ for name, means in responses -> name, Array.ofList means |> Vectors.scaled study.World.Deviation ]
            let tested = GraphComparison.rowsOf graph (List.map fst all) study.World.Levels
            let truths = tested |> Array.map (fun (response, row) -> Runs.trueValue (snd all[response]) row)
            let wanted =
                Array.init truths.Length id |> Array.filter (fun i -> Observed.oriented options truths[i] > 0.0)
            let drawAll = StudyDraws.responses study.Design Identity correlation all
            let rejected (variates: Variates) =
                let fits = Array.ofList (drawAll variates)
                let rows =
                    tested
                    |> Array.map (fun (response, row) ->
                        Observed.ofVector (orFail fits[response].Estimates) row |> Result.defaultWith invalidOp)
                let p =
                    rows
                    |> Array.map (fun row ->
                        StudentT.sidedTail options.TwoSided row.Df (Observed.statistic options row))
                let adjusted = (GraphTest.run options.Alpha graph p).Adjusted
                wanted |> Array.map (fun i -> adjusted[i] < options.Alpha && rows[i].Estimate * truths[i] > 0.0)
            wanted |> Array.map (fun i -> graph.Nodes[i].Name), rejected, every
        | target -> ofRows (_.Vector >> isReal options study.Means) target.IsAllPairs

    /// A study that cannot be analysed finds nothing.
    let bySimulation (runs: int) (study: Proposed) (ready: Setup) : Chance =
        let request, (labels, run, every) = study.Request, trial study ready
        let outcomes = Runs.refitting request.Options runs request.Seed id run
        if outcomes[0].Length = 0 then
            refuse (
                InferenceError.OutOfReach "At these means no comparison has a real effect on the side that is tested."
            )
        let share (succeeds: bool[] -> bool) = float (Array.filter succeeds outcomes).Length / float runs
        { Power = share (if every then Array.forall id else Array.contains true)
          Runs = runs
          OfRows =
            if labels.Length > 1 || request.Target.IsGraph then
                labels |> Array.mapi (fun i label -> label, share (fun found -> found[i]))
            else
                [||] }
