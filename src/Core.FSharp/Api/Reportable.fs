namespace Inference.Core

open Inference

/// A result that prints as a table in F# Interactive and in notebooks.
[<AbstractClass; TypeFormatterSource; StructuredFormatDisplay("{Display}")>]
type Reportable internal (describe: Host -> Report) =
    let worded (host: Host) : Report = ReportParts.namingSoftware (describe host)
    let report = lazy worded Host.FSharp

    /// The result's facts, tables, figures and notes, for Inference.Reports to write.
    member _.Report: Report = report.Value

    /// What was decided from the data and the request, and why.
    member _.Choices: Choice list = report.Value.Choices

    /// Remarks on the data and the method.
    member _.Notes: string list = List.ofArray report.Value.Notes

    /// Things that put the result at risk.
    member _.Warnings: string list = List.ofArray report.Value.Warnings

    /// A paragraph for the methods section of a paper.
    member _.MethodsText: string = report.Value.Methods

    /// What was found, in a few plain sentences. Some results have none.
    member _.Findings: string = String.concat "\n" (ReportParts.findings report.Value)

    /// The report with its remedies in another host's words.
    member internal _.Describe(host: Host) : Report = worded host

    member private _.Display: string = "\n" + (PlainText.render report.Value).TrimStart '\n'
    override _.ToString() : string = PlainText.render report.Value

    /// The tables as an HTML fragment.
    member _.ToHtml() : string = Html.render report.Value

/// A table of one's own that prints like a result.
[<Sealed>]
type Sheet internal (report: Report) =
    inherit Reportable(fun _ -> report)

    /// Cells may be strings, booleans, enums or numbers. Numbers are shown to the given significant digits.
    static member OfRows(title: string, headers: seq<string>, rows: seq<obj list>, ?digits: int) : Sheet =
        let cell (value: obj) =
            match value with
            | :? float as number -> Describe.rounded (Rounding.Significant(defaultArg digits 5)) number
            | :? int as count -> Describe.whole count
            | :? System.Enum as choice -> Cell.Text(nameOf choice)
            | :? bool as flag -> Cell.Flag flag
            | other -> Cell.Text(string other)
        let column (index: int) (header: string) =
            header, header, (fun (row: obj list) -> Describe.optional cell (List.tryItem index row))
        let table = Describe.table "rows" title rows (headers |> Seq.mapi column |> List.ofSeq)
        Sheet { Describe.blank "" with Tables = [| table |]; MainTable = "rows" }
