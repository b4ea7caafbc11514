using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Tables one below another, or side by side, on one sheet.</summary>
internal static class SeveralTables
{
    private const int FewestRows = 2;
    private const int MostListed = 4;

    /// <summary>
    /// Of tables one below another, keeps the one that the options point to, or refuses. Returns whether rows were cut off
    /// the end.
    /// </summary>
    public static bool KeepOne(List<StoredRow> rows, bool areAll, ReadOptions options, Remarks remarks)
    {
        if (options.Cells is not null || options.Header is { Number: null } || OneBelowAnother(rows, gapEndsTable: !options.HoldsContrasts) is not [_, _, ..] tables)
        {
            return false;
        }

        List<Rectangle> places = tables.ConvertAll(table => Bounds(table, 0, table.Max(row => row.Count), areAll || table[^1] != rows[^1]));
        List<List<StoredRow>> named = options.Header is null ? tables.FindAll(table => NamedHeader.Holds(table[0], options.HeaderNames)) : tables[..1];
        if (named is not [List<StoredRow> chosen])
        {
            throw Refusal.Ambiguous($"There are {Digits(tables.Count)} tables, one below another. {Choices(places)}"
                + (tables.TrueForAll(table => table[0].FilledCells.SequenceEqual(tables[0][0].FilledCells)) ? AsOne(places[0] with { Bottom = places[^1].Bottom }) : ""));
        }

        Rectangle place = places[tables.IndexOf(chosen)];
        remarks.Note($"Read the table in {place.ToString()}. There is more, in {string.Join(", ", places.Where(other => other != place).Take(MostListed))}.");
        rows.RemoveAll(row => row.Number < place.Top && options.Header is null);
        return rows.RemoveAll(row => row.Number > place.Bottom) > 0;
    }

    /// <summary>What to say of blocks of columns that empty columns set apart, or null if there is but one.</summary>
    public static Message? SideBySide(Table table)
    {
        List<(int Left, int End)> blocks = [];
        foreach (Column column in table.Columns)
        {
            if (blocks.Count > 0 && blocks[^1].End == column.Index)
            {
                blocks[^1] = (blocks[^1].Left, column.Index + 1);
            }
            else
            {
                blocks.Add((column.Index, column.Index + 1));
            }
        }

        blocks.RemoveAll(block => block.End - block.Left < 2 || table.Columns.TrueForAll(column => column.IsEmpty || column.Index < block.Left || column.Index >= block.End));
        if (blocks.Count < 2 || table.Source.Names is not null || table.Options.Cells is not null)
        {
            return null;
        }

        List<Rectangle> places = blocks.ConvertAll(block => Bounds(table.FirstRows, block.Left, block.End, table.IsHeldWhole) with { Top = table.TopRow });
        return $"There seem to be {Digits(places.Count)} tables side by side. {Choices(places)}";
    }

    /// <summary>For a header that comes again after an empty row, further down than the first rows.</summary>
    public static InferenceException StartingAt(long row, int width)
    {
        var whole = new Rectangle(0, 1, width - 1, long.MaxValue);
        return Refusal.Ambiguous($"Row {Digits(row)} starts another table with the same header. {Choices([whole with { Bottom = row - 2 }, whole with { Top = row }])}{AsOne(whole)}");
    }

    private static Message AsOne(Rectangle all) => Say($" To read them as one, give {Setting.Cells.To(all)}.");

    private static Message Choices(List<Rectangle> places) =>
        $"To read one, give {Message.Join(" or ", places.Take(MostListed).Select(place => Setting.Cells.To(place)))}{(places.Count > MostListed ? ", and so on" : "")}.";

    private static Rectangle Bounds(IReadOnlyList<StoredRow> rows, int from, int end, bool isEndKnown)
    {
        List<int> columns = [.. Enumerable.Range(from, end - from).Where(column => rows.Any(row => row.Text(column).Length > 0))];
        long bottom = rows.Last(row => columns.Exists(column => row.Text(column).Length > 0)).Number;
        return new(columns[0], rows[0].Number, columns[^1], isEndKnown ? bottom : long.MaxValue);
    }

    /// <summary>Each table, from its header to its last row of more than one cell.</summary>
    private static List<List<StoredRow>> OneBelowAnother(List<StoredRow> rows, bool gapEndsTable)
    {
        List<int> starts = [];
        for (int place = 0; place < rows.Count - FewestRows; place++)
        {
            if (rows[place].Filled > 1 && (starts.Count == 0 || rows[place - 1].Filled == 1 || Labels.FollowGap(rows, place))
                && Labels.Fill(rows[place]) && Labels.HeadNumbers(rows[place], rows[place + 1]) && !Labels.Recur(rows, place)
                && (starts.Count == 0 || !Continues(rows, starts[^1], place) || (gapEndsTable && Labels.FollowGap(rows, place) && rows[place - 1].Filled > 1)))
            {
                starts.Add(place);
            }
        }

        return starts.Count < 2 ? [] : [.. starts.Zip(starts.Skip(1).Append(rows.Count), (start, end) => WithoutTitles(rows[start..end])).Where(IsTable)];
    }

    private static List<StoredRow> WithoutTitles(List<StoredRow> rows) => rows[..(rows.FindLastIndex(row => !Labels.Fill(row)) + 1)];

    // Two columns of names and values are an instrument's settings.
    private static bool IsTable(List<StoredRow> rows) =>
        rows.Count > FewestRows && (rows.Count(row => row.Filled > 2) * 2 > rows.Count || !Preamble.AreSettings(rows[1..]));

    /// <summary>Joined files and printed pages repeat the header, with no new title.</summary>
    private static bool Continues(List<StoredRow> rows, int earlier, int place) =>
        rows[place].FilledCells.SequenceEqual(rows[earlier].FilledCells)
        && (rows[place - 1] is not { Filled: 1, FirstFilled: string title } || title is ['#', ..] || NumberText.IsAmount(title)
            || title.StartsWith("page", StringComparison.OrdinalIgnoreCase) || rows.Take(place - 1).Any(row => row.FirstFilled == title));
}
