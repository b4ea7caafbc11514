namespace Inference.Core

open System
open System.Globalization

/// Reads contrasts and ratios from text.
[<RequireQualifiedAccess>]
module Expression =
    type private Terms = (string * float) list

    type private Value =
        | Constant of value: float * place: int * text: string
        | Linear of Terms
        | Quotient of Terms * Terms

    let private isOperator (c: char) : bool = "+-*/()[]\u2212\u2013\u00D7".Contains c

    let private scale (factor: float) (terms: Terms) : Terms =
        terms |> List.map (fun (level, weight) -> level, weight * factor)

    /// The length of the number that starts here, or 0.
    let private numberLength (text: string) (start: int) : int =
        let rec digits (i: int) = if i < text.Length && Char.IsAsciiDigit text[i] then digits (i + 1) else i
        let has (i: int) (symbols: string) = i < text.Length && symbols.Contains text[i]
        let whole = digits start
        let mantissa = if has whole "." then digits (whole + 1) else whole
        let exponent = if has (mantissa + 1) "+-" then mantissa + 2 else mantissa + 1
        if mantissa = start || (mantissa = start + 1 && whole = start) then 0
        elif has mantissa "eE" && digits exponent > exponent then digits exponent - start
        else mantissa - start

    type private Parser(scanner: Scanner, levels: string[]) =
        let text = scanner.Text
        let known = LinearFunction.places levels
        let punctuated = levels |> Array.filter (String.exists isOperator) |> Array.sortByDescending String.length

        let standsAt (place: int) (level: string) =
            let rest = text.AsSpan(min text.Length (place + level.Length)).TrimStart()
            String.CompareOrdinal(text, place, level, 0, level.Length) = 0 && (rest.IsEmpty || isOperator rest[0])

        let unknown (place: int) (name: string) : Value =
            scanner.FailAt(
                place,
                "there is no level " + Wording.quote name + ". " + Wording.suggestion "level" name (List.ofArray levels)
            )

        let terms (value: Value) : Terms =
            match value with
            | Linear found -> found
            | Constant(_, place, word) when known.ContainsKey word ->
                scanner.FailAt(place, "this is read as a number. Write the level as [" + word + "].")
            | Constant(_, place, _) ->
                scanner.FailAt(
                    place,
                    "a number must multiply a level. To test against a value, give it as the null value."
                )
            | Quotient _ ->
                scanner.Fail
                    "levels can divide only as the last step of a ratio. Put its numerator and denominator in parentheses."

        let times (place: int) (left: Value) (right: Value) =
            match left, right with
            | Constant(a, _, _), Constant(b, _, _) -> Constant(a * b, place, "")
            | Constant(a, _, _), Linear found
            | Linear found, Constant(a, _, _) -> Linear(scale a found)
            | Constant(a, _, _), Quotient(above, below)
            | Quotient(above, below), Constant(a, _, _) -> Quotient(scale a above, below)
            | _ -> scanner.FailAt(place, "levels cannot be multiplied together.")

        let over (place: int) (left: Value) (right: Value) =
            match right with
            | Constant(0.0, _, word) when not (known.ContainsKey word) -> scanner.FailAt(place, "division by zero.")
            | Constant(b, _, _) when b <> 0.0 -> times place left (Constant(1.0 / b, place, ""))
            | _ -> Quotient(terms left, terms right)

        member private this.Word() : Value =
            let place = scanner.Position
            let word = scanner.TakeWhile(isOperator >> not).TrimEnd()
            let length = numberLength text place
            let isLevel = known.ContainsKey word && word.Length > length
            match punctuated |> Array.tryFind (standsAt place) with
            | Some level when level.Length > length && isLevel ->
                scanner.FailAt(
                    place,
                    "this could be the level "
                    + Wording.quote word
                    + " or "
                    + Wording.quote level
                    + ". Put the one you mean in [brackets]."
                )
            | Some level when level.Length > length ->
                scanner.Position <- place + level.Length
                Linear [ level, 1.0 ]
            | _ when isLevel -> Linear [ word, 1.0 ]
            | _ when length > 0 ->
                let digits = text.Substring(place, length)
                let number =
                    Constant(Double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture), place, digits)
                scanner.Position <- place + length
                let continues =
                    not scanner.AtEnd && (scanner.Next = '(' || scanner.Next = '[' || not (isOperator scanner.Next))
                if not continues then
                    number
                elif
                    numberLength text scanner.Position > 0 && not (known.ContainsKey(word.Substring(length).Trim()))
                then
                    scanner.Fail "expected an operator."
                else
                    times place number (this.Atom())
            | _ when word = "" -> scanner.Fail "expected a level or a number."
            | _ -> unknown place word

        member private this.Atom() : Value =
            let place = scanner.Position
            if scanner.Next = '[' && scanner.Accept '[' then
                let name = scanner.Quoted ']'
                if known.ContainsKey name then Linear [ name, 1.0 ] else unknown place name
            elif not (Array.exists (standsAt place) punctuated) && scanner.Accept '(' then
                scanner.Parenthesised this.Sum
            else
                this.Word()

        member private this.Signed() : Value =
            let mutable sign = 1.0
            let place = scanner.Position
            let startsLevel () =
                punctuated |> Array.exists (fun level -> numberLength level 1 = 0 && standsAt scanner.Position level)
            while (scanner.Next = '-' || scanner.Next = '+') && not (startsLevel ()) do
                if scanner.Accept '-' then sign <- -sign else scanner.Accept '+' |> ignore
            if sign > 0.0 then this.Atom() else times place (Constant(-1.0, place, "")) (this.Atom())

        member private this.Product() : Value =
            let mutable value = this.Signed()
            while scanner.Next = '*' || scanner.Next = '/' do
                let place = scanner.Position
                let combine = if scanner.Accept '*' || not (scanner.Accept '/') then times else over
                value <- combine place value (this.Signed())
            value

        member this.Sum() : Value =
            let parts = ResizeArray [ 1.0, this.Product() ]
            while scanner.Next = '+' || scanner.Next = '-' do
                let sign = if scanner.Accept '+' || not (scanner.Accept '-') then 1.0 else -1.0
                parts.Add((sign, this.Product()))
            if parts.Count = 1 then
                snd parts[0]
            else
                Linear
                    [ for sign, part in parts do
                          yield! scale sign (terms part) ]

        member _.Terms(value: Value) : Terms = terms value

    /// The label before '=', and where the expression starts.
    let private splitLabel (levels: string[]) (text: string) : string option * int =
        let place = text.IndexOf '='
        let inLevel (level: string) =
            let offset = level.IndexOf '='
            offset >= 0 && offset <= place && String.CompareOrdinal(text, place - offset, level, 0, level.Length) = 0
        if place < 0 || Array.exists inLevel levels || (text.IndexOf('[', 0, place) > text.LastIndexOf(']', place)) then
            None, 0
        else
            (match text.Substring(0, place).Trim() with
             | "" -> None
             | label -> Some label),
            place + 1

    let private weightList (scanner: Scanner) : float list =
        let number () =
            let sign =
                if scanner.Accept '-' then
                    -1.0
                else
                    (scanner.Accept '+' |> ignore
                     1.0)
            let place = scanner.Position
            match numberLength scanner.Text place with
            | 0 -> scanner.Fail "expected a weight."
            | length ->
                scanner.Position <- place + length
                sign
                * Double.Parse(scanner.Text.AsSpan(place, length), NumberStyles.Float, CultureInfo.InvariantCulture)
        let weight () =
            let value = number ()
            if scanner.Accept '/' then value / number () else value
        let weights =
            [ weight ()
              while scanner.Accept ',' do
                  weight () ]
        scanner.ExpectEnd()
        weights

    let private merged (terms: Terms) : Terms =
        terms |> List.groupBy fst |> List.map (fun (level, own) -> level, List.sumBy snd own)

    let private checkedContrast (levels: string[]) (label: string) (terms: Terms) : Contrast =
        Contrast(label, merged terms) |> LinearFunction.ofContrast levels |> LinearFunction.toContrast levels

    let private read (levels: string[]) (scanner: Scanner) : Parser * Value =
        let parser = Parser(scanner, levels)
        let value = parser.Sum()
        scanner.ExpectEnd()
        parser, value

    /// Reads "normal - (fast + slow)/2", "label = a - b", "[wt-1] - [0.5]", or weights in level order, "1,-1,0".
    let contrast (levels: seq<string>) (text: string) : Result<Contrast, InferenceError> =
        attempt (fun () ->
            let names = Seq.toArray levels
            let label, start = splitLabel names text
            let scanner, body = Scanner(text, start), text.Substring(start).Trim()
            if
                body.Contains ','
                && body |> String.forall (fun c -> Char.IsWhiteSpace c || "0123456789.,+-/eE\u2212".Contains c)
            then
                let given = Contrast.ofVector (defaultArg label body) names (weightList scanner) |> orFail
                checkedContrast
                    names
                    (defaultArg
                        label
                        (match Contrast.formula given.Weights with
                         | "" -> body
                         | written -> written))
                    given.Weights
            else
                let parser, value = read names scanner
                checkedContrast names (defaultArg label body) (parser.Terms value))

    /// Reads "(a - placebo) / (b - placebo)", with an optional label, into the label, numerator and denominator.
    let ratio (levels: seq<string>) (text: string) : Result<string * Contrast * Contrast, InferenceError> =
        attempt (fun () ->
            let names = Seq.toArray levels
            let label, start = splitLabel names text
            let side (terms: Terms) = checkedContrast names (Contrast.formula terms) terms
            match read names (Scanner(text, start)) with
            | _, Quotient(above, below) -> defaultArg label (text.Substring(start).Trim()), side above, side below
            | _ ->
                refuse (
                    InferenceError.Syntax(
                        text,
                        start,
                        Message.Of "expected a ratio such as \"a / b\". Write a level that is a number in [brackets]."
                    )
                ))
