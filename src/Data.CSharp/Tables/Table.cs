using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>Named columns over a stream of rows. The first rows are held, to recognise what the columns are.</summary>
internal sealed class Table
{
    private const int PreviewRows = 2_000;
    private const int FewestPreviewRows = 30;
    private const int PreviewCells = 200_000;
    private const int PreviewCharacters = 20_000_000;

    private readonly List<StoredRow> preview = [];
    private readonly string[] names;
    private readonly RowFilter filter;
    private readonly CarriedLabels? carried;
    private readonly List<NumberColumn> inUse = [];
    private DecimalMarks marks = null!;
    private ILookup<string, Column>? byKey;

    public Table(RowSource source, string name, ReadOptions options, Remarks remarks)
    {
        (Source, Options, Remarks, Missing) = (source, options, remarks, new MissingValues(options.Missing));
        filter = new RowFilter(source, source.IsReshaped ? options with { Skip = [] } : options, remarks);
        IsHeldWhole = FillPreview();
        if (preview.Count == 0 && source.Names is null && options.Header?.Number is null)
        {
            throw Refusal.Data($"There are no data in {name}: it is empty.");
        }

        names = source.Names ?? TakeNames(name);
        ReadLimits.RequireColumns(names.Length);
        filter.Start(names, preview);
        if (IsHeldWhole && !options.HoldsContrasts && source.Names is null)
        {
            Footer.Remove(preview, remarks);
        }

        RequireRows(name);
        preview.ForEach(filter.Check);
        DescribeColumns();
        if (!options.HoldsContrasts && source.Names is null && !IsResultOfQuery)
        {
            carried = CarriedLabels.Find(this);
            if (carried is not null)
            {
                preview = preview.ConvertAll(row => carried.Fill(row).Stored());
                DescribeColumns();
            }

            int rows = preview.Count;
            SummaryRows screen = SummaryRows.Start(this, preview);
            Summaries = IsHeldWhole ? null : screen;
            if (preview.Count < rows)
            {
                RequireRows(name);
                DescribeColumns();
            }
        }

        remarks.Ignored.AddRange(AllColumns.Select(column => column.Name).Where(options.Ignores.Invoke));
        HiddenColumns.Settle(this);
    }

    public RowSource Source { get; }

    public ReadOptions Options { get; set; }

    public Remarks Remarks { get; }

    public MissingValues Missing { get; }

    /// <summary>The columns that have a name or values, and are not ignored.</summary>
    public List<Column> Columns { get; private set; } = [];

    /// <summary>Every column, by its index.</summary>
    public Column[] AllColumns { get; private set; } = [];

    /// <summary>Null unless rows are still to come of a table that people keep, which may hold its own totals.</summary>
    public SummaryRows? Summaries { get; }

    /// <summary>Whether a row cannot be read without those before it, or without seeing all its cells.</summary>
    public bool NeedsRowsInTurn => carried is not null || Options.Skip.Count > 0;

    /// <summary>Whether rows may stop short of the last column, as those of groups with different sizes do.</summary>
    public bool IsRagged { get; set; }

    /// <summary>Whether the columns end as those that <see cref="SqlSummary"/> makes.</summary>
    public bool IsResultOfQuery => Columns is [_, _, .., { Name: "missing" or "nulls", IsNumeric: true }];

    public int HeldRows => preview.Count;

    public IReadOnlyList<StoredRow> FirstRows => preview;

    public int Width => names.Length;

    /// <summary>Whether the first rows are all the rows.</summary>
    public bool IsHeldWhole { get; private set; }

    /// <summary>The number of the header's row, or of the first row of data if there is none.</summary>
    public long TopRow { get; private set; }

    /// <summary>Whether each name is a heading over several columns of replicates.</summary>
    public bool IsGrouped { get; private set; }

    /// <summary>The data rows. They can be enumerated once, and each is valid until the next.</summary>
    public IEnumerable<Row> Rows() => Opening().Concat(Closing());

    /// <summary>The data rows, up to where the source stops. <see cref="DataIn"/> can add more before <see cref="Closing"/>.</summary>
    public IEnumerable<Row> Opening()
    {
        if (inUse.Exists(cells => !cells.FillsMerged))
        {
            Summaries?.Follow(inUse);
        }

        preview.ForEach(Measure);
        return IsHeldWhole ? preview : preview.Concat(DataIn(Source));
    }

    public IEnumerable<Row> DataIn(RowSource rows)
    {
        while (rows.MoveNext())
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            if (!filter.IsData(rows))
            {
                continue;
            }

            Row row = carried?.Fill(rows) ?? rows;
            bool isData = Summaries?.Admits(row) ?? true;
            while (Summaries?.Released.Count > 0)
            {
                yield return Summaries.Released.Dequeue();
            }

            if (isData)
            {
                Measure(row);
                yield return row;
            }
        }
    }

    /// <summary>The rows that were held back to the end. After them, the reading stops if anything is left in doubt.</summary>
    public IEnumerable<Row> Closing()
    {
        if (!IsHeldWhole && Summaries is not null)
        {
            Summaries.Finish();
            foreach (StoredRow row in Summaries.Released)
            {
                yield return row;
            }
        }

        filter.Finish();
        inUse.ForEach(cells => cells.Extremes.RequireNoDoubt(cells.Column.Name, Options));
    }

    public Column Find(string name) =>
        TryFind(name) ?? throw Refusal.Unknown("column", name, Columns.Select(column => column.Name));

    /// <summary>The column with exactly this name, or else the one that differs only in case and word breaks.</summary>
    public Column? TryFind(string name)
    {
        string wanted = CellText.Name(CellText.Trim(name));
        byKey ??= Columns.ToLookup(column => CellText.Folded(column.Name));
        List<Column> similar = [.. byKey[CellText.Folded(wanted)]];
        List<Column> exact = similar.FindAll(column => column.Name == wanted);
        List<Column> found = exact.Count > 0 ? exact : similar;
        return found.Count < 2 ? found.FirstOrDefault() : throw Refusal.Ambiguous(
            $"Columns {Digits(found[0].Index + 1)} and {Digits(found[1].Index + 1)} are both called {Quote(name)}. "
            + "Rename one of them.");
    }

    /// <summary>The columns of a group such as <c>a:b</c>, unless one column has that very name.</summary>
    public List<Column> FindGroup(string group) =>
        TryFind(group) is { } column ? [column] : [.. group.Split(':').Select(Find)];

    /// <summary>The cells of a column that has a role.</summary>
    public NumberColumn Numbers(Column column, Message? advice = null, bool isResponse = true, bool holdsCounts = false)
    {
        if (holdsCounts && column.IsPercent)
        {
            throw Refusal.Data(
                $"{Quote(column.Name)} holds percentages, but the analysis needs counts, which a rounded percentage does not give. Put the counts in a column, and name that.");
        }

        DecimalMark mark = holdsCounts ? marks.OfCounts(column) : marks.Of(column);
        if (Options.Decimal is null && column.Marks.ReadAsThousands(mark) is string example)
        {
            string why = mark == marks.Of(column) ? $"other numbers have a decimal {(mark == DecimalMark.Point ? "point" : "comma")}" : "it is a count";
            Remarks.NoteFirst(typeof(DecimalMarks), $"{Quote(example)} in {Quote(column.Name)} is read as {example.Replace(",", "").Replace(".", "")}, since {why}.", "More columns have separators of thousands.");
        }

        bool asProportions = column.IsPercent && isResponse && Options.ResponseOptions.Transform == Transformation.Logit;
        if (column.IsPercent)
        {
            Remarks.Note(asProportions ? "Percentages are read as proportions for the logit: 25% is 0.25." : "Percentages are read as typed: 25% is 25.");
        }

        inUse.Add(new NumberColumn(column, mark, Missing, advice) { FillsMerged = !isResponse, AsProportions = asProportions, HoldsCounts = holdsCounts });
        return inUse[^1];
    }

    /// <summary>The cells of a column, for a look that gives it no role.</summary>
    public NumberColumn Peek(Column column) => new(column, marks.Of(column), Missing);

    public LevelColumn Levels(Column column) => new(this, column);

    public bool HasDecimalCommas(Column column) =>
        column.Texts == 0 && column.Marks.Commas > 0 && marks.Of(column) == DecimalMark.Comma;

    private string[] TakeNames(string name)
    {
        if (Options.Header?.Number is int given && preview.FirstOrDefault()?.Number != given)
        {
            throw Refusal.Data($"Row {Digits(given)} of {name} is empty or absent, so it cannot be the header.");
        }

        IsHeldWhole |= SeveralTables.KeepOne(preview, IsHeldWhole, Options, Remarks);
        string[]? headings = GroupedTable.TakeHeadings(preview, Options, Remarks);
        (IsGrouped, TopRow) = (headings is not null, preview[0].Number);
        if (headings is null)
        {
            (headings, TopRow) = Heading.Take(preview, Source.Delimiter, Options, Remarks);
        }

        return headings ?? new string[preview[0].Count];
    }

    private bool FillPreview()
    {
        long cells = 0;
        long characters = 0;
        while (preview.Count < PreviewRows && characters < PreviewCharacters
            && (cells < PreviewCells || preview.Count < FewestPreviewRows))
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            if (!Source.MoveNext())
            {
                return true;
            }

            if (!filter.PassesOver(Source) && !(Source.Names is null && Source.Number < Options.Header?.Number))
            {
                preview.Add(new StoredRow(Source));
                cells += Source.Count;
                characters += preview[^1].Characters;
            }
        }

        return false;
    }

    private void RequireRows(string name)
    {
        if (preview.Count == 0)
        {
            throw Refusal.Data($"There are no data in {name}: it has a header but no rows.");
        }
    }

    private void DescribeColumns()
    {
        Predicate<string> isIgnored = Options.Ignores;
        AllColumns = [.. names.Select((name, index) => new Column(index, CellText.Name(CellText.Trim(name)), preview, Missing))];
        Columns = [.. AllColumns.Where(column => !isIgnored(column.Name) && (column.IsNamed || !column.IsEmpty))];
        Percentages.Recognise(Columns, Options);
        marks = new DecimalMarks(Columns, Source.Delimiter, Options.Decimal);
    }

    private void Measure(Row row) => filter.Measure(row, IsRagged || Columns.Count == 0 ? -1 : Columns[^1].Index);
}
