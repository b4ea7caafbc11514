using System.Globalization;
using System.Text;
using Inference.Core;

namespace Inference.Reports.Drawing;

/// <summary>Measures and wraps text without a font file. Widths are generous estimates for Arial.</summary>
internal static class TextLayout
{
    public const double FontSize = 14;
    public const double SmallSize = 12.5;
    public const double LineHeight = 17;

    public static double Leading(double fontSize) => fontSize * LineHeight / FontSize;

    public static double Width(string text, double fontSize = FontSize) => fontSize * text.EnumerateRunes().Sum(Ems);

    public static double Widest(IEnumerable<string> texts, double fontSize = FontSize) =>
        texts.Select(text => Width(text, fontSize)).DefaultIfEmpty(0).Max();

    /// <summary>The width under which wrapping would break a word.</summary>
    public static double LongestWord(string text, double fontSize) =>
        Widest(CellModule.printable(text).Replace("_", "_ ").Replace("/", "/ ").Split(' '), fontSize);

    /// <summary>As <see cref="Wrap"/>, for so few lines that none can be spared for the ellipsis.</summary>
    public static string[] Shorten(string text, double width, int mostLines, double fontSize = FontSize)
    {
        var (whole, lines) = (new StringInfo(text), Wrap(text, width, int.MaxValue, fontSize));
        for (var kept = Math.Min(whole.LengthInTextElements - 1, 200) / 2; lines.Length > mostLines; kept--)
        {
            var (start, end) = kept > 0 ? (whole.SubstringByTextElements(0, kept), whole.SubstringByTextElements(whole.LengthInTextElements - kept)) : ("", "");
            lines = Wrap(start + "…" + end, width, int.MaxValue, fontSize);
        }
        return lines;
    }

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
        ' ' or '\u00A0' or 'i' or 'j' or 'l' or 'I' or '.' or ',' or ':' or ';' or '\'' or '|' or '!' => 0.29,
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
