/// Reads a model: R's operators for the fixed terms, lme4's notation for random ones, and mmrm's for repeated measures.
module internal Inference.Core.FormulaParser

open System

/// Enough for every interaction of ten factors, with blocks and covariates.
let private termLimit: int = 1200

let private bounded (count: int64) : unit =
    if count > int64 termLimit then
        refuse (
            InferenceError.LimitExceeded("terms in a model", float termLimit, "Leave out the high-order interactions.")
        )

let private distinct (terms: string list list) : string list list =
    let kept = List.distinctBy List.sort terms
    bounded (int64 kept.Length)
    kept

let private interact (left: string list list) (right: string list list) : string list list =
    distinct
        [ for a in left do
              for b in right -> List.distinct (a @ b) ]

let private name (scanner: Scanner) : string =
    let place = scanner.Position
    if scanner.Accept '[' then
        scanner.Quoted ']'
    elif scanner.Accept '`' then
        scanner.Quoted '`'
    else
        match scanner.TakeWhile(fun c -> not ("~+-*:/^()[]`|\u2212".Contains c)).TrimEnd() with
        | "" -> scanner.Fail<string> "expected a column name. Put a name that holds punctuation in [brackets]."
        | "0" -> scanner.FailAt<string>(place, "a model always has an intercept.")
        | "." -> scanner.FailAt<string>(place, "name each column of the model.")
        | "factor"
        | "as.factor" when scanner.Next = '(' ->
            scanner.FailAt<string>(place, "write the column alone, and name it with " + Setting.Factors.Name + ".")
        | "offset" when scanner.Next = '(' ->
            scanner.FailAt<string>(
                place,
                "leave out the offset, and name the column that counts are per unit of with "
                + Setting.Exposure.Name
                + "."
            )
        | "Surv" when scanner.Next = '(' ->
            scanner.FailAt<string>(place, "write the time alone, and name the status with " + Setting.Status.Name + ".")
        | "strata" when scanner.Next = '(' ->
            scanner.FailAt<string>(place, "leave out the strata, and name them with " + Setting.Blocks.Name + ".")
        | "cbind" when scanner.Next = '(' ->
            scanner.FailAt<string>(
                place,
                "write the events alone, and name the column of trials with "
                + Setting.Trials.Name
                + ". For several responses, use "
                + Setting.Responses.Name
                + "."
            )
        | word when word.Contains "%in%" ->
            scanner.FailAt<string>(place, "for b %in% a, write a:b, or a/b for both terms.")
        | _ when scanner.Next = '(' ->
            scanner.FailAt<string>(
                place,
                "the functions are "
                + Wording.choice (Transform.all |> List.map _.Name)
                + ", and powers are written I(x^2). Add other values as a column, or put the name in [brackets]."
            )
        | word -> word

/// It also keeps the derived covariates that it has read.
[<Sealed>]
type private Cursor(text: string) =
    inherit Scanner(text, 0)
    member val Derived: ResizeArray<Derived> = ResizeArray()

/// Reads log(x), I(x^2) or the like, if it comes next.
let private derived (scanner: Scanner) : Derived option =
    let start = scanner.Position
    let word = scanner.TakeWhile Char.IsAsciiLetterOrDigit
    let power () =
        let column = name scanner
        match scanner.Accept '^', Int32.TryParse(scanner.TakeWhile Char.IsAsciiDigit) with
        | true, (true, exponent) when exponent >= 1 && exponent <= 10 -> Power(column, exponent)
        | _ -> scanner.Fail<Derived> "expected a power from 1 to 10, as in I(x^2)."
    if word = "I" && scanner.Accept '(' then
        Some(scanner.Parenthesised power)
    elif (Transform.tryFind word).IsSome && scanner.Accept '(' then
        Some(Applied(word, scanner.Parenthesised(fun () -> name scanner)))
    else
        scanner.Position <- start
        None

let rec private sum (scanner: Cursor) : string list list = sumOf product scanner

and private sumOf (summand: Cursor -> string list list) (scanner: Cursor) : string list list =
    let mutable terms = summand scanner
    while scanner.Next = '+' || scanner.Next = '-' do
        if scanner.Accept '+' then
            terms <- distinct (terms @ summand scanner)
        elif scanner.Accept '-' then
            let place = scanner.Position
            let removed = product scanner |> List.map List.sort
            if List.contains [] removed then
                scanner.FailAt<unit>(place, "a model always has an intercept.")
            if removed |> List.forall (fun gone -> not (List.contains gone (List.map List.sort terms))) then
                scanner.FailAt<unit>(place, "this term is not in the model. Put a name that holds '-' in [brackets].")
            terms <- terms |> List.filter (fun term -> not (List.contains (List.sort term) removed))
    terms

and private product (scanner: Cursor) : string list list =
    let mutable terms = interaction scanner
    while scanner.Next = '*' || scanner.Next = '/' do
        let crossed = scanner.Accept '*' || not (scanner.Accept '/')
        let right = interaction scanner
        terms <-
            if crossed then
                distinct (terms @ right @ interact terms right)
            else
                distinct (terms @ interact [ List.distinct (List.concat terms) ] right)
    terms

and private interaction (scanner: Cursor) : string list list =
    let mutable terms = power scanner
    while scanner.Accept ':' do
        terms <- interact terms (power scanner)
    terms

and private power (scanner: Cursor) : string list list =
    if scanner.Accept '(' then
        let terms = scanner.Parenthesised(fun () -> sum scanner)
        if scanner.Accept '^' then
            match Int32.TryParse(scanner.TakeWhile Char.IsAsciiDigit) with
            | true, order when order >= 1 && order <= 10 && terms.Length > 1 ->
                List.fold (fun lower _ -> distinct (lower @ interact lower terms)) terms [ 2..order ]
            | _ -> scanner.Fail<string list list> "'^' takes a sum of terms and an order from 1 to 10."
        else
            terms
    else
        let quoted = scanner.Next = '[' || scanner.Next = '`'
        match derived scanner with
        | Some covariate ->
            scanner.Derived.Add covariate
            [ [ covariate.Name ] ]
        | None ->
            match name scanner with
            | "1" when not quoted -> [ [] ]
            | column -> [ [ column ] ]

/// Whether the parentheses that open here hold a bar of their own, outside any quoted name.
let private opensRandomTerm (scanner: Cursor) : bool =
    let start = scanner.Position
    let mutable depth = if scanner.Accept '(' then 1 else 0
    while depth > 0 && not scanner.AtEnd && not (depth = 1 && scanner.Next = '|') do
        let symbol = scanner.Next
        scanner.Accept symbol |> ignore
        match symbol with
        | '(' -> depth <- depth + 1
        | ')' -> depth <- depth - 1
        | '[' -> scanner.Quoted ']' |> ignore
        | '`' -> scanner.Quoted '`' |> ignore
        | _ -> ()
    let found = depth = 1 && scanner.Next = '|'
    scanner.Position <- start
    found

/// Takes a lone 0 or 1 from the left of a bar, if it comes next.
let private acceptDigit (scanner: Cursor) (digit: char) : bool =
    let start = scanner.Position
    let found = scanner.Accept digit && "+-|".Contains scanner.Next
    if not found then
        scanner.Position <- start
    found

/// What is between the parentheses of a random term. (1|a/b) gives two terms.
let private randomTerms (scanner: Cursor) : RandomTerm list =
    let start = scanner.Position
    let mutable intercept = true
    let mutable slopes = []
    let mutable more = true
    while more do
        if scanner.Accept '-' then
            if not (acceptDigit scanner '1') then
                scanner.Fail<unit> "only the intercept can be taken out of a random term."
            intercept <- false
        elif acceptDigit scanner '0' then
            intercept <- false
        elif acceptDigit scanner '1' then
            intercept <- true
        else
            slopes <- distinct (slopes @ List.filter (List.isEmpty >> not) (product scanner))
        more <- scanner.Accept '+' || scanner.Next = '-'
    if not (scanner.Accept '|') then
        scanner.Fail<unit> "expected '|', as in (1|block)."
    if not intercept && slopes.IsEmpty then
        scanner.FailAt<unit>(start, "a random term needs an intercept or a slope.")
    let correlated = not (scanner.Accept '|')
    let place = scanner.Position
    let groupings = product scanner
    if List.exists List.isEmpty groupings then
        scanner.FailAt<unit>(place, "expected the column that groups the rows, as in (1|block).")
    let term =
        { Grouping = []
          Intercept = intercept
          Slopes = List.sortBy List.length slopes
          Correlated = correlated }
    groupings |> List.map (fun grouping -> { term with Grouping = grouping })

/// Reads us(visit|subject), or the like, if it comes next.
let private repeatedTerm (scanner: Cursor) : RepeatedTerm option =
    let start = scanner.Position
    let word = scanner.TakeWhile Char.IsAsciiLetterOrDigit
    match ErrorCovariance.All |> List.tryFind (fun covariance -> fst covariance.Names = word) with
    | Some covariance when scanner.Accept '(' ->
        scanner.Parenthesised(fun () ->
            let visit = name scanner
            if not (scanner.Accept '|') then
                scanner.Fail<unit>("expected '|', as in " + word + "(visit|subject).")
            let mutable subject = [ name scanner ]
            while scanner.Accept ':' do
                subject <- subject @ [ name scanner ]
            Some { Covariance = covariance; Visit = visit; Subject = subject })
    | _ ->
        scanner.Position <- start
        None

let read (text: string) : FormulaParts =
    let scanner, random, repeated = Cursor text, ResizeArray<RandomTerm>(), ResizeArray<RepeatedTerm>()
    let response, transform =
        match derived scanner with
        | Some(Applied(transform, column)) -> column, Some transform
        | Some(Power _) -> scanner.FailAt<string * string option>(0, "the response cannot be a power.")
        | None -> name scanner, None
    if not (scanner.Accept '~') then
        scanner.Fail<unit> "expected '~' after the response, as in \"y ~ a + b\"."
    let summand (_: Cursor) =
        let place = scanner.Position
        match repeatedTerm scanner with
        | Some _ when repeated.Count > 0 ->
            scanner.FailAt<string list list>(place, "a model has one term for repeated measures at most.")
        | Some term ->
            repeated.Add term
            []
        | None when opensRandomTerm scanner && scanner.Accept '(' ->
            random.AddRange(scanner.Parenthesised(fun () -> randomTerms scanner))
            bounded (int64 random.Count)
            []
        | None -> product scanner
    let terms = sumOf summand scanner
    scanner.ExpectEnd()
    { Response = response
      Settings = { ResponseModel.unnamed.Settings with Transform = transform }
      Fixed = terms
      Derived = List.ofSeq (Seq.distinct scanner.Derived)
      Random = List.ofSeq random
      Repeated = Seq.tryHead repeated
      Intent = Intent.AsWritten }
