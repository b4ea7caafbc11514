/// The facts, tables and notes that are particular to a family of models.
module internal Inference.Core.DetailsReport

open Inference
open Inference.Core.Describe

let private mixedFacts (details: MixedDetails) : Fact list =
    [ fact
          "units"
          (if details.Units.IsEmpty then "" else "Units")
          (Cell.Fields [| for name, count in details.Units -> name, whole count |])
      if details.Counts.IsNone then
          fact "remlCriterion" "REML criterion" (decimals 2 details.RemlCriterion.Value)
      fact "dfMethod" "" (Cell.Text((AssumptionWords.dfName details.DfMethod).ToLowerInvariant()))
      match details.Sphericity.Value with
      | Some found ->
          fact "mauchlyW" "Mauchly's W" (found.Mauchly |> optional (_.W >> decimals 4))
          fact "mauchlyP" "Mauchly's p, for sphericity" (found.Mauchly |> optional (_.P >> probability >> sided 0.05))
          fact "epsilon" "Greenhouse-Geisser epsilon" (decimals 4 found.Epsilon)
      | None -> () ]

let private countFacts (details: CountDetails) : Fact list =
    let settings, isEstimated = details.Settings, details.DispersionDf < infinity
    [ fact
          "distribution"
          "Distribution"
          (Cell.Text((AssumptionWords.lawName settings.Law).ToLowerInvariant().Replace(' ', '-')))
      fact "event" "Event" (optional Cell.Text settings.Event)
      fact "dispersion" (if isEstimated then "Dispersion" else "") (general details.Dispersion)
      fact "limits" "" (Cell.Text(if settings.HasScoreLimits then "score" else "wald"))
      fact "theta" "Theta" (optional general details.Theta)
      fact
          "pearsonDispersion"
          (if isEstimated then "" else "Pearson's chi-squared over its df")
          (details.Pearson |> optional (fun s -> decimals 3 (s.ChiSquared / s.Df))) ]

/// Readers see σ and R² only where one variance describes the fit.
let facts (model: Model) : Fact list =
    let shown (label: string) = if model.Linear |> Option.exists _.IsPooled then label else ""
    [ fact
          "sigma"
          (shown (if model.KnownSigma.IsSome then "Known sigma" else "Residual SD"))
          (optional general (Means.residualSd model))
      fact
          "rSquared"
          (shown "R-squared")
          (model.Linear |> Option.bind (_.Squares >> OneVariance.rSquared) |> optional (decimals 4))
      match model.Details with
      | ModelDetails.Mixed details ->
          yield! mixedFacts details
          yield! details.Counts |> Option.map countFacts |> Option.defaultValue []
      | ModelDetails.Counts details -> yield! countFacts details
      | ModelDetails.Proportional details ->
          let isOrdinal = details.Settings.Law.IsOrdinal
          fact "distribution" "" (Cell.Text(if isOrdinal then "ordinal" else "survival"))
          fact
              "proportionalityP"
              ("Score test's p, for proportional " + (if isOrdinal then "odds" else "hazards"))
              (details.Proportionality.Value |> optional (probability >> sided 0.05))
      | _ -> () ]

let private componentsTable (components: VarianceRow list) : Table =
    let correlations (row: VarianceRow) =
        if row.Correlations.Count = 0 then
            Cell.Missing
        else
            Cell.Fields [| for c in row.Correlations -> c.Key, decimals 2 c.Value |]
    table
        "varianceComponents"
        "Variance components"
        components
        [ "group", "group", (fun row -> Cell.Text row.Group)
          "term", "term", (fun row -> if row.Term = "" then Cell.Missing else Cell.Text row.Term)
          "variance", "variance", (fun row -> general row.Variance)
          "sd", "sd", (fun row -> general row.Sd)
          "correlations", "correlation with", correlations ]

/// The tests of the terms within subjects, with both df multiplied by ε.
let private correctedTable (visit: string) (terms: Term list) (epsilon: float) (tests: AnovaRow[]) : Table =
    let isWithin (test: AnovaRow) =
        test.Df > 0.0
        && terms |> List.exists (fun term -> term.Name = test.Term && List.contains visit term.Variables)
    let corrected =
        [| for test in Array.filter isWithin tests ->
               test.Term, fTest (epsilon * test.Df) (epsilon * (nonNull test.Test).Df2) (nonNull test.Test).F |]
    table
        "greenhouseGeisser"
        "Tests within subjects, with the Greenhouse-Geisser correction (Type II)"
        corrected
        [ "term", "term", fst >> Cell.Text
          "df", "df", (fun (_, test) -> decimals 2 test.Df1)
          "df2", "df2", (fun (_, test) -> decimals 2 test.Df2)
          "f", "F", (fun (_, test) -> decimals 2 test.F)
          "p", "p", (fun (_, test) -> sided 0.05 (probability test.P)) ]

let tables (model: Model) : Table list =
    match model.Mixed with
    | Some details ->
        [ componentsTable details.Components.Value
          match details.Sphericity.Value, details.Formula.Repeated with
          | Some found, Some repeated ->
              correctedTable
                  repeated.Visit
                  model.Source.Value.Terms
                  found.Epsilon
                  (model.TermTests SumsOfSquares.TypeII ignore).Terms
          | _ -> () ]
    | None -> []

let onBoundary (formula: Formula) (boundary: Boundary) : string =
    let where (stratum: string) = if stratum = "" then "" else " of " + Wording.quote stratum
    match boundary with
    | Boundary.Effects(term, [| _ |], _) when term.Slopes.IsEmpty ->
        "The variance of "
        + Wording.quote term.Group
        + " is estimated as 0: its levels differ no more than the rest of the model explains."
    | Boundary.Effects(term, [| name |], _) ->
        "The variance of " + Wording.quote name + " over " + Wording.quote term.Group + " is estimated as 0."
    | Boundary.Effects(term, _, 0) -> "The variances of " + term.Name + " are all estimated as 0."
    | Boundary.Effects(term, [| _; _ |], _) ->
        "The correlation in "
        + term.Name
        + " is estimated as 1 or -1: the data show only one way in which the levels differ."
    | Boundary.Effects(term, _, _) ->
        "The covariance of " + term.Name + " is estimated as singular: some of its effects determine the others."
    | Boundary.Errors stratum when formula.Repeated.IsNone ->
        "The error variance" + where stratum + " is estimated as 0: the random terms account for all the variation."
    | Boundary.Errors stratum ->
        "The covariance of the visits"
        + where stratum
        + " is estimated as singular: some visits determine the others."

let private mixedNotes (details: MixedDetails) (terms: Term list) : string list =
    [ yield! List.map (onBoundary details.Formula) details.Boundaries.Value
      match details.Formula.Repeated with
      | Some repeated ->
          if repeated.Covariance.IsAr1 then
              "The autoregression takes the visits as equal steps, in the order " + Wording.listing details.Visits + "."
          if not (terms |> List.exists (fun term -> List.contains repeated.Visit term.Variables)) then
              "The model has no term for "
              + Wording.quote repeated.Visit
              + ", so it takes the mean to be the same at every visit."
      | None -> () ]

let private countNotes (host: Host) (details: CountDetails) : string list =
    let settings = details.Settings
    [ if details.Theta = Some infinity then
          "The counts vary no more than Poisson ones, so theta is infinite and the fit is the Poisson one."
      if settings.Firth then
          "The estimates have Firth's penalty. The terms are tested without it."
      if settings.Exposure.IsSome then
          "Rates are per unit of " + Wording.quote settings.Exposure.Value + "."
      if details.Infinite.IsSome && settings.HasScoreLimits && not settings.OnResponseScale then
          details.Infinite.Value.In host ]

let private proportionalNotes (details: ProportionalDetails) : string list =
    let isOrdinal = details.Settings.Law.IsOrdinal
    [ if isOrdinal then
          "An odds ratio above 1 means higher grades."
      else
          "A hazard ratio above 1 means that the event comes sooner."
      if not isOrdinal then
          "Each relative hazard is over the geometric mean hazard of the rows with an event."
          "A median or a limit is left out where its curve never falls to one half."
      if details.Proportionality.Value |> Option.exists (fun p -> p < 0.05) then
          if isOrdinal then
              "The odds do not look proportional, so each ratio is an average over the thresholds between grades."
          else
              "The hazards do not look proportional, so each ratio is an average over the time that was observed."
      if details.Shrinkage < 1.0 then
          "With so few grades to a block, each log odds ratio is about "
          + Wording.significant 3 (1.0 / details.Shrinkage)
          + " times too large. The limits and p allow for that, so the limits reach further towards a ratio of 1."
      if details.HasInfinite then
          "Some effects have no finite estimate, as when a level "
          + (if isOrdinal then "is all in the lowest or the highest grade" else "has no events")
          + ". Their limits and p come from the score test." ]

let notes (host: Host) (model: Model) : string list =
    match model.Details, model.Source with
    | ModelDetails.Mixed({ Counts = Some counts } as details), Some source ->
        let scale = if counts.Settings.Law.IsBinomial then "log odds" else "log"
        [ "The estimates are for a typical unit, whose random effects are 0, and are not averages over the units. The variances are on the "
          + scale
          + " scale."
          yield! mixedNotes details source.Terms
          yield! countNotes host counts ]
    | ModelDetails.Mixed details, Some source -> mixedNotes details source.Terms
    | ModelDetails.Counts details, _ -> countNotes host details
    | ModelDetails.Proportional details, _ -> proportionalNotes details
    | ModelDetails.Ranks, Some { Settings = Some { Order = _ :: _ as order } } ->
        [ "Medians and shifts count steps of the order " + Wording.listing order + ", in which the first is 1." ]
    | _ -> []
