using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Rows of summaries with the same levels merge. That is right for parts of one sample, but not if another column tells them apart.</summary>
internal sealed class MergedRows(Table table, SummaryLayout summary, List<Column> used, bool isWritten)
{
    private static readonly string[] OtherStatistics = ["min", "max", "minimum", "maximum", "median", "sum", "total", "lower", "upper", "ci", "iqr", "range", "cv"];

    private readonly Dictionary<string, string[]> firstRows = [];
    private readonly List<Column> others =
    [
        .. table.Columns.Except(used).Except(summary.Statistics).Where(column =>
            column.IsNamed && !column.Name.ToLowerInvariant().Split('_', ' ', '.').Intersect(OtherStatistics).Any()
            && (!column.IsNumeric || column.HoldsWholeNumbers || !column.IsDistinct)),
    ];

    public void Add(Row row)
    {
        if (others.Count == 0)
        {
            return;
        }

        string cell = string.Join(':', used.Select(column => row[column.Index].ToString()));
        string[] own = [.. others.Select(column => row[column.Index].ToString())];
        if (!firstRows.TryAdd(cell, own) && others.Where((_, place) => own[place] != firstRows[cell][place]).FirstOrDefault() is Column apart)
        {
            string merged = $"The summaries of {Quote(cell)} differ in {Quote(apart.Name)}, but would be merged into one sample.";
            others.Clear();
            Message advice = Say($"{merged} If it is a block or another factor, give {Setting.Blocks.To(apart.Name)}, or {Setting.By.To(apart.Name)} to compare within its levels. "
                + $"If it names units that were each treated as a whole, give {Setting.Random.To(apart.Name)}. To merge the rows, give {Setting.Ignore.To(apart.Name)}.");
            table.Remarks.Doubts.Add(isWritten ? advice : throw Refusal.Ambiguous(advice));
        }
    }
}
