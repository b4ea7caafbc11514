namespace Inference

open System
open System.Collections.Generic
open System.Text.Json.Serialization
open Inference.Core

/// Scheffé's three statements about a contrast, or what else can be said of a row.
[<JsonConverter(typeof<DecisionJson>)>]
type Decision =
    /// Significantly above the null value.
    | Positive = 0
    /// Significantly below the null value.
    | Negative = 1
    /// Not significant, which does not show that there is no difference.
    | NotSignificant = 2
    /// The row has no estimate or no standard error.
    | Undefined = 3
    /// Shown to lie within the margins of equivalence.
    | Equivalent = 4

// Native compilation needs the generic converter, which F# lets an enum name only through a subclass.
and internal DecisionJson() =
    inherit JsonStringEnumConverter<Decision>()

/// How the real joint level relates to the stated one.
[<JsonConverter(typeof<GuaranteeJson>)>]
type Guarantee =
    /// The two are equal.
    | Exact = 0
    /// The real level is at least the stated one.
    | Conservative = 1
    /// The real level may fall on either side.
    | Approximate = 2
    /// The level holds for each row alone.
    | PerComparison = 3

and internal GuaranteeJson() =
    inherit JsonStringEnumConverter<Guarantee>()

/// Numbers by name, in their own order. Two are equal when their entries are.
[<Sealed>]
type internal ByName(entries: (string * float) list) =
    let known = lazy readOnlyDict entries
    let pairs = entries |> Seq.map KeyValuePair

    member _.Entries: (string * float) list = entries

    interface IReadOnlyDictionary<string, float> with
        member _.Count: int = entries.Length
        member _.Keys: seq<string> = Seq.map fst entries
        member _.Values: seq<float> = Seq.map snd entries
        member _.Item
            with get (name: string): float = known.Value[name]
        member _.ContainsKey(name: string) : bool = known.Value.ContainsKey name
        member _.TryGetValue(name: string, value: byref<float>) : bool = known.Value.TryGetValue(name, &value)
        member _.GetEnumerator() : IEnumerator<KeyValuePair<string, float>> = pairs.GetEnumerator()
        member _.GetEnumerator() : Collections.IEnumerator = pairs.GetEnumerator()

    override _.GetHashCode() : int = hash entries

    override _.Equals(other: obj | null) : bool =
        match other with
        | :? ByName as named -> named.Entries = entries
        | _ -> false

/// Rows are shared with C#, so a number that is absent is a Nullable. Inside the core it may be NaN.
[<AutoOpen>]
module internal RowValues =
    let absent: Nullable<float> = Nullable()
    let present (value: float) : Nullable<float> = if Double.IsNaN value then absent else Nullable value
    let orNaN (value: Nullable<float>) : float = value.GetValueOrDefault nan
    let byName (entries: (string * float) list) : IReadOnlyDictionary<string, float> = ByName entries
    let entriesOf (named: IReadOnlyDictionary<string, float>) : (string * float) list =
        [ for entry in named -> entry.Key, entry.Value ]

    /// A row on one line, as in "linseed: Count = 12, Estimate = 218.75". NaN is left out.
    let oneLine (label: string) (numbers: (string * float) list) : string =
        let shown =
            [ for name, value in numbers do
                  if not (Double.IsNaN value) then
                      name + " = " + Wording.significant 5 value ]
        String.concat ": " (List.filter ((<>) "") [ label; String.concat ", " shown ])

    /// As in "b - a = 2.5, from 1 to 4". NaN is left out.
    let withLimits (label: string) (estimate: float) (lower: float) (upper: float) : string =
        let shown (lead: string) (value: float) = if Double.IsNaN value then "" else lead + Wording.significant 5 value
        label + shown " = " estimate + shown ", from " lower + shown " to " upper

    /// The name of an enum's member in every output: its words in lower case, joined by hyphens.
    let nameOf (choice: Enum) : string =
        choice.ToString()
        |> String.collect (fun c -> if Char.IsUpper c then "-" + string (Char.ToLowerInvariant c) else string c)
        |> _.TrimStart('-')

    /// The same for a decision, of which a table may have millions.
    let decisionName: Decision -> string =
        let names = [| for decision in Enum.GetValues<Decision>() -> nameOf decision |]
        fun decision -> names[int decision]
