/// From the fit of a pilot to the study that it plans.
module internal Inference.Core.Pilots

open Inference.Numerics

/// The coarsest grouping is what a larger study has more of.
let private unitsOf (state: FitState) (rows: float[]) (df: float) : float[] * (string * bool) option =
    let k = float rows.Length
    match state.Model.Mixed |> Option.map _.Units |> Option.defaultValue [] |> List.sortBy snd, state.Model.Source with
    | (name, count) :: _, Some source ->
        let areCrossed =
            match source.Groupings |> List.tryFind (fst >> (=) name), state.Target.Factors with
            | Some(_, units), factor :: _ when source.Data.Kept.IsSome ->
                (Array.distinct (Array.zip units.Value (source.Factor factor))).Length > count
            | _ -> df > float count - k + 0.5
        (if areCrossed then
             Array.create rows.Length (float count)
         else
             rows |> Array.map (fun own -> own * float count / Array.sum rows)),
        Some(name, areCrossed)
    | _ -> rows, None

let private ofFit (options: Options) (given: FitState) : Pilot =
    let state = Pooling.settle options given
    let estimates = orFail state.Estimates
    if estimates.Scale.IsRanks then
        refuse (
            InferenceError.Request "Ranks have no variance to plan with. Plan on the values themselves, or as grades."
        )
    match estimates.Design.Layout with
    | { Sizes = None } ->
        refuse (InferenceError.Request "A pilot must have its groups' sizes, which slopes and given estimates lack.")
    | layout when layout.Strata.IsSome ->
        refuse (
            InferenceError.Request "A pilot plans the comparisons of one factor, and not within the levels of another."
        )
    | _ when not estimates.Design.IsComplete ->
        refuse (
            InferenceError.Data
                "Some level of the pilot has no finite estimate, so its variance is unknown. Give the planning values yourself."
        )
    | { Sizes = Some rows } ->
        let dfs =
            [ for level in 1 .. rows.Length - 1 -> estimates.Degrees.Of(Sparse.difference level 0) ]
            |> List.choose Result.toOption
        let df = List.fold min infinity dfs
        let sizes, unit = unitsOf state rows df
        // A variance of 1/events is as uncertain as one on twice so many df.
        let ofEvents = 2.0 / (estimates.StandardError(Sparse.difference 1 0) ** 2.0)
        { State = state
          Estimates = estimates
          Sizes = sizes
          Unit = unit
          Df = df
          VarianceDf =
            if df < infinity then df
            elif estimates.Scale.IsLink then max 1.0 ofEvents
            else Array.sum rows }

/// Plain proportions and counts become a study of that kind, at the first level's value, since their variances move with their means.
let private asCounts (pilot: Pilot) : (Measured * Grouped * float) option =
    match pilot.State.Model.Details, pilot.State.Model.Source with
    | ModelDetails.Counts details, Some source when
        source.Terms.Length = 2 && details.Settings.Exposure.IsNone && details.Theta.IsNone
        ->
        let first, dispersion = pilot.Estimates.Of(Sparse.unit 0), max 1.0 details.Dispersion
        let mean =
            pilot.Estimates.Scale.Back |> Option.map (fun (_, inverse) -> inverse first) |> Option.defaultValue first
        let trials = round (Array.sum pilot.Sizes / float source.Data.Count)
        let df =
            min
                pilot.Df
                (2.0 * pilot.Sizes[0] * (if details.Settings.Law.IsBinomial then min mean (1.0 - mean) else mean)
                 / dispersion)
        if not details.Settings.Law.IsBinomial then
            Some(Measured.Rates([| mean |], dispersion), Grouped.Independent, df)
        elif details.Pearson.IsSome && trials > 1.0 then
            Some(
                Measured.Proportions [| mean |],
                Grouped.InUnits(int trials, min 0.99 ((dispersion - 1.0) / (trials - 1.0))),
                df
            )
        else
            Some(Measured.Proportions [| mean |], Grouped.Independent, df)
    | _ -> None

let world (options: Options) (levels: string[]) (deviation: float) (study: Study) : PlannedWorld =
    StudyChecks.validate levels.Length study
    let plain =
        { Levels = levels
          Measured = study.Measured
          Grouped = study.Grouped
          Deviation = deviation
          Pilot = None }
    match study.Measured with
    | Measured.LikePilot state ->
        let pilot = ofFit options state
        requireLength "The sizes, one for each level of the pilot" pilot.Sizes.Length levels.Length
        let own = { plain with Levels = pilot.Estimates.Design.Names; Pilot = Some pilot }
        match asCounts pilot with
        | Some(measured, grouped, df) ->
            { own with
                Measured = measured
                Grouped = grouped
                Pilot = Some { pilot with VarianceDf = max 1.0 df } }
        | None -> own
    | _ -> plain
