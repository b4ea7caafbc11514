using nietras.SeparatedValues;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The rows of a run of whole records, parsed by Sep.</summary>
internal sealed class SepRows : RowSource
{
    // Control codes that stand in for a quote inside a field, and for a blank that is no delimiter.
    private const byte InnerQuote = 0x1D;
    private const byte Padding = 0x1F;

    private readonly SepReader reader;
    private readonly bool hasQuotes;
    private long nextLine;

    public SepRows(ReadOnlySpan<byte> text, char delimiter, long firstLine, bool quotesText = false)
    {
        nextLine = firstLine;
        hasQuotes = text.Contains(Quoting.Quote);
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableFastFloat = true,
            Unescape = hasQuotes,
        };
        reader = options.FromText(TextEncoding.Utf8.GetString(hasQuotes || quotesText || delimiter == ' ' ? Mask(text, delimiter, firstLine, quotesText) : text));
    }

    public override bool MoveNext()
    {
        if (!reader.MoveNext())
        {
            return false;
        }

        // Sep's own line number is one too high when the text has a single row.
        SepReader.Row row = reader.Current;
        Number = nextLine;
        LineBreaks = hasQuotes && row.Span.ContainsAny('\n', '\r') ? row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n") : 0;
        nextLine += 1 + LineBreaks;
        Count = row.ColCount;
        ReadLimits.RequireColumns(Count);
        return true;
    }

    public override void Dispose() => reader.Dispose();

    public ReadOnlySpan<char> Untrimmed(int column)
    {
        ReadOnlySpan<char> cell = reader.Current[column].Span;
        return hasQuotes && cell.Contains((char)InnerQuote) ? WithQuotes(cell) : cell;
    }

    protected override ReadOnlySpan<char> Cell(int column) => Untrimmed(column);

    private static string WithQuotes(ReadOnlySpan<char> cell) => cell.ToString().Replace((char)InnerQuote, '"');

    /// <summary>Swaps single bytes, to do what Sep has no setting for.</summary>
    private static byte[] Mask(ReadOnlySpan<byte> text, char delimiter, long firstLine, bool quotesText)
    {
        byte[] masked = text.ToArray();
        for (int from = 0; from < text.Length;)
        {
            int opening = Quoting.FindOpening(text, from, delimiter);
            // Sep takes any quote for the start of a quoted run, even that of 5" pot.
            masked.AsSpan(from..opening).Replace(Quoting.Quote, InnerQuote);
            if (quotesText)
            {
                MarkMissing(masked.AsSpan(from..opening));
            }

            if (delimiter == ' ')
            {
                MaskSpareBlanks(masked, from, opening);
            }

            from = opening == text.Length ? opening : EndOfQuoted(text, opening, delimiter, firstLine);
            // Padding moves inside the quote, since Sep's own trimming can cut the end off a padded, quoted field.
            for (int at = opening; at > 0 && masked[at - 1] != delimiter && Quoting.IsBlank(text[at - 1]); at--)
            {
                (masked[at - 1], masked[at]) = (masked[at], masked[at - 1]);
            }
        }

        return masked;
    }

    /// <summary>Where all text is in quotes, a bare NA cannot be a name. It becomes a code that no name shares.</summary>
    private static void MarkMissing(Span<byte> unquoted)
    {
        for (int found; (found = unquoted.IndexOf("NA"u8)) >= 0; unquoted = unquoted[(found + 2)..])
        {
            if (unquoted[..found] is [] or [.., < (byte)'A' or (byte)'|'] && unquoted[(found + 2)..] is [< (byte)'A' or (byte)'|', ..])
            {
                @"\N"u8.CopyTo(unquoted[found..]);
            }
        }
    }

    /// <summary>Leaves one space between fields, where Sep would find an empty field at each further blank.</summary>
    private static void MaskSpareBlanks(byte[] text, int from, int to)
    {
        for (int at = from; at < to; at++)
        {
            int start = at;
            while (Quoting.IsBlank(text[at]))
            {
                text[at++] = Padding;
            }

            if (at > start && start > 0 && !Quoting.IsLineEnd(text[start - 1]) && !Quoting.IsLineEnd(text[at]))
            {
                text[at - 1] = (byte)' ';
            }
        }
    }

    /// <summary>Sep accepts a quote that is never closed, and two stray ones would swallow the rows between them.</summary>
    private static int EndOfQuoted(ReadOnlySpan<byte> text, int opening, char delimiter, long firstLine)
    {
        int end = Quoting.FindClosing(text, opening) + 1;
        return end <= text.Length && (EndsField(text[end..], delimiter) || (Chunker.CountLines(text[opening..end]) == 0 && text[end - 2] != '\\'))
            ? end
            : throw Refusal.Data(
                $"Row {Digits(firstLine + Chunker.CountLines(text[..opening]))} opens a quotation mark that is not "
                + "closed. Close or remove it, and check that the file is complete.");
    }

    public static bool EndsField(ReadOnlySpan<byte> rest, char delimiter)
    {
        int at = 0;
        while (at < rest.Length && rest[at] != delimiter && Quoting.IsBlank(rest[at]))
        {
            at++;
        }

        return at == rest.Length || rest[at] == delimiter || Quoting.IsLineEnd(rest[at]);
    }
}
