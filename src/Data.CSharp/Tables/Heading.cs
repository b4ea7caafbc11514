using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Finds the column names among the first rows, and takes all that is not data off the top.</summary>
internal static class Heading
{
    private const int RowsSearched = 100;
    private const int FewestNumberedRows = 6;
    private const int NumericRowsInPreamble = 4;

    private static readonly string[] Units =
    [
        "%", "g", "kg", "mg", "µg", "ug", "ng", "lb", "m", "cm", "mm", "µm", "nm", "km", "l", "L", "ml", "mL", "s",
        "ms", "sec", "min", "h", "hours", "days", "years", "°C", "mmHg", "ppm", "mM", "µM", "nM", "unit", "units",
    ];

    /// <summary>Returns the column names, or null for a table that has none.</summary>
    public static string[]? Take(List<StoredRow> rows, char? delimiter, ReadOptions options, Remarks remarks)
    {
        int preamble = FindHeader(rows);
        if (preamble > 0)
        {
            remarks.Note(
                $"Skipped {Plural(preamble, "row")} above the table, "
                + $"which starts in row {Digits(rows[preamble].Number)}.");
            rows.RemoveRange(0, preamble);
        }

        StoredRow header = rows[0];
        if (IsData(rows, options))
        {
            remarks.Note("The table has no header row, so its columns are called 'column 1', 'column 2' and so on.");
            return null;
        }

        rows.RemoveAt(0);
        if (rows.Count > 1 && rows[0].FilledCells.All(IsUnit) && !Recurs(rows, 0))
        {
            remarks.Note($"Skipped row {Digits(rows[0].Number)}, which holds units or a rule and no data.");
            rows.RemoveAt(0);
        }

        int shift = LacksNameForRowLabels(header, rows, delimiter) ? 1 : 0;
        if (shift > 0)
        {
            remarks.Note("Each row has one field more than the header, and its first is taken as the name of the row.");
        }

        string[] names = new string[header.Count + shift];
        for (int column = 0; column < names.Length; column++)
        {
            names[column] = column < shift ? "" : header.Text(column - shift);
        }

        return names;
    }

    private static int FindHeader(List<StoredRow> rows)
    {
        int header = 0;
        int widest = 0;
        int numericRows = 0;
        int end = Math.Min(rows.Count - 1, RowsSearched);
        for (int place = 0; place < end && numericRows < NumericRowsInPreamble; place++)
        {
            StoredRow row = rows[place];
            if (IsRemark(row, rows[place + 1]) || (row.Filled == 1 && row.Count < rows[place + 1].Count + 2
                && !NumberText.IsNumber(row.FirstFilled)))
            {
                header += header == place ? 1 : 0;
                continue;
            }

            bool followsGap = place > 0 && row.Number > rows[place - 1].Number + 1;
            // A title split at its spaces or commas can be wider than the table.
            bool fitsBetter = place > 0 && row.Count == rows[place + 1].Count && row.Count + 1 < rows[header].Count;
            bool isLabels = IsLabels(row);
            if (isLabels && (row.Filled > widest || followsGap || fitsBetter)
                && row.Filled >= rows[place + 1].Filled - 1
                && !Recurs(rows, place) && !row.FilledCells.All(IsUnit))
            {
                header = place;
            }

            widest = Math.Max(widest, row.Filled);
            numericRows += isLabels ? 0 : 1;
        }

        // In a table of one column every row looks like a title.
        return rows.TrueForAll(row => row.Filled == 1) ? 0 : header;
    }

    private static bool IsRemark(StoredRow row, StoredRow next) =>
        row.FirstFilled is [.., ':'] ? !IsLabels(row) || IsLabels(next) || next.FirstFilled is [.., ':']
        : row.FirstFilled is ['#', ..] && (next.FirstFilled is ['#', ..] || IsLabels(next));

    private static bool IsLabels(StoredRow row)
    {
        for (int column = 0; column < row.Count; column++)
        {
            string text = row.Text(column);
            if (NumberText.OpensAsNumber(text) || (text.Length > 0 && MissingValues.Usual.InNumbers(text)))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsUnit(string text) =>
        (text is ['(' or '[', .., ')' or ']'] && !NumberText.OpensAsNumber(text))
        || text.Trim('-', ':', '=').Length == 0
        || Array.IndexOf(Units, text.Split('/')[0]) >= 0;

    /// <summary>Whether a text of the row appears again below it, in a row with numbers, as a level does.</summary>
    private static bool Recurs(List<StoredRow> rows, int place)
    {
        StoredRow row = rows[place];
        for (int below = place + 1; below < rows.Count; below++)
        {
            for (int column = 0; column < row.Count; column++)
            {
                string text = row.Text(column);
                if (text.Length > 0 && text == rows[below].Text(column) && !NumberText.IsNumber(text))
                {
                    if (!IsLabels(rows[below]))
                    {
                        return true;
                    }

                    break;
                }
            }
        }

        return false;
    }

    private static bool IsData(List<StoredRow> rows, ReadOptions options)
    {
        StoredRow first = rows[0];
        if (options.Layout == Layout.Wide || IsLabels(first))
        {
            return false;
        }

        int numbers = first.FilledCells.Count(cell => NumberText.IsNumber(cell));
        if (first.FilledCells.Any(cell => cell == options.Group || options.StackedNames.Contains(cell)
            || (options.Responses is [string one, ..] && cell == one)))
        {
            return false;
        }

        bool isByPosition = options.Group?.StartsWith("column ", StringComparison.OrdinalIgnoreCase) == true;
        if (isByPosition || Recurs(rows, 0))
        {
            return true;
        }

        string byPosition = $"add a header row, or name columns by position, as in {Setting.Group.To("column 1")}.";
        if (numbers == first.Filled)
        {
            return options.NamesColumns || options.Layout is not null ? true : throw Refusal.Ambiguous(
                $"Row {Digits(first.Number)} holds only numbers. If they name the groups, give {Setting.Layout.To(Layout.Wide)}. "
                + $"If they are data, {byPosition}");
        }

        // A name and a number can be a header such as "group,2020" or the only row of a group.
        if (numbers == 1 && first.Filled == 2 && rows.Count > 1 && !options.NamesColumns && !IsLabels(rows[1])
            && !rows[1].FilledCells.All(cell => NumberText.IsNumber(cell)))
        {
            string number = first.FilledCells.First(cell => NumberText.IsNumber(cell));
            throw Refusal.Ambiguous(
                $"If row {Digits(first.Number)} is the header, give {Setting.Responses.To(number)}. "
                + $"If it is data, {byPosition}");
        }

        return false;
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
