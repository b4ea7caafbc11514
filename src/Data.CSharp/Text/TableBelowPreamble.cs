using System.Text;

namespace Inference.Data;

/// <summary>A long preamble of prose can outvote a short table on the character between fields.</summary>
internal static class TableBelowPreamble
{
    private const string Candidates = "\t;|,";
    private const int BytesExamined = 1 << 15;
    private const int FewestRows = 4;
    private const int LongestFooter = 6;

    /// <summary>The character that splits the last lines into a header and rows of numbers, if that of most lines does not.</summary>
    public static char Delimiter(ReadOnlySpan<byte> text, char ofMostLines)
    {
        text = text[..Math.Min(text.Length, BytesExamined)].TrimEnd("\r\n"u8);
        ReadOnlySpan<byte> last = text[(text.LastIndexOfAny((byte)'\n', (byte)'\r') + 1)..];
        if (ofMostLines != ' ' && last.Contains((byte)ofMostLines) && (ofMostLines != ',' || last.IndexOfAny("\t;|"u8) < 0))
        {
            return ofMostLines;
        }

        string[] lines = Encoding.Latin1.GetString(text).Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries);
        foreach (char candidate in Candidates)
        {
            if (candidate != ofMostLines && LastTable(lines, candidate) is { Length: > FewestRows } table
                && (ofMostLines == ' ' || table.Count(line => line.Contains(ofMostLines)) * 2 < table.Length || IsDecimalComma(ofMostLines, table)))
            {
                return candidate;
            }
        }

        return ofMostLines;
    }

    private static bool IsDecimalComma(char mark, string[] table) => mark == ',' && !table[0].Contains(',');

    /// <summary>The closing lines that hold the character, if a header opens them and most have a number as a field.</summary>
    private static string[] LastTable(string[] lines, char delimiter)
    {
        bool HasNumber(string line) => line.Split(delimiter).Any(field => NumberText.IsAmount(field.AsSpan().Trim(" \"")));
        int end = Array.FindLastIndex(lines, line => line.Contains(delimiter)) + 1;
        int start = end == 0 ? 0 : Array.FindLastIndex(lines, end - 1, line => !line.Contains(delimiter)) + 1;
        string[] run = lines[start..end];
        return start > 0 && end >= lines.Length - LongestFooter && run.Take(FewestRows).Any(line => !HasNumber(line))
            && run.Count(HasNumber) * 2 > run.Length ? run : [];
    }
}
