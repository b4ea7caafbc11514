using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>
/// Where quoted fields open and close. A quote inside a field, as in <c>5" pipe</c>, is ordinary text.
/// </summary>
internal static class Quoting
{
    public const byte Quote = (byte)'"';

    private const int BytesExamined = 1 << 13;

    /// <summary>The place of the next quote that opens a field, or the length of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FindOpening(ReadOnlySpan<byte> text, int from, char delimiter)
    {
        for (int found; (found = text[from..].IndexOf(Quote)) >= 0; from++)
        {
            from += found;
            int before = from - 1;
            while (before >= 0 && text[before] != delimiter && IsBlank(text[before]))
            {
                before--;
            }

            if (before < 0 || text[before] == delimiter || IsLineEnd(text[before])
                || (delimiter == ' ' && before < from - 1))
            {
                return from;
            }
        }

        return text.Length;
    }

    /// <summary>The place of the quote that closes a field, or the length of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FindClosing(ReadOnlySpan<byte> text, int opening)
    {
        int at = opening + 1;
        while (at < text.Length && (text[at] != Quote || (at + 1 < text.Length && text[at + 1] == Quote)))
        {
            at += text[at] == Quote ? 2 : 1;
        }

        return at;
    }

    /// <summary>Whether, below any titles, the first lines have numbers outside quotes, and no words but R's own.</summary>
    public static bool MarksAllText(ReadOnlySpan<byte> head)
    {
        head = head[..Math.Min(head.Length, BytesExamined)];
        if (!head.Contains(Quote))
        {
            return false;
        }

        string[] lines = System.Text.Encoding.Latin1.GetString(head[head.IndexOf(Quote)..]).Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries);
        string[] bare =
        [
            .. lines.SkipLast(1).SelectMany(line => line.Split('"').Where((_, place) => place % 2 == 0))
                .SelectMany(part => part.Split([',', ';', '\t', '|', ' '], StringSplitOptions.RemoveEmptyEntries)),
        ];
        return bare.Any(field => char.IsAsciiDigit(field[^1]))
            && bare.All(field => NumberText.OpensAsNumber(field) || field is "NA" or "NaN" or "Inf" or "-Inf" or "TRUE" or "FALSE");
    }

    public static bool IsBlank(byte value) => value is (byte)' ' or (byte)'\t';

    public static bool IsLineEnd(byte value) => value is (byte)'\n' or (byte)'\r';
}
