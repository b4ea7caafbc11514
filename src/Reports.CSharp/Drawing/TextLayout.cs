using System.Globalization;
using System.Text;
using Inference.Core;

namespace Inference.Reports.Drawing;

/// <summary>Measures and wraps text without a font file. Widths are generous estimates for Arial.</summary>
internal static class TextLayout
{
    public const double FontSize = 14;
    public const double LineHeight = 17;

    public static double Width(string text, double fontSize = FontSize) => fontSize * text.EnumerateRunes().Sum(Ems);

    /// <summary>Printable lines that fit a width. Too long a text loses its middle, as names often differ at the end.</summary>
    public static string[] Wrap(string text, double width, int mostLines, double fontSize = FontSize)
    {
        var lines = new List<string>();
        for (var rest = CellModule.printable(text).AsSpan().Trim(); !rest.IsEmpty;)
        {
            var length = FirstLineLength(rest, width / fontSize);
            lines.Add(rest[..length].TrimEnd().ToString());
            rest = rest[length..].TrimStart();
        }
        var tail = (mostLines - 1) / 2;
        return lines.Count <= mostLines ? [.. lines] : [.. lines.Take(mostLines - 1 - tail), "…", .. lines.TakeLast(tail)];
    }

    private static int FirstLineLength(ReadOnlySpan<char> text, double ems)
    {
        var (length, lastBreak, used) = (0, 0, 0.0);
        while (length < text.Length)
        {
            var cluster = text.Slice(length, StringInfo.GetNextTextElementLength(text[length..]));
            foreach (var rune in cluster.EnumerateRunes())
            {
                used += Ems(rune);
            }
            if (used > ems && length > 0 && cluster is not " ")
            {
                return lastBreak > 0 ? lastBreak : length;
            }
            length += cluster.Length;
            if (cluster[0] is ' ' or '_' or '/' or >= '\u2E80')
            {
                lastBreak = length;
            }
        }
        return length;
    }

    private static double Ems(Rune rune) => rune.Value switch
    {
        ' ' or 'i' or 'j' or 'l' or 'I' or '.' or ',' or ':' or ';' or '\'' or '|' or '!' => 0.29,
        'f' or 't' or 'r' or '(' or ')' or '[' or ']' or '-' or '/' or '\\' => 0.35,
        'm' or 'M' or 'W' or '@' or '%' => 1,
        'w' or '&' or (>= 'A' and <= 'Z') => 0.78,
        < 0x80 => 0.58,
        _ when Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format => 0,
        < 0x530 => Rune.IsUpper(rune) ? 0.95 : 0.72,
        (>= 0x2600 and < 0x2C00) or (>= 0x1F000 and < 0x20000) => 1.35,
        _ => 1.02,
    };
}
