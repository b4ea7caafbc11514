using System.Globalization;

namespace Inference.Data;

/// <summary>A Parquet reader that can also give its columns in batches, to several threads at once.</summary>
internal interface IColumnarFile
{
    /// <summary>The number of rows in each row group.</summary>
    IReadOnlyList<long> GroupSizes { get; }

    /// <summary>Whether <see cref="IStoredValues.ToNumbers"/> applies to a column.</summary>
    bool HoldsNumbers(int column);

    IColumnBatches Batches(int group, int column);

    /// <summary>Gives up the pages that reading by rows has open.</summary>
    void Release();
}

/// <summary>One column of one row group, as runs of rows.</summary>
internal interface IColumnBatches : IDisposable
{
    /// <summary>What the latest codes point into. It is the same object for as long as they mean the same.</summary>
    IStoredValues Values { get; }

    /// <summary>The place among the values of each of the next rows, or -1 for a null. At least one row, or it throws.</summary>
    ReadOnlyMemory<int> Next();
}

/// <summary>The values of a page, or of a dictionary.</summary>
internal interface IStoredValues
{
    int Count { get; }

    bool IsDictionary { get; }

    bool IsText { get; }

    object this[int place] { get; }

    ReadOnlySpan<byte> Bytes(int place);

    /// <summary>Writes the number of each code, and NaN for a null.</summary>
    void ToNumbers(ReadOnlySpan<int> codes, Span<double> numbers);
}

/// <summary>A decimal of any width.</summary>
internal sealed record WideDecimal(System.Numerics.BigInteger Unscaled, int Scale) : IFormattable
{
    public string ToString(string? format, IFormatProvider? formatProvider)
    {
        string digits = System.Numerics.BigInteger.Abs(Unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(Scale + 1, '0');
        return (Unscaled.Sign < 0 ? "-" : "") + $"{digits[..^Scale]}.{digits[^Scale..]}".TrimEnd('0').TrimEnd('.');
    }
}
