using System.Text;
using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>Escapes text so that Markdown shows it as it is.</summary>
internal static class MarkdownText
{
    // Renderers look for addresses and :emoji: after they undo backslashes; only a character in between stops them.
    private const string WordJoiner = "&#8288;";

    /// <summary>Text for the inside of a line or a table cell.</summary>
    public static string Inline(string raw)
    {
        var text = PlainText.isolate(CellModule.printable(raw));
        var escaped = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            _ = text[i] switch
            {
                '&' => escaped.Append("&amp;"),
                '<' => escaped.Append("&lt;"),
                '>' => escaped.Append("&gt;"),
                '\\' or '`' or '*' or '_' or '[' or ']' or '{' or '|' or '~' or '#' or '$' or '^' =>
                    escaped.Append('\\').Append(text[i]),
                '@' => escaped.Append('@').Append(WordJoiner),
                ':' when OpensAddressOrEmoji(text.AsSpan(i + 1)) => escaped.Append(':').Append(WordJoiner),
                '.' when text.AsSpan(0, i).EndsWith("www", StringComparison.OrdinalIgnoreCase) =>
                    escaped.Append(WordJoiner).Append('.'),
                _ => escaped.Append(text[i]),
            };
        }
        return escaped.ToString();
    }

    /// <summary>Text for the start of a line, where it could also open a list, a rule or a code block.</summary>
    public static string Block(string raw)
    {
        var text = Inline(raw).TrimStart(' ');
        var afterDigits = text.AsSpan().IndexOfAnyExceptInRange('0', '9');
        return afterDigits switch
        {
            0 when text[0] is '-' or '+' or '=' => "\\" + text,
            > 0 when text[afterDigits] is '.' or ')' => text.Insert(afterDigits, "\\"),
            _ => text,
        };
    }

    private static bool OpensAddressOrEmoji(ReadOnlySpan<char> afterColon) =>
        afterColon.StartsWith("//") || (afterColon.IndexOfAny(' ', ':') is > 0 and var end && afterColon[end] == ':');
}
