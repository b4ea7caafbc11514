using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>The text of a column's typed values, in full, so that values which differ do not become one level.</summary>
internal sealed class ValueSpelling
{
    private readonly Dictionary<(object Value, string Printed), string> names = [];
    private readonly Dictionary<string, int> printingAs = [];

    public string Of(object? value) => value switch
    {
        null or DBNull => "",
        string text => text,
        double number => number.ToString(CultureInfo.InvariantCulture),
        bool truth => truth ? "TRUE" : "FALSE",
        byte[] bytes => OfBytes(bytes),
        ReadOnlyMemory<byte> bytes => OfBytes(bytes.Span),
        DateTime date => date.ToString(
            date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
            CultureInfo.InvariantCulture),
        DateTimeOffset moment when moment.Ticks % TimeSpan.TicksPerSecond != 0 =>
            moment.ToString("MM/dd/yyyy HH:mm:ss.FFFFFFF zzz", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
        Stream bytes => OfStream(bytes),
        IDictionary fields => $"{{{string.Join(", ", fields.Keys.Cast<object>().Select(key => $"{Of(key)}: {Of(fields[key])}"))}}}",
        ICollection items => $"[{string.Join(", ", items.Cast<object>().Select(Of))}]",
        _ => OfObject(value),
    };

    /// <summary>Bytes that are not text, such as a binary id, would be trimmed as padding.</summary>
    private static string OfBytes(ReadOnlySpan<byte> bytes) =>
        !System.Text.Unicode.Utf8.IsValid(bytes) || bytes.ContainsAnyInRange((byte)0, (byte)8) || bytes.ContainsAnyInRange((byte)14, (byte)31) || (!bytes.IsEmpty && bytes.Trim(" \t\n\v\f\r"u8).IsEmpty)
            ? "0x" + Convert.ToHexString(bytes)
            : TextEncoding.Utf8.GetString(bytes);

    private static string OfStream(Stream bytes)
    {
        var copy = new MemoryStream();
        bytes.CopyTo(copy);
        return OfBytes(copy.ToArray());
    }

    /// <summary>The second value that prints as x is "x #2".</summary>
    private string OfObject(object value)
    {
        string printed = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        // A reader makes its objects afresh for each row, so one with no equality of its own is known by its text.
        if (value.GetHashCode() == RuntimeHelpers.GetHashCode(value) && printed != value.GetType().ToString())
        {
            return printed;
        }

        if (names.TryGetValue((value, printed), out string? name))
        {
            return name;
        }

        // A column with more values than this cannot be a factor.
        if (names.Count > Core.Limits.levels)
        {
            return printed;
        }

        int number = printingAs[printed] = printingAs.GetValueOrDefault(printed) + 1;
        return names[(value, printed)] = number == 1 ? printed : $"{printed} #{number.ToString(CultureInfo.InvariantCulture)}";
    }
}
