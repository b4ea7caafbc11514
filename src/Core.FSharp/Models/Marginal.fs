namespace Inference.Core

/// Where a model's levels are compared: at chosen values of a covariate, by their slopes, or one stratum at a time.
[<RequireQualifiedAccess>]
module Marginal =
    /// The model's data and terms, and the range of one of its covariates.
    let internal covariate (column: string) (state: FitState) : IHasColumns * Extent =
        match state.Model with
        | :? IHasColumns as model when state.Model.Summary.HasCoefficients ->
            model, Covariates.find model.Data model.Terms column
        | _ ->
            refuse (
                InferenceError.InvalidRequest(
                    Wording.quote column
                    + " is not a covariate of this fit: groups alone, ranks and given estimates have none. Fit a model with it "
                    + Remedy.FitModel.Hint
                    + "."
                )
            )

    let internal covariates (state: FitState) : string list =
        match state.Model with
        | :? IHasColumns as model -> Covariates.used model.Data model.Terms |> List.map _.Column
        | _ -> []

    /// A warning for values that the data do not reach.
    let internal beyond (extent: Extent) (values: float[]) : string list =
        match values |> Array.filter (fun x -> x < extent.Low || x > extent.High) with
        | [||] -> []
        | outside ->
            [ "The data have "
              + extent.Column
              + " from "
              + Wording.number extent.Low
              + " to "
              + Wording.number extent.High
              + ", so "
              + String.concat " and " (outside |> Array.truncate 4 |> Array.map Wording.number)
              + (if outside.Length > 4 then " and others" else "")
              + (if outside.Length = 1 then " is" else " are")
              + " outside their range. Results there rest on the model's form alone." ]

    let private comparedFactors (state: FitState) : string list =
        match state.Target, orFail state.Compared with
        | Target.Means(factors, _), _ -> factors
        | _ ->
            refuse (
                InferenceError.InvalidRequest("Choose the factor to compare first " + Remedy.ChooseFactor.Hint + ".")
            )

    let private holding (changed: Holding) (state: FitState) : Fit =
        let held = FitState.withHolding changed state
        orFail held.Compared |> ignore
        Fit held

    /// Compares the levels at each of these values of a covariate, in place of its mean. The values are strata.
    let at (column: string) (values: seq<float>) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            let state, chosen = fit.State, Seq.toArray values
            let model, extent = covariate column state
            comparedFactors state |> ignore
            if chosen.Length = 0 then
                refuse (InferenceError.InvalidRequest("Give at least one value of " + Wording.quote column + "."))
            chosen |> Array.iter (Covariates.requireDefined model.Data column)
            requireDistinct ("value of " + column) (chosen |> Array.map (Wording.significant 15))
            requireDistinct "covariate" (column :: List.map fst state.Holding.At)
            holding
                { state.Holding with At = state.Holding.At @ [ column, chosen ] }
                (Chooser.along column { state with Warnings = state.Warnings @ beyond extent chosen }))

    /// Compares the levels' slopes on a covariate, in place of their means. A curve's slope is taken where the
    /// covariate is held.
    let slopes (column: string) (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            covariate column fit.State |> ignore
            let factors, state = comparedFactors fit.State, Chooser.along column fit.State
            let model, _ = covariate column state
            let varies (term: Term) =
                not (Covariates.within model.Data column term).IsEmpty
                && term.Variables |> List.exists (fun name -> List.contains name factors)
            if not (List.exists varies model.Terms) then
                refuse (
                    InferenceError.InvalidRequest(
                        "This model gives every level the same slope on "
                        + Wording.quote column
                        + ". Fit one with the interaction "
                        + Wording.quote (factors.Head + "*" + column)
                        + " "
                        + Remedy.FitModel.Hint
                        + "."
                    )
                )
            holding { state.Holding with Slope = Some column } state)

    /// Makes each stratum a family of its own, with the defaults of a one-way layout. The level then holds within each
    /// stratum, and not over all of them.
    let separately (fit: Fit) : Result<Fit, InferenceError> =
        attempt (fun () ->
            if (orFail fit.State.Compared).Layout.Strata.IsNone then
                refuse (
                    InferenceError.InvalidRequest(
                        "There are no strata to take separately. They are the levels of another factor "
                        + Remedy.CompareWithin.Hint
                        + ", or values of a covariate "
                        + Remedy.AtValues.Hint
                        + "."
                    )
                )
            holding { fit.State.Holding with Apart = true } fit.State)
