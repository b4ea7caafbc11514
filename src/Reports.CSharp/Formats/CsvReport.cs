using System.Globalization;
using System.Text;
using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>The main table of a report as CSV, quoted as in RFC 4180.</summary>
internal static class CsvReport
{
    public static void Write(Report report, TextWriter output)
    {
        var table = Array.Find(report.Tables, table => table.Key == report.MainTable);
        var facts = Array.FindAll(report.Facts, fact => fact.Key is not (ReportParts.FindingsKey or ReportParts.ChoicesKey or ReportParts.ChosenKey or ReportParts.ChosenForKey));
        var keys = table is null
            ? Array.ConvertAll(facts, fact => Cell.NewText(fact.Key))
            : Array.ConvertAll(table.Columns, column => Cell.NewText(column.Key));
        var rows = table is null ? [Array.ConvertAll(facts, fact => fact.Value)] : table.Rows;
        foreach (var lines in TableModule.spelled(Lines, rows.Prepend(keys)))
        {
            output.Write(lines);
        }
    }

    private static StringBuilder Lines(Cell[][] rows)
    {
        var lines = new StringBuilder(256 * rows.Length);
        var fields = new string[rows[0].Length];
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            for (var column = 0; column < row.Length; column++)
            {
                if (i == 0 || !AreSpelledAlike(row[column], rows[i - 1][column]))
                {
                    fields[column] = row[column].IsNumber || row[column].IsCount ? Flatten(row[column]) : TextField(Flatten(row[column]));
                }
                // Readers skip a blank line, which would lose the row.
                lines.Append(row.Length == 1 && fields[0] == "" ? "\"\"" : fields[column]).Append(column < row.Length - 1 ? ',' : '\n');
            }
        }
        return lines;
    }

    private static bool AreSpelledAlike(Cell cell, Cell above) => cell.Tag == above.Tag && cell.Tag switch
    {
        Cell.Tags.Number => ((Cell.Number)cell).value is var value and not 0 && value == ((Cell.Number)above).value,
        Cell.Tags.Text => ((Cell.Text)cell).text == ((Cell.Text)above).text,
        _ => false,
    };

    // The tag is read faster than the type is tested.
    private static string Flatten(Cell cell) => cell.Tag switch
    {
        Cell.Tags.Number => Spell(((Cell.Number)cell).value),
        Cell.Tags.Text => ((Cell.Text)cell).text,
        Cell.Tags.Count => ((Cell.Count)cell).count.ToString(CultureInfo.InvariantCulture),
        Cell.Tags.Flag => ((Cell.Flag)cell).flag ? "true" : "false",
        Cell.Tags.Items => string.Join("; ", Array.ConvertAll(((Cell.Items)cell).items, Flatten)),
        Cell.Tags.Fields => string.Join("; ", Array.ConvertAll(((Cell.Fields)cell).fields, field => field.Item1 + ": " + Flatten(field.Item2))),
        _ => "",
    };

    private static string Spell(double value) => value switch
    {
        1 => "1",
        -1 => "-1",
        double.NaN => "",
        _ => value.ToString(CultureInfo.InvariantCulture),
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
