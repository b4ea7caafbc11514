/// Where a model's levels are compared: at chosen values of a covariate, by their slopes, or one stratum at a time.
module internal Inference.Core.Holdings

/// What the model was fitted to, and the range of one of its covariates.
let covariate (column: string) (state: FitState) : ModelSource * Extent =
    match state.Model.Columns with
    | Some source -> source, Covariates.find source.Data source.Terms column
    | None ->
        refuse (
            InferenceError.Request(
                Wording.quote column
                + " is not a covariate of this fit: groups alone, ranks and given estimates have none. Fit a model with it "
                + Remedy.FitModel.Hint
                + "."
            )
        )

let covariates (state: FitState) : string list =
    match state.Model.Columns with
    | Some source -> Covariates.used source.Data source.Terms |> List.map _.Column
    | None -> []

/// A warning for values that the data do not reach.
let beyond (extent: Extent) (values: float[]) : Remark list =
    match values |> Array.filter (fun x -> x < extent.Low || x > extent.High) with
    | [||] -> []
    | outside -> [ Remark.Extrapolates(extent, outside) ]

let private comparedFactors (state: FitState) : string list =
    match state.Target, orFail state.Compared with
    | Target.Means(factors, _), _ -> factors
    | _ -> refuse (InferenceError.Request("Choose the factor to compare first " + Remedy.ChooseFactor.Hint + "."))

let private holding (changed: Holding) (state: FitState) : FitState =
    let held = FitState.withHolding changed state
    orFail held.Compared |> ignore
    held

let at (options: Options) (column: string) (values: seq<float>) (given: FitState) : FitState =
    let state, chosen = given, Seq.toArray values
    let model, extent = covariate column state
    comparedFactors state |> ignore
    if chosen.Length = 0 then
        refuse (InferenceError.Request("Give at least one value of " + Wording.quote column + "."))
    chosen |> Array.iter (Covariates.requireDefined model.Data column)
    requireDistinct ("value of " + column) (chosen |> Array.map (Wording.significant 15))
    requireDistinct "covariate" (column :: List.map fst state.Holding.At)
    holding
        { state.Holding with At = state.Holding.At @ [ column, chosen ] }
        (Chooser.along options column { state with Warnings = state.Warnings @ beyond extent chosen })

let slopes (options: Options) (column: string) (given: FitState) : FitState =
    covariate column given |> ignore
    let factors, state = comparedFactors given, Chooser.along options column given
    let model, _ = covariate column state
    let varies (term: Term) =
        not (Covariates.within model.Data column term).IsEmpty
        && term.Variables |> List.exists (fun name -> List.contains name factors)
    if not (List.exists varies model.Terms) then
        refuse (
            InferenceError.Request(
                "This model gives every level the same slope on "
                + Wording.quote column
                + ". Fit one with the interaction "
                + Wording.quote (factors.Head + "*" + column)
                + " "
                + Remedy.FitModel.Hint
                + "."
            )
        )
    holding { state.Holding with Slope = Some column } state

let separately (given: FitState) : FitState =
    if (orFail given.Compared).Layout.Strata.IsNone then
        refuse (
            InferenceError.Request(
                "There are no strata to take separately. They are the levels of another factor "
                + Remedy.CompareWithin.Hint
                + ", or values of a covariate "
                + Remedy.AtValues.Hint
                + "."
            )
        )
    holding { given.Holding with Apart = true } given
