namespace Inference.Core

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Formula =
    let private create
        (response: string)
        (terms: string list list)
        (random: RandomTerm list)
        (repeated: RepeatedTerm option)
        : Result<Formula, InferenceError> =
        let formula = Formula(response, terms |> List.filter (List.isEmpty >> not), random, repeated)
        let invalid (reason: string) = Error(InferenceError.InvalidRequest reason)
        match repeated with
        | _ when formula.Variables.IsEmpty -> invalid "The model needs at least one term."
        | _ when List.contains response formula.Variables ->
            invalid ("The response " + Wording.quote response + " cannot also explain itself.")
        | Some term when term.Visit = term.Subject ->
            invalid ("The column " + Wording.quote term.Visit + " cannot name both the subjects and their visits.")
        | _ -> Ok formula

    /// A model from its terms, each a list of column names.
    let ofTerms (response: string) (terms: seq<#seq<string>>) : Result<Formula, InferenceError> =
        create response [ for term in terms -> List.ofSeq term ] [] None

    /// Reads a model such as "y ~ a * b + x". The operators are + - : * / and (a + b)^2; [brackets] quote a name.
    /// Random terms are written (1|block), (1|block/plot), (x|g) or (x||g), and repeated measures us(visit|subject),
    /// with cs or ar1 for the simpler covariances.
    let parse (text: string) : Result<Formula, InferenceError> =
        attempt (fun () -> FormulaParser.read text)
        |> Result.bind (fun read -> create read.Response read.Written read.RandomTerms read.Repeated)

    /// The same model for another response, with its columns renamed.
    let rename (response: string) (column: string -> string) (formula: Formula) : Result<Formula, InferenceError> =
        let all = List.map column >> List.distinct
        create
            response
            (List.map all formula.Terms)
            [ for term in formula.RandomTerms ->
                  { term with Grouping = all term.Grouping; Slopes = List.map all term.Slopes } ]
            (formula.Repeated
             |> Option.map (fun term -> { term with Visit = column term.Visit; Subject = column term.Subject }))

    /// Adds a fixed term, given by its columns.
    let withTerm (columns: seq<string>) (formula: Formula) : Result<Formula, InferenceError> =
        create formula.Response (formula.Written @ [ List.ofSeq columns ]) formula.RandomTerms formula.Repeated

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
            create formula.Response formula.Written (formula.RandomTerms @ [ term ]) formula.Repeated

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
            create
                formula.Response
                formula.Written
                formula.RandomTerms
                (Some { Covariance = kind; Visit = visit; Subject = subject })
