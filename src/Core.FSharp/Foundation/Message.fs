namespace Inference.Core

open System
open System.Runtime.CompilerServices

[<RequireQualifiedAccess; NoComparison>]
type internal Phrase =
    | Text of string
    | Call of Remedy
    | Name of Setting
    | Assignment of Setting * value: string
    | Separator

/// Text with remedies in it, which stay typed until a host words them. In C#, an interpolated string makes one.
/// It is public only because F# finds no operator on an internal type.
[<Sealed; InterpolatedStringHandler; ComponentModel.EditorBrowsable(ComponentModel.EditorBrowsableState.Never)>]
type Message internal (start: Phrase list) =
    let mutable phrases = start

    internal new(_literalLength: int, _formattedCount: int) = Message []

    member internal _.Phrases: Phrase list = phrases

    member internal _.In(host: Host) : string =
        let worded (phrase: Phrase) =
            match phrase with
            | Phrase.Text text -> text
            | Phrase.Call remedy -> host.Call remedy
            | Phrase.Name setting -> host.Name setting
            | Phrase.Assignment(setting, value) -> host.Assign(setting, value)
            | Phrase.Separator -> host.Separator
        String.concat "" (List.map worded phrases)

    static member internal Of(text: string) : Message = Message [ Phrase.Text text ]
    static member internal Empty: Message = Message []

    /// Stands between settings that are given together.
    static member internal And: Message = Message [ Phrase.Separator ]

    static member op_Implicit(text: string) : Message = Message.Of text
    static member (+)(first: Message, second: Message) : Message = Message(first.Phrases @ second.Phrases)
    static member (+)(first: Message, second: string) : Message = Message(first.Phrases @ [ Phrase.Text second ])
    static member (+)(first: string, second: Message) : Message = Message(Phrase.Text first :: second.Phrases)

    static member internal Join(separator: Message, parts: seq<Message>) : Message =
        Message
            [ for place, part in Seq.indexed parts do
                  if place > 0 then
                      yield! separator.Phrases
                  yield! part.Phrases ]

    // The C# compiler calls these while it builds a message, and nothing does afterwards.
    member internal _.AppendLiteral(text: string) : unit = phrases <- phrases @ [ Phrase.Text text ]
    member internal _.AppendFormatted(part: Message) : unit = phrases <- phrases @ part.Phrases
    member internal _.AppendFormatted(setting: Setting) : unit = phrases <- phrases @ [ Phrase.Name setting ]
    member internal this.AppendFormatted(text: string | null) : unit = this.AppendLiteral(string text)
    member internal this.AppendFormatted(value: IFormattable, format: string | null) : unit =
        this.AppendLiteral(value.ToString(format, Wording.invariant))
    member internal this.AppendFormatted(value: IConvertible) : unit =
        this.AppendLiteral(value.ToString Wording.invariant)

    override this.ToString() : string = this.In Host.FSharp
    override this.GetHashCode() : int = hash (this.ToString())

    override this.Equals(other: obj | null) : bool =
        match other with
        | :? Message as message -> message.ToString() = this.ToString()
        | _ -> false

/// Remedies and settings as parts of a message.
[<Extension>]
type internal Phrases =
    /// The setting with a value.
    [<Extension>]
    static member To(setting: Setting, value: obj) : Message =
        Message [ Phrase.Assignment(setting, nonNull (Convert.ToString(value, Wording.invariant))) ]

[<AutoOpen>]
module internal PhraseProperties =
    type Setting with
        member this.Name: Message = Message [ Phrase.Name this ]

    type Remedy with
        /// The remedy as it ends a sentence: in parentheses.
        member this.Hint: Message = Message [ Phrase.Text "("; Phrase.Call this; Phrase.Text ")" ]
