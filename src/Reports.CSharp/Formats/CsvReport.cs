using System.Globalization;
using System.Text;
using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>The main table of a report as CSV, quoted as in RFC 4180.</summary>
internal static class CsvReport
{
    private const int RowsInPart = 256;

    public static void Write(Report report, TextWriter output)
    {
        var table = Array.Find(report.Tables, table => table.Key == report.MainTable);
        var facts = Array.FindAll(report.Facts, fact => fact.Key != ReportParts.FindingsKey);
        var keys = table is null
            ? Array.ConvertAll(facts, fact => Cell.NewText(fact.Key))
            : Array.ConvertAll(table.Columns, column => Cell.NewText(column.Key));
        var rows = table is null ? [Array.ConvertAll(facts, fact => fact.Value)] : TableRows.all(table);

        // Spelling the numbers takes as long as making the rows, so another core does it.
        var pending = new Queue<Task<StringBuilder>>();
        foreach (var part in rows.Prepend(keys).Chunk(RowsInPart))
        {
            pending.Enqueue(part.Length < RowsInPart ? Task.FromResult(Lines(part)) : Task.Run(() => Lines(part)));
            if (pending.Count > 2 * Environment.ProcessorCount)
            {
                output.Write(pending.Dequeue().Result);
            }
        }
        foreach (var lines in pending)
        {
            output.Write(lines.Result);
        }
    }

    private static StringBuilder Lines(Cell[][] rows)
    {
        var lines = new StringBuilder();
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length; column++)
            {
                var cell = row[column];
                var field = cell is Cell.Number or Cell.Count ? Flatten(cell) : TextField(Flatten(cell));
                // Readers skip a blank line, which would lose the row.
                lines.Append(row.Length == 1 && field == "" ? "\"\"" : field).Append(column < row.Length - 1 ? "," : "");
            }
            lines.Append('\n');
        }
        return lines;
    }

    private static string Flatten(Cell cell) => cell switch
    {
        Cell.Number number when !double.IsNaN(number.value) => number.value.ToString(CultureInfo.InvariantCulture),
        Cell.Text text => text.text,
        Cell.Count count => count.count.ToString(CultureInfo.InvariantCulture),
        Cell.Flag flag => flag.flag ? "true" : "false",
        Cell.Items list => string.Join("; ", Array.ConvertAll(list.items, Flatten)),
        Cell.Fields record =>
            string.Join("; ", Array.ConvertAll(record.fields, field => field.Item1 + ": " + Flatten(field.Item2))),
        _ => "",
    };

    private static string TextField(string text)
    {
        var inert = (LooksLikeFormula(text) ? "'" : "") + SpellControls(text);
        // Semicolons and tabs are quoted too, because spreadsheets in some locales split there.
        return inert.AsSpan().IndexOfAny(",\"\r\n;\t") < 0 ? inert : "\"" + inert.Replace("\"", "\"\"") + "\"";
    }

    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart(' ') is ['\t' or '\r', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..];

    // CSV can quote tabs and line breaks, but has no way to keep other control characters from a terminal.
    private static string SpellControls(string text)
    {
        if (ReferenceEquals(CellModule.printable(text), text))
        {
            return text;
        }
        var spelled = new StringBuilder();
        foreach (var character in text)
        {
            var single = character.ToString();
            spelled.Append(character is '\t' or '\r' or '\n' ? single : CellModule.printable(single));
        }
        return spelled.ToString();
    }
}
