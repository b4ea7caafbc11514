/// The words for a fit in captions, findings and methods paragraphs.
module internal Inference.Core.FitWords

open Inference.Core.Describe

let settings (state: FitState) : ResponseSettings option = ModelSource.tryOf state.Model |> Option.bind _.Settings

/// Whether the compared levels are means, and not coefficients or given estimates.
let areMeans (state: FitState) : bool =
    match state.Compared with
    | Ok compared -> compared.Layout.Sizes.IsSome && state.Model.Summary.Formula.IsSome
    | Error _ -> false

/// The model's factors and covariates that are not compared.
let private others (state: FitState) : string list * string list =
    match ModelSource.tryOf state.Model with
    | Some source when areMeans state && not state.Scale.IsRanks ->
        List.except (Observed.factorsOf state.Target) (List.ofArray source.Data.Factors), source.Covariates
    | _ -> [], []

/// What one level's estimate is, on the response's own scale.
let meanName (state: FitState) : string =
    match settings state, state.Scale with
    | _ when not (areMeans state) -> "estimate"
    | _, Ranks _ -> "median"
    | Some own, _ when own.Law.IsBinomial -> "proportion"
    | Some own, _ when own.IsCount -> if own.Exposure.IsSome then "rate" else "mean count"
    | _, Link { Back = Some(name, _) } -> if name.EndsWith "mean" then name else name + " mean"
    | _ -> "mean"

/// From the scale that was analysed to the response's own.
let back (state: FitState) : float -> float =
    match state.Scale with
    | Link { Back = Some(_, inverse) } -> inverse
    | _ -> id

/// The name of an axis of the levels' estimates.
let axis (state: FitState) : string =
    match settings state with
    | _ when not (areMeans state) -> "estimate"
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

/// Completes "the means ...".
let adjustment (state: FitState) : string =
    match others state with
    | [], [] -> ""
    | factors, covariates -> ", adjusted for " + Wording.series (factors @ covariates)

let pointsCaption (state: FitState) : string =
    "Points are the observations" + (if adjustment state = "" then "." else ", unadjusted.")

/// Says what a figure's means and limits are.
let meansCaption (marks: string) (level: float) (state: FitState) : string =
    marks
    + " each "
    + meanName state
    + adjustment state
    + ", with its "
    + Wording.percent level
    + " confidence interval"
    + (if state.Scale.IsRanks then " where the values are enough for one" else "")
    + ". Each interval holds alone, not simultaneously."

let private responseSentence (state: FitState) (count: int64) : string =
    let kind =
        match settings state with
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
    match ModelSource.tryOf state.Model, state.Compared with
    | Some source, _ ->
        named "factor" (List.ofArray (Array.map2 factor source.Data.Factors source.Data.Levels))
        @ named "covariate" source.Covariates
    | None, Ok compared when compared.Layout.Crossing.IsNone ->
        named "factor" [ factor compared.Factor compared.Layout.Levels ]
    | _ -> []

let isMixed (state: FitState) : bool =
    ModelSource.tryOf state.Model |> Option.exists (fun source -> not source.Groupings.IsEmpty)

/// A mixed or generalised model gives its formula where it says how it was fitted.
let private modelSentence (state: FitState) (formula: string) : string list =
    let parts = String.concat ", and " (roles state)
    if isMixed state || settings state |> Option.exists _.IsGeneralised then
        [ if parts <> "" then
              (if isMixed state then "The fixed terms used " else "The terms used ") + parts + "." ]
    else
        [ (if state.Scale.IsRanks then "The layout was " else "The model was ")
          + formula
          + (if parts = "" then "." else ", with " + parts + ".") ]

let private meansSentence (state: FitState) : string list =
    match others state with
    | [], [] -> []
    | factors, covariates ->
        [ "The means of "
          + (orFail state.Compared).Factor
          + " were marginal means, "
          + String.concat
              ", and "
              [ if not factors.IsEmpty then
                    "averaged with equal weights over " + Wording.series factors
                if not covariates.IsEmpty then
                    "with covariates held at their means" ]
          + "." ]

/// The sentences that open a methods paragraph: the response, the rows and the model.
let methods (state: FitState) : string list =
    let summary = state.Model.Summary
    match summary.Formula, summary.Observations with
    | Some formula, Some count ->
        [ responseSentence state count
          for transform in Option.toList state.Transform do
              "It was analysed as "
              + transform.Name
              + "("
              + state.Response
              + "), and the assumptions are of that scale."
          yield! modelSentence state formula
          for sigma in Option.toList summary.KnownSigma do
              "The error standard deviation was taken as known, at " + Wording.number sigma + "."
          yield! meansSentence state ]
    | _ ->
        [ for compared in Result.toList state.Compared ->
              "The input was " + Wording.plural compared.Layout.Levels.Length "estimate" + " with their covariance." ]

/// As in "p = 0.0042" or "p < 1e-300".
let pText (cell: Cell) : string =
    match Cell.display cell with
    | text when text.StartsWith "<=" -> "p ≤ " + text.Substring 2
    | text when text[0] = '<' || text[0] = '>' -> "p " + text.Substring(0, 1) + " " + text.Substring 1
    | text -> "p = " + text

/// The levels with the highest and the lowest estimate, where those are single levels.
let extremes (state: FitState) (lines: MeanRow[]) : string list =
    let known = lines |> Array.filter _.Estimate.IsSome |> Array.sortBy _.Estimate.Value
    let cell =
        if state.Scale.IsLink then
            rounded (Rounding.Significant 4)
        else
            supportedBy (Array.choose _.StandardError lines)
    let ending (word: string) (rows: MeanRow[]) =
        let tied = rows |> Array.filter (fun row -> row.Estimate = rows[0].Estimate) |> Array.map _.Level
        word + " for " + Wording.listing tied + " (" + Cell.display (cell (back state rows[0].Estimate.Value)) + ")"
    [ if known.Length > 1 && known[0].Estimate < (Array.last known).Estimate then
          "The "
          + (if areMeans state then "estimated " else "")
          + meanName state
          + " is "
          + ending "highest" (Array.rev known)
          + " and "
          + ending "lowest" known
          + "." ]

/// Which terms the tests find an effect of.
let termFindings (alpha: float) (tests: TermTests) : string list =
    let named (rows: AnovaRow[]) =
        [ for row in Array.truncate 6 rows do
              row.Term + " (" + pText (sided alpha (probability row.Test.Value.P)) + ")"
          if rows.Length > 6 then
              Wording.count (rows.Length - 6) + " more" ]
        |> Wording.series
    let found, others =
        tests.Terms |> Array.filter _.Test.IsSome |> Array.partition (fun row -> row.Test.Value.P <= alpha)
    let at = " at the " + Wording.percent alpha + " level"
    let each = if found.Length + others.Length > 1 then at + ", for each term alone" else at
    let sentence (rows: AnovaRow[]) (verdict: string) =
        (if rows.Length > 1 then
             "The tests of " + named rows + " are "
         else
             "The test of " + named rows + " is ")
        + verdict
        + "."
    [ if found.Length > 0 then
          sentence found ("significant" + each)
      if others.Length > 0 then
          sentence others ("not significant" + (if found.Length > 0 then "" else each)) ]
