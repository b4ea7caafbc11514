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
        let invalid (reason: string) = Error(InferenceError.InvalidRequest reason)
        match parts.Repeated, parts.Settings with
        | _ when formula.Terms.IsEmpty && formula.Groupings.IsEmpty -> invalid "The model needs at least one term."
        | _ when List.contains parts.Response formula.Variables ->
            invalid ("The response " + Wording.quote parts.Response + " cannot also explain itself.")
        | Some term, _ when term.Visit = term.Subject ->
            invalid ("The column " + Wording.quote term.Visit + " cannot name both the subjects and their visits.")
        | _, { Transform = Some name } when (Transform.tryFind name).IsNone ->
            Error(InferenceError.UnknownName("transformation", name, Transform.all |> List.map _.Name))
        | _, settings when settings.Conflict.IsSome -> invalid settings.Conflict.Value
        | _, settings when settings.IsGeneralised && not formula.Groupings.IsEmpty ->
            invalid
                "Random terms and repeated measures need a normal or a transformed response. For proportions or counts, fit the model elsewhere, and give its estimates with their covariance, as in an estimates file."
        | _, settings when settings.Law.IsRanks && not formula.Groupings.IsEmpty ->
            invalid
                "The rank methods take no random terms or repeated measures. If each subject has every level once, make the subjects a block factor."
        | _ -> Ok formula

    /// A model from its terms, each a list of column names.
    let ofTerms (response: string) (terms: seq<#seq<string>>) : Result<Formula, InferenceError> =
        create
            { Response = response
              Settings = ResponseModel.normal.Settings
              Fixed = [ for term in terms -> List.ofSeq term ]
              Derived = []
              Random = []
              Repeated = None }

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
                    |> Option.map (fun term -> { term with Visit = column term.Visit; Subject = column term.Subject }) }

    /// Adds a fixed term, given by its columns.
    let withTerm (columns: seq<string>) (formula: Formula) : Result<Formula, InferenceError> =
        create { formula.Parts with Fixed = formula.Parts.Fixed @ [ List.ofSeq columns ] }

    /// Says how the response is analysed. A transformation that the formula has written stays.
    let withResponse (model: ResponseModel) (formula: Formula) : Result<Formula, InferenceError> =
        match formula.Parts.Settings.Transform, model.Settings.Transform with
        | Some written, Some given when written <> given ->
            Error(
                InferenceError.InvalidRequest(
                    "The formula takes "
                    + written
                    + " of the response, so it cannot also have the transformation "
                    + given
                    + "."
                )
            )
        | written, given ->
            create { formula.Parts with Settings = { model.Settings with Transform = Option.orElse written given } }

    /// Adds a random intercept for each combination of some columns, unless the model has one.
    let withRandom (columns: seq<string>) (formula: Formula) : Result<Formula, InferenceError> =
        let term = { Grouping = List.ofSeq columns; Intercept = true; Slopes = []; Correlated = true }
        if term.Grouping.IsEmpty then
            Error(InferenceError.InvalidRequest "A random term needs a column that groups the rows.")
        elif
            formula.RandomTerms |> List.exists (fun other -> other.Intercept && set other.Grouping = set term.Grouping)
        then
            Ok formula
        else
            create { formula.Parts with Random = formula.RandomTerms @ [ term ] }

    /// Says that each subject is measured at the levels of a factor. The covariance is "unstructured", "compound" or "ar1".
    let withRepeated
        (covariance: string)
        (visit: string)
        (subject: string)
        (formula: Formula)
        : Result<Formula, InferenceError> =
        match ErrorCovariance.All |> List.tryFind (fun known -> snd known.Names = covariance), formula.Repeated with
        | None, _ ->
            Error(
                InferenceError.UnknownName("covariance", covariance, ErrorCovariance.All |> List.map (_.Names >> snd))
            )
        | _, Some term ->
            Error(InferenceError.InvalidRequest("The model already has the repeated measures " + term.Name + "."))
        | Some kind, None ->
            create { formula.Parts with Repeated = Some { Covariance = kind; Visit = visit; Subject = subject } }
