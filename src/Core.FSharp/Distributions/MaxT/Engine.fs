namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics

/// A p-value, or an upper bound on one.
[<Struct>]
type internal PValue =
    { Value: float
      IsBound: bool }

    static member Of(value: float) : PValue = { Value = value; IsBound = false }

/// A point at which a stage must be accurate, and the stage's share of the answer there.
type internal Probe = { At: float; Share: float }

/// The law of max t by randomised quasi-Monte Carlo: P(max t > c) = E P(radius > c / h(u)) over directions u.
///
/// No one set of directions serves the whole law, so there is a ladder of stages, spaced on the scale
/// z = t/√(1 + t²/df), and the tail blends neighbouring ones. The stage of the critical value has all the weight
/// there, so p-values and limits agree. The other stages are drawn when a p-value first needs them.
///
/// With a floor, the statistic is the larger of max t and floor × Scheffé's statistic.
[<Sealed>]
type internal Engine(sampler: Sampler, df: float, floor: float option, precision: float -> float, options: Options) =
    let radial = RadialLaw(sampler.Dimension, df)
    let rung = 1.25
    let highestScore = min 38.0 (0.9999 * sqrt df)
    let score (t: float) = if abs t > 1e100 then highestScore * float (sign t) else t / sqrt (1.0 + t * t / df)
    let ofScore (z: float) = let z = min z highestScore in z / sqrt (1.0 - z * z / df)
    let powerFor (z: float) = max 1 (int (0.5 * (min z highestScore) ** 2.0 + 0.5))
    let probe (z: float) (share: float) = { At = ofScore (max z -highestScore); Share = share }

    // A p-value's error stays under 5e-4 and 5%, with room for two blended stages and the noise of the estimate.
    let absoluteGoal = 2.8e-4 * (options.Precision |> Option.fold (fun _ wanted -> max 1.0 (wanted / 1e-3)) 1.0)
    let relativeGoal = 0.02
    let fewestPoints = if sampler.Cost < 1000.0 then 32768 else 8192

    let ownTail (t: float) = StudentT.sidedTail sampler.TwoSided df t

    /// The smaller of Bonferroni's and Scheffé's bounds.
    let bound (t: float) (least: float option) =
        let scheffe (x: float) = Radius.upperTail (float sampler.Dimension) df x
        let union = sampler.Members * ownTail t + (least |> Option.fold (fun _ h -> scheffe (t / h)) 0.0)
        min 1.0 (if t > 0.0 && least |> Option.forall (fun h -> h <= 1.0) then min union (scheffe t) else union)

    let solve (alpha: float) (start: float) (tail: float -> float) =
        sinh (Roots.ofDecreasing 1e-12 700.0 (Math.Asinh start) 0.02 (fun y -> log (tail (sinh y) / alpha)))

    let drawn (power: int) (stream: int) (points: int) =
        let stage = Stage(sampler, radial, power, stream)
        stage.GrowTo(points, options.Cancellation)
        stage

    /// The worst ratio of a probe's error to its goal.
    let excess (stage: Stage) (probes: Probe list) =
        let ratio (probe: Probe) =
            let tail = stage.Tail(probe.At, floor)
            if tail < 1e-300 then
                0.0
            else
                probe.Share * stage.Error(probe.At, floor) / min absoluteGoal (relativeGoal * tail)
        probes |> List.fold (fun worst probe -> max worst (ratio probe)) 0.0

    /// Doubles the points until the excess is at most 1; false if the budget runs out with no margin left.
    let rec tune (budget: float) (stage: Stage) (measure: unit -> float) =
        let ratio = measure ()
        Work.report
            options
            (if ratio <= 1.0 || stage.Points >= budget then 1.0 else max (ratio ** -1.7) (stage.Points / budget))
        if ratio > 1.0 && stage.Points < budget then
            stage.GrowTo(2 * int stage.Points, options.Cancellation)
            tune budget stage measure
        else
            ratio <= 1.5

    let pilot = lazy drawn 0 -1 8192

    /// Uniform directions gain more from the Sobol points as they grow, so focused ones must win clearly.
    let choosePower (tail: float) (t: float) =
        if sampler.Focused.IsNone || tail > 0.25 || (sampler.PrefersUniform && tail > 5e-4) then
            0
        else
            let focused = drawn (powerFor (score t)) -2 8192
            if
                tail < 1e-4
                || 1.1 * sqrt (focused.Cost / sampler.Cost) * focused.Error(t, floor) < pilot.Value.Error(t, floor)
            then
                focused.Power
            else
                0

    let bodyProbes =
        lazy
            [ for tail in [ 0.8; 0.5; 0.25 ] ->
                  { At = solve tail 1.0 (fun t -> pilot.Value.Tail(t, floor)); Share = 1.0 } ]

    let criticalOf (stage: Stage) (start: float) =
        let tail (t: float) = stage.Tail(t, floor)
        let critical = solve options.Alpha start tail
        let step = 1e-3 * max 1.0 (abs critical)
        let slope = log (tail (critical - step) / tail (critical + step)) / (2.0 * step) * options.Alpha
        critical, stage.Error(critical, floor) / slope

    let central =
        lazy
            (let ceiling = solve options.Alpha 3.0 (fun t -> max 1e-305 (bound t floor))
             let first =
                 if options.Alpha > 5e-4 || sampler.Focused.IsNone then
                     pilot.Value
                 else
                     drawn (powerFor (score ceiling)) -3 8192
             let rough, _ = criticalOf first ceiling
             let stage = drawn (choosePower options.Alpha rough) 0 fewestPoints
             let probes =
                 if stage.Power = 0 then
                     { At = rough; Share = 1.0 } :: bodyProbes.Value
                 else
                     [ for offset in [ -0.6; -0.3; 0.0; 0.3; 0.6 ] ->
                           probe (score rough + offset) (1.0 - abs offset / rung) ]
             let wanted = precision rough
             // Single precision and the binning, which more points do not reduce.
             let rounding = 5e-7 * max 1.0 (abs rough)
             let error = ref 0.0
             let measure () =
                 // Stopping on a lucky estimate would understate the error, so it may at most halve in one doubling.
                 error.Value <- max (snd (criticalOf stage rough)) (0.5 * error.Value)
                 let ratio = (error.Value + rounding) / (0.9 * wanted)
                 let hopeless = (error.Value * (stage.Points / stage.Budget) ** 0.9 + rounding) > wanted
                 if hopeless && options.Precision.IsSome then
                     refuse (
                         InferenceError.Unreachable(
                             "A precision of "
                             + Wording.number options.Precision.Value
                             + " is out of reach for this family. Ask for less."
                         )
                     )
                 max (if hopeless && stage.Points * 16.0 >= stage.Budget then 0.0 else ratio) (excess stage probes)
             tune stage.Budget stage measure |> ignore
             let critical, _ = criticalOf stage rough
             stage, critical, error.Value + rounding)

    /// The scores between which the central stage answers alone. Uniform directions serve until the tail gets thin.
    let reach =
        lazy
            (let stage, critical, _ = central.Value
             let rec extend (z: float) =
                 if z >= highestScore then
                     infinity
                 elif excess stage [ probe (z + 0.2) 1.0 ] <= 1.0 && (z < 6.0 || sampler.Dimension <= 3) then
                     extend (z + 0.2)
                 else
                     z
             if stage.Power = 0 then -infinity, extend (score critical) else score critical, score critical)

    /// How many stages lie below the central one, the last being uniform, and their spacing.
    let below =
        lazy
            (let gap = max 0.05 (fst reach.Value - score (solve 0.4 1.0 (fun t -> pilot.Value.Tail(t, floor))))
             let count = ceil (gap / rung)
             int count, gap / count)

    /// A stage on the ladder, and whether it met its goal.
    let rungs =
        Memo.bounded 1000 (fun (index: int) ->
            lazy
                (let spacing = if index > 0 then rung else snd below.Value
                 let z = (if index > 0 then snd reach.Value else fst reach.Value) + float index * spacing
                 let last = index < 0 && index = -(fst below.Value)
                 let stage = drawn (if last then 0 else powerFor z) (1000 + index) 8192
                 let around =
                     [ for offset in [ -0.5; -0.25; 0.0; 0.25; 0.5 ] -> probe (z + offset * spacing) (1.0 - abs offset) ]
                 let probes = if last then List.skip 2 around @ List.take 2 bodyProbes.Value else around
                 stage,
                 tune
                     (if z > score (let _, c, _ = central.Value in c) then min stage.Budget 1048576.0 else stage.Budget)
                     stage
                     (fun () -> excess stage probes)))

    let blend (t: float) (least: float option) : float option =
        let stage, _, _ = central.Value
        let z, (low, high) = score t, reach.Value
        let logTail (index: int) =
            match (if index = 0 then stage, true else (rungs index).Value) with
            | found, true -> Some(log (found.Tail(t, least)))
            | _ -> None
        let between (position: float) =
            let index = int (Math.Floor position)
            let share = position - float index
            if share < 1e-9 then
                logTail index
            else
                Option.map2 (fun a b -> (1.0 - share) * a + share * b) (logTail index) (logTail (index + 1))
        if z < low then between (max (float -(fst below.Value)) ((z - low) / snd below.Value))
        elif z <= high then logTail 0
        elif sampler.Focused.IsSome then between ((z - high) / rung)
        else None

    let bounded (t: float) (least: float option) (estimate: float option) =
        match estimate with
        | Some tail -> PValue.Of(min (bound t least) (max (ownTail t) tail))
        | None -> { Value = bound t least; IsBound = true }

    /// The critical value and three standard errors of it.
    member _.Critical: float * float =
        let _, critical, error = central.Value
        critical, error

    /// The tail at t, for the given floor.
    member _.Tail(t: float, least: float option) : PValue =
        let ceiling = bound t least
        if sampler.TwoSided && t <= 0.0 then
            PValue.Of 1.0
        elif ceiling < 1e-295 || ceiling <= 1.001 * ownTail t then
            PValue.Of ceiling
        else
            match blend t least with
            | None ->
                // The tail falls, so its last trusted value is a bound too.
                let stage, _, _ = central.Value
                let edge = ofScore (snd reach.Value)
                let known = if t > edge && least = floor then 1.05 * stage.Tail(edge, floor) else 1.0
                { Value = min ceiling known; IsBound = true }
            | estimate -> bounded t least (Option.map exp estimate)

    /// The tail at a single t, from a stage of its own: cheaper where no critical value is wanted.
    member _.TailAlone(t: float) : PValue =
        if bound t floor < 1e-295 || bound t floor <= 1.001 * ownTail t then
            PValue.Of(bound t floor)
        else
            let stage = drawn (choosePower (min (bound t floor) (pilot.Value.Tail(t, floor))) t) 1 8192
            let met = tune stage.Budget stage (fun () -> excess stage [ { At = t; Share = 0.75 } ])
            bounded t floor (if met then Some(stage.Tail(t, floor)) else None)
