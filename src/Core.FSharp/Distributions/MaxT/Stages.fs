namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics

/// A point at which a stage must be accurate, and the stage's share of the answer there.
type internal Probe = { At: float; Share: float }

/// Draws stages for one df and grows each until it is accurate. They are placed by the score z = t/√(1 + t²/df), on
/// which the tail is nearly normal at any df. With a floor, the statistic is the larger of max t and floor × Scheffé's.
[<Sealed>]
type internal Stages(directions: Directions, df: float, floor: float option, options: Options) =
    let sampler = directions.Sampler
    let radial = RadialLaw(sampler.Dimension, df)
    let highest = min Tuning.highestScore (0.9999 * sqrt df)
    let draw (power: int) (stream: int) (points: int) =
        Stage(directions, radial, power, stream, points, options.Cancellation)
    let trial = lazy draw 0 Tuning.Stream.uniformTrial Tuning.firstPoints

    member _.HighestScore: float = highest
    member _.Score(t: float) : float = if abs t > 1e100 then highest * float (sign t) else t / sqrt (1.0 + t * t / df)

    member _.OfScore(score: float) : float =
        let z = Math.Clamp(score, -highest, highest)
        z / sqrt (1.0 - z * z / df)

    member this.Probe(score: float, share: float) : Probe = { At = this.OfScore score; Share = share }

    /// The power of the cosine that centres focused directions on a score.
    member _.PowerAt(score: float) : int = max 1 (int (0.5 * (min score highest) ** 2.0 + 0.5))

    member _.Draw(power: int, stream: int, points: int) : Stage = draw power stream points

    /// A few uniform directions, for rough answers.
    member _.Trial: Stage = trial.Value

    /// The t at which a tail has a value.
    member _.Solve(value: float, start: float, tail: float -> float) : float =
        sinh (Roots.ofDecreasing 1e-12 700.0 (Math.Asinh start) 0.02 (fun y -> log (tail (sinh y) / value)))

    member this.RoughQuantile(tail: float) : float = this.Solve(tail, 1.0, fun t -> trial.Value.Tail(t, floor))

    /// The better directions for a t with about this tail: 0 for uniform ones, or the power of focused ones.
    member this.ChoosePower(tail: float, t: float) : int =
        if
            sampler.Focused.IsNone
            || tail > Tuning.alwaysUniform
            || (sampler.PrefersUniform && tail > Tuning.oftenUniform)
        then
            0
        else
            let power = this.PowerAt(this.Score t)
            let focusedWins () =
                let focused = draw power Tuning.Stream.focusedTrial Tuning.firstPoints
                let atEqualCost = sqrt (focused.Cost / sampler.Cost) * focused.Error(t, floor)
                Tuning.focusedHandicap * atEqualCost < trial.Value.Error(t, floor)
            if tail < Tuning.alwaysFocused || focusedWins () then power else 0

    /// The worst ratio of a probe's error to its goal.
    member _.Excess(stage: Stage, probes: Probe list) : float =
        let ratio (probe: Probe) =
            match stage.Tail(probe.At, floor) with
            | tail when tail < 1e-300 -> 0.0
            | tail ->
                probe.Share * stage.Error(probe.At, floor) / Tuning.goalFor options sampler.Dimension stage.Work tail
        probes |> List.fold (fun worst probe -> max worst (ratio probe)) 0.0

    /// Doubles the points until the excess is at most 1; false if the budget runs out with no margin left.
    member this.Grow(stage: Stage, budget: float, excess: unit -> float) : bool =
        match excess () with
        | ratio when ratio > 1.0 && stage.Points < budget ->
            stage.Double()
            this.Grow(stage, budget, excess)
        | ratio -> ratio <= Tuning.tolerableExcess
