namespace Inference.Core

open System
open System.Text

/// A cursor over an expression, shared by the contrast and model parsers.
type internal Scanner(text: string, start: int) =
    let mutable position = start
    let mutable depth = 0

    do
        if text.Length > Limits.expressionLength then
            refuse (
                InferenceError.LimitExceeded(
                    "characters in an expression",
                    float Limits.expressionLength,
                    "Use a contrasts file."
                )
            )

    member _.Text: string = text

    /// The place of the next character that is not a space.
    member _.Position
        with get (): int =
            while position < text.Length && Char.IsWhiteSpace text[position] do
                position <- position + 1
            position
        and set (value: int) = position <- value

    member this.AtEnd: bool = this.Position >= text.Length

    /// The next character, with typographic minus and times signs read as their plain forms.
    member this.Next: char =
        match (if this.AtEnd then '\000' else text[position]) with
        | '\u2212'
        | '\u2013' -> '-'
        | '\u00D7' -> '*'
        | other -> other

    member this.Accept(symbol: char) : bool =
        let found = not this.AtEnd && this.Next = symbol
        if found then
            position <- position + 1
        found

    member _.FailAt<'T>(place: int, problem: Message) : 'T = refuse (InferenceError.Syntax(text, place, problem))
    member this.FailAt<'T>(place: int, problem: string) : 'T = this.FailAt<'T>(place, Message.Of problem)
    member this.Fail<'T>(problem: string) : 'T = this.FailAt<'T>(this.Position, problem)

    member this.ExpectEnd() : unit =
        if not this.AtEnd then
            this.Fail<unit>("expected an operator or the end, but found " + Wording.quote (string text[position]) + ".")

    /// Reads what follows an opening parenthesis, and the closing one.
    member this.Parenthesised<'T>(inner: unit -> 'T) : 'T =
        depth <- depth + 1
        if depth > Limits.nesting then
            refuse (
                InferenceError.LimitExceeded("nested parentheses", float Limits.nesting, "Simplify the expression.")
            )
        let value = inner ()
        depth <- depth - 1
        if this.Accept ')' then value else this.Fail<'T> "expected ')'."

    /// Reads what follows an opening quote. A doubled closing character stands for itself.
    member this.Quoted(closing: char) : string =
        let opening = position - 1
        let name = StringBuilder()
        let doubled () = position + 1 < text.Length && text[position + 1] = closing
        while position < text.Length && (text[position] <> closing || doubled ()) do
            name.Append text[position] |> ignore
            position <- position + (if text[position] = closing then 2 else 1)
        if position >= text.Length then
            this.FailAt<unit>(opening, "this name has no closing '" + string closing + "'.")
        position <- position + 1
        name.ToString()

    member this.TakeWhile(belongs: char -> bool) : string =
        let first = this.Position
        while position < text.Length && belongs text[position] do
            position <- position + 1
        text.Substring(first, position - first)
