using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>A row that waits to be judged, since its label names a statistic.</summary>
internal sealed record LabelledRow(StoredRow Row, Stated[] Numbers, string Label, StatisticName Name, bool ClosesRun)
{
    private int tries;

    /// <summary>Null until the numbers agree with the label. Then the chance that a row of data would have.</summary>
    public double? Chance { get; private set; }

    /// <summary>Whether the row stands next to a total or a mean that is confirmed.</summary>
    public bool IsBesideSummary { get; set; }

    /// <summary>The more ways there were to agree, the likelier is an agreement by chance.</summary>
    public void Test(RunningSums sums, IEnumerable<Tally[]> scopes)
    {
        foreach (Tally[] scope in scopes.TakeWhile(_ => Chance is null))
        {
            tries += Name.Statistics.Length;
            Chance = Name.Statistics.Select(statistic => sums.AgreementOfNamed(Numbers, scope, statistic)).FirstOrDefault(chance => chance is not null) is double found
                ? Math.Min(1, tries * found)
                : null;
        }
    }
}

/// <summary>The rows that have one such label. They are summaries, or a level that happens to be called SD or Max, or in doubt.</summary>
internal sealed class DoubtfulLabel(Table table, Column column, StatisticName name)
{
    private const double Unlikely = 0.01;
    private const double VeryUnlikely = 1e-5;

    public Column Column => column;

    public List<LabelledRow> Rows { get; } = [];

    /// <summary>The most neighbouring rows that have had the very same labels.</summary>
    public int LongestRun { get; set; } = 1;

    /// <summary>Whether no data have come since the latest row.</summary>
    public bool IsAtFoot { get; set; }

    public bool AreSummaries =>
        !FormsGroup && Rows.TrueForAll(row => row.Chance is not null)
        && (Chance < Unlikely || Rows.Exists(row => row.IsBesideSummary) || (IsPlain && (!Recurs || !column.IsText)) || AddsUpSizes);

    public bool IsLevel =>
        FormsGroup || (!AreSummaries && 2 * Rows.Count(row => row.IsBesideSummary) < Rows.Count && (Recurs ? RecursAsLevel : IsLoneName));

    // A subtotal and a grand total may share a label, but three rows are a group.
    public bool FormsGroup => LongestRun > 2 && (column.IsText || !name.IsPlain);

    private bool FormsRun => LongestRun > 1;

    private bool IsPlain => name.IsPlain && (name.Subject == "" || column.HoldsKey(Rows[0].Name.Subject));

    private bool AddsUpSizes => name.Statistics is [Statistic.Sum, ..] && new SummaryLayout(table).Fits;

    private bool Recurs => Rows.DistinctBy(row => row.Label).Count() < Rows.Count;

    private double Chance => Rows.Aggregate(1.0, (chance, row) => chance * (row.Chance ?? 1));

    private bool RecursAsLevel => !AreMostlyConfirmed && (IsPlain ? column.IsText && !StandAsSubtotals : column.IsText || FormsRun || !IsAtFoot);

    private bool AreMostlyConfirmed => 2 * Rows.Count(row => row.Chance is not null) >= Rows.Count && Chance < (FormsRun ? VeryUnlikely : Unlikely) / Rows.Count;

    /// <summary>Whether the rows close every run down to the last, or are much fewer than those of any level.</summary>
    private bool StandAsSubtotals =>
        (!FormsRun && IsAtFoot && Rows.TrueForAll(row => row.ClosesRun)) || (table.IsHeldWhole && 2 * Rows.Count < column.FewestRowsBeside(Rows[0].Label));

    /// <summary>A note in a sparse column, one name among many, or one code among others, as N beside P and K.</summary>
    private bool IsLoneName =>
        !IsPlain && (!column.IsMostlyFilled
            || (name.IsPlain ? column.IsDistinct : !IsAtFoot || (column.HoldsShortCodes && Rows[0].Chance is null && (column.IsDistinct || Rows[0].Label.Length == 1))));

    public InferenceException Doubt()
    {
        LabelledRow row = Rows.Find(one => one.Chance is null) ?? Rows[0];
        return Refusal.Ambiguous(
            $"Row {Digits(row.Row.Number)} is labelled {Quote(row.Label)}, like a summary of other rows, but its numbers do not confirm that. "
            + $"If it is not data, give {Setting.Skip.To(row.Label)}. If it is, give {Setting.Keep.To(row.Label)}.");
    }
}
