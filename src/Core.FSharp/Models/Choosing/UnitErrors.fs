/// Chooses the errors of the units that a request names, and fits the largest structure that the data can identify.
module internal Inference.Core.UnitErrors

open Inference.Core.Mixed

[<NoComparison; NoEquality>]
type Fitted = { Model: RemlModel; Choices: AnalysisChoice list; Notes: string list; Doubts: Doubt list }

let private named (columns: string list) : string = Wording.quote (String.concat ":" columns)

/// The factor over which the subjects are repeated measures: the one that is named, or one with a row for each subject
/// and level, if no other error term is needed within subjects.
let private visitOf (rows: MixedRows) (strata: Strata) (formula: Formula) : string option =
    let intent = formula.Parts.Intent
    let isVisit (factor: string) =
        strata.HasOneRowEach(factor :: intent.Subject) && strata.Varies(factor, intent.Subject)
    match intent.Repeated with
    | _ when intent.Subject.IsEmpty -> None
    | [ visit ] -> Some visit
    | [] when
        ErrorTerms.needed rows strata formula [] [ intent.Subject ]
        |> List.forall (fun term -> not term.Slope.IsEmpty)
        ->
        intent.Compared @ List.rev (List.ofArray rows.Data.Factors) |> List.tryFind isVisit
    | _ -> None

/// The subjects' intercept gives way to a covariance over their visits.
let private repeatedOver (visit: string) (covariance: ErrorCovariance) (formula: Formula) : Formula =
    let subject = formula.Parts.Intent.Subject
    let isIntercept (term: RandomTerm) = set term.Grouping = set subject && term.Slopes.IsEmpty
    Formula
        { formula.Parts with
            Random = List.filter (isIntercept >> not) formula.RandomTerms
            Repeated = Some { Covariance = covariance; Visit = visit; Subject = subject } }

/// A structure that cannot be fitted gives way to a simpler one. A question that only the user can settle does not.
let private trying (work: unit -> 'T) : 'T option =
    match attempt work with
    | Ok found -> Some found
    | Error(InferenceError.InvalidData _ | InferenceError.NotConverged _ | InferenceError.LimitExceeded _) -> None
    | Error error -> refuse error

/// All the terms, or else each in turn that can join those before it. Gives the terms that are kept.
let private largest
    (solve: Formula -> RemlModel)
    (strata: Strata)
    (formula: Formula)
    (terms: ErrorTerm list)
    : RemlModel * ErrorTerm list =
    let grow (model: RemlModel, kept: ErrorTerm list) (next: ErrorTerm) =
        match trying (fun () -> solve (ErrorTerms.addTo strata formula (kept @ [ next ]))) with
        | Some larger -> larger, kept @ [ next ]
        | None -> model, kept
    match (if terms.IsEmpty then None else trying (fun () -> solve (ErrorTerms.addTo strata formula terms))) with
    | Some whole -> whole, terms
    | None -> List.fold grow (solve formula, []) terms

/// Going without a term is no answer if the data show it.
let private requireNoneShown (rows: MixedRows) (strata: Strata) (model: RemlModel) (lost: ErrorTerm list) : unit =
    for term, seen in LackingTerms.shown rows strata model.Formula model.Fit 0.01 lost do
        let plainer =
            String.concat
                " + "
                (model.Formula.FixedText :: List.map (fun (own: RandomTerm) -> own.Name) model.Formula.RandomTerms)
        refuse (
            InferenceError.AmbiguousData(
                "The model needs the error term "
                + term.AsWritten
                + ", since "
                + seen
                + ". With it the fit is too large, or does not converge. Analyse fewer units, or their means. To go without it, give "
                + Setting.Model.To plainer
                + " in place of the options that name the units."
            )
        )

let private reasons (units: string list list) (kept: ErrorTerm list) (lost: ErrorTerm list) : string list =
    [ for unit in units do
          let own = kept |> List.filter (fun term -> term.Unit = unit)
          let factors = own |> List.collect _.Within |> List.distinct |> List.map Wording.quote
          let slopes = own |> List.collect _.Slope |> List.distinct |> List.map Wording.quote
          if not factors.IsEmpty then
              "each " + named unit + " has several observations at a level of " + Wording.series factors
          if not slopes.IsEmpty then
              "each " + named unit + " can have its own slope on " + Wording.series slopes
          if own.IsEmpty then
              "the observations of one " + named unit + " belong together"
      if not lost.IsEmpty then
          Wording.series (lost |> List.map _.AsWritten) + " cannot be estimated as well" ]

/// Labels that restart in each group look like units that had every level. The error terms hold for both, but the first
/// reading has more df.
let private ifLabelsRestart (rows: MixedRows) (formula: Formula) (kept: ErrorTerm list) : string list =
    let intent = formula.Parts.Intent
    let mayRestart (unit: string) = intent.Subject <> [ unit ] || (Amounts.numbers (MixedRows.labels rows unit)).IsSome
    [ for term in kept do
          match term with
          | { Unit = [ unit ]; Within = [ factor ]; Slope = [] } when
              List.contains factor (List.except intent.Repeated intent.Compared) && mayRestart unit
              ->
              "If "
              + Wording.quote unit
              + " is numbered afresh within each level of "
              + Wording.quote factor
              + ", the analysis holds, but "
              + (if term.Unit = intent.Subject then Setting.Subject else Setting.Random).To(factor + ":" + unit)
              + " gives it more df."
          | _ -> () ]
    |> List.truncate 1

let private inWords (formula: Formula) : string =
    let covariance (term: RepeatedTerm) =
        match term.Covariance with
        | ErrorCovariance.Unstructured -> "an unstructured"
        | ErrorCovariance.Compound -> "a compound-symmetric"
        | ErrorCovariance.Ar1 -> "an AR(1)"
    String.concat
        " and "
        [ for term in Option.toList formula.Repeated do
              "repeated measures with " + covariance term + " covariance"
          match formula.RandomTerms |> List.map _.Name with
          | [] -> ()
          | [ only ] -> "the error term " + only
          | several -> "the error terms " + String.concat " + " several ]

/// `asked` are the covariates whose slopes a question is about. The formula has no derived covariates.
let fit (solve: Formula -> RemlModel) (rows: MixedRows) (asked: string list) (formula: Formula) : Fitted =
    let strata, intent = Strata rows, formula.Parts.Intent
    let visit = visitOf rows strata formula
    let withTerms (start: Formula) (units: string list list) =
        let terms = ErrorTerms.needed rows strata start asked units
        let model, kept = largest solve strata start terms
        let lost = List.except kept terms
        requireNoneShown rows strata model lost
        model, reasons units kept lost, ifLabelsRestart rows formula kept
    let overVisits (factor: string) (covariance: ErrorCovariance) (why: string) =
        let model, others, notes =
            withTerms (repeatedOver factor covariance formula) (List.except [ intent.Subject ] intent.Units)
        model,
        "each " + named intent.Subject + " has one observation at a level of " + Wording.quote factor + why :: others,
        notes
    let model, why, notes =
        match visit, intent.Covariance with
        | None, Some _ when not intent.Subject.IsEmpty ->
            refuse (
                InferenceError.InvalidRequest(
                    Setting.Covariance.Name
                    + " is over the levels of one factor, with one row for each subject and level. The model has no such factor. Leave it out, or name the factor with "
                    + Setting.Repeated.Name
                    + "."
                )
            )
        | None, _ -> withTerms formula intent.Units
        | Some factor, Some covariance -> overVisits factor covariance ""
        | Some factor, None ->
            [ ErrorCovariance.Unstructured, ""
              ErrorCovariance.Compound, ", and these data cannot estimate an unstructured one" ]
            |> List.tryPick (fun (covariance, why) -> trying (fun () -> overVisits factor covariance why))
            |> Option.defaultWith (fun () ->
                let model, why, notes = withTerms formula intent.Units
                model, why @ [ "these data cannot estimate a covariance over " + Wording.quote factor ], notes)
    let fitted = model.Formula
    { Model = model
      Choices =
        [ if not intent.Units.IsEmpty then
              { What = "error terms"
                Chosen = inWords fitted
                Why = String.concat ", and " why
                Option = (if fitted.Repeated.IsSome then Setting.Covariance else Setting.Model).Name } ]
      Notes = notes
      Doubts = LackingTerms.doubts rows strata fitted model.Fit asked }
