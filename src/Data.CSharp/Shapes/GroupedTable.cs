using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Prism's grouped table: labels down the side, and each heading over the columns of its replicates.</summary>
internal static class GroupedTable
{
    public const string Replicate = "replicate";

    private const int RowsSearched = 100;

    private static readonly string[] Statistics = ["mean", "sd", "sem", "se", "n"];

    /// <summary>Takes the headings off the rows, and gives each column the one above it. Null for any other table.</summary>
    public static string[]? TakeHeadings(List<StoredRow> rows, ReadOptions options, Remarks remarks)
    {
        if (options.Layout is not null || options.Stack.Count > 0 || options.Header is { Number: null })
        {
            return null;
        }

        for (int place = 0; place < Math.Min(rows.Count - 1, options.Header is null ? RowsSearched : 1); place++)
        {
            if (Spread(rows, place) is not string[] names)
            {
                continue;
            }

            int side = Array.FindIndex(names, name => name.Length > 0) - 1;
            int first = place + (NumbersReplicates(rows[place + 1], names, side, corner: rows[place].Text(side)) ? 2 : 1);
            if (HoldReplicates(rows[first..], names, side) && Preamble.AreSettings(rows[..place]) && !NamesOwnColumns(rows, place, options))
            {
                // A subcolumn that is called Mean goes by that name, and is judged as any such column is.
                StoredRow last = rows[first - 1];
                names = [.. names.Select((name, column) => column > side && IsStatistic(last.Text(column)) && first > place + 1 ? last.Text(column) : name)];
                Heading.SkipAbove(rows, place, remarks);
                rows.RemoveRange(0, first - place);
                return names;
            }
        }

        return null;
    }

    /// <summary>The long table, with the model of both factors unless the options give another.</summary>
    public static Table ToLong(Table wide, string name)
    {
        ReadOptions options = wide.Options;
        wide.IsRagged = true;
        List<Column> values = SummaryColumns.Remove(wide, wide.Columns.FindAll(column => column.IsNamed && !column.IsEmpty));

        // Prism writes a column of titles and then one of X, and either may be empty.
        List<Column> sides = wide.Columns.FindAll(column => !column.IsNamed);
        Column? side = sides.FindLast(column => column.IsFull) ?? sides.FirstOrDefault();
        bool isCrossed = options.Model is null && side is { IsConstant: false }
            && options.Blocks.Concat(options.Random).Append(options.Subject ?? Replicate).All(unit => unit.Contains(Replicate, StringComparison.OrdinalIgnoreCase));
        wide.Remarks.Note(
            $"Read as a grouped table: {(side is null ? "" : $"the labels down the side are the factor '{StackedRows.Line}', ")}"
            + $"{Listing(values.Select(column => column.Name).Distinct())} {(side is null ? "are " : "")}the factor '{StackedRows.Factor}', and the place of a subcolumn under its heading '{Replicate}'.");
        return new Table(
            new GroupedRows(wide, side, values),
            name,
            options with
            {
                Layout = Layout.Long,
                Model = isCrossed ? $"{StackedRows.Response} ~ {StackedRows.Line} * {StackedRows.Factor}" : options.Model,
                IsModelImplied = isCrossed,
                Group = options.Group ?? (isCrossed || options.Model is not null ? null : options.Blocks.Contains(StackedRows.Factor) ? StackedRows.Line : StackedRows.Factor),
                Responses = options.Responses.Count > 0 ? options.Responses : [StackedRows.Response],
            },
            wide.Remarks);
    }

    /// <summary>Each heading carried over the blank ones after it, if at least two then stand over several columns of values.</summary>
    private static string[]? Spread(List<StoredRow> rows, int place)
    {
        StoredRow row = rows[place];
        StoredRow next = row.Filled < 2 ? row : rows[Math.Max(rows.FindIndex(place + 1, IsMoreThanTitle), place + 1)];
        if (row.Filled < 2 || next.Count < 5 || (row.Filled >= next.Filled && Labels.Fill(row) && row.FilledCells.Distinct().Count() == row.Filled))
        {
            return null;
        }

        List<StoredRow> below = rows[(place + 1)..Math.Min(rows.Count, place + RowsSearched)];
        bool HasValues(int column) => below.Exists(line => line.Text(column).Length > 0);
        int width = Math.Max(row.Count, below.Max(line => line.Count));
        int side = Side(row, below, width, Enumerable.Range(0, width).First(HasValues));
        if (row.Text(side + 1).Length == 0 || (!Labels.Fill(row) && !IsHeadingOfNumbers(rows, place, side)))
        {
            return null;
        }

        string[] names = new string[width];
        for (int column = 0; column < width; column++)
        {
            names[column] = column <= side ? "" : row.Text(column) is { Length: > 0 } own ? own : names[column - 1];
        }

        // A heading that comes back after another, or values beyond an empty column, belong to some other shape.
        bool IsBroken() => Enumerable.Range(side + 2, width - side - 2).Any(column => HasValues(column)
            && (names[column] == names[column - 1] ? !HasValues(column - 1) : Array.IndexOf(names, names[column]) < column));
        int spans = Enumerable.Range(side + 1, width - side - 1).Where(HasValues).GroupBy(column => names[column]).Count(span => span.Count() > 1);
        return spans >= 2 && !IsBroken() && !names.Any(name => Statistics.Contains(CellText.Key(name)) && name.Length > 1) ? names : null;
    }

    /// <summary>The last column before the headings, given the first that has values.</summary>
    private static int Side(StoredRow row, List<StoredRow> below, int width, int first)
    {
        bool Spans(int column) => row.Text(column) != "" && column + 1 < width && (row.Text(column + 1) is "" || row.Text(column + 1) == row.Text(column));
        var next = new Column(first + 1, null, below, MissingValues.Usual);
        double[] values = [.. below.Select(line => line.Text(first + 1)).Where(text => NumberText.IsNumber(text)).Select(text => Headerless.Value(text) ?? 0)];
        bool rises = values.Length > 2 && values.Zip(values[1..]).All(pair => pair.First < pair.Second);
        bool isX = Spans(first + 2) && (row.Text(first + 1) == "" || (!Spans(first + 1) && (next.IsEmpty || rises || CellText.Key(row.Text(first + 1)) is "x" or "time")));

        // With nothing down the side, only the empty columns before the first heading show a grouped table.
        bool hasNoSide = first > 0 && Spans(first) && new Column(first, null, below, MissingValues.Usual) is { IsText: false }
            && Enumerable.Range(first, width - first).Where(column => row.Text(column) != "" && row.Text(column) != row.Text(column - 1)).All(Spans);
        return hasNoSide ? first - 1 : isX ? first + 1 : first;
    }

    private static bool IsStatistic(string text) => StatisticName.Of(text) is { Subject: "" };

    private static bool IsMoreThanTitle(StoredRow row) => row.Filled > 1;

    /// <summary>Doses can be headings, but only in the first row with numbers, and with blanks where the next has values.</summary>
    private static bool IsHeadingOfNumbers(List<StoredRow> rows, int place, int side) =>
        rows.Take(place).All(above => above.Filled == 1) && !NumberText.IsAmount(rows[place].Text(side)) && rows[place].Text(side + 2).Length == 0
        && !Labels.Recur(rows, place);

    /// <summary>Whether a second row of the header numbers the replicates, as 1, 2, 3 or Y1, Y2, Y3 do.</summary>
    private static bool NumbersReplicates(StoredRow row, string[] names, int side, string corner) =>
        (row.Text(side) is "" || row.Text(side) == corner || (corner is "" && Labels.Fill(row))) && Enumerable.Range(side + 1, names.Length - side - 1).All(column =>
        {
            string text = row.Text(column);
            string number = Digits(column - Array.IndexOf(names, names[column]) + 1);
            return text.Length == 0 || text == number || (number != "1" && IsStatistic(text)) || Labels.NamesReplicate(text) || (text.EndsWith(number, StringComparison.Ordinal) && !NumberText.OpensAsNumber(text));
        });

    private static bool HoldReplicates(List<StoredRow> rows, string[] names, int side) =>
        rows.Find(IsMoreThanTitle) is StoredRow first && (first.Text(side) != "" || rows.TrueForAll(row => row.Text(side) == "")) && !Labels.Fill(first)
        && Enumerable.Range(side + 1, names.Length - side - 1).Select(index => new Column(index, null, rows, MissingValues.Usual))
            .All(column => !column.IsText || column.OpensAsNumbers);

    private static bool NamesOwnColumns(List<StoredRow> rows, int place, ReadOptions options) =>
        options.Responses.Count > 0 && (NamedHeader.Holds(rows[place], options.HeaderNames) || NamedHeader.Holds(rows[place + 1], options.HeaderNames));

    /// <summary>One row for each cell that is not empty, since groups may differ in their number of replicates.</summary>
    private sealed class GroupedRows : RowSource
    {
        private readonly IEnumerator<Row> lines;
        private readonly Table wide;
        private readonly Column? side;
        private readonly List<Column> values;
        private readonly List<string> replicates;
        private int current;

        public GroupedRows(Table wide, Column? side, List<Column> values)
        {
            (this.wide, this.side, this.values) = (wide, side, values);
            replicates = values.ConvertAll(column => Digits(column.Index - wide.Columns.Find(first => first.Name == column.Name)!.Index + 1));
            (lines, current, Count) = (wide.Rows().GetEnumerator(), values.Count - 1, Names.Length);
        }

        public override string[] Names { get; } = [StackedRows.Response, StackedRows.Factor, StackedRows.Line, Replicate];

        public override char? Delimiter => wide.Source.Delimiter;

        public override bool IsReshaped => true;

        public override bool HoldsHeaders(int column) => column == 1;

        public override bool HoldsLevels(int column) => column > 0;

        public override Core.SurveyedAs PartOf(int column) => Names[column] is Replicate ? Core.SurveyedAs.Subcolumn : Core.SurveyedAs.LeftOut;

        public override bool IsTypedNumber(int column) => (column == 0 || (column == 2 && side is not null)) && lines.Current.IsTypedNumber(IndexOf(column));

        public override bool IsMergedCopy(int column) => column == 0 && lines.Current.IsMergedCopy(IndexOf(column));

        public override bool MoveNext()
        {
            do
            {
                current = (current + 1) % values.Count;
                if (current == 0 && !lines.MoveNext())
                {
                    return false;
                }
            }
            while (this[0].IsEmpty);

            (Number, Origin) = (lines.Current.Number, (0, values[current].Name));
            return this[2].IsEmpty
                ? throw Refusal.Data($"Row {Digits(Number)} of the grouped table has values but no label. Repeat the label on each of its rows, or delete the row.")
                : true;
        }

        protected override ReadOnlySpan<char> Cell(int column) => column == 1 ? values[current].Name : column == 3 ? replicates[current] : column == 2 && side is null ? "1" : lines.Current[IndexOf(column)];

        private int IndexOf(int column) => column == 0 ? values[current].Index : side!.Index;
    }
}
