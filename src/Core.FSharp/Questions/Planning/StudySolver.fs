namespace Inference.Core

open System
open Inference
open Inference.Distributions
open Inference.Numerics

[<NoComparison; NoEquality>]
type internal StudyAnswer =
    { Study: Proposed
      Setup: Setup
      Solved: Unknown
      Point: PowerPoint
      Chance: Chance
      Curve: Lazy<PowerPoint list> }

/// Solves for the sizes, the effect or the power of any study.
module internal StudySolver =
    let private mostUnits: float = 2e9

    let private unreachable (reason: string) : 'T = refuse (InferenceError.OutOfReach reason)

    let private runsOf (request: PowerRequest) : int = max 100 (request.Runs / 5)

    let private chanceOf (runs: int) (study: Proposed) (ready: Setup) : Chance =
        if study.Request.Target.IsHalfWidth then
            { Power = nan; Runs = 0; OfRows = [||] }
        elif StudyPower.hasFormula study then
            { Power = StudyPower.byFormula study ready; Runs = 0; OfRows = [||] }
        else
            StudyPower.bySimulation runs study ready

    let private pointOf (study: Proposed) (ready: Setup) (chance: Chance) : PowerPoint =
        let target = study.Request.Target
        let effect =
            if target.IsSingle then
                ready.Contrast.Vector.Dot study.Means
            else
                Array.max study.Means - Array.min study.Means
        let shown = (PlannedWorld.scale study.World).Shown effect
        { Sizes = List.ofArray study.Sizes
          Df = study.Design.Df
          Effect =
            if target.IsHalfWidth then absent
            elif study.Request.Effect.IsSome then present study.Request.Effect.Value
            else present shown
          Power = present chance.Power
          StandardError =
            if chance.Runs > 0 then
                present (sqrt (chance.Power * (1.0 - chance.Power) / float chance.Runs))
            else
                absent
          HalfWidth =
            if target.IsHalfWidth || (target.IsSingle && chance.Runs = 0) then
                present (StudyPower.halfWidth study ready)
            else
                absent }

    let private probit (runs: int) (power: float) : float =
        Normal.upperQuantile (Math.Clamp(1.0 - power, 0.5 / float runs, 1.0 - 0.5 / float runs))

    /// The x at which a simulated power is the wanted one. Its probit is nearly a straight line in x, which is the root of the
    /// size, or the effect. A few short simulations find that line, each placed by the last. None past the largest x.
    /// `nearest` gives the x that can be tried in place of another, since sizes are whole.
    let private search
        (wanted: float)
        (runs: int)
        (largest: float)
        (start: float)
        (nearest: float -> float)
        (powerAt: int -> float -> float)
        : float option =
        let goal = Normal.upperQuantile (1.0 - wanted)
        let rec next (steps: int) (x: float) (runsNow: int) (before: (float * float) option) =
            let taken, z = nearest x, probit runsNow (powerAt runsNow x)
            let slope =
                match before with
                | Some(x0, z0) when abs (z - z0) > 0.4 && (z - z0) * (taken - x0) > 0.0 -> (z - z0) / (taken - x0)
                | _ -> max 1.0 (z + 2.2) / taken
            let proposed = Math.Clamp(taken + (goal - z) / slope, taken / 3.0, taken * 3.0)
            if proposed > largest && taken >= 0.99 * largest then
                None
            elif runsNow = runs || steps = 40 then
                Some(min largest proposed)
            else
                next
                    (steps + 1)
                    (min largest proposed)
                    (if abs (goal - z) < 0.25 || nearest proposed = taken then runs else runsNow)
                    (Some(taken, z))
        next 0 (min largest start) (max 50 (runs / 10)) None

    /// The least multiple of an allocation, and the chance there.
    let private solveSizes (at: int64 -> Proposed) (first: int64) (last: int64) : int64 * Chance =
        let request, setup = (at first).Request, Memo.bounded 200 (at >> StudyPower.setup)
        let tooLarge () =
            unreachable
                "No study of up to 2,000,000,000 units reaches the target. Plan for a larger effect, or wider margins or limits."
        let reaches (near: int64 option) (multiple: int64) =
            let ready = setup (defaultArg near multiple)
            match request.Target with
            | PowerTarget.HalfWidth width -> StudyPower.halfWidth (at multiple) ready <= width
            | _ -> StudyPower.byFormula (at multiple) ready >= request.Power.Value
        // A calibration can be costly and its multipliers change slowly, so a search with them frozen makes the guess.
        let refine (near: int64) =
            PowerSolver.smallest first last near (reaches (Some near)) |> Option.defaultValue last
        let guess = if request.Target.IsEquivalence then min last 20L else refine (refine (min last 20L))
        if request.Target.IsHalfWidth || StudyPower.hasFormula (at guess) then
            let found = PowerSolver.smallest first last guess (reaches None) |> Option.defaultWith tooLarge
            found,
            { Power = (if request.Target.IsHalfWidth then nan else StudyPower.byFormula (at found) (setup found))
              Runs = 0
              OfRows = [||] }
        else
            let runs, wanted = runsOf request, request.Power.Value
            let simulated =
                Memo.bounded 200 (fun (count: int, multiple: int64) ->
                    StudyPower.bySimulation count (at multiple) (setup multiple))
            let whole (x: float) = Math.Clamp(int64 (ceil (x * x - 1e-9)), first, last)
            let powerAt (count: int) (x: float) = (simulated (count, whole x)).Power
            let rec enough (multiple: int64) =
                let chance = simulated (runs, multiple)
                let step = 2.0 * (Normal.upperQuantile (1.0 - wanted) - probit runs chance.Power) / 3.0
                if chance.Power >= wanted then multiple, chance
                elif multiple = last then tooLarge ()
                else enough (min last (multiple + max 1L (int64 (float multiple * max 0.01 step))))
            // Among small sizes one unit is worth more than the error of a simulation.
            let rec least (multiple: int64, chance: Chance) =
                if multiple > first && multiple <= 40L && (simulated (runs, multiple - 1L)).Power >= wanted then
                    least (multiple - 1L, simulated (runs, multiple - 1L))
                else
                    multiple, chance
            search wanted runs (sqrt (float last)) (sqrt (float guess)) (whole >> float >> sqrt) powerAt
            |> Option.defaultWith tooLarge
            |> whole
            |> enough
            |> least

    /// How far the true means must be stretched.
    let private solveEffect (at: float -> Proposed) (ready: Setup) (truth: StudyTruth.Truth) : float =
        let request, world = (at 0.0).Request, (at 0.0).World
        let wanted, noEffect =
            request.Power.Value,
            fun () -> unreachable "No effect that is possible gives this power with these sizes. Use larger sizes."
        if request.Target.IsEquivalence || request.Target.IsGraph then
            refuse (InferenceError.Request "For equivalence and for a graph, solve for the sizes or the power.")
        let room (start: float) (change: float) =
            if not world.HasCounts || change = 0.0 then infinity
            elif change < 0.0 then start / -change
            elif world.Measured.IsProportions then (1.0 - start) / change
            else infinity
        let unit =
            (at 0.0).Design.Covariance.Deviation ready.Contrast.Vector
            / (Array.max truth.Pattern - Array.min truth.Pattern)
        let largest = min (1e6 * unit) (0.999 * Array.min (Array.map2 room truth.Base truth.Pattern))
        let guess =
            if StudyPower.byFormula (at largest) ready < wanted then
                largest
            else
                exp (
                    Roots.between 1e-10 (log (1e-4 * min unit largest)) (log largest) (fun y ->
                        wanted - StudyPower.byFormula (at (exp y)) ready)
                )
        if StudyPower.hasFormula (at guess) then
            (if guess < largest then guess else noEffect ())
        else
            let powerAt (count: int) (x: float) = (StudyPower.bySimulation count (at x) ready).Power
            search wanted (runsOf request) largest guess id powerAt |> Option.defaultWith noEffect

    let run (given: PowerRequest) (options: Options) : StudyAnswer =
        let request = { given with Options = Work.unmetered options }
        PowerSolver.validateLevels request
        let levels, shares =
            match request.Design with
            | PowerDesign.Allocation(groups, false) ->
                Design.ofSizesAndDf (List.map fst groups) (groups |> List.map (snd >> float)) 1.0
                |> orFail
                |> fun own -> own.Names, own.Layout.Sizes.Value
            | PowerDesign.Given design when
                design.Layout.Sizes.IsSome && design.Df = Array.sum design.Layout.Sizes.Value - float design.Count
                ->
                design.Names, design.Layout.Sizes.Value
            | _ ->
                refuse (
                    InferenceError.Request
                        "This study needs the sizes of its groups, or an allocation. Its df follow from them, and sigma cannot be known."
                )
        let world = Pilots.world request.Options levels request.Deviation request.Study
        if request.Target.IsAll then
            refuse (
                InferenceError.Declined(
                    "scheffe",
                    "the target all is worked out for independent normal groups only.",
                    "Use the target all-pairs."
                )
            )
        if world.IsCrossed && Array.min shares < Array.max shares then
            refuse (InferenceError.Request "Where every subject gets every level, the levels have one size.")
        if request.Design.IsGiven && Array.min shares < 2.0 then
            refuse (InferenceError.Request "Each level needs at least two units.")
        let first, last = (if Array.min shares < 2.0 then 2L else 1L), max 2L (int64 (mostUnits / Array.sum shares))
        let proposed (sizes: float[]) (means: float[]) =
            { Request = request; World = world; Sizes = sizes; Means = means }
        let contrast =
            (StudyPower.setup (proposed (Vectors.scaled 10.0 shares) (Array.create shares.Length 0.5))).Contrast.Vector
        let truth = StudyTruth.ofRequest request world contrast
        let sized (multiple: int64) = proposed (Vectors.scaled (float multiple) shares) (truth.At 1.0)
        let stretched (stretch: float) = proposed shares (truth.At stretch)
        if truth.IsSized then
            StudyTruth.requireReachable request world (StudyPower.setup (sized (10L * first))) (truth.At 1.0)
        let onCurve (study: Proposed) =
            let ready = StudyPower.setup study
            pointOf study ready (chanceOf (max 100 (runsOf request / 10)) study ready)
        let answer (solved: Unknown) (study: Proposed) (chance: Setup -> Chance) (others: Proposed list) =
            let ready = StudyPower.setup study
            let found = chance ready
            { Study = study
              Setup = ready
              Solved = solved
              Point = pointOf study ready found
              Chance = found
              Curve = lazy List.map onCurve others }
        let steps = [ for step in 1..10 -> float step / 5.0 ]
        let bySize (multiple: float) =
            steps
            |> List.map (fun step ->
                shares
                |> Array.map (fun share ->
                    max 2.0 (if request.Design.IsGiven then ceil (share * step) else share * ceil (multiple * step))))
            |> List.distinct
            |> List.map (fun sizes -> proposed sizes (truth.At 1.0))
        match request.Design, truth.IsSized, request.Power with
        | PowerDesign.Allocation _, true, power when power.IsSome <> request.Target.IsHalfWidth ->
            let multiple, chance = solveSizes sized first last
            answer Unknown.Sizes (sized multiple) (fun _ -> chance) (bySize (float multiple))
        | PowerDesign.Given _, true, None when not request.Target.IsHalfWidth ->
            answer Unknown.Power (stretched 1.0) (chanceOf (runsOf request) (stretched 1.0)) (bySize 1.0)
        | PowerDesign.Given _, _, Some _ when request.Effect.IsNone && not request.Target.IsHalfWidth ->
            let stretch = solveEffect stretched (StudyPower.setup (stretched 0.0)) truth
            let others =
                steps
                |> List.map (fun step -> stretched (step * stretch))
                |> List.filter (_.Means >> StudyTruth.arePossible world)
            answer Unknown.Effect (stretched stretch) (chanceOf (runsOf request) (stretched stretch)) others
        | _ ->
            refuse (
                InferenceError.Request
                    "Give exactly two of the sizes, the effect and the power; the third is solved for. A half-width stands in place of the last two."
            )
