namespace Inference.Core

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Formula =
    let private create (parts: FormulaParts) : Result<Formula, InferenceError> =
        let used = List.concat (parts.Fixed @ List.collect (fun term -> term.Slopes) parts.Random)
        let formula =
            Formula
                { parts with
                    Fixed = parts.Fixed |> List.filter (List.isEmpty >> not)
                    Derived = parts.Derived |> List.filter (fun derived -> List.contains derived.Name used) }
        let invalid (reason: string) = Error(InferenceError.Request reason)
        match parts.Repeated, parts.Settings with
        | _ when formula.Terms.IsEmpty && formula.Groupings.IsEmpty -> invalid "The model needs at least one term."
        | _ when List.contains parts.Response formula.Variables ->
            invalid ("The response " + Wording.quote parts.Response + " cannot also explain itself.")
        | Some term, _ when List.contains term.Visit term.Subject ->
            invalid ("The column " + Wording.quote term.Visit + " cannot name both the subjects and their visits.")
        | _ when parts.Intent.Repeated |> List.exists (fun visit -> List.contains visit parts.Intent.Subject) ->
            invalid "One column cannot name both the subjects and their visits."
        | _, { Transform = Some name } when (Transform.tryFind name).IsNone ->
            Error(InferenceError.UnknownName("transformation", name, Transform.all |> List.map _.Name))
        | _, settings when settings.Conflict.IsSome -> invalid settings.Conflict.Value
        | _, settings when parts.Intent.Weights.IsSome && not settings.Law.IsNormal ->
            Error(
                InferenceError.Request(
                    "Weights belong to a normal or a transformed response. If a row stands for several observations, give "
                    + Setting.Frequency.Name
                    + ". A proportion is given as its events, with "
                    + Setting.Trials.Name
                    + "."
                )
            )
        | _, settings when settings.IsGeneralised && (parts.Repeated.IsSome || parts.Intent.Covariance.IsSome) ->
            invalid
                "A covariance over repeated measures needs a normal or a transformed response. For proportions or counts, name the subjects alone, or write them as a random term."
        | _, settings when settings.Firth && not formula.Groupings.IsEmpty ->
            invalid
                "Firth's penalty takes no random terms. Without it, a level with no events gets its limits from the score test."
        | _, settings when settings.IsProportional && not formula.Groupings.IsEmpty ->
            invalid
                "Grades and times to an event take no random terms or repeated measures. Where each unit has several of the groups, make it a block, and analyse grades by their ranks."
        | _, settings when
            settings.Strata @ Option.toList settings.Status
            |> List.exists (fun name -> List.contains name formula.FixedColumns)
            ->
            invalid "The status, and a factor that makes strata, cannot also be terms of the model."
        | _, settings when settings.Law.IsRanks && not formula.Groupings.IsEmpty ->
            invalid
                "The rank methods take no random terms or repeated measures. If each subject has every level once, make the subjects a block factor."
        | _ -> Ok formula

    /// A model from its terms, each a list of column names.
    let internal ofTerms (response: string) (terms: seq<#seq<string>>) : Result<Formula, InferenceError> =
        create
            { Response = response
              Settings = ResponseModel.unnamed.Settings
              Fixed = [ for term in terms -> List.ofSeq term ]
              Derived = []
              Random = []
              Repeated = None
              Intent = Intent.AsWritten }

    /// Reads a model such as "y ~ a * b + x". The operators are + - : * / and (a + b)^2; [brackets] quote a name.
    /// The response or a covariate may be inside log, log2, log10, log1p, sqrt or logit, and I(x^2) is a power.
    /// Random terms are written (1|block), (1|block/plot), (x|g) or (x||g), and repeated measures us(visit|subject),
    /// with cs or ar1 for the simpler covariances.
    let parse (text: string) : Result<Formula, InferenceError> =
        attempt (fun () -> FormulaParser.read text) |> Result.bind create

    /// The same model for another response, with the columns of its terms renamed.
    let internal rename
        (response: string)
        (column: string -> string)
        (formula: Formula)
        : Result<Formula, InferenceError> =
        let parts = formula.Parts
        let renamed (derived: Derived) = derived.Of(column derived.Column)
        let ofName (name: string) =
            match parts.Derived |> List.tryFind (fun derived -> derived.Name = name) with
            | Some derived -> (renamed derived).Name
            | None -> column name
        let all = List.map ofName >> List.distinct
        create
            { parts with
                Response = response
                Fixed = List.map all formula.Terms
                Derived = parts.Derived |> List.map renamed |> List.distinct
                Random =
                    [ for term in parts.Random ->
                          { term with Grouping = all term.Grouping; Slopes = List.map all term.Slopes } ]
                Repeated =
                    parts.Repeated
                    |> Option.map (fun term -> { term with Visit = column term.Visit; Subject = all term.Subject }) }

    /// Adds a fixed term, given by its columns.
    let internal withTerm (columns: seq<string>) (formula: Formula) : Result<Formula, InferenceError> =
        create { formula.Parts with Fixed = formula.Parts.Fixed @ [ List.ofSeq columns ] }

    /// Says how the response is analysed. A transformation that the formula has written stays.
    let withResponse (model: ResponseModel) (formula: Formula) : Result<Formula, InferenceError> =
        match formula.Parts.Settings.Transform, model.Settings.Transform with
        | Some written, Some given when written <> given ->
            Error(
                InferenceError.Request(
                    "The formula takes "
                    + written
                    + " of the response, so it cannot also have the transformation "
                    + given
                    + "."
                )
            )
        | written, given ->
            create { formula.Parts with Settings = { model.Settings with Transform = Option.orElse written given } }

    let private withIntent (intent: Intent) (formula: Formula) : Result<Formula, InferenceError> =
        create { formula.Parts with Intent = intent }

    /// What a reader knows of the request: who wrote the terms, what is compared, and which columns have no stated kind.
    let internal fromTable
        (isWritten: bool)
        (compared: string[])
        (undeclared: string[])
        (formula: Formula)
        : Result<Formula, InferenceError> =
        let intent = formula.Parts.Intent
        withIntent
            { intent with
                IsWritten = isWritten
                Compared = List.ofArray compared
                Undeclared = List.ofArray undeclared }
            formula

    /// Names a sample of units, such as litters or whole plots, by one column or by the combinations of several. The fit
    /// gives them a random intercept, and the other error terms that the data show them to need.
    let withRandom (columns: seq<string>) (formula: Formula) : Result<Formula, InferenceError> =
        let term = { Grouping = List.ofSeq columns; Intercept = true; Slopes = []; Correlated = true }
        let intent = formula.Parts.Intent
        let isThere (other: RandomTerm) = other.Intercept && set other.Grouping = set term.Grouping
        let isRepeated = formula.Repeated |> Option.exists (fun other -> set other.Subject = set term.Grouping)
        if term.Grouping.IsEmpty then
            Error(InferenceError.Request "A random term needs a column that groups the rows.")
        elif isRepeated then
            Ok formula
        else
            create
                { formula.Parts with
                    Random = formula.RandomTerms @ (if List.exists isThere formula.RandomTerms then [] else [ term ])
                    Intent = { intent with Units = List.distinctBy set (intent.Units @ [ term.Grouping ]) } }

    /// Names the subjects, as `withRandom` names any units, and any factors that are known to vary within them. Where a
    /// subject has one row at each level of a factor, they are repeated measures.
    let withSubject
        (columns: seq<string>)
        (repeated: seq<string>)
        (formula: Formula)
        : Result<Formula, InferenceError> =
        let subject, visits = List.ofSeq columns, List.distinct (List.ofSeq repeated)
        // A term that is written stays as it is.
        let isWritten = formula.Units |> List.exists (fun own -> set own = set subject)
        match formula.Repeated with
        | Some term when not visits.IsEmpty ->
            Error(InferenceError.Request("The model already has the repeated measures " + term.Name + "."))
        | Some _ -> withRandom subject formula
        | None when isWritten && visits.IsEmpty -> withRandom subject formula
        | None ->
            withRandom subject formula
            |> Result.bind (fun own -> withIntent { own.Parts.Intent with Subject = subject; Repeated = visits } own)

    /// The covariance of the subjects' repeated measures: "unstructured", "compound" or "ar1".
    let withCovariance (covariance: string) (formula: Formula) : Result<Formula, InferenceError> =
        match ErrorCovariance.All |> List.tryFind (fun known -> snd known.Names = covariance) with
        | None ->
            Error(
                InferenceError.UnknownName("covariance", covariance, ErrorCovariance.All |> List.map (_.Names >> snd))
            )
        | kind -> withIntent { formula.Parts.Intent with Covariance = kind } formula


    /// Each row stands for as many observations as this column says.
    let withFrequency (column: string) (formula: Formula) : Result<Formula, InferenceError> =
        if List.contains column formula.Variables then
            Error(InferenceError.Request("The frequencies " + Wording.quote column + " cannot also be in the model."))
        else
            withIntent { formula.Parts.Intent with Frequency = Some column } formula

    /// Each row's variance is σ² over its value in this column. A row with a weight of 0 is left out.
    let withWeights (column: string) (formula: Formula) : Result<Formula, InferenceError> =
        if List.contains column formula.Variables then
            Error(InferenceError.Request("The weights " + Wording.quote column + " cannot also be in the model."))
        else
            withIntent { formula.Parts.Intent with Weights = Some column } formula

    /// The order of a factor's levels.
    let withLevels (factor: string) (levels: seq<string>) (formula: Formula) : Result<Formula, InferenceError> =
        let intent = formula.Parts.Intent
        if not (List.contains factor formula.Variables) then
            Error(InferenceError.UnknownName("factor of the model", factor, formula.Variables))
        elif List.exists (fst >> (=) factor) intent.Orders then
            Error(InferenceError.DuplicateName("order of", factor))
        else
            withIntent { intent with Orders = intent.Orders @ [ factor, Seq.toArray levels ] } formula
