/// The words for a fit in captions, findings and methods paragraphs.
module internal Inference.Core.ModelWords

open Inference
open Inference.Core.Describe

let settings (state: FitState) : ResponseSettings option = state.Model.Source |> Option.bind _.Settings

/// Whether the compared levels are means, and not coefficients or given estimates.
let areMeans (state: FitState) : bool =
    match state.Compared with
    | _ when state.Holding.Over.IsSome -> true
    | Ok compared -> compared.Layout.Sizes.IsSome && state.Model.Formula.IsSome
    | Error _ -> false

let private covariatesOf (source: ModelSource) : string list =
    Covariates.used source.Data source.Terms |> List.map _.Column

/// The model's factors that the compared estimates average over.
let averagedOver (state: FitState) : string list =
    match state.Model.Source with
    | Some source when (areMeans state || state.Holding.Slope.IsSome) && not state.Scale.IsRanks ->
        List.except
            (state.Target.Factors @ (source.Settings |> Option.map _.Strata |> Option.defaultValue []))
            (List.ofArray source.Data.Factors)
    | _ -> []

/// The columns that are held, with their values and whether those are their means.
let private held (state: FitState) : (string * float[] * bool) list =
    match state.Model.Source with
    | Some source when areMeans state || state.Holding.Slope.IsSome ->
        Covariates.held source.Data source.Terms state.Holding
    | _ -> []

/// The response, or its slope.
let measure (state: FitState) : string =
    match state.Holding.Slope, state.Scale with
    | Some column, Link link -> "slope of " + link.Name + "(" + state.Response + ") on " + column
    | Some column, _ when settings state |> Option.exists (fun own -> own.IsGeneralised || own.IsProportional) ->
        "slope of " + state.Response + " on " + column + ", on the link scale"
    | Some column, _ -> "slope of " + state.Response + " on " + column
    | None, _ -> state.Response

/// What one level's estimate is, on the response's own scale.
let meanName (state: FitState) : string =
    match
        settings state, state.Transform |> Option.map (fun own -> Link own.Link) |> Option.defaultValue state.Scale
    with
    | _ when state.Holding.Slope.IsSome -> "slope"
    | _ when not (areMeans state) -> "estimate"
    | _, Ranks _ -> "median"
    | Some own, _ when own.Law.IsOrdinal -> "log odds of a higher grade"
    | Some own, _ when own.Law.IsSurvival -> MeanKind.Hazard.Name
    | Some own, _ when own.Law.IsBinomial -> "proportion"
    | Some own, _ when own.IsCount -> if own.Exposure.IsSome then "rate" else "mean count"
    | _, Link { Back = Some(MeanKind.Geometric, _) } -> "geometric mean"
    | _, Link { Back = Some _ } -> "back-transformed mean"
    | _ -> "mean"

/// From the scale that was analysed to the response's own.
let back (state: FitState) : float -> float = state.Scale.Back |> Option.map snd |> Option.defaultValue id

/// Geometric means lie in the middle of their limits on a log axis.
let hasLogAxis (state: FitState) : bool =
    state.Holding.Slope.IsNone
    && areMeans state
    && (state.Transform |> Option.exists _.IsLogarithm || settings state |> Option.exists _.Law.IsSurvival)

/// The name of an axis of the levels' estimates.
let axis (state: FitState) : string =
    match settings state with
    | _ when state.Holding.Slope.IsSome -> measure state
    | _ when not (areMeans state) -> "estimate"
    | Some own when own.IsProportional -> state.Response + " (" + meanName state + ")"
    | Some { Event = Some event } -> "proportion with " + state.Response + " " + event
    | Some { Trials = Some trials } -> state.Response + " as a proportion of " + trials
    | Some { Exposure = Some exposure } -> state.Response + " per unit of " + exposure
    | Some own when own.Law.IsBinomial -> state.Response + " (proportion)"
    | Some own when not own.Order.IsEmpty -> state.Response + " (step of the order)"
    | _ -> state.Response


/// What the rows of a family estimate a difference in.
let quantity (state: FitState) : string =
    match state.Scale with
    | Mapped _ -> axis state
    | _ -> if areMeans state then state.Response else axis state

/// Completes "each mean ...", leaving out some columns.
let adjustmentBut (shown: string list) (state: FitState) : string =
    match
        averagedOver state
        @ [ for column, _, isMean in held state do
                if isMean then
                    column ]
        |> List.except shown
    with
    | [] -> ""
    | names -> ", adjusted for " + Wording.series names

let adjustment (state: FitState) : string = adjustmentBut [] state

let pointsCaption (state: FitState) : string =
    "Points are the observations" + (if adjustment state = "" then "." else ", unadjusted.")

/// Says what a figure's means and limits are.
let meansCaption (marks: string) (level: float) (state: FitState) (lines: MeanRow[]) : string =
    marks
    + " each "
    + meanName state
    + adjustment state
    + ", with its "
    + Wording.percent level
    + " confidence interval"
    + (if state.Scale.IsRanks then " where the values are enough for one" else "")
    + ". Each interval holds alone, not simultaneously."
    + (if lines |> Array.exists (_.Estimate.HasValue >> not) then " Some levels have no estimate." else "")

let private responseSentence (state: FitState) (count: int64) : string =
    let kind =
        match settings state with
        | Some({ Status = Some status } as own) ->
            ", a time that ended in the event where "
            + status
            + " was "
            + Wording.quote (defaultArg own.Event "1")
            + " and was otherwise censored"
        | Some { Event = Some event } -> ", whose event was " + Wording.quote event
        | Some { Trials = Some trials } -> ", a count out of " + trials
        | Some own when not own.Order.IsEmpty -> ", in the order " + Wording.listing own.Order
        | _ -> ""
    let rows (number: int64) = Wording.large (float number) + (if number = 1L then " row" else " rows")
    "The response was "
    + state.Response
    + kind
    + ", with "
    + Wording.large (float count)
    + " observations"
    + (if state.Dropped > 0L then
           ", after leaving out " + rows state.Dropped + " with missing values."
       else
           ".")

let private roles (state: FitState) : string list =
    let factor (name: string) (levels: string[]) = name + " (" + Wording.plural levels.Length "level" + ")"
    let named (noun: string) (names: string list) =
        [ if not names.IsEmpty then
              "the " + noun + (if names.Length > 1 then "s " else " ") + Wording.series names ]
    match state.Model.Source, state.Compared with
    | Some source, _ ->
        named "factor" (List.ofArray (Array.map2 factor source.Data.Factors source.Data.Levels))
        @ named "covariate" (covariatesOf source)
    | None, Ok compared when compared.Layout.Crossing.IsNone ->
        named "factor" [ factor compared.Factor compared.Layout.Levels ]
    | _ -> []

let isMixed (state: FitState) : bool = state.Model.Source |> Option.exists (fun source -> not source.Groupings.IsEmpty)

/// A mixed or generalised model gives its formula where it says how it was fitted.
let private modelSentence (state: FitState) (formula: string) : string list =
    let parts = String.concat ", and " (roles state)
    if isMixed state || settings state |> Option.exists (fun own -> own.IsGeneralised || own.IsProportional) then
        [ if parts <> "" then
              (if isMixed state then "The fixed terms used " else "The terms used ") + parts + "." ]
    else
        [ (if state.Scale.IsRanks then "The layout was " else "The model was ")
          + formula
          + (if parts = "" then "." else ", with " + parts + ".") ]

let private meansSentence (state: FitState) : string list =
    let at (column: string, values: float[], isMean: bool) =
        column
        + " at "
        + (if isMean then "its mean of " else "")
        + Wording.series [ for x in values -> Wording.number x ]
    let parts =
        [ if not (averagedOver state).IsEmpty then
              "averaged with "
              + (if state.Holding.ByRows then "proportional" else "equal")
              + " weights over "
              + Wording.series (averagedOver state)
          if not (held state).IsEmpty then
              "taken with " + String.concat "; " (List.map at (held state)) ]
    [ for column in Option.toList state.Holding.Slope do
          "The estimates were the slopes on " + column + "."
      if not parts.IsEmpty then
          (if state.Holding.Slope.IsSome then
               "They were "
           else
               (if state.Target.Factors.IsEmpty then
                    "The means were "
                else
                    "The means of " + String.concat ":" state.Target.Factors + " were "))
          + String.concat ", and " parts
          + "." ]

/// The sentences that open a methods paragraph: the response, the rows and the model.
let methods (state: FitState) : string list =
    let model = state.Model
    match model.Formula, model.Observations with
    | Some formula, Some count ->
        [ responseSentence state count
          for transform in Option.toList state.Transform do
              "It was analysed as "
              + transform.Name
              + "("
              + state.Response
              + "), and the assumptions are of that scale."
          yield! modelSentence state formula
          for column in state.Request |> Option.bind _.Formula.Parts.Intent.Weights |> Option.toList do
              "The rows were weighted by "
              + column
              + ": each one's variance was that of a row of weight 1, divided by its weight."
          for sigma in Option.toList model.KnownSigma do
              "The error standard deviation was taken as known, at " + Wording.number sigma + "."
          yield! meansSentence state
          if state.Transform.IsSome && state.Scale.IsMapped then
              "The means were mapped back before they were compared, with standard errors by the delta method." ]
    | _ ->
        [ for compared in Result.toList state.Compared ->
              "The input was " + Wording.plural compared.Layout.Levels.Length "estimate" + " with their covariance." ]


/// The levels with the highest and the lowest estimate, where those are single levels.
let extremes (state: FitState) (lines: MeanRow[]) : string list =
    let known = lines |> Array.filter _.Estimate.HasValue |> Array.sortBy _.Estimate.Value
    let cell =
        if state.Scale.IsLink then
            rounded (Rounding.Significant 4)
        else
            supportedBy (lines |> Seq.map (_.StandardError >> orNaN))
    let ending (word: string) (rows: MeanRow[]) =
        let tied = rows |> Array.filter (fun row -> row.Estimate = rows[0].Estimate) |> Array.map _.Level
        word + " for " + Wording.listing tied + " (" + Cell.display (cell (back state rows[0].Estimate.Value)) + ")"
    [ if known.Length > 1 && known[0].Estimate.Value < (Array.last known).Estimate.Value then
          (if known.Length < lines.Length then "Of the levels that have one, the " else "The ")
          + (if areMeans state then "estimated " else "")
          + meanName state
          + " is "
          + ending "highest" (Array.rev known)
          + " and "
          + ending "lowest" known
          + "." ]
