using Parquet;
using Parquet.Schema;

namespace Inference.Data.Columnar;

/// <summary>
/// The rows of a Parquet file. A column of a row group is decoded when a value of it is first asked for.
/// </summary>
internal sealed class ParquetRecords : Records
{
    private readonly Stream stream;
    private readonly ParquetReader file;
    private readonly DataField[] fields;
    private readonly Func<int, object?>?[] columns;
    private int group = -1;
    private long rows;
    private int row;

    public ParquetRecords(Stream stream)
    {
        this.stream = stream;
        var options = new ParquetOptions { TreatByteArrayAsString = true };
        file = Wait(() => ParquetReader.CreateAsync(stream, options, leaveStreamOpen: true));
        fields = [.. file.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        columns = new Func<int, object?>?[fields.Length];
        if (file.RowGroups.Any(part => part.RowCount is < 0 or > int.MaxValue))
        {
            throw new InvalidDataException("A row group has an impossible number of rows.");
        }
    }

    public override int FieldCount => fields.Length;

    public override string GetName(int i) => fields[i].Name;

    public override Type GetFieldType(int i) => IsText(fields[i]) ? typeof(string) : fields[i].ClrType;

    public override object GetValue(int i) => (columns[i] ??= Load(fields[i]))(row) ?? DBNull.Value;

    public override bool Read()
    {
        for (row++; row >= rows; row = 0)
        {
            if (group + 1 >= file.RowGroupCount)
            {
                return false;
            }

            rows = file.RowGroups[++group].RowCount;
            Array.Clear(columns);
        }

        return true;
    }

    public override void Close()
    {
        base.Close();
        file.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    // The thread pool has no synchronisation context, so a caller on a UI thread cannot deadlock.
    private static T Wait<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();

    private static bool IsText(DataField field) =>
        field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    private Func<int, object?> Load(DataField field) => Wait(() => Decode(field));

    private async Task<Func<int, object?>> Decode(DataField field)
    {
        using ParquetRowGroupReader reader = file.OpenRowGroupReader(group);
        if (rows > 0 && reader.GetMetadata(field)?.MetaData is { } column)
        {
            PageChecksums.Require(stream, column, field.Name);
        }

        if (IsText(field))
        {
            string?[] texts = new string?[rows];
            await reader.ReadAsync(field, texts.AsMemory());
            return place => texts[place];
        }

        // The types are spelled out because NativeAOT cannot instantiate a generic method at run time.
        return await (Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Boolean => DecodeValues<bool>(reader, field),
            TypeCode.SByte => DecodeValues<sbyte>(reader, field),
            TypeCode.Byte => DecodeValues<byte>(reader, field),
            TypeCode.Int16 => DecodeValues<short>(reader, field),
            TypeCode.UInt16 => DecodeValues<ushort>(reader, field),
            TypeCode.Int32 => DecodeValues<int>(reader, field),
            TypeCode.UInt32 => DecodeValues<uint>(reader, field),
            TypeCode.Int64 => DecodeValues<long>(reader, field),
            TypeCode.UInt64 => DecodeValues<ulong>(reader, field),
            TypeCode.Single => DecodeValues<float>(reader, field),
            TypeCode.Double => DecodeValues<double>(reader, field),
            TypeCode.Decimal => DecodeValues<decimal>(reader, field),
            TypeCode.DateTime => DecodeValues<DateTime>(reader, field),
            _ when field.ClrType == typeof(DateOnly) => DecodeValues<DateOnly>(reader, field),
            _ when field.ClrType == typeof(TimeOnly) => DecodeValues<TimeOnly>(reader, field),
            _ when field.ClrType == typeof(TimeSpan) => DecodeValues<TimeSpan>(reader, field),
            _ when field.ClrType == typeof(Guid) => DecodeValues<Guid>(reader, field),
            _ => throw new InferenceException(Core.InferenceError.NewInvalidData(
                $"The Parquet column '{field.Name}' has the type {field.ClrType.Name}, which cannot be read.")),
        });
    }

    private static async Task<Func<int, object?>> DecodeValues<T>(ParquetRowGroupReader reader, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var optional = new T?[reader.RowCount];
            await reader.ReadAsync(field, optional.AsMemory());
            return place => optional[place];
        }

        var values = new T[reader.RowCount];
        await reader.ReadAsync(field, values.AsMemory());
        return place => values[place];
    }
}
