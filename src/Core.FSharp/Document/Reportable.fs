namespace Inference.Core

/// A result that prints as a table in F# Interactive and in notebooks.
[<AbstractClass; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Reportable internal (describe: unit -> Report) =
    let report = lazy ReportParts.namingSoftware (describe ())
    let filled = lazy TableRows.filled report.Value
    do Hosts.introduce ()

    /// The result's facts, tables, figures and notes.
    member _.Report: Report = filled.Value

    /// What was decided from the data and the request, and why.
    member _.Choices: AnalysisChoice list = Choices.ofReport report.Value

    /// The report for the renderers, which make the rows of long tables as they write them.
    member internal _.Outline: Report = report.Value

    /// The text that F# Interactive prints.
    member _.Display: string = "\n" + (PlainText.render report.Value).TrimStart '\n'

    override _.ToString() : string = PlainText.render report.Value

    /// The tables as an HTML fragment.
    member _.ToHtml() : string = Html.render report.Value

/// A table of one's own that prints like a result.
[<Sealed>]
type Sheet internal (report: Report) =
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

    static member internal MostRows: int = 100

    /// A table of the first rows of a sequence, which may be long.
    static member internal FirstRows
        (title: string, items: seq<'T>, columns: (string * string * ('T -> Cell)) list)
        : Report =
        let first = items |> Seq.truncate (Sheet.MostRows + 1) |> Seq.toArray
        { Describe.blank (if first.Length = 0 then title + ": none" else "") with
            Tables = [| Describe.table "rows" title (Array.truncate Sheet.MostRows first) columns |]
            MainTable = "rows"
            Notes =
                [| if first.Length > Sheet.MostRows then
                       "Only the first " + Wording.count Sheet.MostRows + " rows are shown." |] }
