namespace Inference.Data;

/// <summary>Recognises the character between fields.</summary>
internal static class Delimiters
{
    // In order of preference: the later ones are the more common inside a field.
    private const string Candidates = "\t;|, ";
    private const int Comma = 3;
    private const int Space = 4;
    private const int LinesExamined = 200;

    public static char Recognise(ReadOnlySpan<byte> text) => TableBelowPreamble.Delimiter(text, OfMostLines(text));

    private static char OfMostLines(ReadOnlySpan<byte> text)
    {
        int[] linesWith = new int[Candidates.Length];
        int lines = 0;
        bool commasAreInNumbers = true;
        while (!text.IsEmpty && lines < LinesExamined)
        {
            int found = ScanLine(ref text, ref commasAreInNumbers);
            lines += found < 0 ? 0 : 1;
            for (int candidate = 0; found > 0 && candidate < Candidates.Length; candidate++)
            {
                linesWith[candidate] += (found >> candidate) & 1;
            }
        }

        bool spacesPrevail = linesWith[Space] * 10 >= lines * 9;
        if (commasAreInNumbers && (spacesPrevail || linesWith[0] + linesWith[1] + linesWith[2] > 1))
        {
            linesWith[Comma] = 0;
        }

        int best = 0;
        for (int candidate = 1; candidate < Space; candidate++)
        {
            best = linesWith[candidate] > linesWith[best] ? candidate : best;
        }

        return linesWith[best] * 2 < linesWith[Space] ? ' ' : linesWith[best] == 0 ? ',' : Candidates[best];
    }

    /// <summary>
    /// Takes one record off the text. Returns a bit for each candidate outside quotes, or -1 for no data.
    /// </summary>
    private static int ScanLine(ref ReadOnlySpan<byte> text, ref bool commasAreInNumbers)
    {
        int found = 0;
        int at = 0;
        bool hasText = false;
        bool isComment = text is [(byte)'#', (byte)' ', ..];
        for (; at < text.Length && text[at] is not ((byte)'\n' or (byte)'\r'); at++)
        {
            char current = (char)text[at];
            if (isComment || (current > ',' && current is not (';' or '|')))
            {
                hasText |= !isComment;
                continue;
            }

            char previous = at == 0 ? ' ' : (char)text[at - 1];
            char next = at + 1 == text.Length ? ' ' : (char)text[at + 1];
            if (current == '"' && Candidates.Contains(previous))
            {
                at = Math.Min(Quoting.FindClosing(text, at), text.Length - 1);
            }
            else if (Candidates.IndexOf(current) is >= 0 and int candidate && !IsPadding(previous, current, next))
            {
                found |= 1 << candidate;
                commasAreInNumbers &= current != ',' || (char.IsAsciiDigit(previous) && char.IsAsciiDigit(next));
            }

            hasText |= current > ' ';
        }

        text = text[Math.Min(at + 1, text.Length)..];
        return hasText ? found : -1;
    }

    private static bool IsPadding(char previous, char current, char next) =>
        current switch
        {
            ' ' => previous is ' ' or ',' or ';' or '|' || next is '\r' or '\n',
            '\t' => previous is ',' or ';',
            _ => false,
        };
}
