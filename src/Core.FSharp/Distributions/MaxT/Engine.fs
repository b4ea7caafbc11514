namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics

/// The law of max t by randomised quasi-Monte Carlo: P(max t > c) = E P(radius > c / h(u)) over directions u.
///
/// No one set of directions serves the whole law, so there is a ladder of stages along the score:
///
///     rung -n (uniform) ... rung -1 | central stage | rung 1, rung 2 ... (focused)
///        p near 0.4                 |  p near alpha |  ever smaller p
///
/// The central stage gives the critical value, and answers alone within its reach, so p-values and limits agree.
/// Between rungs the log of the tail is blended. A rung is drawn when a p-value first needs it.
///
/// With a floor, the statistic is the larger of max t and floor × Scheffé's statistic.
[<Sealed>]
type internal Engine(directions: Directions, df: float, floor: float option, precision: float, options: Options) =
    let sampler, stages = directions.Sampler, Stages(directions, df, floor, options)

    // Bounds.

    let ownTail (t: float) = StudentT.sidedTail sampler.TwoSided df t

    /// The smaller of Bonferroni's and Scheffé's bounds.
    let bound (t: float) (least: float option) =
        let scheffe (x: float) = Radius.upperTail (float sampler.Dimension) df x
        let union =
            sampler.Members * ownTail t + (least |> Option.map (fun h -> scheffe (t / h)) |> Option.defaultValue 0.0)
        min 1.0 (if t > 0.0 && least |> Option.forall (fun h -> h <= 1.0) then min union (scheffe t) else union)

    let boundSuffices (t: float) (least: float option) =
        let ceiling = bound t least
        ceiling < Tuning.negligibleTail || ceiling <= Tuning.boundsMeet * ownTail t

    let withinBounds (t: float) (least: float option) (tail: float) =
        PValue.Of(min (bound t least) (max (ownTail t) tail))

    // The central stage.

    let bodyProbes = lazy [ for tail in Tuning.bodyTails -> { At = stages.RoughQuantile tail; Share = 1.0 } ]

    /// For a t near the critical value.
    let densityAt (stage: Stage) (t: float) =
        let step = 1e-3 * max 1.0 (abs t)
        log (stage.Tail(t - step, floor) / stage.Tail(t + step, floor)) / (2.0 * step) * options.Alpha

    /// The error of the tail becomes that of the critical value through the density there.
    let criticalOf (stage: Stage) (start: float) =
        let tail (t: float) = stage.Tail(t, floor)
        let critical = stages.Solve(options.Alpha, start, tail)
        if not (Double.IsFinite critical) then
            refuse Law.tooLarge
        { Point = critical; Error = stage.Error(critical, floor) / densityAt stage critical }

    let roughCritical () =
        let ceiling = stages.Solve(options.Alpha, 3.0, fun t -> max 1e-305 (bound t floor))
        if options.Alpha > Tuning.oftenUniform || sampler.Focused.IsNone then
            (criticalOf stages.Trial ceiling).Point
        else
            let power = stages.PowerAt(stages.Score ceiling)
            (criticalOf (stages.Draw(power, Tuning.Stream.roughCritical, Tuning.firstPoints)) ceiling).Point

    let drawCentral () =
        let rough = roughCritical ()
        let stage =
            stages.Draw(
                stages.ChoosePower(options.Alpha, rough),
                Tuning.Stream.central,
                Tuning.centralPoints sampler.Cost
            )
        let probes =
            if stage.Power = 0 then
                { At = rough; Share = 1.0 } :: bodyProbes.Value
            else
                [ for offset in [ -0.6; -0.3; 0.0; 0.3; 0.6 ] ->
                      stages.Probe(stages.Score rough + offset, 1.0 - abs offset / Tuning.rung) ]
        let rounding, error = Tuning.rounding * max 1.0 (abs rough), ref 0.0
        let excess () =
            // Stopping on a lucky estimate would understate the error, so it may at most halve in one doubling.
            error.Value <- max (criticalOf stage rough).Error (0.5 * error.Value)
            let precision =
                if Tuning.settlesForLevel options sampler.Dimension stage.Work then
                    max precision (Tuning.levelError options.Alpha / densityAt stage rough)
                else
                    precision
            let spent = stage.Points / stage.Budget
            let hopeless = error.Value * spent ** Tuning.bestRate + rounding > precision
            if hopeless && options.Precision.IsSome then
                refuse (Tuning.outOfReach options.Precision.Value)
            let ofCritical =
                if hopeless && spent >= Tuning.hopelessShare then
                    0.0
                else
                    (error.Value + rounding) / (Tuning.precisionMargin * precision)
            let worst = max ofCritical (stages.Excess(stage, probes))
            Work.report options (max spent (worst ** -Tuning.usualGrowth))
            worst
        stages.Grow(stage, stage.Budget, excess) |> ignore
        stage, { criticalOf stage rough with Error = error.Value + rounding }

    let central = lazy drawCentral ()
    let criticalScore () = stages.Score (snd central.Value).Point

    /// The scores between which the central stage answers alone. Uniform directions serve until the tail gets thin.
    let reach =
        let rec extend (stage: Stage) (z: float) =
            let isAccurate () = stages.Excess(stage, [ stages.Probe(z + Tuning.reachStep, 1.0) ]) <= 1.0
            if z >= stages.HighestScore then
                infinity
            elif isAccurate () && (z < Tuning.uniformReach || sampler.Dimension <= 3) then
                extend stage (z + Tuning.reachStep)
            else
                z
        lazy
            match fst central.Value with
            | stage when stage.Power = 0 -> -infinity, extend stage (criticalScore ())
            | _ -> criticalScore (), criticalScore ()

    // The rungs.

    /// How many lie below the central stage, and their spacing.
    let below =
        lazy
            (let gap = max 0.05 (fst reach.Value - stages.Score(stages.RoughQuantile Tuning.lowestStageTail))
             let count = ceil (gap / Tuning.rung)
             int count, gap / count)

    /// A rung's stage, if it met its goal within half a spacing on either side.
    let drawRung (index: int) =
        let lowest, highest = reach.Value
        let start, spacing = if index > 0 then highest, Tuning.rung else lowest, snd below.Value
        let z, isLowest = start + float index * spacing, index < 0 && index = -(fst below.Value)
        let stage =
            stages.Draw((if isLowest then 0 else stages.PowerAt z), Tuning.Stream.ofRung index, Tuning.firstPoints)
        let around =
            [ for offset in [ -0.5; -0.25; 0.0; 0.25; 0.5 ] -> stages.Probe(z + offset * spacing, 1.0 - abs offset) ]
        let probes = if isLowest then List.skip 2 around @ List.take 2 bodyProbes.Value else around
        let budget = if z > criticalScore () then min stage.Budget Tuning.upperBudget else stage.Budget
        if stages.Grow(stage, budget, fun () -> stages.Excess(stage, probes)) then Some stage else None

    let rungs =
        Memo.bounded 1000 (fun (index: int) -> lazy (if index = 0 then Some(fst central.Value) else drawRung index))

    /// The log of the tail from the stages on either side of t; None where they cannot be trusted.
    let blend (t: float) (least: float option) : float option =
        let z, (low, high) = stages.Score t, reach.Value
        let logTail (index: int) = (rungs index).Value |> Option.map (fun stage -> log (stage.Tail(t, least)))
        let between (position: float) =
            let index = int (Math.Floor position)
            match position - float index with
            | share when share < 1e-9 -> logTail index
            | share -> Option.map2 (fun a b -> (1.0 - share) * a + share * b) (logTail index) (logTail (index + 1))
        if z < low then between (max (float -(fst below.Value)) ((z - low) / snd below.Value))
        elif z <= high then logTail 0
        elif sampler.Focused.IsSome then between ((z - high) / Tuning.rung)
        else None

    /// The tail falls, so its last trusted value, with its relative error, is a bound too.
    let boundPastReach (t: float) (least: float option) =
        let edge = stages.OfScore(snd reach.Value)
        let known = if t > edge && least = floor then 1.05 * (fst central.Value).Tail(edge, floor) else 1.0
        { Value = min (bound t least) known; IsBound = true }

    /// The critical value and three standard errors of it.
    member _.Critical: CriticalPoint = snd central.Value

    /// The tail at t, for the given floor.
    member _.Tail(t: float, least: float option) : PValue =
        if sampler.TwoSided && t <= 0.0 then
            PValue.Of 1.0
        elif boundSuffices t least then
            PValue.Of(bound t least)
        else
            match blend t least with
            | Some logTail -> withinBounds t least (exp logTail)
            | None -> boundPastReach t least

    /// The tail at a single t, from a stage of its own: cheaper where no critical value is wanted.
    member _.TailAlone(t: float) : PValue =
        if boundSuffices t floor then
            PValue.Of(bound t floor)
        else
            let power = stages.ChoosePower(min (bound t floor) (stages.Trial.Tail(t, floor)), t)
            let stage = stages.Draw(power, Tuning.Stream.singleTail, Tuning.firstPoints)
            if
                stages.Grow(
                    stage,
                    stage.Budget,
                    fun () -> stages.Excess(stage, [ { At = t; Share = Tuning.soleShare } ])
                )
            then
                withinBounds t floor (stage.Tail(t, floor))
            else
                { Value = bound t floor; IsBound = true }
