namespace Inference.Core

open System.IO
open System.Net

/// Reports as HTML fragments, for notebooks and for the page that Inference.Reports builds.
[<RequireQualifiedAccess>]
module internal Html =
    /// Text that stays text inside an element or a quoted attribute, and keeps its order.
    let escape (text: string) : string = WebUtility.HtmlEncode(PlainText.isolate (Cell.printable text)) |> string

    /// The facts that readers see, as a list.
    let facts (report: Report) : string =
        let items =
            report.Facts
            |> Array.filter (fun fact -> fact.Label <> "" && not fact.Value.IsMissing)
            |> Array.map (fun fact -> "<li>" + escape fact.Label + ": " + escape (Cell.display fact.Value) + "</li>")
        if items.Length = 0 then "" else "<ul class=\"facts\">" + String.concat "" items + "</ul>\n"

    let writeTable (output: TextWriter) (table: Table) : unit =
        let columns = Table.shownColumns table
        let alignments =
            columns
            |> Array.map (fun c ->
                if Table.isNumeric c table then " style=\"text-align:right\">" else " style=\"text-align:left\">")
        let writeRow (opening: string) (closing: string) (text: int -> string) =
            output.Write "<tr>"
            columns |> Array.iteri (fun i c -> output.Write(opening + alignments[i] + escape (text c) + closing))
            output.Write "</tr>\n"
        output.Write("<table><caption style=\"text-align:left\">" + escape table.Title + "</caption>\n<thead>")
        writeRow "<th scope=\"col\"" "</th>" (fun c -> table.Columns[c].Header)
        output.Write "</thead><tbody>\n"
        for row in Table.body table do
            writeRow "<td" "</td>" (fun c -> Cell.display row[c])
        output.Write "</tbody></table>\n"

    /// One table with its caption; nothing for a table that readers do not see.
    let table (table: Table) : string =
        use output = new StringWriter()
        if table.Title <> "" && not table.IsEmpty then
            writeTable output table
        output.ToString()

    /// The warnings, the notes and the closing line, as paragraphs.
    let remarks (report: Report) : string =
        let paragraph (kind: string) (lead: string) (text: string) =
            "<p class=\"" + kind + "\">" + lead + escape text + "</p>\n"
        [ yield! report.Warnings |> Array.map (paragraph "warning" "<strong>Warning:</strong> ")
          yield! report.Notes |> Array.map (paragraph "note" "Note: ")
          if report.Conclusion <> "" then
              paragraph "conclusion" "" report.Conclusion ]
        |> String.concat ""

    /// The warnings alone, and the remarks without them.
    let warningsAndRest (report: Report) : string * string =
        remarks { report with Notes = [||]; Conclusion = "" }, remarks { report with Warnings = [||] }

    /// The title, warnings, facts, tables and other remarks of a report.
    let render (report: Report) : string =
        let tables = report.Tables |> Array.map table |> String.concat ""
        let warnings, rest = warningsAndRest report
        "<div class=\"inference\">"
        + (if report.Title = "" then "" else "<p><strong>" + escape report.Title + "</strong></p>\n")
        + warnings
        + facts report
        + tables
        + rest
        + "</div>"
