namespace Inference.Data;

/// <summary>A header of several rows: a banner above the names, or a survey's questions and ids below them.</summary>
internal static class HeaderBlock
{
    private const int MostRows = 4;
    private const int LongestName = 30;

    /// <summary>The places of the header's rows, given the first, with the likeliest to hold the names first.</summary>
    public static List<int> Rows(List<StoredRow> rows, int top, MissingValues missing)
    {
        int ids = rows.FindIndex(top, Math.Min(MostRows, rows.Count - top), IsSurveyIds);
        int count = ids > top ? ids + 1 - top : 1 + ExtraRows(rows, top, missing);
        List<int> places = [.. Enumerable.Range(top, count)];
        if (ids < 0 && (rows[top].Filled < rows[places[^1]].Filled || !rows[places[^1]].FilledCells.Any(IsDescription)))
        {
            places.Reverse();
        }

        return places;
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

    // The same word twice, as in ND,ND, is more likely data.
    private static bool AddsToHeader(List<StoredRow> rows, int top, int place, MissingValues missing) =>
        rows[place] is { Filled: > 1 } row && Labels.Fill(row) && !row.FilledCells.All(Labels.IsUnit)
        && row.FilledCells.Distinct().Count() == row.Filled && !row.FilledCells.SequenceEqual(rows[top].FilledCells)
        && !row.FilledCells.Any(text => missing.InNumbers(text) || text is ['#', .., '!' or '?']) && !Labels.Recur(rows, place);
}
