using Parquet;
using Parquet.Meta;

namespace Inference.Data.Columnar;

/// <summary>
/// The rows of a Parquet file. Parquet.Net reads its footer. The pages are decoded here, as their values are asked for,
/// because Parquet.Net holds a whole row group and misreads some valid encodings.
/// </summary>
internal sealed class ParquetRecords : Records, IColumnarFile
{
    private readonly Stream stream;
    private readonly ParquetReader file;
    private readonly ColumnType[] types;
    private readonly Position?[] positions;
    private readonly long[] groupSizes;
    private int group = -1;
    private long rows;
    private long row;

    public ParquetRecords(Stream stream)
    {
        this.stream = stream;

        // The thread pool has no synchronisation context, so a caller on a UI thread cannot deadlock.
        file = Task.Run(() => ParquetReader.CreateAsync(stream, leaveStreamOpen: true)).GetAwaiter().GetResult();
        types = FlatColumns(file.Metadata!.Schema);
        positions = new Position?[types.Length];
        groupSizes = new long[file.Metadata.RowGroups.Count];
        for (int place = 0; place < groupSizes.Length; place++)
        {
            groupSizes[place] = file.Metadata.RowGroups[place].NumRows is >= 0 and long size ? size : throw new InvalidDataException("a row group has an impossible number of rows.");
        }
    }

    public override int FieldCount => types.Length;

    public IReadOnlyList<long> GroupSizes => groupSizes;

    public override string GetName(int i) => types[i].Name;

    public override System.Type GetFieldType(int i) => types[i].ClrType;

    public override object GetValue(int i) => (positions[i] ??= new(Batches(group, i))).ValueAt(row);

    public bool HoldsNumbers(int column) => types[column].IsNumber;

    public IColumnBatches Batches(int group, int column) => new ColumnPages(
        stream,
        file.Metadata!.RowGroups[group].Columns.Find(chunk => chunk is { FilePath: null or "", MetaData.PathInSchema: [string name] } && name == types[column].Name)?.MetaData
            ?? throw new InvalidDataException($"a row group does not hold the column '{types[column].Name}'."),
        types[column]);

    public override bool Read()
    {
        for (row++; row >= rows; row = 0)
        {
            if (group + 1 >= groupSizes.Length)
            {
                return false;
            }

            rows = groupSizes[++group];
            Release();
        }

        return true;
    }

    public override void Close()
    {
        base.Close();
        Release();
        file.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    /// <summary>The schema is a tree in depth-first order, of which only the root's own leaves are read.</summary>
    private static ColumnType[] FlatColumns(List<SchemaElement> schema)
    {
        List<ColumnType> columns = [];
        long nested = 0;
        foreach (SchemaElement element in schema[1..])
        {
            if (nested == 0 && element is { NumChildren: null or 0, Type: not null, RepetitionType: not FieldRepetitionType.REPEATED })
            {
                columns.Add(new(element));
            }

            nested = Math.Max(nested - 1, 0) + (element.NumChildren ?? 0);
        }

        return [.. columns];
    }

    public void Release()
    {
        Array.ForEach(positions, position => position?.Batches.Dispose());
        Array.Clear(positions);
    }

    /// <summary>How far a column of the current row group is decoded.</summary>
    private sealed class Position(IColumnBatches batches)
    {
        private ReadOnlyMemory<int> codes;
        private long first;

        public IColumnBatches Batches => batches;

        public object ValueAt(long row)
        {
            while (row >= first + codes.Length)
            {
                first += codes.Length;
                codes = batches.Next();
            }

            return codes.Span[(int)(row - first)] is >= 0 and int code ? batches.Values[code] : DBNull.Value;
        }
    }
}
