/// Normal experiments on a design, each as a fit.
module internal Inference.Core.SimulatedFits

open Inference.Numerics

let private isOneWay (design: Design) (sizes: float[]) : bool =
    design.Covariance = Diagonal(sizes |> Array.map (fun n -> 1.0 / n))
    && design.Layout.Crossing.IsNone
    && design.Df = Array.sum sizes - float design.Count
    && sizes |> Array.forall (fun n -> n = floor n)

/// A one-way layout gives summaries of its groups; any other design gives estimates with their covariance.
let draw (settings: Population) (design: Design) : seq<Fit> =
    if settings.Runs < 1 then
        refuse (InferenceError.OutOfRange("number of runs", float settings.Runs, "at least 1"))
    let means = if settings.Means.IsEmpty then None else Some(Runs.checkedMeans design settings.Means)
    let experiment, spreads =
        Experiments.draw design means settings.Deviations false, Array.ofList settings.Deviations
    let drawn (variates: Variates) =
        let estimates = experiment variates
        let values = Array.init design.Count (Sparse.unit >> estimates.Of)
        match design.Layout.Sizes with
        | Some sizes when isOneWay design sizes ->
            let group (i: int) (level: string) =
                let df, spread = sizes[i] - 1.0, spreads[i % spreads.Length]
                let squares = if df > 0.0 then df * spread * spread * variates.MeanSquare df else 0.0
                level, GroupSummary(int64 sizes[i], values[i], 0.0, squares)
            OneWay.ofSummaries (Array.mapi group design.Names) |> orFail
        | _ -> Fit(FitState.create "response" (GivenEstimates.model design values estimates.Variance) Target.OwnLevels)
    // A design's levels are in the order given, so its first is the control.
    let fit (variates: Variates) = Fit(FitState.orderedBy OrderSource.Given (drawn variates).State)
    // What would stop every run is refused now, and not when the sequence is read.
    fit (Variates(settings.Seed, 0)) |> ignore
    seq {
        let variates = Variates(settings.Seed, 0)
        for _ in 1 .. settings.Runs -> fit variates
    }
