namespace Inference.Distributions

open System
open Inference.Core
open Inference.Numerics
open Inference.Numerics.Special

/// The law of one kind of stratum's largest t when σ is known.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal StratumLaw =
    | Exact of logTail: (float -> float)
    /// A two-sided family.
    | Sampled of Directions

/// The largest t of independent strata when σ is known: their cdfs multiply. Sampled ones take up to this many points.
[<Sealed>]
type internal KnownSigmaLaw(options: Options, kinds: (StratumLaw * int)[], points: int) =
    /// Past this a tail is a fixed multiple of the normal one.
    static let farthest = 36.0

    /// The spacing of the points at which the error is measured.
    static let errorStep = 0.25

    let exact =
        [| for law, count in kinds do
               match law with
               | StratumLaw.Exact logTail -> logTail, count
               | StratumLaw.Sampled _ -> () |]

    /// The sampled kinds with their streams and counts, by their number of dimensions.
    let sampled =
        [| for i, (law, count) in Array.indexed kinds do
               match law with
               | StratumLaw.Exact _ -> ()
               | StratumLaw.Sampled directions -> (directions, Tuning.Stream.ofStratum i), count |]
        |> Array.groupBy (fun ((directions, _), _) -> directions.Sampler.Dimension)
        |> Array.map snd

    let samples =
        let rows = Array.concat sampled |> Array.sumBy (fun ((own, _), count) -> float count * own.Sampler.Members)
        sampled |> Array.map (fun alike -> StrataSample(options, Array.map fst alike, points, rows))

    let counts = Array.append (Array.map snd exact) (sampled |> Array.collect (Array.map snd))

    /// Each kind's tail at w and, if wanted, its error, in the order of the counts.
    let tailsAt (withErrors: bool) (w: float) : struct (float * float)[] =
        Array.append
            (exact |> Array.map (fun (logTail, _) -> struct (exp (logTail w), 0.0)))
            (samples |> Array.collect _.TailsAt(withErrors, w))

    let logCdf (tails: struct (float * float)[]) =
        Array.fold2
            (fun sum count (struct (tail, _)) -> sum + float count * log1p -(min tail (1.0 - 1e-16)))
            0.0
            counts
            tails

    let curve =
        let logTail (w: float) = log (-(expm1 (logCdf (tailsAt false w))))
        Curve(
            logTail,
            (if options.TwoSided then 0.0 else -9.0),
            farthest,
            1.0,
            14,
            (if samples.Length > 0 then 1e-6 else 1e-10),
            3
        )

    /// The kinds are sampled independently, so their errors add in squares.
    let relativeError =
        Memo.bounded 1000 (fun (step: int) ->
            let tails = tailsAt true (float step * errorStep)
            let logAll = logCdf tails
            let share (count: int) (struct (tail, error)) =
                float count * error / max 1e-16 (1.0 - tail) * exp logAll / -(expm1 logAll)
            Linear.norm (Array.map2 share counts tails))

    member _.LogTail(w: float) : float =
        if w < -9.0 then 0.0
        elif w < farthest then min 0.0 (curve.At w)
        else curve.At farthest - logNormalTail farthest + logNormalTail w

    /// The log of three standard errors of the tail.
    member this.LogError(w: float) : float =
        let place = Math.Clamp(w, errorStep, farthest - errorStep) / errorStep
        let share = place - floor place
        let relative = (1.0 - share) * relativeError (int place) + share * relativeError (int place + 1)
        this.LogTail w + log (max 1e-12 relative)

/// The law of max t over independent strata, which leaves one integral, over σ̂.
module internal StrataLaw =
    /// The points that all the sampled kinds may take together.
    let private budget: float = 2.0 ** 27.0

    let ofKinds (options: Options) (rows: int) (kinds: (StratumLaw * int)[]) : float -> Law =
        let sampled = kinds |> Array.filter (fst >> _.IsSampled) |> Array.length
        let known = Memo.bounded 64 (fun (points: int) -> KnownSigmaLaw(options, kinds, points))
        let precision = defaultArg options.Precision Tuning.defaultPrecision
        fun df ->
            let average (logValue: float -> float) (t: float) =
                if options.TwoSided && t <= 0.0 then
                    exp (logValue 1e-13)
                else
                    exp (Studentize.logAverage df (7.0 + 3.0 * log (float rows)) 1e-13 1.0 logValue t)
            let quantile (law: KnownSigmaLaw) (alpha: float) =
                let tails (t: float) = Tails.OfUpper(min 0.0 (log (average law.LogTail t)))
                let start = StudentT.sidedQuantile options.TwoSided df (alpha / float rows)
                (if options.TwoSided then Roots.positiveQuantile else Roots.signedQuantile) tails start 0.05 alpha
            let critical (law: KnownSigmaLaw) =
                let point = quantile law options.Alpha
                if sampled = 0 || not (Double.IsFinite point) then
                    { Point = point; Error = 0.0 }
                else
                    let fall = average law.LogTail (0.999 * point) - average law.LogTail (1.001 * point)
                    { Point = point; Error = (0.002 * average law.LogError point / fall + Tuning.rounding) * point }
            let rec settle (points: int) =
                let law = known points
                let found = critical law
                let bodyIsAccurate () =
                    Tuning.bodyTails
                    |> List.forall (fun p -> average law.LogError (quantile law p) <= Tuning.absoluteGoal)
                if sampled = 0 || (found.Error <= Tuning.precisionMargin * precision && bodyIsAccurate ()) then
                    law, found
                elif 2.0 * float points * float sampled <= budget then
                    Work.report options (float points * float sampled / budget)
                    settle (2 * points)
                elif found.Error > precision && options.Precision.IsSome then
                    refuse (Tuning.outOfReach precision)
                else
                    law, found
            let settled = lazy settle Tuning.firstPoints
            let tail (t: float) =
                let law = fst settled.Value
                let p = min 1.0 (average law.LogTail t)
                if sampled = 0 || average law.LogError t <= Tuning.statedPError p then
                    PValue.Of p
                else
                    { Value = min 1.0 (float rows * StudentT.sidedTail options.TwoSided df t); IsBound = true }
            { Critical = lazy snd settled.Value
              Tail = Law.fitted 1e-9 tail
              TailAlone = tail
              Slack = (if sampled = 0 then 0.0 else Tuning.statedPError options.Alpha) }
