using Inference.Core;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Columns with no role that say how large each row is: its frequency, or the trials behind its count.</summary>
internal sealed class SizeColumns
{
    // Past this many rows of nothing but 0 and 1, the response is an outcome and not a count.
    private const int MostSmallCounts = 30;

    private readonly Table table;
    private readonly Column response;
    private readonly List<Column> combined = [];
    private readonly HashSet<ulong> combinations = [];
    private readonly HashSet<(ulong Combination, ulong Outcome)> outcomes = [];
    private Column? frequency;
    private Column? trials;

    public SizeColumns(Table table, Column response, List<Column> used, List<Column> unused)
    {
        (this.table, this.response) = (table, response);
        ResponseOptions kind = table.Options.ResponseOptions;
        if ((kind.Trials ?? kind.Exposure ?? kind.Status) is not null || unused.Count == 0)
        {
            return;
        }

        bool isNamedCategory = kind.Event is not null || kind.Order.Count > 0;
        bool isCount = !isNamedCategory && HoldsCounts(response);
        if (isCount && table.Options is { Responses: [], Model: null, AllResponses: false, Frequency: null } && ColumnNames.isFrequency(response.Name))
        {
            RefuseTally(used, unused);
        }

        bool isBinary = isCount && table.FirstRows.All(row => !(CountIn(row, response) > 1));
        if (isCount && !(isBinary && table.HeldRows > MostSmallCounts))
        {
            trials = unused.Find(column => ColumnNames.isTrials(column.Name) && HoldsCounts(column) && table.FirstRows.All(row => Bounds(row, column)));
        }

        // A few scores that recur are categories too, but only a name can tell their frequencies from another measurement.
        bool isCategory = isNamedCategory || isBinary;
        if (table.Options.Frequency is null && (isCategory || (response.IsNumeric && 3 * response.DistinctValues <= 2 * table.HeldRows)))
        {
            frequency = unused.Find(column => ColumnNames.isFrequency(column.Name) && HoldsCounts(column))
                ?? (isCategory ? unused.FindLast(column => HoldsCounts(column) && !column.IsIdentifier && !column.CountsRows && !column.IsConstant) : null);
            combined = [.. used, .. unused.Where(column => column != frequency && !column.IsDistinct && (!column.IsNumeric || 2 * column.DistinctValues <= table.HeldRows))];
            frequency = table.FirstRows.All(IsNewOutcome) ? frequency : null;
            combinations.Clear();
            outcomes.Clear();
        }
    }

    /// <summary>Whether the rows so far leave a column in doubt.</summary>
    public bool HasCandidates => (frequency ?? trials) is not null;

    public static bool IsNamedSo(string column) => ColumnNames.isFrequency(column) || ColumnNames.isTrials(column);

    public void Add(Row row)
    {
        frequency = frequency is not null && IsNewOutcome(row) ? frequency : null;
        trials = trials is not null && Bounds(row, trials) ? trials : null;
    }

    /// <summary>Call it after the last row.</summary>
    public void Judge()
    {
        // In a table of frequencies, a combination of the other columns has a row for each of its outcomes.
        if (frequency is not null && outcomes.Count > (ColumnNames.isFrequency(frequency.Name) ? 1 : 1.4) * combinations.Count)
        {
            throw Refusal.Ambiguous(
                $"Each combination of {Listing(combined)} and {Quote(response.Name)} has one row, and {Quote(frequency.Name)} holds whole numbers. "
                + $"If they say how many observations each row stands for, give {Setting.Frequency.To(frequency.Name)}. "
                + $"If each row is one observation, give {Setting.Ignore.To(frequency.Name)}.");
        }

        if (trials is not null)
        {
            bool isRate = table.Options.ResponseOptions.Implied is Distribution.Poisson or Distribution.NegativeBinomial;
            throw Refusal.Ambiguous(
                $"{Quote(response.Name)} holds counts that are never above {Quote(trials.Name)}. "
                + $"If they are out of that many, give {(isRate ? Setting.Exposure : Setting.Trials).To(trials.Name)}. "
                + $"To compare the counts as they stand, give {Setting.Ignore.To(trials.Name)}.");
        }
    }

    /// <summary>Null unless the cell is a number.</summary>
    private static double? CountIn(Row row, Column column) =>
        NumberText.TryParse(row[column.Index], '.', out DecimalNumber number) || NumberText.TryParse(row[column.Index], ',', out number) ? number.ToDouble() : null;

    private static ulong KeyOf(Row row, List<Column> columns) => columns.Aggregate(0UL, (key, column) => Hashing.mix(key + Hashing.ofText(row[column.Index])));

    /// <summary>The only column of numbers is no response if it tallies the levels of a column of text.</summary>
    private void RefuseTally(List<Column> used, List<Column> unused)
    {
        List<Column> texts = unused.FindAll(column => column.IsText && !column.IsDistinct && !column.IsConstant);
        if (table.IsHeldWhole && texts.FindLast(column => !ColumnNames.isUnit(column.Name)) is Column outcome
            && table.FirstRows.DistinctBy(row => KeyOf(row, [.. used, .. texts])).Count() == table.HeldRows)
        {
            throw Refusal.Ambiguous(
                $"Each combination of {Listing([.. used, .. texts])} has one row, with its {Quote(response.Name)}. "
                + $"If {Quote(outcome.Name)} is the outcome, give {Setting.Responses.To(outcome.Name)}{Message.And}{Setting.Frequency.To(response.Name)}. "
                + $"To compare the counts as they stand, give {Setting.Responses.To(response.Name)}.");
        }
    }

    private bool HoldsCounts(Column column) =>
        column.IsNumeric && table.FirstRows.All(row => CountIn(row, column) is not double count || (count >= 0 && double.IsInteger(count)));

    private bool Bounds(Row row, Column column) => !(CountIn(row, response) > CountIn(row, column));

    private bool IsNewOutcome(Row row)
    {
        ulong key = KeyOf(row, combined);
        combinations.Add(key);
        return outcomes.Add((key, Hashing.ofText(row[response.Index])));
    }
}
