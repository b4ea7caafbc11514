using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Takes totals, means and other statistics out of columns that would become groups or replicates.</summary>
internal static class SummaryColumns
{
    private const int MostUnnamed = 200;
    private const int LongestRun = 50;

    // The chance of an agreement below which it is believed, for a header such as SD and for any other.
    private const double WhenNamed = 0.01;
    private const double WhenUnnamed = 1e-4;

    private static readonly Statistic[] OfUnnamed = [Statistic.Sum, Statistic.Mean, Statistic.Deviation, Statistic.Error, Statistic.Difference];

    /// <summary>The columns that are data. One that only its name makes a summary stops the reading.</summary>
    public static List<Column> Remove(Table table, List<Column> columns)
    {
        List<Column> summaries = Confirmed(table, columns);
        List<Column> data = [.. columns.Except(summaries)];
        List<Column> doubtful = data.FindAll(column => StatisticName.Of(column.Name) is { Subject: "" } && !table.Options.Keeps(column.Name));
        List<Column> others = [.. data.Except(doubtful)];
        bool IsAtSide(Column column) => others.Count > 1 && (column.Index < others[0].Index || column.Index > others[^1].Index);
        bool IsMargin(Column column) =>
            summaries.Exists(summary => summary.Name == column.Name) || (IsAtSide(column) && (summaries.Count > 0 || StatisticName.Of(column.Name)!.IsPlain));
        if (doubtful.Find(IsMargin) is Column margin)
        {
            throw Refusal.Ambiguous(
                $"The column {Quote(margin.Name)} is named like a summary of the others, but its numbers do not confirm that. "
                + $"If it is not data, give {Setting.Ignore.To(margin.Name)}. If it is, give {Setting.Keep.To(margin.Name)}.");
        }

        if (summaries.Count > 0)
        {
            table.Remarks.Note($"Skipped {(summaries.Count == 1 ? "the column" : "the columns")} {Listing(summaries)}, whose numbers are totals or other statistics of the other columns.");
        }

        return data;
    }

    public static List<Column> Confirmed(Table table, List<Column> columns)
    {
        List<Column> summaries = [];
        List<NumberColumn> toLeft = [];
        foreach (Column column in columns.Where(column => column.IsNumeric || column.IsPercent))
        {
            StatisticName? name = StatisticName.Of(column.Name);
            IEnumerable<List<NumberColumn>> scopes = Enumerable.Range(2, Math.Clamp(toLeft.Count - 1, 0, LongestRun)).Select(count => toLeft[^count..]).Append(toLeft);
            if (name is not null)
            {
                scopes = scopes.Append([.. columns.Where(other => other.Index > column.Index && StatisticName.Of(other.Name) is null).Select(table.Peek)]);
            }

            double bound = name is null ? WhenUnnamed : name.IsPlain || summaries.Count > 0 ? double.PositiveInfinity : WhenNamed;
            NumberColumn cells = table.Peek(column);
            if ((name is not null || columns.Count <= MostUnnamed) && !table.Options.Keeps(column.Name)
                && scopes.Any(scope => scope.Count > 1 && (name?.Statistics ?? OfUnnamed).Any(statistic => Agreement(table, cells, scope, statistic) < bound)))
            {
                summaries.Add(column);
            }
            else
            {
                toLeft.Add(cells);
            }
        }

        return summaries;
    }

    /// <summary>Null unless every number of the column is the statistic of its row. Otherwise the chance that a column of data would be.</summary>
    private static double? Agreement(Table table, NumberColumn column, List<NumberColumn> scope, Statistic statistic)
    {
        double? chance = null;
        foreach (StoredRow row in table.FirstRows)
        {
            if (Stated.In(row, column) is { IsNumber: true } number)
            {
                var tally = new Tally();
                foreach (Stated other in scope.Select(cells => Stated.In(row, cells)).Where(other => other.IsNumber))
                {
                    tally.Add(other.Value);
                }

                if (!tally.Gives(statistic, number))
                {
                    return null;
                }

                chance = (chance ?? 1) * tally.ChanceOf(number);
            }
        }

        return chance;
    }
}
