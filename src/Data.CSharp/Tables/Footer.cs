using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Takes footnotes off the bottom of a table.</summary>
internal static class Footer
{
    public static void Remove(List<StoredRow> rows, Remarks remarks)
    {
        int end = rows.Count;
        while (end > 2 && rows[end - 1].Filled == 1 && IsProse(rows[end - 1].FirstFilled))
        {
            end--;
        }

        // Text straight below the data may be a bad value or a level without one, which must not pass unseen.
        while (end < rows.Count && !Labels.FollowGap(rows, end) && rows[end].FirstFilled is not (['#' or '*', ' ', ..] or ['`', ..] or ['(', .., 's', ')']))
        {
            end++;
        }

        if (end < rows.Count && !rows[..end].Exists(row => Label(row) == Label(rows[end])))
        {
            remarks.Note($"Skipped {Plural(rows.Count - end, "row")} of text below the table, from row {Digits(rows[end].Number)} ({Quote(Label(rows[end]))}).");
            rows.RemoveRange(end, rows.Count - end);
        }
    }

    // Database shells close a table with a line such as "(60 rows)".
    private static bool IsProse(string text) => !NumberText.OpensAsNumber(text) || text is ['(', .., 's', ')'];

    private static string Label(StoredRow row) => row.FilledCells.FirstOrDefault(cell => !NumberText.IsAmount(cell), "");
}
