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
            numeric[column] = value is double or float or decimal or int or long or short or BigInteger or Percentage or WideDecimal;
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

    protected override object? Value(int column)
    {
        try
        {
            return reader.GetValue(column);
        }
        catch (Exception thrown) when (thrown is OverflowException or InvalidCastException)
        {
            throw Refusal.Data($"The column {Wording.Quote(Names[column])} has a value that .NET cannot hold. Cast it to double precision or text in the query. {thrown.Message}");
        }
    }
}
