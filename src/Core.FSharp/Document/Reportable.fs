namespace Inference.Core

open System
open System.IO

/// Writes notebook values through their ToHtml method. The kernel finds its members by name.
[<Sealed>]
type NotebookFormatter() =
    member _.MimeType: string = "text/html"

    member _.Format(value: obj | null, writer: TextWriter) : bool =
        let isMarked (attribute: obj) = attribute.GetType().FullName = "Inference.Core.TypeFormatterSourceAttribute"
        match value with
        | NonNull shown when shown.GetType().GetCustomAttributes true |> Array.exists isMarked ->
            writer.Write((nonNull (shown.GetType().GetMethod "ToHtml")).Invoke(shown, [||]))
            true
        | _ -> false

/// Lists the notebook formatters. The kernel finds its members by name.
[<Sealed>]
type NotebookFormatterSource() =
    member _.CreateTypeFormatters() : seq<obj> = [ NotebookFormatter() :> obj ]

/// Marks a type whose ToHtml method shows it in a notebook. The kernel finds the attribute by name, so the libraries
/// need no reference to it.
[<Sealed; AttributeUsage(AttributeTargets.Class, Inherited = true)>]
type TypeFormatterSourceAttribute() =
    inherit Attribute()
    member _.FormatterSourceType: Type = typeof<NotebookFormatterSource>
    member _.PreferredMimeTypes: string[] = [| "text/html" |]

/// A result that prints as a table in F# Interactive and in notebooks.
[<AbstractClass; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Reportable internal (describe: unit -> Report) =
    let report = lazy (describe ())

    /// The result's facts, tables, figures and notes.
    member _.Report: Report = report.Value

    /// The text that F# Interactive prints.
    member _.Display: string = "\n" + PlainText.render report.Value

    override _.ToString() : string = PlainText.render report.Value

    /// The tables as an HTML fragment.
    member _.ToHtml() : string = Html.render report.Value

/// A table of one's own that prints like a result.
[<Sealed>]
type Sheet private (report: Report) =
    inherit Reportable(fun () -> report)

    /// Cells may be strings, booleans or numbers. Numbers are shown to the given significant digits.
    static member OfRows(title: string, headers: seq<string>, rows: seq<obj list>, ?digits: int) : Sheet =
        let cell (value: obj) =
            match value with
            | :? float as number -> Describe.rounded (Rounding.Significant(defaultArg digits 5)) number
            | :? int as count -> Describe.whole count
            | :? bool as flag -> Cell.Flag flag
            | other -> Cell.Text(string other)
        let column (index: int) (header: string) =
            header, header, (fun (row: obj list) -> Describe.optional cell (List.tryItem index row))
        let table = Describe.table "rows" title rows (headers |> Seq.mapi column |> List.ofSeq)
        Sheet { Describe.blank "" with Tables = [| table |]; MainTable = "rows" }
