namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics
open Inference.Numerics.Special

/// The tails, when σ is known, of two-sided strata that have one number of dimensions. Each has its own stream.
///
/// In few dimensions, uniform directions serve the whole tail. In more, each whole w up to the top rung has directions
/// that suit it, and a tail is blended from those on either side.
[<Sealed>]
type internal StrataSample(options: Options, strata: (Directions * int)[], points: int, allRows: float) =
    /// Past this, rows hardly ever exceed w together, so the tail is nearly Bonferroni's.
    static let topRung = 7

    static let radial = Memo.bounded 64 (fun (dimension: int) -> RadialLaw(dimension, infinity))

    let first = fst strata[0]
    let nodes, isWide = first.Nodes, first.Sampler.Dimension > Tuning.uniformDimensions
    let stages = Stages(first, infinity, None, options)

    let powerAt (w: float) =
        stages.ChoosePower(min (stages.Trial.Tail(w, None)) (first.Sampler.Members * 2.0 * normalTail w), w)

    /// A rung that holds less of the tail than α takes fewer points, in proportion.
    let pointsAt (w: float) =
        let share = min 1.0 (allRows * 2.0 * normalTail (w - 0.5) / min 0.05 options.Alpha)
        max Tuning.firstPoints (int (float points * 2.0 ** ceil (Math.Log2 share)))

    let draw (power: int) (count: int) : Heights[] =
        Threads.initFrom 16 ignore strata.Length (fun i ->
            (fst strata[i]).Heights(power, snd strata[i], count, options.Cancellation))

    let rungs =
        Array.init (topRung + 1) (fun w -> lazy draw (if w > 0 then powerAt (float w) else 0) (pointsAt (float w)))

    let blended (withErrors: bool) (w: float) : struct (float * float)[] =
        let law, own = radial first.Sampler.Dimension, 2.0 * normalTail w
        let values = nodes |> Array.map (fun height -> law.Given(w, height, 0.0))
        let below = if isWide then min (int w) (topRung - 1) else 0
        let shares = if isWide then [| below, float (below + 1) - w; below + 1, w - float below |] else [| 0, 1.0 |]
        Array.init strata.Length (fun i ->
            let mutable tail, error = 0.0, 0.0
            for rung, share in shares do
                let heights = rungs[rung].Value[i]
                let weight = share * exp heights.LogWeight
                tail <- tail + weight * { Index = heights.Occupied; Weight = heights.Pooled }.Dot values
                if withErrors then
                    error <- error + weight * heights.ErrorOf(Array.map (Array.get values) heights.Occupied)
            let bounded = Math.Clamp(tail, own, (fst strata[i]).Sampler.Members * own)
            struct (bounded, error + abs (bounded - tail)))

    /// The tail keeps its share of Bonferroni's bound, and the rest of the bound counts as error.
    let pastTop (withErrors: bool) (w: float) : struct (float * float)[] =
        let fall = normalTail w / normalTail (float topRung)
        let scaled (directions: Directions, _) (struct (tail: float, error: float)) =
            struct (fall * tail, fall * (error - tail) + directions.Sampler.Members * 2.0 * normalTail w)
        Array.map2 scaled strata (blended withErrors (float topRung))

    /// Each stratum's tail at w and, if wanted, three standard errors of it.
    member _.TailsAt(withErrors: bool, w: float) : struct (float * float)[] =
        if isWide && w > float topRung then pastTop withErrors w else blended withErrors w
