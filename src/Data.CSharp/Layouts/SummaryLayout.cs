using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Reads one row a group, with its size, mean and spread. Rows of the same group merge.</summary>
internal sealed class SummaryLayout
{
    private const double LargestCount = 1e15;

    private static readonly string[] CountNames = ["n", "count", "size", "samplesize", "nobs", "num", "number", "cnt"];
    private static readonly string[] MeanNames = ["mean", "average", "avg", "means", "m"];
    private static readonly string[] ErrorNames =
        ["se", "sem", "stderr", "stderror", "standarderror", "semean", "stderrorofmean", "sdofmean", "sdofthemean", "sdom", "standarddeviationofmean", "standarddeviationofthemean"];
    private static readonly string[] VarianceNames = ["variance", "var", "varsamp", "s2"];
    private static readonly string[] DeviationNames =
        ["sd", "std", "stdev", "stddev", "stddeviation", "standarddeviation", "stddevsamp", "s"];

    // Words that make a column another statistic than the one that its name would otherwise give.
    private static readonly string[] OtherKinds = ["geometric", "geo", "geom", "harmonic", "relative", "rel", "pop", "population"];

    private readonly Table table;
    private readonly Predicate<string> isExplanatory;
    private readonly Column? count;
    private readonly Column? mean;
    private readonly Column? deviation;
    private readonly Column? variance;
    private readonly Column? error;

    public SummaryLayout(Table table)
    {
        this.table = table;
        isExplanatory = table.Options.Explains;
        mean = FindNamed(MeanNames);
        if (mean is not null)
        {
            count = FindNamed(CountNames);
            error = FindNamed(ErrorNames);
            deviation = FindNamed(DeviationNames);
            variance = FindNamed(VarianceNames);
        }
    }

    /// <summary>Whether the header shows summaries. Read asks for the sizes if only they are absent.</summary>
    public bool Fits =>
        mean is not null && Spread is not null && Spread != mean
        && (count is not null || (mean.Name.Length > 1 && !SummaryColumns.Confirmed(table, table.Columns).Contains(mean)));

    /// <summary>Whether the options name the mean, or what was summarised, as the one response.</summary>
    public bool IsNamed =>
        Fits && count is not null && table.Options is { AllResponses: false, NamedResponses: [string name] }
        && (table.TryFind(name) is Column named ? named == mean
            : table.Columns.Except(Statistics).All(column => !column.IsNumeric || column.RecursLikeCodes || isExplanatory(column.Name)));

    /// <summary>Whether a group has several rows, whose means could be its observations.</summary>
    public bool RepeatsGroups =>
        (table.Options.Group is string named ? table.FindGroup(named) : table.Columns.FindAll(column => column.IsText)) is var group
        && (table.Options.Group is null && group.Count != 1
            || table.FirstRows.DistinctBy(row => string.Join('\0', group.Select(column => row.Text(column.Index)))).Count() < table.HeldRows);

    public Column? Mean => mean;

    public string Response => table.Options.NamedResponses is [string name] && table.TryFind(name) != mean ? name : mean!.Name;

    /// <summary>The columns that describe a cell's observations, and so do not name the cell.</summary>
    public IEnumerable<Column> Statistics =>
        new[] { count, mean, deviation, variance, error, table.Columns.Find(column => column.Name is "missing" or "nulls" && !isExplanatory(column.Name)) }.OfType<Column>();

    private Column? Spread => deviation ?? variance ?? error;

    public static bool MayNameStatistic(string name) =>
        name.ToLowerInvariant().Split('_', ' ', '.').Append(CellText.Key(name.Split('(')[0]))
            .Intersect([.. CountNames, .. MeanNames, .. ErrorNames, .. VarianceNames, .. DeviationNames, "trials", "exposure", "missing", "nulls"]).Any();

    /// <summary>Reads the size, mean and spread of a row.</summary>
    public Func<Row, Moments> Reader()
    {
        if (mean is null || count is null || Spread is null)
        {
            throw Refusal.Data(
                $"A table of summaries needs the columns n, mean, and sd, se or variance, but there is no column for "
                + $"{(mean is null ? "the mean" : count is null ? "n" : "the spread")}. The columns are "
                + $"{Listing(table.Columns)}. If the rows are observations, give {Setting.Layout.To(Layout.Long)}.");
        }

        if (table.Options.Responses.Count > 1)
        {
            throw Refusal.Request("A table of summaries holds one response.");
        }

        if (new[] { mean, Spread }.FirstOrDefault(column => column.Name.ToLowerInvariant().Split('_', ' ', '.', '(', ')', '-').Intersect(OtherKinds).Any()
            || column.IsPercent != mean.IsPercent) is Column other)
        {
            throw Refusal.Data(
                $"Summaries must be arithmetic means, with a sample's spread in the same unit, but {Quote(other.Name)} is another statistic. "
                + "For geometric ones, give the log of each mean and SD, as the columns mean and sd.");
        }

        (NumberColumn counts, NumberColumn means) = (table.Numbers(count, isResponse: false, holdsCounts: !count.IsPercent), table.Numbers(mean));
        NumberColumn spreads = table.Numbers(Spread, isResponse: false);
        List<NumberColumn> others = [.. new[] { variance, error }.OfType<Column>().Where(column => column != Spread).Select(table.Peek)];
        return row =>
        {
            Moments moments = ReadMoments(row, counts, means, spreads);
            others.ForEach(cells => RequireSameSpread(row, moments.Count, spreads, cells));
            return moments;
        };
    }

    public GroupedSample[] Read()
    {
        Func<Row, Moments> momentsOf = Reader();
        List<LevelColumn> group = FindGroup().ConvertAll(table.Levels);
        var totals = new GroupTotals(string.Join(':', group.Select(part => part.Column.Name)), 1);
        totals.ForgetValues();
        var merged = new MergedRows(table, this, group.ConvertAll(part => part.Column), isWritten: false);
        long dropped = 0;
        foreach (Row row in table.Rows())
        {
            List<string?> parts = group.ConvertAll(part => part.Read(row));
            Moments moments = momentsOf(row);
            if (!parts.Contains(null))
            {
                merged.Add(row);
                Merge(totals, string.Join(':', parts), moments);
            }

            dropped += moments.Count == 0 || parts.Contains(null) ? 1 : 0;
        }

        group.ForEach(part => part.RequireNoMissingCode([.. totals.Levels.Where(totals.HasValues).SelectMany(level => group.Count == 1 ? [level] : level.Split(':')).Where(part.HasRead)], mayBeNumbered: true));
        string response = table.Options.Responses.Count == 1 ? table.Options.Responses[0] : mean!.Name;
        return GroupedSamples.Create(
            totals, [response], table.Remarks, _ => dropped, table.HasDecimalCommas(group[0].Column));
    }

    public string Describe() =>
        $"Read as summaries: n from {Quote(count?.Name)}, the mean from {Quote(mean?.Name)} and the "
        + $"{(Spread == deviation ? "standard deviation" : Spread == variance ? "variance" : "standard error")} from "
        + $"{Quote(Spread?.Name)}.";

    private void Merge(GroupTotals totals, string level, in Moments moments)
    {
        int place = totals.PlaceOf(level);
        ref Moments total = ref totals[place, 0];
        if (total.Count > 0)
        {
            table.Remarks.Note($"Rows with the same {Quote(totals.Factor)} were merged.");
        }

        total.Merge(moments);
        if (total.Count > LargestCount)
        {
            throw Refusal.Limit($"observations at level {Quote(level)}", LargestCount, "Check the column of sizes.");
        }
    }

    private Moments ReadMoments(Row row, NumberColumn counts, NumberColumn means, NumberColumn spreads)
    {
        bool hasCount = counts.Read(row, out DecimalNumber written);
        bool hasMean = means.Read(row, out DecimalNumber origin);
        bool hasSpread = spreads.Read(row, out DecimalNumber stated);
        if (table.IsResultOfQuery && written.ToDouble() == SummaryQuery.Invalid)
        {
            throw Refusal.Data($"{counts.Place(row)} is -1, which a query gives where the response holds text that is not a number. Summarise a view that turns such values into NULL.");
        }

        if (!hasMean)
        {
            if (hasCount && written.Mantissa > 0)
            {
                table.Remarks.Warn($"{means.Place(row)} has no mean, so its {Quote(row[counts.Column.Index])} observations are left out. One NaN among them can cause that.");
            }

            return default;
        }

        double size = written.ToDouble();
        if (!hasCount || size < 0 || size > LargestCount || size != Math.Floor(size))
        {
            throw Refusal.Data(
                $"{counts.Place(row)}: the size of a group must be a whole number, but it is "
                + $"{(hasCount ? Quote(row[counts.Column.Index]) : "missing")}.");
        }

        double spread = hasSpread ? stated.ToDouble() : 0;
        if (spread < 0 || (!hasSpread && size > 1))
        {
            string rule = hasSpread ? "cannot be negative" : "may be missing only where n is 1";
            throw Refusal.Data($"{spreads.Place(row)}: the spread {rule}.");
        }

        double sampleVariance = Spread == variance ? spread : spread * spread * (Spread == error ? size : 1);
        double sumOfSquares = sampleVariance * Math.Max(size - 1, 0);
        return new Moments { Count = (long)size, Origin = origin, SumOfSquares = sumOfSquares };
    }

    /// <summary>Two spreads of a row must give one standard deviation, within the rounding of each.</summary>
    private void RequireSameSpread(Row row, long size, NumberColumn first, NumberColumn second)
    {
        (double Low, double High) Deviation(NumberColumn cells)
        {
            Stated stated = Stated.In(row, cells);
            double Of(double spread) => cells.Column == variance ? Math.Sqrt(Math.Max(spread, 0)) : spread * (cells.Column == error ? Math.Sqrt(size) : 1);
            return (0.99 * Of(stated.Value - stated.Unit), stated.Value == 0 ? double.PositiveInfinity : 1.01 * Of(stated.Value + stated.Unit));
        }

        if (size > 1 && (Deviation(first).Low > Deviation(second).High || Deviation(second).Low > Deviation(first).High))
        {
            throw Refusal.Ambiguous(
                $"In row {Digits(row.Number)}, {Quote(first.Column.Name)} and {Quote(second.Column.Name)} contradict each other for a size of {Digits(size)}. "
                + $"Correct the row, or leave out the wrong column with {Setting.Ignore.To(second.Column.Name)} or {Setting.Ignore.To(first.Column.Name)}.");
        }
    }

    private List<Column> FindGroup()
    {
        if (table.Options.Group is string named)
        {
            return table.FindGroup(named);
        }

        List<Column> others = table.Columns.FindAll(column => !column.IsEmpty && column != count && column != mean
            && column != deviation && column != variance && column != error);
        List<Column> candidates = Roles.Prefer(others, column => column.IsNamed || column.IsText);
        candidates = Roles.Prefer(candidates, column => !Statistics.Contains(column));
        candidates = Roles.Prefer(candidates, column => column.IsText || WideLayout.NamesGroups(column));
        candidates = Roles.Prefer(candidates, column => !column.IsConstant || !table.IsHeldWhole);
        return [Roles.Single(candidates, "group", Setting.Group, "The summaries have no column that names the groups.")];
    }

    /// <summary>
    /// The numeric column with one of the names, or else with one as its first or last word, as in mean_weight.
    /// </summary>
    private Column? FindNamed(string[] names)
    {
        List<Column> numeric = table.Columns.FindAll(column => (!column.IsText || column.Numbers > 0 || column.IsPercent) && !isExplanatory(column.Name) && column != error);
        List<string> keys = numeric.ConvertAll(column => CellText.Key(column.Name.Split('(')[0]));
        foreach (string name in names)
        {
            if (keys.IndexOf(name) is >= 0 and int place && keys.LastIndexOf(name) == place)
            {
                return numeric[place];
            }
        }

        List<Column> partial = numeric.FindAll(column =>
        {
            string[] words = column.Name.ToLowerInvariant().Split('_', ' ', '.');
            // As a last word, m and s are units.
            return words.Length > 1 && Array.Exists(
                names, name => name is not ("m" or "s" or "s2") && (name == words[0] || name == words[^1]));
        });
        return partial.Count == 1 ? partial[0] : null;
    }
}
