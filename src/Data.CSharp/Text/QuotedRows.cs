using nietras.SeparatedValues;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The rows of text with quotes, parsed by Sep.</summary>
internal sealed class QuotedRows : RowSource
{
    // Sep takes any quote for the start of a quoted run, so one inside a field passes through it as this control code.
    private const byte InnerQuote = 0x1D;

    private readonly SepReader reader;
    private long nextLine;

    private QuotedRows(string text, char delimiter, long firstLine)
    {
        nextLine = firstLine;
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableFastFloat = true,
            Unescape = true,
        };
        reader = options.FromText(text);
    }

    public static RowSource Open(ReadOnlySpan<byte> text, char delimiter, long firstLine, Remarks? remarks) =>
        new QuotedRows(Utf8Text.Decode(Regularise(text, delimiter, firstLine), remarks), delimiter, firstLine);

    public override bool MoveNext()
    {
        if (!reader.MoveNext())
        {
            return false;
        }

        // Sep's own line number is one too high when the text has a single row.
        ReadOnlySpan<char> record = reader.Current.Span;
        Number = nextLine;
        nextLine += 1 + record.Count('\n') + record.Count('\r') - record.Count("\r\n");
        Count = reader.Current.ColCount;
        ReadLimits.RequireColumns(Count);
        return true;
    }

    public override void Dispose() => reader.Dispose();

    protected override ReadOnlySpan<char> Cell(int column)
    {
        ReadOnlySpan<char> cell = reader.Current[column].Span;
        return cell.Contains((char)InnerQuote) ? cell.ToString().Replace((char)InnerQuote, '"') : cell;
    }

    /// <summary>
    /// Rewrites the text as RFC 4180 has it: no padding before a quote, and one delimiter between fields.
    /// </summary>
    private static ReadOnlySpan<byte> Regularise(ReadOnlySpan<byte> text, char delimiter, long firstLine)
    {
        byte[] regular = new byte[text.Length];
        int length = 0;
        for (int from = 0; from < text.Length;)
        {
            int opening = Quoting.FindOpening(text, from, delimiter);
            length = CopyUnquoted(text[from..opening], delimiter, regular, length);
            if (opening == text.Length)
            {
                break;
            }

            while (length > 0 && regular[length - 1] != delimiter && Quoting.IsBlank(regular[length - 1]))
            {
                length--;
            }

            from = Quoting.FindClosing(text, opening) + 1;
            // Two stray quotes on different lines would swallow the rows between them.
            if (from > text.Length
                || (!EndsField(text[from..], delimiter) && Chunker.CountLines(text[opening..from]) > 0))
            {
                throw Refusal.Data(
                    $"Row {Digits(firstLine + Chunker.CountLines(text[..opening]))} opens a quotation mark that is not "
                    + "closed. Close or remove it, and check that the file is complete.");
            }

            text[opening..from].CopyTo(regular.AsSpan(length));
            length += from - opening;
        }

        return regular.AsSpan(0, length);
    }

    private static int CopyUnquoted(ReadOnlySpan<byte> text, char delimiter, byte[] regular, int length)
    {
        for (int at = 0; at < text.Length; at++)
        {
            byte value = text[at];
            bool followsLineEnd = length == 0 || Quoting.IsLineEnd(regular[length - 1]);
            if (delimiter == ' ' && Quoting.IsBlank(value))
            {
                // A blank between CR and LF keeps them two line ends.
                if (followsLineEnd ? text[(at + 1)..] is [(byte)'\n', ..] : regular[length - 1] != ' ')
                {
                    regular[length++] = (byte)' ';
                }

                continue;
            }

            bool hasTrailingBlank = length > 1 && regular[length - 1] == ' ' && !Quoting.IsLineEnd(regular[length - 2]);
            length -= delimiter == ' ' && Quoting.IsLineEnd(value) && hasTrailingBlank ? 1 : 0;
            regular[length++] = value == Quoting.Quote ? InnerQuote : value;
        }

        return length;
    }

    private static bool EndsField(ReadOnlySpan<byte> rest, char delimiter)
    {
        int at = 0;
        while (at < rest.Length && rest[at] != delimiter && Quoting.IsBlank(rest[at]))
        {
            at++;
        }

        return at == rest.Length || rest[at] == delimiter || Quoting.IsLineEnd(rest[at]);
    }
}
