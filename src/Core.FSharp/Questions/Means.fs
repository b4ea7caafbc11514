/// The compared levels' means, with the limits that hold for each alone.
module internal Inference.Core.Means

open System
open Inference
open Inference.Distributions
open Inference.Numerics
open Inference.Numerics.DoubleDoubleMath

/// Many responses share their df.
let private twoSided: float * float -> float =
    Memo.bounded 1000 (fun (alpha, df) -> StudentT.upperQuantile df (alpha / 2.0))

let private withLimits (alpha: float) (scale: Scale) (observed: Observed) (row: MeanRow) : MeanRow =
    let critical = if observed.StandardError = 0.0 then 0.0 else twoSided (alpha, observed.Df)
    let lower, upper =
        match scale with
        | Mapped(_, limits) when observed.Test.IsNone -> limits observed.Estimate (critical * observed.StandardError)
        | _ -> observed.Limit(-1.0, critical), observed.Limit(1.0, critical)
    { row with
        Estimate = present observed.Estimate
        StandardError = if Double.IsFinite observed.StandardError then present observed.StandardError else absent
        Lower = present lower
        Upper = present upper }

let private mappedBack (scale: Scale) (row: MeanRow) : MeanRow =
    match scale.Back with
    | Some(_, inverse) ->
        let back (value: Nullable<float>) = if value.HasValue then present (inverse value.Value) else absent
        { row with
            Back = { Label = row.Level; Estimate = back row.Estimate; Lower = back row.Lower; Upper = back row.Upper } }
    | None -> row

let ofEstimates (alpha: float) (estimates: Estimates) : MeanRow[] =
    let design = estimates.Design
    let row (i: int) (level: string) =
        let vector = Sparse.unit i
        let unknown: MeanRow =
            { Level = level
              Count = design.Layout.Sizes |> Option.map (fun sizes -> int64 sizes[i]) |> Option.toNullable
              Estimate = absent
              StandardError = absent
              Lower = absent
              Upper = absent
              Back = null
              StandardDeviation = absent
              MeanRank = absent
              Letters = null }
        if estimates.Scale.IsRanks then
            Ranks.RankQuestion.median alpha estimates i unknown
        else
            match estimates.InvertedTest vector, estimates.Degrees.Of vector with
            | Some(Ok test), Ok df ->
                withLimits
                    alpha
                    estimates.Scale
                    { Value = nan; StandardError = test.StandardError; Df = df; Test = Some test }
                    unknown
            | _ when not (design.IsEstimable vector) -> unknown
            | _, Error _ -> { unknown with Estimate = present (estimates.Of vector) }
            | _, Ok df ->
                withLimits
                    alpha
                    estimates.Scale
                    (Observed.wald (estimates.Of vector) (estimates.StandardError vector) df)
                    unknown
    design.Names |> Array.mapi row |> Array.map (mappedBack estimates.Scale)

let private normalRows (state: FitState) : Tabulated option =
    if state.Model.Counts.IsSome || state.Model.Details.IsProportional || state.Model.IsWeighted then
        None
    else
        state.Model.Columns |> Option.map _.Data

let private deviation (data: Tabulated) (cells: CellSums[]) : float option =
    let sum (i: int) (j: int) = cells |> Array.fold (fun total cell -> total +. cell.At(i, j)) (dd 0.0)
    let count, total = sum 0 0, sum data.Response 0
    let squares = (sum data.Response data.Response -. total *. total /. count).Value
    if count.Value > 1.0 then Some(sqrt (max 0.0 squares / (count.Value - 1.0))) else None

/// The SD of each compared level's own observations, adjusted for nothing, on the scale that was analysed.
let private deviations (state: FitState) : float option[] =
    match state.Compared, normalRows state, state.Target with
    | Error _, _, _ -> [||]
    | Ok { Groups = Some groups }, _, _ -> groups.Summaries |> Array.map (_.Variance >> Option.map sqrt)
    | Ok compared, Some data, Target.Means(group, by) when state.Holding.Slope.IsNone ->
        let factors = group @ Option.toList by |> List.map (fun name -> Array.findIndex ((=) name) data.Factors)
        let name (cell: CellSums) = factors |> List.map (fun f -> data.Levels[f][cell.Levels[f]]) |> String.concat ":"
        let cells = data.Cells |> Array.groupBy name |> Map
        compared.Layout.Levels |> Array.map (cells.TryFind >> Option.bind (deviation data))
    | Ok compared, _, _ -> Array.create compared.Layout.Levels.Length None

/// The same for a fit's compared levels, with each one's own standard deviation.
let ofFit (alpha: float) (state: FitState) (estimates: Estimates) : MeanRow[] =
    Array.map2
        (fun (row: MeanRow) deviation -> { row with StandardDeviation = Option.toNullable deviation })
        (ofEstimates alpha estimates)
        (deviations state)

/// None for a model in which no levels were chosen.
let ifCompared (alpha: float) (state: FitState) : MeanRow[] =
    if Result.isOk state.Compared then ofFit alpha state (orFail state.Estimates) else [||]

/// σ̂, where a normal model has one error variance.
let sigma (state: FitState) : float option =
    match state.Estimates with
    | Ok found when found.Degrees.IsCommon && state.Model.Details.IsLinear && not found.Scale.IsMapped ->
        Some(sqrt found.Variance)
    | _ -> None

/// The SD of the errors, where the model has one: pooled, known, or beside random effects.
let residualSd (model: Model) : float option =
    match model.Details with
    | ModelDetails.Linear details -> OneVariance.sigma details
    | ModelDetails.Mixed details when details.Counts.IsNone ->
        details.Components.Value
        |> List.filter (fun row -> row.Group = Mixed.Components.residual)
        |> List.tryExactlyOne
        |> Option.map _.Sd
    | _ -> None

let private grandMean (state: FitState) : float option =
    match state.Compared, normalRows state with
    | Ok { Groups = Some groups }, _ -> Some (Array.reduce GroupSummary.merge groups.Summaries).Mean
    | _, Some data -> Some (data.Origin +. data.Total(data.Response, 0) /. data.Total(0, 0)).Value
    | _ -> None

/// σ̂ over the mean, if that is positive. On a log scale it is that of the lognormal law, whatever the mean.
let coefficientOfVariation (state: FitState) : float option =
    match sigma state, state.Transform with
    | Some s, None -> grandMean state |> Option.filter (fun mean -> mean > 0.0) |> Option.map (fun mean -> s / mean)
    | Some s, Some transform when transform.IsLogarithm ->
        Some(sqrt (Special.expm1 ((s / transform.Apply Math.E) ** 2.0)))
    | _ -> None
