using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Takes footnotes and totals off the bottom of a table.</summary>
internal static class Footer
{
    private static readonly string[] Totals =
        ["total", "totals", "grandtotal", "sum", "overall", "mean", "average", "avg"];
    private static readonly string[] OtherStatistics =
        ["median", "sd", "stdev", "se", "sem", "n", "count", "min", "max"];

    public static bool NamesTotal(string text) => Array.IndexOf(Totals, CellText.Key(text)) >= 0;

    public static void Remove(List<StoredRow> rows, Remarks remarks)
    {
        int end = rows.Count;
        while (end > 2 && rows[end - 1].Filled == 1 && IsProse(rows[end - 1].FirstFilled))
        {
            end--;
        }

        // Text straight below the data may be a bad value or a level without one, which must not pass unseen.
        while (end < rows.Count && rows[end].Number == rows[end - 1].Number + 1
            && rows[end].FirstFilled is not (['#' or '*', ' ', ..] or ['`', ..] or ['(', .., 's', ')']))
        {
            end++;
        }

        Cut(rows, end < rows.Count && HasOwnLabel(rows, end) ? end : rows.Count, "text", remarks);
        end = rows.Count;
        while (end > 2 && NamesStatistic(Label(rows[end - 1])) && HasOwnLabel(rows, end - 1))
        {
            end--;
        }

        if (end < rows.Count)
        {
            RemoveTotals(rows, end, remarks);
        }
    }

    public static void WarnOfUnlabelledTotals(List<StoredRow> rows, Remarks remarks)
    {
        StoredRow last = rows[^1];
        List<StoredRow> above = rows.GetRange(0, rows.Count - 1);
        if (above.Count > 2 && NumericColumns(last) is [_, _, ..] columns
            && columns.TrueForAll(column => Matches(last, column, above, false)))
        {
            remarks.Warn($"Row {Digits(last.Number)} equals the sum of the rows above. Delete it if it is not data.");
        }
    }

    // Database shells close a table with a line such as "(60 rows)".
    private static bool IsProse(string text) => !NumberText.OpensAsNumber(text) || text is ['(', .., 's', ')'];

    private static string Label(StoredRow row) =>
        row.FilledCells.FirstOrDefault(cell => !NumberText.IsAmount(cell), "");

    public static bool NamesStatistic(string text) =>
        NamesTotal(text) || Array.IndexOf(OtherStatistics, CellText.Key(text)) >= 0;

    private static bool HasOwnLabel(List<StoredRow> rows, int place) =>
        !rows.Take(place).Any(row => Label(row) == Label(rows[place]));

    private static void RemoveTotals(List<StoredRow> rows, int end, Remarks remarks)
    {
        // A group may be called "Total" or "SE", so only the numbers can show that a row sums up those above it.
        int first = rows.FindIndex(end, row => NamesTotal(Label(row)));
        if (first >= 0 && SumsUp(rows[first], rows.GetRange(0, end)))
        {
            Cut(rows, end, "totals or other statistics", remarks);
        }
        else if (first >= 0)
        {
            remarks.Warn(
                $"Row {Digits(rows[first].Number)}, {Quote(Label(rows[first]))}, is read as data. "
                + "Delete it if it sums up the rows above.");
        }
    }

    // A row of totals may hold means too, but a row of means holds nothing else.
    private static bool SumsUp(StoredRow candidate, List<StoredRow> rows) =>
        CellText.Key(Label(candidate)) is "mean" or "average" or "avg"
            ? NumericColumns(candidate) is [_, ..] columns
                && columns.TrueForAll(column => Matches(candidate, column, rows, true))
            : NumericColumns(candidate).Exists(column => Matches(candidate, column, rows, false));

    private static List<int> NumericColumns(StoredRow row) =>
        [.. Enumerable.Range(0, row.Count).Where(column => NumberText.IsAmount(row[column]))];

    private static bool Matches(StoredRow candidate, int column, List<StoredRow> rows, bool isMean)
    {
        foreach (char mark in ".,")
        {
            if (NumberText.TryParse(NumberText.WithoutPercent(candidate[column]), mark, out DecimalNumber stated) && stated.Mantissa != 0)
            {
                double computed = Total(rows, column, mark, out int count) / (isMean ? count : 1);
                double rounding = (0.51 * Math.Pow(10, stated.Exponent)) + (1e-12 * Math.Abs(computed));
                if (count > 1 && Math.Abs(computed - stated.ToDouble()) <= rounding)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static double Total(List<StoredRow> rows, int column, char mark, out int count)
    {
        double total = 0;
        count = 0;
        foreach (StoredRow row in rows)
        {
            if (NumberText.TryParse(NumberText.WithoutPercent(row[column]), mark, out DecimalNumber number))
            {
                total += number.ToDouble();
                count++;
            }
        }

        return total;
    }

    private static void Cut(List<StoredRow> rows, int end, string what, Remarks remarks)
    {
        if (end < rows.Count)
        {
            remarks.Note(
                $"Skipped {Plural(rows.Count - end, "row")} of {what} below the table, from row "
                + $"{Digits(rows[end].Number)} ({Quote(Label(rows[end]))}).");
            rows.RemoveRange(end, rows.Count - end);
        }
    }
}
