namespace Inference.Data;

/// <summary>Finds where the titles, comments and an instrument's settings end, and the table starts.</summary>
internal static class Preamble
{
    private const int RowsSearchedForTitles = 100;
    private const int RowsSearchedForSettings = 500;
    private const int NumericRowsAmongTitles = 4;

    /// <summary>The place of the table's first row.</summary>
    public static int End(List<StoredRow> rows) => AfterSettings(rows, AfterTitles(rows));

    /// <summary>Whether rows are like a list of settings: each opens with a name, and hardly any name comes twice.</summary>
    public static bool AreSettings(List<StoredRow> rows) =>
        !rows.Exists(row => NumberText.IsNumber(row.FirstFilled))
        && rows.Select(row => row.FirstFilled).Distinct().Count() * 10 >= rows.Count * 7;

    private static int AfterTitles(List<StoredRow> rows)
    {
        int header = 0;
        int widest = 0;
        int numericRows = 0;
        int end = Math.Min(rows.Count - 1, RowsSearchedForTitles);
        for (int place = 0; place < end && numericRows < NumericRowsAmongTitles; place++)
        {
            StoredRow row = rows[place];
            if (IsRemark(row, rows[place + 1]) || (row.Filled == 1 && row.Count < rows[place + 1].Count + 2
                && !NumberText.IsNumber(row.FirstFilled)))
            {
                header += header == place ? 1 : 0;
                continue;
            }

            // A title split at its spaces or commas can be wider than the table.
            bool fitsBetter = place > 0 && row.Count == rows[place + 1].Count && row.Count + 1 < rows[header].Count;
            bool isLabels = Labels.Fill(row);
            if (isLabels && (row.Filled > widest || Labels.FollowGap(rows, place) || fitsBetter) && CanHead(rows, place))
            {
                header = place;
            }

            widest = Math.Max(widest, row.Filled);
            numericRows += isLabels ? 0 : 1;
        }

        // In a table of one column every row looks like a title.
        return rows.TrueForAll(row => row.Filled == 1) ? 0 : header;
    }

    /// <summary>The widest header that has only settings above it, and stands out from them by a gap, a title or its width.</summary>
    private static int AfterSettings(List<StoredRow> rows, int guess)
    {
        int header = guess;
        for (int place = guess + 2; place < Math.Min(rows.Count - 2, RowsSearchedForSettings); place++)
        {
            StoredRow row = rows[place];
            if (row.Filled < 2 || (header > guess && row.Filled < rows[header].Filled) || !Labels.Fill(row) || !HeadsNumbers(rows, place))
            {
                continue;
            }

            List<StoredRow> above = rows[guess..place];
            int usualWidth = above.ConvertAll(line => line.Filled).Order().ElementAt(above.Count / 2);
            bool standsOut = row.Filled > usualWidth || (usualWidth <= 2 && (Labels.FollowGap(rows, place) || above[^1].Filled == 1));
            bool repeats = row.FilledCells.SequenceEqual(rows[header].FilledCells);
            header = standsOut && !repeats && AreSettings(above) && CanHead(rows, place) ? place : header;
        }

        return header;
    }

    // The first wells of a plate may have no result.
    private static bool HeadsNumbers(List<StoredRow> rows, int place) =>
        rows.Skip(place + 1).Take(5).Count(next => next.Filled > 1 && Labels.HeadNumbers(rows[place], next)) >= 2;

    private static bool CanHead(List<StoredRow> rows, int place) =>
        rows[place].Filled >= rows[place + 1].Filled - 1 && !Labels.Recur(rows, place) && !rows[place].FilledCells.All(Labels.IsUnit);

    private static bool IsRemark(StoredRow row, StoredRow next) =>
        row.FirstFilled is [.., ':'] ? !Labels.Fill(row) || Labels.Fill(next) || next.FirstFilled is [.., ':']
        : row.FirstFilled is ['#', ..] && (next.FirstFilled is ['#', ..] || Labels.Fill(next));
}
