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
    private readonly bool headerCanRecur;
    private readonly DecimalMark? sharedMark;
    private ILookup<string, Column>? byKey;
    private bool hasNotedThousands;

    public Table(RowSource source, string name, ReadOptions options, Remarks remarks, bool mayHaveTotals = true)
    {
        Source = source;
        Options = options;
        Remarks = remarks;
        Missing = new MissingValues(options.Missing);
        IsHeldWhole = FillPreview();
        if (preview.Count == 0 && source.Names is null && options.Header?.Number is null)
        {
            throw Refusal.Data($"There are no data in {name}: it is empty.");
        }

        names = source.Names ?? TakeNames(name);
        ReadLimits.RequireColumns(names.Length);
        headerCanRecur = source.Names is null && options.Header is not { Number: null }
            && !Array.Exists(names, text => text is null || NumberText.IsNumber(text));
        preview.RemoveAll(IsFiller);
        if (IsHeldWhole && mayHaveTotals && source.Names is null)
        {
            Footer.Remove(preview, remarks);
        }

        if (preview.Count == 0)
        {
            throw Refusal.Data($"There are no data in {name}: it has a header but no rows.");
        }

        preview.ForEach(RequireWidth);
        Predicate<string> isIgnored = options.Ignores;
        for (int index = 0; index < names.Length; index++)
        {
            var column = new Column(index, CellText.Name(CellText.Trim(names[index])), preview, Missing);
            if (isIgnored(column.Name))
            {
                remarks.Ignored.Add(column.Name);
            }
            else if (column.IsNamed || !column.IsEmpty)
            {
                Columns.Add(column);
            }
        }

        Percentages.Recognise(Columns, options);
        sharedMark = FindSharedMark();
    }

    public RowSource Source { get; }

    public ReadOptions Options { get; set; }

    public Remarks Remarks { get; }

    public MissingValues Missing { get; }

    public List<Column> Columns { get; } = [];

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
    public IEnumerable<Row> Rows()
    {
        foreach (StoredRow row in preview)
        {
            yield return row;
        }

        while (!IsHeldWhole && Source.MoveNext())
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            if (IsData(Source))
            {
                yield return Source;
            }
        }
    }

    public bool IsData(Row row)
    {
        if (IsFiller(row))
        {
            return false;
        }

        RequireWidth(row);
        return true;
    }

    public void WarnOfUnlabelledTotals()
    {
        if (IsHeldWhole)
        {
            Footer.WarnOfUnlabelledTotals(preview, Remarks);
        }
    }

    public bool IsCutShort(Row row) => Columns.Count > 0 && row.Count <= Columns[^1].Index;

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

    public NumberColumn Numbers(Column column, string advice = "", bool isResponse = true)
    {
        DecimalMark mark = MarkOf(column);
        if (Options.Decimal is null && !hasNotedThousands && column.Marks.ReadAsThousands(mark) is string example)
        {
            hasNotedThousands = true;
            string whole = example.Replace(",", "").Replace(".", "");
            Remarks.Note(
                $"{Quote(example)} in {Quote(column.Name)} is read as {whole}, since "
                + $"other numbers have a decimal {(mark == DecimalMark.Point ? "point" : "comma")}.");
        }

        bool asProportions = column.IsPercent && isResponse && Options.ResponseOptions.Transform == Transformation.Logit;
        if (column.IsPercent)
        {
            Remarks.Note(asProportions ? "Percentages are read as proportions for the logit: 25% is 0.25." : "Percentages are read as typed: 25% is 25.");
        }

        return new NumberColumn(column, mark, Missing, advice) { FillsMerged = !isResponse, AsProportions = asProportions };
    }

    public LevelColumn Levels(Column column) => new(column, Missing);

    public bool HasDecimalCommas(Column column) =>
        column.Texts == 0 && column.Marks.Commas > 0 && MarkOf(column) == DecimalMark.Comma;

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

            if (!IsBlank(Source) && !(Source.Names is null && Source.Number < Options.Header?.Number))
            {
                preview.Add(new StoredRow(Source));
                cells += Source.Count;
                characters += preview[^1].Characters;
            }
        }

        return false;
    }

    // A record of nulls is an observation that is missing; an empty line is only spacing.
    private bool IsBlank(Row row) => Source.Names is null && row.IsBlankFrom(0);

    private bool IsFiller(Row row) =>
        IsBlank(row) || (row.Count == 1 && Width > 1 && row[0] is ['#', ' ', ..]) || RepeatsHeader(row);

    private bool RepeatsHeader(Row row)
    {
        for (int column = 0; column < Width; column++)
        {
            if (!headerCanRecur || !row[column].SequenceEqual(names[column]))
            {
                return false;
            }
        }

        return true;
    }

    private void RequireWidth(Row row)
    {
        bool isSpaced = Source.Delimiter == ' ';
        if (isSpaced ? row.Count != Width : !row.IsBlankFrom(Width))
        {
            string remedy = isSpaced
                ? "Between spaces, write NA for a missing value and put a name with spaces in quotes"
                : $"Put quotes around a value that holds {Quote(Source.Delimiter.ToString())}";
            throw Refusal.Data(
                $"Row {Digits(row.Number)} has {Plural(row.Count, "field")}, but the table has "
                + $"{Plural(Width, "column")}. {remedy}, or give {Setting.Delimiter}.");
        }
    }

    private DecimalMark? FindSharedMark()
    {
        bool hasPoints = Columns.Exists(column => column.IsNumeric && column.Marks.Mark == DecimalMark.Point);
        bool hasCommas = Columns.Exists(column => column.IsNumeric && column.Marks.Mark == DecimalMark.Comma);
        return hasCommas ? (hasPoints ? DecimalMark.Unknown : DecimalMark.Comma) : hasPoints ? DecimalMark.Point : null;
    }

    private DecimalMark MarkOf(Column column)
    {
        if (Options.Decimal is char given)
        {
            return given == ',' ? DecimalMark.Comma : DecimalMark.Point;
        }

        if (column.Marks.Mark is DecimalMark own)
        {
            return own;
        }

        // In a comma-separated file "1,2" may be a list or a name, which says little about 1.234 in another column.
        if (Source.Delimiter == ',')
        {
            return sharedMark switch
            {
                null => DecimalMark.PresumedPoint,
                DecimalMark.Comma => DecimalMark.Unknown,
                DecimalMark shared => shared,
            };
        }

        bool isDoubtful = Source.Delimiter == ';' || column.Marks.SuggestsThousandsPoints;
        return sharedMark ?? (isDoubtful ? DecimalMark.Unknown : DecimalMark.PresumedPoint);
    }
}
