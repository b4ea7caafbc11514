/// The data of a planned study, drawn and fitted. Normal rows are drawn as the means and variances that are all they say.
module internal Inference.Core.StudyDraws

open Inference.Numerics
open Inference.Core.Generalised

/// With so many events and units, estimates are as good as normal, and their rows too many to be worth drawing.
let private manyEvents: float = 300.0

let private manyUnits: float = 150.0

let private named (response: string) (model: Model) : FitState = FitState.create response model Target.OwnLevels

let private ofEstimates
    (response: string)
    (design: Design)
    (scale: Scale)
    (values: float[])
    (variance: float)
    : FitState =
    let state = named response (GivenEstimates.model design values variance)
    { state with
        Compared = state.Compared |> Result.map _.Map(fun found -> { found with Scale = scale }) }

/// Responses with one correlation. Each list of means is one response's.
let responses
    (design: Design)
    (scale: Scale)
    (correlation: float)
    (all: (string * float[]) list)
    : Variates -> FitState list =
    let errors, shared, own, df = Runs.errors design, sqrt correlation, sqrt (1.0 - correlation), design.Df
    fun variates ->
        let common, length = errors variates, (if df < infinity then sqrt (df * variates.MeanSquare df) else 0.0)
        // The residuals are the shared ones plus the response's own, along those and across them.
        let variance () =
            if df = infinity then
                1.0
            elif correlation = 0.0 then
                variates.MeanSquare df
            else
                ((shared * length + own * variates.Normal()) ** 2.0
                 + (if df > 1.0 then own * own * (df - 1.0) * variates.MeanSquare(df - 1.0) else 0.0))
                / df
        [ for response, means in all ->
              ofEstimates
                  response
                  design
                  scale
                  (Array.map3 (fun mean a b -> mean + shared * a + own * b) means common (errors variates))
                  (variance ()) ]

let private unequal (world: PlannedWorld) (sizes: float[]) (means: float[]) (variates: Variates) : FitState =
    let group (level: int) (size: float) =
        let variance = PlannedWorld.unitVariance world level means[level]
        GroupSummary(
            int64 size,
            0.0,
            means[level] + sqrt (variance / size) * variates.Normal(),
            variance * (size - 1.0) * variates.MeanSquare(size - 1.0)
        )
    named "y" (OneWayModel.create "y" "group" world.Levels { Summaries = Array.mapi group sizes; Values = None } None)

/// One row of events for each unit, or for each group of single trials.
let private counts (world: PlannedWorld) (onOwnScale: bool) (sizes: float[]) (means: float[]) : Variates -> FitState =
    let size, effect = world.UnitSize
    let law, dispersion, response =
        match world.Measured with
        | Measured.Rates(_, own) -> CountLaw.Poisson, own * effect, ResponseModel.per "n" ResponseModel.poisson
        | _ -> CountLaw.Binomial, effect, ResponseModel.outOf "n" ResponseModel.binomial
    let settings = { response.Settings with OnResponseScale = onOwnScale }
    let formula = Formula { (orFail (Formula.ofTerms "y" [ [ "group" ] ])).Parts with Settings = settings }
    let plan, isWhole = ModelTerms.plan formula [| "group" |], law.IsBinomial && size = 1.0
    fun variates ->
        let rows =
            [| for level in 0 .. sizes.Length - 1 do
                   let units, trials = if isWhole then 1, sizes[level] else int sizes[level], size
                   for _ in 1..units ->
                       { Levels = [| world.Levels[level] |]
                         Covariates = [| trials |]
                         Origin = 0.0
                         Offset = CountDraws.count law dispersion trials means[level] variates } |]
        let data, patterns = Patterns.read settings plan (Tabulate.once rows)
        FitState.create
            "y"
            (CountModel.ofFit formula data plan.Terms (CountFit(settings, data, plan.Terms, patterns, ignore)))
            (Target.Means([ "group" ], None))

/// Rates are compared by their ratios where margins are given, as a count model does by default.
let one (world: PlannedWorld) (byRatios: bool) (sizes: float[]) (means: float[]) : Variates -> FitState =
    let design = PlannedWorld.design world sizes means
    let normal (own: Design) (scale: Scale) (values: float[]) = responses own scale 0.0 [ "y", values ] >> List.head
    match world.Measured with
    | Measured.UnequalSds _ -> unequal world sizes means
    | _ when
        world.HasCounts
        && (PlannedWorld.leastEvents world sizes means < manyEvents && Array.sum sizes < 40.0 * manyUnits
            || design.Df < manyUnits
            || design.Df = infinity)
        ->
        counts world (not byRatios) sizes means
    | Measured.Rates _ when byRatios ->
        let relative = Diagonal(means |> Array.mapi (fun i mean -> design.Covariance.At(i, i) / (mean * mean)))
        normal
            (design.WithCovariance relative)
            (Link(CountModel.linkOf ResponseModel.poisson.Settings))
            (Array.map log means)
    | _ -> normal design (PlannedWorld.scale world) means
