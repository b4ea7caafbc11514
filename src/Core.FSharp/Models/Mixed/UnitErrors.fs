/// Chooses the errors of the units that a request names, and fits the largest structure that the data can identify.
module internal Inference.Core.Mixed.UnitErrors

open Inference.Core

[<NoComparison; NoEquality>]
type Fitted<'Model> = { Model: 'Model; Choices: Chosen list; Doubts: Doubt list }


/// The factor over which the subjects are repeated measures: the one that is named, or one with a row for each subject
/// and level, if no other error term is needed within subjects.
let private visitOf (rows: MixedRows) (strata: Strata) (formula: Formula) : string option =
    let intent = formula.Parts.Intent
    let isVisit (factor: string) =
        strata.HasOneRowEach(factor :: intent.Subject) && strata.Varies(factor, intent.Subject)
    match intent.Repeated with
    | _ when intent.Subject.IsEmpty || formula.Parts.Settings.IsGeneralised -> None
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
    | Error(InferenceError.InvalidData _ | InferenceError.NotConverged _ | InferenceError.TooMany _) -> None
    | Error error -> refuse error

/// All the terms, or else each in turn that can join those before it. Gives the terms that are kept.
let private largest
    (solve: Formula -> 'Model)
    (strata: Strata)
    (formula: Formula)
    (terms: ErrorTerm list)
    : 'Model * ErrorTerm list =
    let grow (model: 'Model, kept: ErrorTerm list) (next: ErrorTerm) =
        match trying (fun () -> solve (ErrorTerms.addTo strata formula (kept @ [ next ]))) with
        | Some larger -> larger, kept @ [ next ]
        | None -> model, kept
    match (if terms.IsEmpty then None else trying (fun () -> solve (ErrorTerms.addTo strata formula terms))) with
    | Some whole -> whole, terms
    | None -> List.fold grow (solve formula, []) terms

/// Going without a term is no answer if the data show it.
let private requireNoneShown (strata: Strata) (model: SolvedModel) (lost: ErrorTerm list) : unit =
    for term, evidence in LackingTerms.shown strata model 0.01 lost do
        let plainer =
            String.concat
                " + "
                (model.Formula.FixedText :: List.map (fun (own: RandomTerm) -> own.Name) model.Formula.RandomTerms)
        refuse (
            InferenceError.Ambiguous(
                "The model needs the error term "
                + term.AsWritten
                + ", since "
                + AddedTerm.seen term evidence
                + ". With it the fit is too large, or does not converge. Analyse fewer units, or their means. To go without it, give "
                + Setting.Model.To plainer
                + " in place of the options that name the units."
            )
        )

/// Labels that restart in each group look like units that had every level. The error terms hold for both, but the first
/// reading has more df.
let private mayRestart (rows: MixedRows) (intent: Intent) (term: ErrorTerm) : bool =
    match term with
    | { Unit = [ unit ]; Within = [ factor ]; Slope = [] } ->
        List.contains factor (List.except intent.Repeated intent.Compared)
        && (intent.Subject <> [ unit ] || (Amounts.numbers (MixedRows.labels rows unit)).IsSome)
    | _ -> false




/// `asked` are the covariates whose slopes a question is about. The formula has no derived covariates.
let fit
    (solve: Formula -> 'Model)
    (solved: 'Model -> SolvedModel)
    (rows: MixedRows)
    (asked: string list)
    (formula: Formula)
    : Fitted<'Model> =
    let strata, intent = Strata rows, formula.Parts.Intent
    let visit = visitOf rows strata formula
    let withTerms (start: Formula) (units: string list list) =
        let terms = ErrorTerms.needed rows strata start asked units
        let model, kept = largest solve strata start terms
        let lost = List.except kept terms
        requireNoneShown strata (solved model) lost
        let restarting = List.tryFind (mayRestart rows intent) kept
        model,
        { Formula = (solved model).Formula
          Units = units
          Kept = kept
          Lost = lost
          Visit = visit
          IsSimplified = false
          MayRestart = restarting }
    let overVisits (factor: string) (covariance: ErrorCovariance) =
        withTerms (repeatedOver factor covariance formula) (List.except [ intent.Subject ] intent.Units)
    let model, choice =
        match visit, intent.Covariance with
        | None, Some _ when not intent.Subject.IsEmpty ->
            refuse (
                InferenceError.Request(
                    Setting.Covariance.Name
                    + " is over the levels of one factor, with one row for each subject and level. The model has no such factor. Leave it out, or name the factor with "
                    + Setting.Repeated.Name
                    + "."
                )
            )
        | None, _ -> withTerms formula intent.Units
        | Some factor, Some covariance -> overVisits factor covariance
        | Some factor, None ->
            let simplified (model: 'Model, choice: ErrorChoice) = model, { choice with IsSimplified = true }
            trying (fun () -> overVisits factor ErrorCovariance.Unstructured)
            |> Option.orElseWith (fun () -> trying (fun () -> simplified (overVisits factor ErrorCovariance.Compound)))
            |> Option.defaultWith (fun () -> withTerms formula intent.Units)
    { Model = model
      Choices = if intent.Units.IsEmpty then [] else [ Chosen.ErrorTerms choice ]
      Doubts = LackingTerms.doubts strata (solved model) asked }
