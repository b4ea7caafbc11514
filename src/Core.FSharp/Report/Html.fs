namespace Inference.Core

open System.IO
open System.Net

/// Reports as HTML fragments, for notebooks and for the page that Inference.Reports builds.
[<RequireQualifiedAccess>]
module internal Html =
    /// Text that stays text inside an element or a quoted attribute, and keeps its order.
    let escape (text: string) : string = WebUtility.HtmlEncode(PlainText.isolate (Cell.printable text)) |> string

    let private list (items: seq<string>) : string =
        if Seq.isEmpty items then
            ""
        else
            "<ul class=\"facts\">"
            + String.concat "" [ for item in items -> "<li>" + escape item + "</li>" ]
            + "</ul>\n"

    let facts (section: Section) : string =
        list [ for fact in section.Facts -> fact.Label + ": " + Cell.display fact.Value ]

    let findings (reading: Reading) : string =
        String.concat "" [ for text in reading.Findings -> "<p class=\"findings\">" + escape text + "</p>\n" ]

    let choices (reading: Reading) : string =
        if reading.Choices.IsEmpty then "" else "<p>Chosen:</p>\n" + list reading.Choices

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

    let private section (own: Section) : string =
        use output = new StringWriter()
        output.Write(facts own)
        Array.iter (writeTable output) own.Tables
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

    /// The title and the warnings, and then the report as people read it.
    let render (report: Report) : string =
        let reading, (warnings, rest) = Reading.whole report, warningsAndRest report
        let heading (text: string) = "<p><strong>" + escape text + "</strong></p>\n"
        "<div class=\"inference\">"
        + (if report.Title = "" then "" else heading report.Title)
        + warnings
        + findings reading
        + choices reading
        + section reading.Answer
        + rest
        + (if Reading.hasDetails reading then heading Reading.detailsHeading + section reading.Details else "")
        + "</div>"
