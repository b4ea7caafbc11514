namespace Inference.Core

open System
open System.Globalization
open System.IO
open System.Text
open System.Text.RegularExpressions

/// Reports as aligned text.
[<RequireQualifiedAccess>]
module internal PlainText =
    /// A name in a right-to-left script: its words and digits, up to an operator between spaces or other punctuation.
    let private rightToLeftName: Lazy<Regex> =
        let letter = @"[\u0590-\u08FF\u200F\uFB1D-\uFDFF\uFE70-\uFEFC]|[\uD802\uD803\uD83A\uD83B][\uDC00-\uDFFF]"
        lazy Regex("(?:" + letter + @")(?:[\p{M}\u200C\u200D]|[ '""._-]?(?:[0-9]|" + letter + "))*")

    /// Puts each right-to-left name between Unicode isolates, so that it cannot reorder the names and numbers around
    /// it. Other text is unchanged.
    let isolate (text: string) : string =
        if text.AsSpan().IndexOfAnyInRange('\u0590', '\uFEFC') < 0 then
            text
        else
            rightToLeftName.Value.Replace(text, "\u2068$0\u2069")

    let private runeWidth (rune: Rune) : int =
        let within (first: int) (last: int) = rune.Value >= first && rune.Value <= last
        match Rune.GetUnicodeCategory rune with
        | UnicodeCategory.NonSpacingMark
        | UnicodeCategory.Format -> 0
        | _ when within 0x1100 0x115F || within 0x2E80 0xA4CF || within 0xAC00 0xD7A3 || within 0xF900 0xFAFF -> 2
        | _ when within 0xFF00 0xFF60 || within 0x1F300 0x1FAFF || within 0x20000 0x3FFFD -> 2
        | _ -> 1

    /// Terminal columns: East Asian characters take two, and combining marks none.
    let private width (text: string) : int =
        if Ascii.IsValid(text.AsSpan()) then text.Length else text.EnumerateRunes() |> Seq.sumBy runeWidth

    /// Up to this many rows are kept between measuring a table and writing it.
    let private mostKept: int = 50_000

    let private writeTable (output: TextWriter) (table: Table) : unit =
        let columns = Table.shownColumns table
        let numeric = columns |> Array.map (fun column -> Table.isNumeric column table)
        let header = columns |> Array.map (fun column -> Cell.printable table.Columns[column].Header)
        let spelled (rows: Cell[][]) =
            rows |> Array.map (fun row -> columns |> Array.map (fun c -> Cell.display row[c]))
        let body = Table.spelled (Func<Cell[][], string[][]> spelled) (Table.body table) |> Seq.concat
        let widths, kept, line = Array.map width header, ResizeArray<string[]>(), StringBuilder()
        for row in body do
            for i in 0 .. row.Length - 1 do
                widths[i] <- max widths[i] (width row[i])
            if kept.Count <= mostKept then
                kept.Add row
        let writeRow (cells: string[]) =
            line.Clear() |> ignore
            for i in 0 .. cells.Length - 1 do
                let padding = widths[i] - width cells[i]
                let before = if numeric[i] then padding else 0
                line.Append(' ', 2 + before).Append(isolate cells[i]).Append(' ', padding - before) |> ignore
            while line.Length > 0 && line[line.Length - 1] = ' ' do
                line.Length <- line.Length - 1
            output.Write(line.Append '\n')
        output.Write("\n" + isolate (Cell.printable table.Title) + "\n")
        writeRow header
        Seq.iter writeRow (if kept.Count <= mostKept then kept :> seq<string[]> else body)

    let write (output: TextWriter) (withWarnings: bool) (report: Report) : unit =
        let line (text: string) = output.Write(isolate (Cell.printable text) + "\n")
        line report.Title
        if withWarnings then
            report.Warnings |> Array.iter (fun warning -> line ("Warning: " + warning))
        let reading = Reading.short report
        let section (own: Section) =
            for fact in own.Facts do
                line ("  " + fact.Label + ": " + Cell.display fact.Value)
            Array.iter (writeTable output) own.Tables
        if not reading.Findings.IsEmpty then
            List.iter line ("" :: reading.Findings)
        if not reading.Choices.IsEmpty then
            List.iter line ("" :: "Chosen:" :: List.map ((+) "  - ") reading.Choices)
        if reading.Answer.Facts.Length > 0 && not (reading.Findings.IsEmpty && reading.Choices.IsEmpty) then
            line ""
        section reading.Answer
        if report.Notes.Length > 0 || report.Conclusion <> "" then
            line ""
        report.Notes |> Array.iter (fun note -> line ("Note: " + note))
        if report.Conclusion <> "" then
            line report.Conclusion
        if Reading.hasDetails reading then
            List.iter line [ ""; Reading.detailsHeading ]
            section reading.Details

    /// The title and the warnings, and then the report as people read it.
    let render (report: Report) : string =
        use output = new StringWriter()
        write output true report
        output.ToString()
