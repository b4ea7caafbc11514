namespace Inference.Core

open Inference.Numerics.WideMath

/// How much of the variation a term accounts for, among its own and the error's.
[<Sealed>]
type TermEffect internal (term: string, partialEtaSquared: float, omegaSquared: float) =
    member _.Term: string = term

    /// The term's sum of squares, over that and the residuals' together.
    member _.PartialEtaSquared: float = partialEtaSquared

    /// Partial ω², which is less biased. It is 0 where F is below 1.
    member _.OmegaSquared: float = omegaSquared

    override _.ToString() : string =
        term
        + ": partial eta squared "
        + Wording.significant 3 partialEtaSquared
        + ", omega squared "
        + Wording.significant 3 omegaSquared

/// The sizes of a fit's effects and of its error.
module internal EffectSizes =
    /// For a term that is tested by its sum of squares against the residuals'.
    let ofTerm (tests: TermTests) (row: AnovaRow) : TermEffect option =
        match row.SumOfSquares, tests.Residual, tests.Total with
        | Some own, Some { SumOfSquares = Some residual; MeanSquare = Some error }, Some total when
            row.Test.IsSome && own + residual > 0.0 && tests.Obstacle.IsNone
            ->
            let excess = max 0.0 (own - row.Df * error)
            Some(TermEffect(row.Term, own / (own + residual), excess / (excess + (total.Df + 1.0) * error)))
        | _ -> None

    let private ofNormalRows (state: FitState) : Tabulated option =
        match state.Model with
        | :? Generalised.CountModel -> None
        | :? IHasColumns as model when state.Model.Summary.HasCoefficients -> Some model.Data
        | _ -> None

    let private deviation (data: Tabulated) (cells: CellSums[]) : float option =
        let sum (i: int) (j: int) = cells |> Array.fold (fun total cell -> total +. cell.At(i, j)) (wide 0.0)
        let count, total = sum 0 0, sum data.Response 0
        let squares = (sum data.Response data.Response -. total *. total /. count).Value
        if count.Value > 1.0 then Some(sqrt (max 0.0 squares / (count.Value - 1.0))) else None

    /// The SD of each compared level's own observations, adjusted for nothing, on the scale that was analysed.
    let deviations (state: FitState) : float option[] =
        match state.Compared, ofNormalRows state, state.Target with
        | Error _, _, _ -> [||]
        | Ok { Groups = Some groups }, _, _ -> groups.Summaries |> Array.map (_.Variance >> Option.map sqrt)
        | Ok compared, Some data, Target.Means(group, by) when state.Holding.Slope.IsNone ->
            let factors = group @ Option.toList by |> List.map (fun name -> Array.findIndex ((=) name) data.Factors)
            let name (cell: CellSums) =
                factors |> List.map (fun f -> data.Levels[f][cell.Levels[f]]) |> String.concat ":"
            let cells = data.Cells |> Array.groupBy name |> Map
            compared.Layout.Levels |> Array.map (cells.TryFind >> Option.bind (deviation data))
        | Ok compared, _, _ -> Array.create compared.Layout.Levels.Length None

    /// σ̂, where a normal model has one error variance.
    let sigma (state: FitState) : float option =
        match state.Estimates with
        | Ok found when found.Degrees.IsCommon && state.Model.Summary.Total.IsSome -> Some(sqrt found.Variance)
        | _ -> None

    let private grandMean (state: FitState) : float option =
        match state.Compared, ofNormalRows state with
        | Ok { Groups = Some groups }, _ -> Some (Array.reduce GroupSummary.merge groups.Summaries).Mean
        | _, Some data -> Some (data.Origin +. data.Total(data.Response, 0) /. data.Total(0, 0)).Value
        | _ -> None

    /// σ̂ over the mean, if that is positive. On a log scale it is that of the lognormal law, whatever the mean.
    let coefficientOfVariation (state: FitState) : float option =
        match sigma state, state.Transform with
        | Some s, None -> grandMean state |> Option.filter (fun mean -> mean > 0.0) |> Option.map (fun mean -> s / mean)
        | Some s, Some transform when transform.IsLogarithm ->
            Some(sqrt (Inference.Numerics.Special.expm1 ((s / transform.Apply System.Math.E) ** 2.0)))
        | _ -> None
