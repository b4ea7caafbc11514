using System.Collections.Concurrent;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>
/// Takes totals, means and other statistics out of a stream of rows, by running sums. A row that may be one is held back
/// until the rows after it settle the matter, and is then skipped or released.
/// </summary>
internal sealed class SummaryRows
{
    private const int MostHeld = 100;
    private const int MostListed = 4;
    private const int HarmlessKept = 1024;

    private readonly Table table;
    private readonly RunningSums sums;
    private readonly UnlabelledSummaries unlabelled;

    // The labels that are known to be levels. Threads that scan chunks read it.
    private readonly ConcurrentDictionary<ulong, bool> levels;
    private readonly Dictionary<string, DoubtfulLabel> doubtful = [];
    private readonly List<(DoubtfulLabel Label, LabelledRow Row)> latestHeld = [];
    private readonly SortedList<long, string> firstSkipped = [];

    // The keys of some cells that are known to name no statistic.
    private readonly ulong[] harmless = new ulong[HarmlessKept];
    private Column[] searched;
    private long skipped;

    private SummaryRows(Table table, ConcurrentDictionary<ulong, bool> levels)
    {
        (this.table, this.levels, searched) = (table, levels, [.. table.AllColumns]);
        sums = new RunningSums([.. table.Columns.Where(column => column.IsNumeric || column.IsPercent).Select(table.Peek)]);
        unlabelled = new UnlabelledSummaries(table, sums, Release, row => Skip(row, ""));
    }

    /// <summary>Rows that were held back, and are data after all. They come before the latest row.</summary>
    public Queue<StoredRow> Released { get; } = [];

    /// <summary>Screens the first rows in place. It starts again whenever a label proves to be a level, whose rows the sums then lacked.</summary>
    public static SummaryRows Start(Table table, List<StoredRow> rows)
    {
        for (ConcurrentDictionary<ulong, bool> levels = []; ;)
        {
            var screen = new SummaryRows(table, levels);
            int known = levels.Count;
            List<StoredRow> data = rows.FindAll(screen.Admits);
            screen.Settle(isEnd: table.IsHeldWhole);
            if (levels.Count == known)
            {
                if (table.IsHeldWhole)
                {
                    screen.Finish();
                }

                HashSet<StoredRow> kept = [.. data, .. screen.Released];
                rows.RemoveAll(row => !kept.Contains(row));
                screen.Released.Clear();
                return screen;
            }
        }
    }

    public bool IsDoubtful(int column, ReadOnlySpan<char> cell) => StatisticName.MayBe(cell) && !levels.ContainsKey(KeyOf(column, cell));

    /// <summary>From now on only the responses are summed, and no column that is read as numbers is searched for labels.</summary>
    public void Follow(List<NumberColumn> inUse)
    {
        var responses = new NumberColumn?[table.Width];
        inUse.FindAll(cells => !cells.FillsMerged).ForEach(cells => responses[cells.Column.Index] = cells);
        sums.Follow(index => responses[index]);
        searched = [.. table.AllColumns.Except(inUse.Select(cells => cells.Column))];
    }

    /// <summary>Whether the row is data for certain.</summary>
    public bool Admits(Row row)
    {
        Stated[] numbers = sums.Read(row);
        if (HasDoubtfulCell(row, out ulong level) && FindLabel(row) is (Column column, string label, StatisticName name) && sums.HasNumber(numbers))
        {
            unlabelled.Close(row);
            Hold(column, new LabelledRow(row.Stored(), [.. numbers], label, name, ClosesRun: sums.RowsInRun > 1));
            return false;
        }

        if (unlabelled.Holds(row, numbers, level))
        {
            return false;
        }

        MeetData();
        sums.Add(numbers);
        return true;
    }

    /// <summary>Takes in rows that were totalled elsewhere, and have no doubtful label.</summary>
    public void Add(long rows, Func<int, Tally> ofColumn)
    {
        MeetData();
        unlabelled.Forget();
        sums.Add(rows, ofColumn);
    }

    /// <summary>Call it after the last row.</summary>
    public void Finish()
    {
        Settle(isEnd: true);
        if ((doubtful.Values.FirstOrDefault()?.Doubt() ?? unlabelled.Doubt) is InferenceException doubt)
        {
            throw doubt;
        }

        if (skipped > 0)
        {
            string listed = string.Join(", ", firstSkipped.Select(row => Digits(row.Key) + (row.Value == "" ? "" : $" ({Quote(row.Value)})")));
            table.Remarks.Note(
                $"Skipped {(skipped == 1 ? "row" : "rows")} {listed}{(skipped > MostListed ? $" and {Digits(skipped - MostListed)} more" : "")}, "
                + "whose numbers are totals or other statistics of the data.");
        }
    }

    private static ulong KeyOf(int column, ReadOnlySpan<char> cell) => Core.Hashing.ofText(cell) + (ulong)column;

    /// <summary>It also gives the key of the row's group, or 0.</summary>
    private bool HasDoubtfulCell(Row row, out ulong level)
    {
        (bool isDoubtful, level) = (false, 0);
        foreach (Column column in searched)
        {
            ReadOnlySpan<char> cell = row[column.Index];
            ulong key = KeyOf(column.Index, cell);
            level = column.Index == unlabelled.GroupColumn && !cell.IsEmpty ? key - (ulong)column.Index : level;
            ref ulong known = ref harmless[key % HarmlessKept];
            known = known == key || !IsDoubtful(column.Index, cell) ? key : 0;
            isDoubtful |= known != key;
        }

        return isDoubtful;
    }

    private (Column Column, string Label, StatisticName Name)? FindLabel(Row row)
    {
        (Column Column, string Label, StatisticName Name)? found = null;
        for (int index = 0; index < table.Width && found?.Name.IsPlain != true; index++)
        {
            if (IsDoubtful(index, row[index]))
            {
                (Column column, string label) = (table.AllColumns[index], row[index].ToString());
                if (StatisticName.Of(label) is StatisticName name && (name.IsPlain || name.Subject == "" || column.HoldsKey(name.Subject)) && !table.Options.Keeps(label))
                {
                    found = name.IsPlain || found is null ? (column, label, name) : found;
                }
                else
                {
                    levels[KeyOf(index, label)] = true;
                }
            }
        }

        return found is null || table.Options.Keeps(row) ? null : found;
    }

    private void Hold(Column column, LabelledRow row)
    {
        if (sums.RowsInRun > 0)
        {
            EndRun();
        }

        // The subtotals of all groups are judged together.
        string key = Digits(column.Index) + (row.Name.Subject == "" ? $":{row.Label}" : $" {string.Join(' ', row.Name.Statistics)}");
        DoubtfulLabel label = doubtful.GetValueOrDefault(key) ?? (doubtful[key] = new(table, column, row.Name));
        row.Test(sums, sums.Above());
        if (latestHeld is [.., var (otherLabel, other)])
        {
            label.LongestRun = Math.Max(label.LongestRun, 1 + Enumerable.Reverse(latestHeld).TakeWhile(held => HaveSameLabels(held.Row.Row, row.Row, column)).Count());
            row.IsBesideSummary = otherLabel != label && other.Chance is not null && (other.Name.IsPlain || other.IsBesideSummary);
            other.IsBesideSummary |= otherLabel != label && row.Chance is not null && row.Name.IsPlain;
        }

        latestHeld.Add((label, row));
        label.Rows.Add(row);
        label.IsAtFoot = true;
        if (label.Rows.Count >= MostHeld || label.FormsGroup)
        {
            label.IsAtFoot = false;
            _ = Judge(label, mayBeLevel: true) ? doubtful.Remove(key) : throw label.Doubt();
        }
    }

    private bool HaveSameLabels(StoredRow one, StoredRow other, Column labels) =>
        table.Columns.Append(labels).Where(column => column == labels || column.IsText || (column.Index < labels.Index && !column.IsDistinct))
            .All(column => one.Text(column.Index) == other.Text(column.Index));

    /// <summary>A total may stand above its rows.</summary>
    private void EndRun()
    {
        latestHeld.ForEach(held => held.Row.Test(sums, [sums.Run]));
        latestHeld.Clear();
        sums.EndRun();
    }

    private void MeetData()
    {
        for (int place = 0; sums.RowsInRun == 0 && place < latestHeld.Count; place++)
        {
            latestHeld[place].Label.IsAtFoot = false;
        }
    }

    private void Settle(bool isEnd)
    {
        if (isEnd)
        {
            unlabelled.Close(next: null);
        }

        if (isEnd && doubtful.Count > 0)
        {
            EndRun();
        }

        foreach (var (key, label) in doubtful.ToList())
        {
            foreach (LabelledRow row in label.Rows.Where(row => isEnd && row.Chance is null))
            {
                row.Test(sums, table.IsHeldWhole ? [sums.All, sums.Of(RowsOfItsGroup(row, label.Column))] : [sums.All]);
            }

            if (Judge(label, mayBeLevel: isEnd || label.Rows.Count > 1))
            {
                doubtful.Remove(key);
            }
        }
    }

    /// <summary>The other rows that have every level which a summary names.</summary>
    private IEnumerable<StoredRow> RowsOfItsGroup(LabelledRow summary, Column labels)
    {
        List<Column> keys = table.Columns.FindAll(column =>
            column != labels && (column.IsText || column.Index < labels.Index) && summary.Row.Text(column.Index) is { Length: > 0 } text && text != summary.Label);
        return table.FirstRows.Where(row => keys.TrueForAll(key => row.Text(key.Index) == summary.Row.Text(key.Index)) && FindLabel(row) is null
            && (summary.Name.Subject == "" || CellText.Key(row.Text(labels.Index)) == summary.Name.Subject));
    }

    /// <summary>Skips or releases the rows of a label, or returns false if it stays in doubt.</summary>
    private bool Judge(DoubtfulLabel label, bool mayBeLevel)
    {
        if (label.AreSummaries || label.Rows.TrueForAll(row => table.Missing.InNames(row.Label)))
        {
            label.Rows.ForEach(row => Skip(row.Row, row.Label));
            return true;
        }

        if (!mayBeLevel || !label.IsLevel)
        {
            return false;
        }

        latestHeld.RemoveAll(held => held.Label == label);
        foreach (LabelledRow row in label.Rows)
        {
            levels[KeyOf(label.Column.Index, row.Label)] = true;
            Release(row.Row, row.Numbers);
        }

        return true;
    }

    private void Release(StoredRow row, Stated[] numbers)
    {
        MeetData();
        sums.Add(numbers);
        Released.Enqueue(row);
    }

    private void Skip(StoredRow row, string label)
    {
        skipped++;
        firstSkipped[row.Number] = label;
        if (firstSkipped.Count > MostListed)
        {
            firstSkipped.RemoveAt(MostListed);
        }
    }
}
