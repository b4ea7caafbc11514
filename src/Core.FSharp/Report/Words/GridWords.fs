/// What a reader must know of marginal means: where they were taken, and what they average over.
module internal Inference.Core.GridWords

/// With more numeric levels than this, a factor was probably meant as a covariate.
let private fewLevels: int = 12

let private takenAt (data: Tabulated) (terms: Term list) (holding: Holding) : string list =
    let place (column: string, values: float[], isMean: bool) =
        column + " = " + String.concat ", " (Array.map Wording.number values) + (if isMean then " (its mean)" else "")
    let what =
        if holding.Over.IsSome then "The curves"
        elif holding.Slope.IsSome then "The slopes"
        else "The means"
    match Covariates.held data terms holding with
    | [] -> []
    | places -> [ what + " are taken at " + String.concat "; " (List.map place places) + "." ]

let private interactions
    (host: Host)
    (data: Tabulated)
    (terms: Term list)
    (group: string list)
    (by: string option)
    (holding: Holding)
    : string list =
    let chosen = List.map fst (holding.At @ Option.toList holding.Over) @ Option.toList holding.Slope
    let own = terms |> List.filter (fun term -> term.Variables |> List.exists (fun name -> List.contains name group))
    let isAveraged (factor: int) = not (List.contains data.Factors[factor] (group @ Option.toList by))
    let isAtMean (covariate: int) = not (List.contains (Covariates.columnOf data covariate) chosen)
    let note (involved: Term list) (consequence: string) =
        [ if not involved.IsEmpty then
              Wording.quote (String.concat ":" group)
              + " takes part in the interaction "
              + Wording.listing (involved |> List.map _.Name)
              + ", so "
              + consequence
              + "." ]
    [ yield!
          note
              (own |> List.filter (_.Factors >> List.exists isAveraged))
              ("its means are averages that may hide differing effects. It can be compared within another factor's levels "
               + host.Hint Remedy.CompareWithin)
      yield!
          note
              (own |> List.filter (fun term -> List.exists isAtMean data.Products[term.Product]))
              ("its differences change with the covariate. They can be compared at chosen values "
               + host.Hint Remedy.AtValues
               + ", and so can the slopes "
               + host.Hint Remedy.CompareSlopes)
      for column in List.map fst (holding.At @ Option.toList holding.Over) do
          if not own.IsEmpty && own |> List.forall (Covariates.within data column >> List.isEmpty) then
              "The model has no interaction of "
              + Wording.quote (String.concat ":" group)
              + " with "
              + Wording.quote column
              + ", so it takes the levels' curves to be parallel." ]

let private numericStrata (host: Host) (data: Tabulated) (by: string option) : string list =
    [ for factor, levels in Array.zip data.Factors data.Levels do
          if Some factor = by && levels.Length > fewLevels && (Amounts.numbers levels).IsSome then
              Wording.quote factor
              + " is taken as a factor with "
              + Wording.count levels.Length
              + " levels. As a covariate, it lets the groups be compared at chosen values "
              + host.Hint Remedy.AtValues
              + "." ]

let notes (host: Host) (state: FitState) : string list =
    let all (source: ModelSource) (group: string list) (by: string option) =
        [ if state.Holding.ByRows then
              "The levels of other factors count in proportion to their rows." ]
        @ takenAt source.Data source.Terms state.Holding
        @ interactions host source.Data source.Terms group by state.Holding
        @ numericStrata host source.Data by
    match state.Model.Columns, state.Target with
    | Some source, Target.Means(group, by) when Result.isOk state.Compared -> all source group by
    | Some source, Target.OwnLevels when state.Holding.Over.IsSome -> all source [] None
    | _ -> []

/// What to say wherever slopes are used.
let onSlopes (host: Host) (model: Model) : string list =
    match
        model.Columns
        |> Option.map _.Terms
        |> Option.defaultValue []
        |> List.filter (fun term -> term.Product <> 0 && term.Variables.Length > 1)
    with
    | [] -> []
    | varying ->
        [ "Slopes vary, through "
          + Wording.listing (varying |> List.map _.Name)
          + ". A covariate's slope is its average over the factors' levels, where other covariates are 0; a named coefficient "
          + host.Hint Remedy.NameTerms
          + " is that of the first levels." ]
