using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Summarises one column a group.</summary>
internal static class WideLayout
{
    private const int FewestCountedRows = 5;

    private static readonly string[] GroupNames =
        ["group", "groups", "grp", "treatment", "trt", "condition", "cond", "dose", "level", "arm", "factor", "batch"];

    public static bool NamesGroups(Column column) => Array.IndexOf(GroupNames, CellText.Key(column.Name)) >= 0;

    /// <summary>Whether the table is wide. It refuses a table that can be read as long too.</summary>
    public static bool Fits(Table table)
    {
        List<Column> columns = table.Columns.FindAll(column => !column.IsEmpty);
        List<Column> numeric = columns.FindAll(column => column.IsNumeric);
        if (numeric.Count < 2 || columns.Exists(column => column.IsText && !column.IsDistinct))
        {
            return false;
        }

        numeric.RemoveAll(column => column.IsIdentifier);
        if (numeric.Count < 2)
        {
            return false;
        }

        TwoWayTable.RefuseReplicates(table, columns);
        numeric = [.. numeric.Except(SummaryColumns.Confirmed(table, numeric))];
        if ((numeric.Find(NamesGroups) ?? numeric.Find(column => column.RecursLikeCodes)) is Column codes)
        {
            throw Refusal.Ambiguous(
                $"The columns {Listing(numeric)} are all numeric. If {Quote(codes.Name)} "
                + $"holds the groups, give {Setting.Group.To(codes.Name)}. "
                + $"If each column is a group, give {Setting.Layout.To(Layout.Wide)}.");
        }

        if (numeric[0].CountsRows && table.HeldRows >= FewestCountedRows)
        {
            throw Refusal.Ambiguous(
                $"{Quote(numeric[0].Name)} counts the rows. If it is a group like the other columns, give {Setting.Layout.To(Layout.Wide)}. "
                + $"If it labels the rows, delete it, or call it 'id' and give {Setting.Layout.To(Layout.Wide)}.");
        }

        if (!table.Options.Unpaired && columns.Find(column => column.IsNamed && IsLabels(column, table)) is Column labels)
        {
            throw TwoWayTable.Readings(table, labels, numeric);
        }

        return true;
    }

    /// <summary>The columns that hold the groups.</summary>
    public static List<Column> Groups(Table table)
    {
        if (table.Options.Group is not null || table.Options.Responses.Count > 0 || table.Options.AllResponses)
        {
            throw Refusal.Request(
                $"In the wide layout every column is a group, so {Setting.Group} and {Setting.Responses} do not apply.");
        }

        List<Column> groups = [];
        HashSet<string> names = [];
        bool holdsLevels = table.Options.ResponseOptions is { Event: not null } or { Order.Count: > 0 };
        List<Column> labels = table.Columns.FindAll(column => holdsLevels ? column.IsIdentifier : IsLabels(column, table));
        labels.ForEach(column => table.Remarks.Note($"Left out {Quote(column.Name)}, which labels the rows."));
        foreach (Column column in SummaryColumns.Remove(table, [.. table.Columns.Except(labels)]))
        {
            if (!column.IsNamed)
            {
                throw Refusal.Data($"Column {Digits(column.Index + 1)} has values but no name. In the wide layout, head each column with the name of its group.");
            }

            groups.Add(names.Add(table.Options.Keeps(column.Name) ? column.Name : Spelling.Key(column.Name)) ? column : throw Refusal.Duplicate("column", column.Name));
        }

        Percentages.RequireAlike(groups);
        if (SeveralTables.SideBySide(table) is Message several)
        {
            table.Remarks.Warn($"The columns on both sides of an empty one are all read as groups. {several}");
        }

        table.IsRagged = true;
        return groups;
    }

    public static GroupedSample[] Read(Table table)
    {
        var totals = new GroupTotals("group", 1);
        List<NumberColumn> groups = Groups(table).ConvertAll(column => table.Numbers(column));
        groups.ForEach(group => totals.PlaceOf(group.Column.Name));
        Core.Survey? lines = LeftOutColumns.OfLines(table);
        long cells = Total(table, groups, totals, lines);
        LeftOutColumns.Judge(table, lines, [StackedRows.Group], [], []);
        bool decimalCommas = groups.Exists(group => group.Mark is DecimalMark.Comma or DecimalMark.Unknown);
        return GroupedSamples.Create(totals, ["value"], table.Remarks, used => cells - used, decimalCommas);
    }

    // A later column of text such as "12 mg" is a group with bad values.
    private static bool IsLabels(Column column, Table table) =>
        !column.IsEmpty && (column.IsIdentifier
            || (column.IsText && column.Numbers == 0 && (column == table.Columns[0] || !column.OpensAsNumbers)));

    /// <summary>
    /// Returns the number of cells down to each column's last value, since those below it are only padding.
    /// </summary>
    private static long Total(Table table, List<NumberColumn> groups, GroupTotals totals, Core.Survey? lines)
    {
        long[] lengths = new long[groups.Count];
        foreach (Row row in table.Rows())
        {
            totals.Rows++;
            for (int level = 0; level < groups.Count; level++)
            {
                if (groups[level].Read(row, out DecimalNumber value))
                {
                    totals.Add(level, 0, value);
                    lengths[level] = totals.Rows;
                    if (lines is not null)
                    {
                        (lines.Keys[0], lines.Levels[0], lines.Responses[0]) = (Core.Hashing.mix((ulong)totals.Rows), totals.Levels[level], value.ToDouble());
                        lines.Add((ulong)level);
                    }
                }
            }
        }

        return lengths.Sum();
    }
}
