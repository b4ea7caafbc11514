/// The words for what was chosen, and why.
module internal Inference.Core.ChoiceWords

open Inference

let private named (columns: string list) : string = Wording.quote (String.concat ":" columns)

let private errorTerms (formula: Formula) : string =
    let covariance (term: RepeatedTerm) =
        match term.Covariance with
        | ErrorCovariance.Unstructured -> "an unstructured"
        | ErrorCovariance.Compound -> "a compound-symmetric"
        | ErrorCovariance.Ar1 -> "an AR(1)"
    String.concat
        " and "
        [ if formula.Repeated.IsSome then
              "repeated measures with " + covariance formula.Repeated.Value + " covariance"
          match formula.RandomTerms |> List.map _.Name with
          | [] -> ()
          | [ only ] -> "the error term " + only
          | several -> "the error terms " + String.concat " + " several ]

let private whyErrorTerms (choice: ErrorChoice) : string list =
    let isRepeated = choice.Formula.Repeated.IsSome
    [ if choice.Visit.IsSome && isRepeated then
          "each "
          + named choice.Formula.Parts.Intent.Subject
          + " has one observation at a level of "
          + Wording.quote choice.Visit.Value
          + (if choice.IsSimplified then ", and these data cannot estimate an unstructured one" else "")
      for unit in choice.Units do
          let own = choice.Kept |> List.filter (fun term -> term.Unit = unit)
          let factors = own |> List.collect _.Within |> List.distinct |> List.map Wording.quote
          let slopes = own |> List.collect _.Slope |> List.distinct |> List.map Wording.quote
          if not factors.IsEmpty then
              "each " + named unit + " has several observations at a level of " + Wording.series factors
          if not slopes.IsEmpty then
              "each " + named unit + " can have its own slope on " + Wording.series slopes
          if own.IsEmpty then
              "the observations of one " + named unit + " belong together"
      if not choice.Lost.IsEmpty then
          Wording.series (choice.Lost |> List.map _.AsWritten) + " cannot be estimated as well"
      if choice.Visit.IsSome && not isRepeated then
          "these data cannot estimate a covariance over " + Wording.quote choice.Visit.Value ]

let private scores (levels: string[]) : string * string =
    match Levels.scores levels with
    | Some values ->
        // Dates count their days from the first.
        let origin = if (Amounts.numbers levels).IsNone && values[0] > 5e5 then values[0] else 0.0
        "the scores "
        + String.concat ", " [ for x in Array.truncate 12 values -> Wording.number (x - origin) ]
        + (if values.Length > 12 then " and so on" else ""),
        "the names give them"
    | None -> "evenly spaced scores", "the names give no spacing"

let describe (host: Host) (chosen: Chosen) : Choice =
    let choice (what: string) (taken: string, why: string) (option: string) =
        { What = what; Chosen = taken; Why = why; Option = option }
    let bartlett (p: float) = "(Bartlett's " + Wording.pValue p + ")"
    let pooled (why: string) = choice "variances" ("one variance", why) (host.Call Remedy.UnequalVariances)
    let separate (why: string) = choice "variances" ("a variance for each level", why) (host.Call Remedy.OneVariance)
    match chosen with
    | Chosen.ErrorTerms errors ->
        choice
            "error terms"
            (errorTerms errors.Formula, String.concat ", and " (whyErrorTerms errors))
            (host.Name(if errors.Formula.Repeated.IsSome then Setting.Covariance else Setting.Model))
    | Chosen.IndependentErrors(why, setting) -> choice "error terms" ("independent errors", why) (host.Name setting)
    | Chosen.Binomial ->
        choice "distribution" ("a binomial model", "the response is only ever 0 or 1") (host.Call Remedy.NormalResponse)
    | Chosen.Dispersion(DispersionChoice.ForTheta df) ->
        choice
            "dispersion"
            ("t on " + Wording.degrees df, "theta is estimated from the rows")
            (host.Call Remedy.FixedDispersion)
    | Chosen.Dispersion(DispersionChoice.OfRows df) ->
        choice
            "dispersion"
            ("the dispersion of the rows, on " + Wording.degrees df, "that gives wider limits than a dispersion of 1")
            (host.Call Remedy.FixedDispersion)
    | Chosen.Dispersion DispersionChoice.One ->
        choice
            "dispersion"
            ("a dispersion of 1", "the rows vary less than it allows")
            (host.Call Remedy.EstimatedDispersion)
    | Chosen.Variances VarianceChoice.PooledForGroupOfOne -> pooled "a group of one has none of its own"
    | Chosen.Variances(VarianceChoice.Pooled p) -> pooled ("the spreads look alike " + bartlett p)
    | Chosen.Variances(VarianceChoice.Separate p) -> separate ("the spreads may differ " + bartlett p)
    | Chosen.Variances(VarianceChoice.SeparateForConstant level) -> separate (Wording.quote level + " does not vary")
    | Chosen.OwnSlopes(column, model) ->
        choice
            "slopes"
            ("a slope on " + Wording.quote column + " for each level", "the question is how they differ along it")
            (host.Assign(Setting.Model, model))
    | Chosen.StraightLine column ->
        choice
            "covariate"
            ("a straight line in " + Wording.quote column, "it holds numbers and is not named as a factor")
            (host.Assign(Setting.Factors, column))
    | Chosen.Order(levels, source, factor) ->
        let why =
            match source with
            | OrderSource.Names -> "that is the order of their names"
            | OrderSource.Subjects -> "the subjects meet them in that order"
            | _ -> "they are listed so"
        choice
            "order"
            ("the order " + Wording.listing levels, why)
            (if factor.IsSome then
                 host.Assign(Setting.Levels, factor.Value + "=...")
             else
                 host.Name Setting.Levels)
    | Chosen.Scores levels -> choice "scores" (scores levels) (host.Call Remedy.GiveScores)
    | Chosen.Control(level, by) ->
        let why =
            match by with
            | ControlChoice.ByName -> "its name says so"
            | ControlChoice.ByAmount -> "its amount is 0"
            | ControlChoice.ByOrder -> "it is first in the order that was given"
        choice "control" (Wording.quote level + " as the control", why) (host.Call Remedy.NameControl)
    | Chosen.Method(name, by) ->
        let why =
            match by with
            | MethodChoice.TypedContrast -> "a typed contrast may have been suggested by the data"
            | MethodChoice.OneSide -> "the listed rows are tested on one side"
            | MethodChoice.AllPairs -> "all pairs are compared"
            | MethodChoice.Control -> "each level is compared with a control"
            | MethodChoice.FixedList -> "the family is a fixed list of rows"
            | MethodChoice.TwoLevels -> "there are only two levels"
        choice "method" ((if by.IsTwoLevels then name else "the method " + name), why) (host.Call Remedy.NameMethod)



/// For data formats: one line, and the whole list.
let facts (choices: Choice list) : Fact list =
    let fields (choice: Choice) =
        Cell.Fields
            [| "what", Cell.Text choice.What
               "chosen", Cell.Text choice.Chosen
               "why", Cell.Text choice.Why
               "option", Cell.Text choice.Option |]
    [ Describe.fact
          ReportParts.ChosenKey
          ""
          (if choices.IsEmpty then
               Cell.Missing
           else
               Cell.Text(String.concat "; " (List.map string choices) + "."))
      Describe.fact ReportParts.ChoicesKey "" (Cell.Items [| for choice in choices -> fields choice |]) ]

/// The notes that go with some choices.
let notes (host: Host) (choices: Chosen list) : string list =
    [ for choice in choices do
          match choice with
          | Chosen.ErrorTerms { MayRestart = Some { Unit = [ unit ]; Within = [ factor ] }; Formula = formula } ->
              let setting = if formula.Parts.Intent.Subject = [ unit ] then Setting.Subject else Setting.Random
              "If "
              + Wording.quote unit
              + " is numbered afresh within each level of "
              + Wording.quote factor
              + ", the analysis holds, but "
              + host.Assign(setting, factor + ":" + unit)
              + " gives it more df."
          | _ -> () ]
