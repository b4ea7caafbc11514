namespace Inference.Core

open System
open Inference
open Inference.Numerics


/// What a question of power leaves to be found.
[<RequireQualifiedAccess>]
type internal Unknown =
    | Sizes
    | Effect
    | Power

    member this.Name: string =
        match this with
        | Sizes -> "sizes"
        | Effect -> "effect"
        | Power -> "power"

[<NoComparison; NoEquality>]
type internal PowerAnswer =
    { Request: PowerRequest
      Setup: Setup
      Solved: Unknown
      Point: PowerPoint
      Detectable: Lazy<DetectableEffect list>
      Curve: Lazy<PowerPoint list> }

/// Solves for whichever of the sizes, the effect and the power is left out.
module internal PowerSolver =
    let private mostObservations: float = 2e9

    let private mostSigmas: float = 1e6


    let private unreachable (reason: string) : 'T = refuse (InferenceError.OutOfReach reason)
    let private invalid (reason: string) : 'T = refuse (InferenceError.Request reason)

    let validateLevels (request: PowerRequest) : unit =
        Options.validate request.Options
        Runs.validate request.Runs
        requirePositive "planning value of sigma" request.Deviation
        if request.Deviation < 1e-100 || request.Deviation > 1e100 then
            refuse (InferenceError.OutOfRange("planning value of sigma", request.Deviation, "from 1e-100 to 1e100"))
        if request.Options.Null <> 0.0 then
            invalid "Power is for tests against 0. Give the effect as the distance from the null value."
        for power in Option.toList request.Power do
            requireProbability "power" power
            if power > request.Options.Alpha && power <= 0.2 then
                invalid (
                    "The power is the chance to find the effect, and not to miss it. To miss it with a chance of "
                    + Wording.number power
                    + ", give the power "
                    + Wording.number (1.0 - power)
                    + "."
                )
            if
                (request.Target.IsAnyPair || request.Target.IsAllPairs) && (1.0 - power) * float request.Runs < 9.999
            then
                refuse (
                    InferenceError.OutOfReach(
                        "A power of "
                        + Wording.significant 10 power
                        + " cannot be resolved by "
                        + Wording.count request.Runs
                        + " simulated runs. Ask for at least "
                        + Wording.large (ceil (9.999 / (1.0 - power)))
                        + " "
                        + Remedy.MoreRuns.Hint
                        + "."
                    )
                )
            if power <= request.Options.Alpha then
                unreachable (
                    "A power of "
                    + Wording.number power
                    + " is not above the error rate "
                    + Wording.number request.Options.Alpha
                    + ", which chance alone can give. Ask for more."
                )

    let private validate (request: PowerRequest) : unit =
        validateLevels request
        for effect in Option.toList request.Effect do
            requireFinite "The effect" effect
            if Observed.oriented request.Options effect <= 0.0 then
                unreachable (
                    "An effect of "
                    + Wording.number effect
                    + " cannot be found: it is zero, or not on the side that is tested."
                )
            if abs effect > mostSigmas * request.Deviation then
                refuse (InferenceError.OutOfRange("effect", effect, "at most a million times sigma"))
        match request.Target, request.Target.TrueMeans with
        | PowerTarget.All largest, _ when not (largest > 0.0 && largest >= abs (defaultArg request.Effect 0.0)) ->
            unreachable
                "The largest effect must be positive and at least the effect: otherwise there is no contrast to find."
        | PowerTarget.HalfWidth _, _ when request.Effect.IsSome || request.Power.IsSome || request.Design.IsGiven ->
            invalid
                "A half-width stands in place of the effect and the power, and the sizes are solved for. Give an allocation."
        | PowerTarget.HalfWidth width, _ -> requirePositive "half-width" width
        | _, Some means when request.Effect.IsSome || means.IsEmpty ->
            refuse (
                InferenceError.Request(
                    "The target "
                    + request.Target.Name
                    + " takes the true means "
                    + Remedy.GiveMeans.Hint
                    + " in place of an effect."
                )
            )
        | _, Some means ->
            means |> List.iter (requireFinite "A mean")
            if PowerModel.spread means = 0.0 then
                unreachable "The means are all equal, so there is nothing to find."
            if PowerModel.spread means > mostSigmas * request.Deviation then
                refuse (
                    InferenceError.OutOfRange(
                        "range of the means",
                        PowerModel.spread means,
                        "at most a million times sigma"
                    )
                )
        | _ -> ()

    /// A search does not know its length, so each evaluation is given a share of the work that is left.
    let private nextSteps (request: PowerRequest) : unit -> PowerRequest =
        let reached = ref 0.0
        fun () ->
            let first = reached.Value
            reached.Value <- first + 0.1 * (1.0 - first)
            Work.report request.Options first
            { request with Options = Work.part first reached.Value request.Options }

    let private effectFor (request: PowerRequest) (setup: Setup) (power: float) : float =
        let design = setup.Scope.Design
        let side = if request.Options.Alternative.IsLess && request.Target.TrueMeans.IsNone then -1.0 else 1.0
        let largest =
            match request.Target with
            | PowerTarget.All bound -> bound
            | _ -> infinity
        let next = nextSteps request
        let powerAt (size: float) = (PowerModel.at (next ()) setup design (side * min largest size)).Power.Value
        let se = request.Deviation * design.Covariance.Deviation setup.Contrast.Vector
        if largest < infinity && powerAt largest < power then
            unreachable (
                "Even the largest effect has a power of only "
                + Wording.significant 3 (powerAt largest)
                + ". Use larger sizes."
            )
        match Roots.ofDecreasing 1e-11 20.0 (log 4.0) 0.3 (fun y -> power - powerAt (se * exp y)) with
        | y when Double.IsFinite y -> side * min largest (se * exp y)
        | _ -> unreachable "No effect gives this power on this design."

    /// The least whole number that passes, by galloping from a guess and then halving.
    let smallest (first: int64) (last: int64) (guess: int64) (passes: int64 -> bool) : int64 option =
        let rec halve (failing: int64) (passing: int64) =
            let middle = (failing + passing) / 2L
            if passing - failing <= 1L then passing
            elif passes middle then halve failing middle
            else halve middle passing
        let rec down (passing: int64) (step: int64) =
            if passing - step < first then halve (first - 1L) passing
            elif passes (passing - step) then down (passing - step) (4L * step)
            else halve (passing - step) passing
        let rec up (failing: int64) (step: int64) =
            let next = min last (failing + step)
            if failing >= last then None
            elif passes next then Some(halve failing next)
            else up next (4L * step)
        let start = Math.Clamp(guess, first, last)
        if passes start then Some(down start 1L) else up start 1L

    let private solveSizes
        (request: PowerRequest)
        (groups: (string * int) list)
        (knownSigma: bool)
        (effect: float)
        : Setup * PowerPoint * Lazy<PowerPoint list> =
        let total, k = groups |> List.sumBy (snd >> float), float groups.Length
        let design (multiple: int64) =
            Design.ofSizesAndDf
                (List.map fst groups)
                [ for _, share in groups -> float share * float multiple ]
                (if knownSigma then infinity else total * float multiple - k)
            |> orFail
        Design.ofSizesAndDf (List.map fst groups) (groups |> List.map (snd >> float)) 1.0 |> orFail |> ignore
        let first, last = (if knownSigma || total > k then 1L else 2L), max 2L (int64 (mostObservations / total))
        let next, rowsOf = nextSteps request, NamedRows.sharing ()
        let setup = Memo.bounded 1000 (fun (multiple: int64) -> PowerModel.setup rowsOf (next ()) (design multiple))
        let reaches (point: PowerPoint) =
            match request.Target with
            | PowerTarget.HalfWidth width -> point.HalfWidth.Value <= width
            | _ -> point.Power.Value >= request.Power.Value
        let exact =
            Memo.bounded 1000 (fun (multiple: int64) ->
                let ready = setup multiple in PowerModel.at (next ()) ready (design multiple) effect)
        // A calibration can be costly and its multipliers change slowly, so a search with them frozen makes the guess.
        let rough = { request with Runs = min request.Runs 2000; Options = { request.Options with Progress = None } }
        let refine (near: int64) =
            smallest first last near (fun multiple ->
                reaches (PowerModel.at rough (setup near) (design multiple) effect))
            |> Option.defaultValue last
        match smallest first last (refine (refine (min last 20L))) (exact >> reaches) with
        | None ->
            unreachable (
                "The target needs more than "
                + Wording.large mostObservations
                + " observations. Plan for a larger effect or a wider interval."
            )
        | Some multiple ->
            let others = [ for step in 1..20 -> max first (int64 (ceil (float multiple * float step / 10.0))) ]
            setup multiple, exact multiple, lazy (multiple :: others |> List.distinct |> List.sort |> List.map exact)

    let private effectCurve (request: PowerRequest) (setup: Setup) (effect: float) : PowerPoint list =
        let largest =
            match request.Target with
            | PowerTarget.All bound -> bound
            | _ -> infinity
        [ for step in 1..20 do
              if abs effect * float step / 10.0 <= largest then
                  PowerModel.at
                      { request with Options = Work.step (step - 1) 20 request.Options }
                      setup
                      setup.Scope.Design
                      (effect * float step / 10.0) ]

    let run (request: PowerRequest) (whole: Options) : PowerAnswer =
        let searched = if request.Curve then 0.5 else 1.0
        let request = { request with Options = Work.part 0.0 searched whole }
        let rest = { request with Options = Work.part searched 1.0 whole }
        validate request
        let effect = request.Target.TrueMeans |> Option.map PowerModel.spread |> Option.orElse request.Effect
        let within (first: float) (last: float) = { request with Options = Work.part first last request.Options }
        let onDesign (design: Design) (find: Setup -> float) =
            let setup = PowerModel.setup NamedRows.rows (within 0.0 0.3) design
            let found = find setup
            setup, PowerModel.at (within 0.3 1.0) setup design found, lazy effectCurve rest setup found
        let solved, (setup, point, curve) =
            match request.Design, effect, request.Power with
            | PowerDesign.Allocation(groups, known), _, _ when request.Target.IsHalfWidth ->
                Unknown.Sizes, solveSizes request groups known 0.0
            | PowerDesign.Allocation(groups, known), Some given, Some _ ->
                Unknown.Sizes, solveSizes request groups known given
            | PowerDesign.Given design, Some given, None -> Unknown.Power, onDesign design (fun _ -> given)
            | PowerDesign.Given design, _, Some power when request.Effect.IsNone ->
                Unknown.Effect, onDesign design (fun setup -> effectFor (within 0.3 0.9) setup power)
            | _ -> invalid "Give exactly two of the sizes, the effect and the power; the third is solved for."
        if request.Curve then
            curve.Force() |> ignore
        let detectable =
            lazy
                (if request.Target.IsSingle || request.Target.IsAll then
                     PowerModel.detectable request setup point.Effect.Value
                 else
                     [])
        { Request = request
          Setup = setup
          Solved = solved
          Point = point
          Detectable = detectable
          Curve = curve }
