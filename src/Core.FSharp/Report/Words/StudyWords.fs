/// The sentences of a plan: for a protocol, on the pilot's uncertainty, and on the allocation.
module internal Inference.Core.StudyWords

open Inference.Distributions

let private number (value: float) : string = Wording.significant 3 value
let private numbers (values: seq<float>) : string =
    Wording.series [ for value in values -> Wording.significant 4 value ]

let private unitName (world: PlannedWorld) : string =
    match world.Grouped, world.Pilot |> Option.bind _.Unit with
    | Grouped.InUnits _, _ -> "units"
    | Grouped.InBlocks _, _ -> "subjects or blocks"
    | _, Some(name, _) -> "levels of " + Wording.quote name
    | _ -> "observations"

let private sizes (world: PlannedWorld) (own: float[]) : string =
    let rows =
        if world.Grouped.IsInUnits then
            " of " + Wording.large (fst world.UnitSize) + " observations"
        else
            ""
    if world.IsCrossed then
        Wording.large own[0]
        + " "
        + unitName world
        + ", each of which gets "
        + (if own.Length = 2 then "both" else "all " + Wording.count own.Length)
        + " levels"
    elif Array.min own = Array.max own then
        Wording.large own[0] + " " + unitName world + rows + " in each of " + Wording.count own.Length + " groups"
    else
        "groups of " + Wording.series [ for size in own -> Wording.large size ] + " " + unitName world + rows

let private goal (answer: StudyAnswer) : string =
    match answer.Study.Request.Target with
    | PowerTarget.FTest _ -> "that the test of all the levels is significant"
    | PowerTarget.AnyPair _ -> "of finding at least one real difference"
    | PowerTarget.AllPairs _ -> "of finding every real difference"
    | PowerTarget.Best(_, lowest) ->
        "of singling out the level with the " + (if lowest then "lowest" else "highest") + " mean"
    | PowerTarget.Equivalence(_, margin) -> "of showing every comparison to lie " + string margin
    | PowerTarget.Graph(_, _, _, every) ->
        "of rejecting " + (if every then "every" else "at least one") + " false hypothesis of the graph"
    | _ -> "of finding the effect " + answer.Setup.Contrast.Label

/// The method's name and title.
let method (answer: StudyAnswer) : string * string =
    match answer.Study.Request.Target, answer.Study.Request.Procedure with
    | PowerTarget.FTest _, _ ->
        "scheffe", (if answer.Study.World.HasCounts then "the analysis of deviance" else "the F test")
    | PowerTarget.Best _, _ -> "hsu", "Hsu's comparisons with the best"
    | PowerTarget.Equivalence _, _ -> "tost", "two one-sided tests of each comparison"
    | PowerTarget.Graph _, _ -> "graph", "the graph's weighted Bonferroni tests"
    | _, Some own when not own.IsSingleStep -> own.Name, "the method " + own.Name
    | _, own when answer.Study.World.Measured.IsUnequalSds && own |> Option.forall _.Entry.OnceChosen.IsSome ->
        "auto", "the default method, which gives each group its own variance where the data call for it"
    | _ when answer.Setup.Scope.Members.Length = 1 && answer.Setup.Scope.Rank.Value = 1 ->
        answer.Setup.Procedure.Name,
        (if answer.Study.World.HasCounts then "the score test"
         elif (PlannedWorld.scale answer.Study.World).IsLink then "Wald's test"
         else "the t test")
    | _ ->
        answer.Setup.Procedure.Name,
        ClaimWords.title answer.Setup.Claim + " on " + Wording.plural answer.Setup.Scope.Members.Length "comparison"

let private assumptions (answer: StudyAnswer) : string list =
    let study, world = answer.Study, answer.Study.World
    let scale, request = PlannedWorld.scale world, study.Request
    [ match world.Measured, request.Target with
      | Measured.Proportions _, _ -> "true proportions of " + numbers study.Means
      | Measured.Rates(_, dispersion), _ ->
          "true mean counts of " + numbers study.Means + ", with a variance of " + number dispersion + " times the mean"
      | _, PowerTarget.HalfWidth _ -> ()
      | _, PowerTarget.Graph(_, responses, correlation, _) ->
          "true means, in standard deviations, of "
          + String.concat
              "; "
              [ for name, means in responses -> numbers means + (if name = "" then "" else " for " + name) ]
          if responses.Length > 1 then
              "a correlation of " + number correlation + " between any two responses"
      | _, PowerTarget.Single ->
          "a true "
          + (scale.Ratio |> Option.map (fst >> _.Name) |> Option.defaultValue "difference")
          + " of "
          + number answer.Point.Effect.Value
      | _ when Array.min study.Means = Array.max study.Means -> "equal true means"
      | _ -> "true means of " + numbers study.Means + (if scale.IsLink then " on the scale that is analysed" else "")
      match world.Measured with
      | Measured.Normal when not request.Target.IsGraph ->
          "normal values with a standard deviation of " + number world.Deviation
      | Measured.UnequalSds deviations -> "normal values with standard deviations of " + numbers deviations
      | Measured.LikePilot state ->
          "the model and the variances of the pilot, " + defaultArg state.Model.Formula state.Response
      | _ -> ()
      match world.Grouped with
      | Grouped.InUnits(_, icc) -> "an intraclass correlation of " + number icc
      | Grouped.InBlocks correlation ->
          "a correlation of " + number correlation + " between any two values of a subject"
      | Grouped.Independent -> () ]

/// Two sentences that hold the answer and every assumption.
let protocol (answer: StudyAnswer) : string list =
    let request, point = answer.Study.Request, answer.Point
    let side =
        if
            request.Options.TwoSided
            && not (request.Target.IsBest || request.Target.IsEquivalence || request.Target.IsFTest)
        then
            "a two-sided"
        elif request.Options.TwoSided then
            "an"
        else
            "a one-sided"
    let result =
        if request.Target.IsHalfWidth then
            "the "
            + Wording.percent request.Options.Level
            + " limits of "
            + answer.Setup.Contrast.Label
            + " have an expected half-width of "
            + number point.HalfWidth.Value
            + ", by "
            + snd (method answer)
        else
            "there is a chance of "
            + (if point.Power.Value < 0.9995 then number point.Power.Value else "over 0.999")
            + " "
            + goal answer
            + ", at "
            + side
            + " error rate of "
            + Wording.percent request.Options.Alpha
            + ", by "
            + snd (method answer)
    [ "With " + sizes answer.Study.World answer.Study.Sizes + ", " + result + "."
      "This assumes " + String.concat "; and " (assumptions answer) + "."
      if answer.Chance.Runs > 0 then
          "The chance comes from "
          + Wording.count answer.Chance.Runs
          + " simulated studies, and has a standard error of "
          + Wording.significant 2 point.StandardError.Value
          + "." ]

/// The answer at the 80% limits of the pilot's variance.
let pilotRange (answer: StudyAnswer) (pilot: Pilot) : float * float =
    let at (tail: float) =
        let factor, point = pilot.VarianceDf / ChiSquared.upperQuantile pilot.VarianceDf tail, answer.Point
        let scale, critical = PlannedWorld.scale answer.Study.World, answer.Setup.Critical.Point
        match answer.Solved with
        | Unknown.Sizes -> max 2.0 (ceil (answer.Study.Sizes[0] * factor))
        | Unknown.Effect -> scale.Shown(sqrt factor * scale.Analysed point.Effect.Value)
        | Unknown.Power ->
            Inference.Numerics.Special.normalTail (
                critical
                - (Normal.upperQuantile (System.Math.Clamp(1.0 - point.Power.Value, 1e-9, 1.0 - 1e-9)) + critical)
                  / sqrt factor
            )
    min (at 0.1) (at 0.9), max (at 0.1) (at 0.9)

let ofPilot (answer: StudyAnswer) (pilot: Pilot) : string list =
    let low, high = pilotRange answer pilot
    let what, shown =
        match answer.Solved with
        | Unknown.Sizes ->
            (if Array.min answer.Study.Sizes < Array.max answer.Study.Sizes then
                 "the first group's size"
             else
                 "the size"),
            Wording.large
        | Unknown.Effect -> "the effect", number
        | Unknown.Power -> "the chance", Wording.significant 2
    [ "The pilot knows its variance only roughly. At the 80% limits of that variance, "
      + what
      + " would be from about "
      + shown low
      + " to "
      + shown high
      + "."
      if pilot.State.Model.Mixed |> Option.exists (fun details -> details.Units.Length > 1) then
          "Every other kind of unit in the pilot is taken to grow in the same proportion." ]

/// Dunnett's (1955) square-root rule.
let forControl (named: NamedFamily option) (sizes: float[]) : string list =
    [ if named |> Option.exists _.IsControl && sizes.Length > 2 && Array.min sizes = Array.max sizes then
          let others = float (sizes.Length - 1)
          let saved = 1.0 - (1.0 + sqrt others) ** 2.0 / (2.0 * (others + 1.0))
          "A control "
          + Wording.significant 2 (sqrt others)
          + " times the size of each other group would give the same precision with about "
          + Wording.significant 2 (100.0 * saved)
          + "% fewer in all." ]

let advice (answer: StudyAnswer) : string list =
    let world, own = answer.Study.World, answer.Study.Sizes
    [ if not world.IsCrossed && not world.Measured.IsUnequalSds then
          yield! forControl answer.Setup.Scope.Named own
      match world.Measured with
      | Measured.UnequalSds deviations when
          Array.min own = Array.max own && Array.max deviations > 1.2 * Array.min deviations
          ->
          "Sizes in proportion to the standard deviations would need fewer in all."
      | _ -> ()
      match world.Grouped with
      | Grouped.InUnits(size, icc) when icc > 0.0 ->
          let saved (rows: float) =
              Wording.significant 2 (100.0 - 100.0 * (icc + (1.0 - icc) / rows) / (icc + (1.0 - icc) / float size))
          "Twice the observations in each unit would save about "
          + saved (2.0 * float size)
          + "% of the units, and no number of them more than "
          + saved infinity
          + "%. Twice the units halve the variance."
      | _ -> () ]
