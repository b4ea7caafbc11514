namespace Inference.Core

open System
open System.IO

/// A value that shows itself as HTML in a notebook.
type INotebookHtml =
    abstract ToHtml: unit -> string

/// Writes notebook values. The kernel finds its members by name.
[<Sealed>]
type NotebookFormatter() =
    member _.MimeType: string = "text/html"

    member _.Format(value: obj, writer: TextWriter) : bool =
        match value with
        | :? INotebookHtml as shown ->
            writer.Write(shown.ToHtml())
            true
        | _ -> false

/// Lists the notebook formatters. The kernel finds its members by name.
[<Sealed>]
type NotebookFormatterSource() =
    member _.CreateTypeFormatters() : seq<obj> = [ NotebookFormatter() :> obj ]

/// Marks a type that implements INotebookHtml. The kernel finds the attribute by name, so no reference to it is needed.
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

    interface INotebookHtml with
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
