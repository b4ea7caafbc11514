/// The product-limit estimate of a survival curve (Kaplan and Meier 1958).
module internal Inference.Core.Survival.KaplanMeier

open Inference.Distributions
open Inference.Core

/// The first time at which a curve is at most one half. Where it rests on one half, the middle of that stretch.
let private median (times: ResizeArray<float>) (shareAt: int -> float) : float =
    let rec from (i: int) (bound: float) =
        if i = times.Count then None
        elif shareAt i <= bound then Some times[i]
        else from (i + 1) bound
    match from 0 (0.5 + 1e-9), from 0 (0.5 - 1e-9) with
    | Some reached, Some left -> (reached + left) / 2.0
    | Some reached, None -> (reached + times[times.Count - 1]) / 2.0
    | None, _ -> nan

/// The median's limits are where the curve's own cross one half (Brookmeyer and Crowley 1982). Those are made on the log
/// scale, from Greenwood's variance.
let curve (level: string) (times: float[]) (areEvents: bool[]) : SurvivalCurve =
    let sorted, events = Array.copy times, Array.copy areEvents
    // Without strata they come from the longest down.
    System.Array.Reverse sorted
    System.Array.Reverse events
    let rec isRising (i: int) = i >= sorted.Length || (sorted[i - 1] <= sorted[i] && isRising (i + 1))
    if not (isRising 1) then
        System.Array.Sort(sorted, events)
    let steps, shares, variances = ResizeArray<float>(), ResizeArray<float>(), ResizeArray<float>()
    let mutable first, share, variance = 0, 1.0, 0.0
    while first < sorted.Length do
        let atRisk, time = float (sorted.Length - first), sorted[first]
        let mutable ended = 0.0
        while first < sorted.Length && sorted[first] = time do
            if events[first] then
                ended <- ended + 1.0
            first <- first + 1
        if ended > 0.0 || first = sorted.Length then
            share <- share * (1.0 - ended / atRisk)
            variance <- variance + ended / (atRisk * (atRisk - ended))
            steps.Add time
            shares.Add share
            variances.Add variance
    let z = Normal.upperQuantile 0.025
    // A curve that has reached 0 has no limits.
    let edge (side: float) (i: int) = if shares[i] > 0.0 then shares[i] * exp (side * z * sqrt variances[i]) else nan
    { Level = level
      Count = times.Length
      Events = areEvents |> Array.sumBy (fun isEvent -> if isEvent then 1 else 0)
      Times = steps.ToArray()
      Shares = shares.ToArray()
      Median = median steps (fun i -> shares[i])
      Lower = median steps (edge -1.0)
      Upper = median steps (edge 1.0) }
