/// The true means of a planned study, from whichever of them the request gives.
module internal Inference.Core.StudyTruth

open Inference.Numerics

/// The means are Base + Pattern × a stretch, which is 1 where the request says how large the effect is.
[<NoComparison>]
type Truth =
    { Base: float[]
      Pattern: float[]
      IsSized: bool }

    member this.At(stretch: float) : float[] =
        Array.map2 (fun start change -> start + stretch * change) this.Base this.Pattern

let private invalid (reason: string) : 'T = refuse (InferenceError.Request reason)

let arePossible (world: PlannedWorld) (means: float[]) : bool =
    not world.HasCounts
    || means |> Array.forall (fun mean -> mean > 0.0 && (world.Measured.IsRates || mean < 1.0))

/// An effect moves the levels that a contrast adds, and leaves those that it takes away as the reference.
let private raising (contrast: Sparse) : Sparse =
    let added = contrast.Entries |> Array.filter (fun (_, weight) -> weight > 0.0 || Array.max contrast.Weight < 0.0)
    Sparse.ofEntries [ for level, _ in added -> level, 1.0 / Array.sumBy snd added ]

let ofRequest (request: PowerRequest) (world: PlannedWorld) (contrast: Sparse) : Truth =
    let k, scale = world.Levels.Length, PlannedWorld.scale world
    let listed =
        match request.Target with
        | PowerTarget.Graph(_, responses, _, _) ->
            let ranges =
                responses
                |> List.filter (fun (_, means) -> not means.IsEmpty)
                |> List.map (fun (_, means) -> List.max means - List.min means, means)
            for _, means in responses do
                requireLength "The means of a response, one for each level" k means.Length
                means |> List.iter (requireFinite "A mean")
            ranges
            |> List.sortBy (fst >> (~-))
            |> List.tryHead
            |> Option.map (snd >> List.map ((*) world.Deviation))
            |> Option.defaultValue []
        | target -> defaultArg target.TrueMeans []
    let own =
        match world.Measured with
        | (Measured.Proportions _ | Measured.Rates _) when not listed.IsEmpty && world.Pilot.IsNone ->
            invalid "Proportions and rates are the true means, so no others can be given."
        | Measured.Proportions values
        | Measured.Rates(values, _) when listed.IsEmpty -> values
        | _ when listed.IsEmpty -> [| 0.0 |]
        | _ ->
            requireLength "The means, one for each level" k listed.Length
            listed |> List.iter (requireFinite "A mean")
            match scale with
            | Link link when link.Back.IsSome -> Array.ofList (List.map link.Apply listed)
            | _ -> Array.ofList listed
    let start, side = Array.create k own[0], (if request.Options.Alternative.IsLess then -1.0 else 1.0)
    let truth =
        match request.Effect with
        | Some _ when own.Length > 1 -> invalid "Give the true means or an effect, but not both."
        | Some effect ->
            { Base = start; Pattern = (raising contrast).Scaled(scale.Analysed effect).Dense k; IsSized = true }
        | None when own.Length > 1 ->
            { Base = start; Pattern = own |> Array.map (fun mean -> mean - own[0]); IsSized = true }
        | None when request.Target.IsEquivalence || request.Target.IsHalfWidth ->
            { Base = start; Pattern = Vectors.zeros k; IsSized = true }
        | None -> { Base = start; Pattern = ((raising contrast).Scaled side).Dense k; IsSized = false }
    if not (Array.forall System.Double.IsFinite truth.Pattern) then
        invalid "The effect and the means must be finite on the scale that is analysed. A ratio must be positive."
    if truth.IsSized && not (arePossible world (truth.At 1.0)) then
        invalid "The true means take a proportion outside 0 to 1, or a rate below 0."
    truth

/// Refuses a target that no size can reach, because it is not true.
let requireReachable (request: PowerRequest) (world: PlannedWorld) (ready: Setup) (means: float[]) : unit =
    let unreachable (reason: string) = refuse (InferenceError.OutOfReach reason)
    match request.Target with
    | PowerTarget.HalfWidth width -> requirePositive "half-width" width
    | PowerTarget.Equivalence _ -> ()
    | _ when Array.min means = Array.max means ->
        unreachable "The true means are all equal, so there is nothing to find."
    | PowerTarget.Single when not (StudyPower.isReal request.Options means ready.Contrast.Vector) ->
        unreachable (
            "At these means "
            + Wording.quote ready.Contrast.Label
            + " is zero, or not on the side that is tested, so it cannot be found."
        )
    | PowerTarget.Best(_, lowest) when
        (means |> Array.filter ((=) (if lowest then Array.min means else Array.max means))).Length > 1
        ->
        unreachable "Two levels share the best true mean, so no size can single one out."
    | PowerTarget.Graph(_, _, correlation, _) ->
        if not world.Measured.IsNormal then
            invalid "A graph is planned for normal responses with one standard deviation."
        if not (correlation >= 0.0 && correlation < 1.0) then
            refuse (InferenceError.OutOfRange("correlation of the responses", correlation, "at least 0 and below 1"))
    | _ -> ()
