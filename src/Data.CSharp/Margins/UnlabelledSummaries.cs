using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>
/// Rows of statistics that no known word labels, and only arithmetic shows. The less such a block stands apart from the
/// data, the less likely its agreement must be by chance.
/// </summary>
internal sealed class UnlabelledSummaries(Table table, RunningSums sums, Action<StoredRow, Stated[]> release, Action<StoredRow> skip)
{
    private const double WhenApart = 0.05;
    private const double AtFoot = 1e-4;
    private const double OverAllRows = 1e-5;
    private const int FewestRows = 3;

    private static readonly Statistic[] Opening = [Statistic.Sum, Statistic.Mean];
    private static readonly Statistic[] Any = Enum.GetValues<Statistic>()[..^1];

    private readonly Column? labels = table.Columns is [{ IsMostlyFilled: true } first, ..] && (first.IsText || first.IsIdentifier) ? first : null;
    private readonly HashSet<ulong> recurring = [.. Array.ConvertAll([.. Groups(table)?.RecurringValues ?? []], text => Core.Hashing.ofText(text))];
    private readonly List<(StoredRow Row, Stated[] Numbers, Statistic Statistic)> block = [];
    private double chance;
    private bool isUnderLevel;
    private ulong previousLevel;
    private bool followsGap;
    private long previous;
    private long rowsSinceGap;
    private long rows;
    private long gaps;

    /// <summary>The index of the column whose labels recur as groups, or -1.</summary>
    public int GroupColumn { get; } = Groups(table)?.Index ?? -1;

    public InferenceException? Doubt { get; private set; }

    /// <summary>Whether the row agrees with a statistic of those above it, and so waits for the next. The level is the key of its group, or 0.</summary>
    public bool Holds(Row row, Stated[] numbers, ulong level)
    {
        // In a file with an empty line after every row, a gap means nothing.
        bool isAfterGap = IsAfterGap(row) && rowsSinceGap > 1;

        // A row with a level is data. But a label that is carried down reaches the statistics below a gap too.
        bool hasLevel = level != 0 && (level == previousLevel ? !isAfterGap && !(block.Count > 0 && isUnderLevel) : recurring.Contains(level));
        if (block.Count > 0 && (IsAfterGap(row) || hasLevel || Agreeing(numbers, Any) is null))
        {
            Close(row);
            hasLevel |= level != 0 && level == previousLevel && !isAfterGap;
        }

        isUnderLevel = block.Count > 0 ? isUnderLevel : level == previousLevel;
        gaps += isAfterGap ? 1 : 0;
        (rowsSinceGap, previous, previousLevel) = (IsAfterGap(row) ? 1 : rowsSinceGap + 1, row.Number + row.LineBreaks, level);
        bool mayBeAny = block.Count > 0 || isAfterGap || sums.RowsInRun == 0;
        if (++rows <= FewestRows || hasLevel || Agreeing(numbers, mayBeAny ? Any : Opening) is not (Statistic statistic, double own) || (own == 1 && !mayBeAny)
            || table.Options.Keeps(row))
        {
            return false;
        }

        (chance, followsGap) = block.Count == 0 ? (own, isAfterGap) : (chance * own, followsGap);
        block.Add((row.Stored(), [.. numbers], statistic));
        return true;
    }

    /// <summary>Judges the rows that wait, given the row after them, or null at the end.</summary>
    public void Close(Row? next)
    {
        if (block.Count == 0)
        {
            return;
        }

        bool endsClearly = next is null || IsAfterGap(next);
        bool isApart = (followsGap && endsClearly) || (labels is not null && block[0].Row.Text(labels.Index) == "");
        double bound = next is null ? (isApart ? WhenApart : AtFoot)
            : isApart ? WhenApart / Math.Max(gaps, 1)
            : followsGap ? AtFoot / gaps
            : OverAllRows / rows;
        if (chance < bound)
        {
            block.ForEach(held => skip(held.Row));
            sums.EndRun();
            if (followsGap && !endsClearly && !table.Options.Keeps(next!) && !StatisticName.MayBe(next![labels?.Index ?? 0]))
            {
                Doubt ??= Refusal.Ambiguous(
                    $"Row {Digits(next.Number)} follows statistics of the data, and may be another. "
                    + $"If it is not data, give {Setting.Skip.To(next.Number)}. If it is, give {Setting.Keep.To(next.Number)}.");
            }
        }
        else
        {
            block.ForEach(held => release(held.Row, held.Numbers));
        }

        block.Clear();
    }

    /// <summary>Call it where rows have passed unseen.</summary>
    public void Forget()
    {
        block.ForEach(held => release(held.Row, held.Numbers));
        block.Clear();
        previous = 0;
    }

    private static Column? Groups(Table table) => table.Columns.Find(column => column.IsText && column.IsMostlyFilled && !column.IsDistinct);

    private bool IsAfterGap(Row row) => previous > 0 && row.Number > previous + 1;

    private (Statistic Statistic, double Chance)? Agreeing(Stated[] numbers, Statistic[] statistics)
    {
        foreach (Statistic statistic in statistics)
        {
            if ((sums.Agreement(numbers, sums.LatestRun, statistic) ?? sums.Agreement(numbers, sums.All, statistic)) is double own && !IsInBlock(statistic))
            {
                // Among so many statistics, one agrees by chance more often.
                return (statistic, Math.Min(1, own * (Opening.Contains(statistic) ? 1 : Any.Length)));
            }
        }

        return null;
    }

    private bool IsInBlock(Statistic statistic) => block.Exists(held => held.Statistic == statistic);
}
