using System.Data;

namespace Inference.Data;

/// <summary>The rows of a Parquet file, or of a folder of them.</summary>
internal sealed class ParquetRows : TypedRows
{
    private readonly Func<Stream, IDataReader> decoder;
    private readonly ReadOptions options;
    private readonly string[] stored;
    private readonly int[] keys;
    private readonly bool[] isWanted;
    private readonly bool[] isSkipped;
    private int place;
    private double shareRead;

    private ParquetRows(List<ParquetPart> parts, string[] keyNames, string name, ReadOptions options)
    {
        (Parts, this.options) = (parts, options);
        decoder = options.ParquetReader ?? throw Refusal.File(
            $"Cannot read {name}: Parquet needs the package Inference.Data.Columnar. "
            + "Call ColumnarReader.ReadParquet, or set ReadOptions.ParquetReader.");
        Current = new OpenPart(parts[0], decoder, null);
        stored = Current.Columns;

        // Some writers keep a partition's column in the files too.
        keys = [.. Enumerable.Range(0, keyNames.Length).Where(key => !stored.Contains(keyNames[key]))];
        Names = [.. stored, .. keys.Select(key => keyNames[key])];
        Count = Names.Length;

        Predicate<string> hasRole = options.Mentions;
        bool needsAll = !options.NamesEveryRole || options.Stacks || options.Layout == Layout.Summary;
        isWanted = Array.ConvertAll(Names, column => needsAll || column.Length == 0 || hasRole(column) || SummaryLayout.MayNameStatistic(column));

        // Other columns can mark units that the model leaves out, but each costs a page.
        bool MayMatter(string column) => Count <= Core.Survey.MostColumns || Core.ColumnNames.isLabel(column) || SizeColumns.IsNamedSo(column);
        isSkipped = [.. Names.Select((column, place) => !isWanted[place] && !MayMatter(column))];
    }

    public override string[] Names { get; }

    public List<ParquetPart> Parts { get; }

    public OpenPart Current { get; private set; }

    public static RowSource Open(Input input, ReadOptions options) =>
        new ParquetRows([new(input.Name, () => input.AsSeekable(long.MaxValue), OwnsStream: false, [])], [], input.Name, options);

    public static RowSource OpenFolder(string path, ReadOptions options, Remarks remarks)
    {
        (List<ParquetPart> parts, string[] keys) = ParquetFolder.List(path);
        remarks.Note($"Read {Wording.Plural(parts.Count, "Parquet file")} as one table{(keys.Length > 0 ? $", with {Wording.Listing(keys)} from the names of their folders" : "")}.");
        return new ParquetRows(parts, keys, $"'{path}'", options);
    }

    public OpenPart Open(ParquetPart part) => new(part, decoder, stored);

    /// <summary>Whether a column comes from the names of folders, and if so its value in a part.</summary>
    public bool IsKey(int column, ParquetPart part, out string? value)
    {
        value = column >= stored.Length ? part.Keys[keys[column - stored.Length]] : null;
        return column >= stored.Length;
    }

    /// <summary>Whether a column with no role is not decoded, or cannot be.</summary>
    public bool IsSkipped(int column) => isSkipped[column];

    public void Report(double share) => options.Progress?.Report(shareRead = Math.Clamp(share, shareRead, 1));

    public override void Dispose() => Current.Dispose();

    protected override bool Advance()
    {
        while (!Current.Reader.Read())
        {
            if (place + 1 >= Parts.Count)
            {
                Report(1);
                return false;
            }

            OpenPart next = Open(Parts[++place]);
            Current.Dispose();
            Current = next;
        }

        if (IsProgressDue)
        {
            Report((place + Current.ShareRead) / Parts.Count);
        }

        return true;
    }

    protected override object? Value(int column)
    {
        try
        {
            return isSkipped[column] ? null : IsKey(column, Current.Part, out string? key) ? key : Current.Reader.GetValue(Current.Places[column]);
        }
        catch (Exception thrown) when (!isWanted[column] && thrown is not OperationCanceledException)
        {
            isSkipped[column] = true;
            return null;
        }
        catch (Exception thrown) when (Refusal.IsFromDecoder(thrown))
        {
            throw Refusal.Corrupt(Current.Part.Name, ParquetPart.Kind, thrown);
        }
    }
}
