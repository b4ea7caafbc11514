namespace Inference.Data;

/// <summary>Gives each row the labels that are written only on the first row of their run.</summary>
internal sealed class CarriedLabels : Row
{
    // For each column, the latest label; null if the column is not carried down.
    private readonly string?[] latest;
    private Row row = null!;

    private CarriedLabels(int width, List<Column> columns)
    {
        latest = new string?[width];
        columns.ForEach(column => latest[column.Index] = "");
    }

    /// <summary>Null if no column is written so.</summary>
    public static CarriedLabels? Find(Table table)
    {
        List<Column> carried = [];
        foreach (Column column in table.Columns.Where(column => !column.IsFull && !column.IsEmpty && (column.IsText || 3 * column.Numbers <= 2 * table.HeldRows) && StartsRuns(table, column)))
        {
            if (MayHoldLabels(table, column) && !table.Columns.Exists(outer => outer.Index < column.Index && outer.IsText && StartsRunWithout(table, outer, carried.Contains(outer), column)))
            {
                carried.Add(column);
                table.Remarks.Note($"Each label of {Wording.Quote(column.Name)} is taken to apply to the blank cells below it.");
            }
        }

        return carried.Count == 0 ? null : new(table.Width, carried);
    }

    /// <summary>The row with its labels, which is valid until the next.</summary>
    public Row Fill(Row next)
    {
        (row, Number, Count, LineBreaks) = (next, next.Number, next.Count, next.LineBreaks);
        for (int column = 0; column < latest.Length; column++)
        {
            latest[column] = latest[column] is null || next[column].IsEmpty ? latest[column] : next[column].ToString();
        }

        return this;
    }

    public override bool IsTypedNumber(int column) => row.IsTypedNumber(column);

    public override bool IsMergedCopy(int column) => row.IsMergedCopy(column);

    protected override ReadOnlySpan<char> Cell(int column) => column < latest.Length && latest[column] is string label ? label : row[column];

    /// <summary>Blanks among measurements are missing values, and sparse text to the right of the numbers is remarks.</summary>
    private static bool MayHoldLabels(Table table, Column column) =>
        table.Options.Mentions(column.Name) ? (column.IsText ? table.Options.Explains : table.Options.Groups)(column.Name)
        : WideLayout.NamesGroups(column) || Core.ColumnNames.isUnit(column.Name)
            || (column.IsText && (table.Columns.Exists(other => other.IsNumeric && other.Index > column.Index) || !table.Columns.Exists(other => other.IsText && other != column)));

    /// <summary>Whether blanks follow only a label that differs from the one above it, and follow at least half of those.</summary>
    private static bool StartsRuns(Table table, Column column)
    {
        List<(string Label, int Written, int Blanks)> runs = [];
        foreach (string text in table.FirstRows.Select(row => row.Text(column.Index)))
        {
            if (text != "" && !(runs is [.., { Blanks: 0 } last] && last.Label == text))
            {
                runs.Add((text, 1, 0));
            }
            else if (runs.Count == 0)
            {
                return false;
            }
            else
            {
                runs[^1] = text == "" ? runs[^1] with { Blanks = runs[^1].Blanks + 1 } : runs[^1] with { Written = runs[^1].Written + 1 };
            }
        }

        runs.RemoveAll(run => run is { Written: 1, Blanks: 0 } && StatisticName.Of(run.Label) is not null);
        (int blanks, int followed) = (runs.Sum(run => run.Blanks), runs.Count(run => run.Blanks > 0));
        bool areDistinct = runs.DistinctBy(run => run.Label).Count() == runs.Count;
        return (runs.Count > 1 || !table.IsHeldWhole) && blanks > 1 && runs.TrueForAll(run => run.Written == 1 || run.Blanks == 0)
            && 2 * followed >= runs.Count + (column.IsText ? 0 : 1) && (areDistinct || blanks >= runs.Sum(run => run.Written));
    }

    /// <summary>A blank where an outer label starts is no repetition: that level has none, as a control has no dose.</summary>
    private static bool StartsRunWithout(Table table, Column outer, bool isCarried, Column inner)
    {
        List<StoredRow> starts =
            [.. table.FirstRows.Where((row, place) => row.Text(outer.Index) is { Length: > 0 } text && (place == 0 || text != table.FirstRows[place - 1].Text(outer.Index)))];
        return (isCarried || (outer.IsMostlyFilled && 3 * starts.Count <= 2 * table.HeldRows))
            && starts.Exists(row => row.Text(inner.Index) == "" && StatisticName.Of(row.Text(outer.Index)) is null);
    }
}
