using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Takes all that is not data off the top of a table, by the rules in Shapes, and gives the column names.</summary>
internal static class Heading
{
    private const int FewestNumberedRows = 6;

    /// <summary>Returns the column names, null for a table that is found to have none, and the number of its first row.</summary>
    public static (string[]? Names, long Row) Take(List<StoredRow> rows, char? delimiter, ReadOptions options, Remarks remarks)
    {
        if (options.Header is { Number: null })
        {
            return ([.. Enumerable.Range(0, rows.Max(row => row.Count))
                .Select(column => rows.Exists(row => row.Text(column).Length > 0) ? "column " + Digits(column + 1) : "")], rows[0].Number);
        }

        (int place, int last, bool isKnown) = Find(rows, options);
        StoredRow header = rows[place];
        StoredRow? above = place > 0 ? rows[place - 1] : null;
        SkipAbove(rows, place, remarks);
        if (!isKnown && Headerless.Fits(rows, options))
        {
            remarks.Note("The table has no header row, so its columns are called 'column 1', 'column 2' and so on.");
            return (null, header.Number);
        }

        if (last > place)
        {
            remarks.Note($"Row {Digits(header.Number)} holds the names. Skipped {Plural(last - place, "more row")} of the header below it.");
        }

        rows.RemoveRange(0, 1 + last - place);
        if (rows.Count > 1 && rows[0].FilledCells.All(Labels.IsUnit) && !Labels.Recur(rows, 0))
        {
            remarks.Note($"Skipped row {Digits(rows[0].Number)}, which holds units or a rule and no data.");
            rows.RemoveAt(0);
        }

        string[] names = new string[header.Count];
        for (int column = 0; column < names.Length; column++)
        {
            // A cell that was merged down over two rows of the header is saved as text in the upper one.
            names[column] = header.Text(column) is "" && above?.Text(column) is { Length: > 0 } upper && options.Mentions(upper) ? upper : header.Text(column);
        }

        if (!LacksNameForRowLabels(header, rows, delimiter))
        {
            return (names, header.Number);
        }

        remarks.Note("Each row has one field more than the header, and its first is taken as the name of the row.");
        return (["", .. names], header.Number);
    }

    public static void SkipAbove(List<StoredRow> rows, int place, Remarks remarks)
    {
        if (place > 0)
        {
            remarks.Note($"Skipped {Plural(place, "row")} above the table, which starts in row {Digits(rows[place].Number)}.");
            rows.RemoveRange(0, place);
        }
    }

    /// <summary>The row of names, the header's last row, and whether the options show it to be a header.</summary>
    private static (int Place, int Last, bool IsKnown) Find(List<StoredRow> rows, ReadOptions options)
    {
        int top = options.Header is null ? Preamble.End(rows) : 0;
        (int place, int last) = HeaderBlock.Find(rows, top, options);
        return options.Header is not null ? (0, last, true)
            : options.HeaderNames is [_, ..] names && !NamedHeader.Holds(rows[place], names) && NamedHeader.Find(rows, names) is int found
            ? (found, HeaderBlock.Find(rows, found, options).Last, true)
            : (place, last, last > top);
    }

    /// <summary>R's write.table gives its column of row names no field in the header.</summary>
    private static bool LacksNameForRowLabels(StoredRow header, List<StoredRow> rows, char? delimiter)
    {
        if (delimiter is null || rows.Count < 2 || !rows.TrueForAll(row => row.Count == header.Count + 1)
            || rows.TrueForAll(row => row.IsBlankFrom(header.Count)))
        {
            return false;
        }

        // With commas, an extra field is more often a decimal comma than a name.
        var labels = new Column(0, null, rows, MissingValues.Usual);
        return labels.IsIdentifier && (delimiter != ',' || (rows.Count >= FewestNumberedRows && labels.CountsRows));
    }
}
