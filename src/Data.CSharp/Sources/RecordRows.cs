using System.Data;
using System.Numerics;

namespace Inference.Data;

/// <summary>Rows of typed values. A number is spelled with the fewest digits that identify it.</summary>
internal abstract class TypedRows : RowSource
{
    private string?[] texts = [];
    private bool[] numeric = [];
    private ValueSpelling?[] spellings = [];

    /// <summary>Whether a cell read so far is text that a decimal mark could bear on.</summary>
    public bool HasMarksInText { get; private set; }

    protected bool IsProgressDue => Number > 0 && Number % 1024 == 0;

    public sealed override bool MoveNext()
    {
        if (!Advance())
        {
            return false;
        }

        Number++;
        if (texts.Length < Count)
        {
            texts = new string?[Count];
            numeric = new bool[Count];
            Array.Resize(ref spellings, Count);
        }

        Array.Clear(texts);
        return true;
    }

    public sealed override bool IsTypedNumber(int column) => !this[column].IsEmpty && numeric[column];

    protected abstract bool Advance();

    protected abstract object? Value(int column);

    protected sealed override ReadOnlySpan<char> Cell(int column)
    {
        if (texts[column] is null)
        {
            object? value = Value(column);
            numeric[column] = value is double or float or decimal or int or long or short or BigInteger;
            string text = texts[column] = (spellings[column] ??= new()).Of(value);
            HasMarksInText |= !numeric[column] && text.AsSpan().ContainsAny('.', ',') && text.Any(char.IsAsciiDigit);
        }

        return texts[column];
    }
}

/// <summary>The rows of an ADO.NET reader, which stays open.</summary>
internal class RecordRows : TypedRows
{
    private readonly IDataReader reader;

    public RecordRows(IDataReader reader)
    {
        this.reader = reader;
        Count = reader.FieldCount;
        Names = new string[Count];
        for (int column = 0; column < Count; column++)
        {
            Names[column] = reader.GetName(column) ?? "";
        }
    }

    public sealed override string[] Names { get; }

    protected override bool Advance() => reader.Read();

    protected override object? Value(int column) => reader.GetValue(column);
}

/// <summary>The rows of a Parquet file.</summary>
internal sealed class ParquetRows(IDataReader reader, Input input, Stream stream) : RecordRows(reader)
{
    private const string Kind = "Parquet";
    private readonly IDataReader owned = reader;

    public static RowSource Open(Input input, ReadOptions options)
    {
        Func<Stream, IDataReader> open = options.ParquetReader ?? throw Refusal.File(
            $"Cannot read {input.Name}: Parquet needs the package Inference.Data.Columnar. "
            + "Call ColumnarReader.ReadParquet, or set ReadOptions.ParquetReader.");
        Stream stream = input.AsSeekable(long.MaxValue);
        try
        {
            return new ParquetRows(open(stream), input, stream);
        }
        catch (Exception thrown) when (Refusal.IsFromDecoder(thrown))
        {
            throw Refusal.Corrupt(input.Name, Kind, thrown);
        }
    }

    public override void Dispose() => owned.Dispose();

    protected override bool Advance()
    {
        bool hasRow = base.Advance();
        if (!hasRow || IsProgressDue)
        {
            input.ReportProgress(hasRow ? (double)stream.Position / stream.Length : 1);
        }

        return hasRow;
    }

    // The decoder reads a column when its first value is asked for.
    protected override object? Value(int column)
    {
        try
        {
            return base.Value(column);
        }
        catch (Exception thrown) when (Refusal.IsFromDecoder(thrown))
        {
            throw Refusal.Corrupt(input.Name, Kind, thrown);
        }
    }
}
