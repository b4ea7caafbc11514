using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Physical = Parquet.Meta.Type;

namespace Inference.Data.Columnar;

/// <summary>Values in Parquet's plain encoding: of one width, or each after its length.</summary>
internal sealed class StoredValues : IStoredValues
{
    private const int LengthBytes = 4;

    private static readonly double[] Powers = [.. Enumerable.Range(0, 23).Select(power => double.Parse("1e" + power, System.Globalization.CultureInfo.InvariantCulture))];

    private readonly ColumnType type;
    private readonly ReadOnlyMemory<byte> bytes;
    private readonly int[]? starts;
    private object?[]? decoded;

    /// <param name="type">The column.</param>
    /// <param name="bytes">The values, with booleans a byte each.</param>
    /// <param name="most">The most values that there can be, since some writers pad a page.</param>
    /// <param name="isDictionary">Whether codes will point to the values again and again.</param>
    /// <param name="room">Gives an array of at least some length, for the places of values whose widths vary.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StoredValues(ColumnType type, ReadOnlyMemory<byte> bytes, int most, bool isDictionary, Func<int, int[]> room)
    {
        (this.type, this.bytes, IsDictionary) = (type, bytes, isDictionary);
        if (type.Width > 0)
        {
            Count = Math.Min(most, bytes.Length / type.Width);
            return;
        }

        ReadOnlySpan<byte> all = bytes.Span;
        int[] places = starts = room(Math.Clamp(most, 0, all.Length / LengthBytes) + 1);
        int at = places[0] = 0, count = 0;
        while (count < most && at <= all.Length - LengthBytes)
        {
            places[++count] = at = checked(at + LengthBytes + (int)MemoryMarshal.Read<uint>(all[at..]));
        }

        Count = count;
    }

    public int Count { get; }

    public bool IsDictionary { get; }

    public bool IsText => type.IsText;

    public object this[int place] => IsDictionary ? (decoded ??= new object?[Count])[place] ??= type.Decode(Bytes(place)) : type.Decode(Bytes(place));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Bytes(int place) =>
        starts is null ? bytes.Span.Slice(place * type.Width, type.Width) : bytes.Span[(starts[place] + LengthBytes)..starts[place + 1]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToNumbers(ReadOnlySpan<int> codes, Span<double> numbers)
    {
        ReadOnlySpan<byte> all = bytes.Span;
        ReadOnlySpan<double> doubles = MemoryMarshal.Cast<byte, double>(all);
        (Physical stored, double unit) = (type.Stored, Powers[type.Scale]);
        for (int row = 0; row < codes.Length; row++)
        {
            int code = codes[row];
            numbers[row] = code < 0 ? double.NaN
                : stored == Physical.DOUBLE ? doubles[code]
                : stored == Physical.INT64 ? MemoryMarshal.Cast<byte, long>(all)[code] / unit
                : stored == Physical.INT32 ? MemoryMarshal.Cast<byte, int>(all)[code] / unit
                : Shortest(MemoryMarshal.Cast<byte, float>(all)[code]);
        }
    }

    /// <summary>The shortest decimal that identifies a float, so that 0.1 stays 0.1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Shortest(float value)
    {
        // The first try has five or six digits, of which no two decimals give one float.
        int binaryExponent = ((BitConverter.SingleToInt32Bits(value) >> 23) & 0xFF) - 127;
        for (int places = 4 - (int)Math.Floor(binaryExponent * 0.30103); places >= 0 && places < Powers.Length; places++)
        {
            double rounded = Math.Round(value * Powers[places]) / Powers[places];
            if ((float)rounded == value)
            {
                return rounded;
            }
        }

        return value == 0 || !float.IsFinite(value) ? value : Parsed(value);
    }

    private static double Parsed(float value) =>
        double.Parse(value.ToString(System.Globalization.CultureInfo.InvariantCulture), System.Globalization.CultureInfo.InvariantCulture);
}
