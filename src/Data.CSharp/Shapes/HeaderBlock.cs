namespace Inference.Data;

/// <summary>A header of several rows: a banner above the names, or a survey's questions and ids below them.</summary>
internal static class HeaderBlock
{
    private const int MostRows = 4;
    private const int LongestName = 30;

    /// <summary>Given the place of the header's first row, those of its last row and of the one with the names.</summary>
    public static (int Names, int Last) Find(List<StoredRow> rows, int top, ReadOptions options)
    {
        int ids = rows.FindIndex(top, Math.Min(MostRows, rows.Count - top), IsSurveyIds);
        int last = ids > top ? ids : top + ExtraRows(rows, top, new MissingValues(options.Missing));
        return (last == top ? top : RowOfNames(rows, top, last, ids > top, options.HeaderNames), last);
    }

    /// <summary>The row with the named columns; else the first of a survey's, and the last under a banner.</summary>
    private static int RowOfNames(List<StoredRow> rows, int top, int last, bool hasIds, List<string> names)
    {
        bool isSurvey = hasIds || (rows[top].Filled >= rows[last].Filled && rows[last].FilledCells.Any(IsDescription));
        IEnumerable<int> places = Enumerable.Range(top, last - top + 1);
        return (isSurvey ? places : places.Reverse()).FirstOrDefault(place => NamedHeader.Holds(rows[place], names), isSurvey ? top : last);
    }

    private static bool IsSurveyIds(StoredRow row) => row.FirstFilled.StartsWith("{\"ImportId\"", StringComparison.Ordinal);

    private static bool IsDescription(string text) => text.Length > LongestName || text.Contains('?');

    private static int ExtraRows(List<StoredRow> rows, int top, MissingValues missing)
    {
        int next = top + 1;
        while (next < top + MostRows && next < rows.Count - 2 && AddsToHeader(rows, top, next, missing))
        {
            next++;
        }

        // Labels that stand over no numbers may be a table of text.
        return next > top + 1 && rows.Skip(next).Take(5).Any(row => Labels.HeadNumbers(rows[next - 1], row)) ? next - top - 1 : 0;
    }

    // The same word twice, as in ND,ND, is more likely data, and so is a label that starts a run.
    private static bool AddsToHeader(List<StoredRow> rows, int top, int place, MissingValues missing) =>
        rows[place] is { Filled: > 1 } row && Labels.Fill(row) && !row.FilledCells.All(Labels.IsUnit)
        && row.FilledCells.Distinct().Count() == row.Filled && !row.FilledCells.SequenceEqual(rows[top].FilledCells)
        && !row.FilledCells.Any(text => missing.InNumbers(text) || text is ['#', .., '!' or '?']) && !Labels.Recur(rows, place)
        && !(row.Text(0) != "" && rows[place + 1].Text(0) == "" && row.Filled == rows[top].Filled && !Labels.Fill(rows[place + 1]));
}
