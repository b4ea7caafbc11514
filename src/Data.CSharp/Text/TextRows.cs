namespace Inference.Data;

/// <summary>The rows of delimited text.</summary>
internal sealed class TextRows : RowSource
{
    private readonly Chunk chunk = new();
    private readonly char delimiter;
    private SepRows? rows;

    public TextRows(Input input, ReadOptions options, Remarks remarks)
    {
        char? declared = ReadDeclaration(input);
        delimiter = options.Delimiter ?? declared ?? Delimiters.Recognise(FromTable(input.Head, options));
        if (delimiter is (< ' ' and not '\t') or > '~' or '"' or '#' || char.IsAsciiLetterOrDigit(delimiter))
        {
            throw Refusal.Request(
                $"{Wording.Quote(delimiter.ToString())} cannot be the delimiter. "
                + $"Give {Setting.Delimiter} a comma, a semicolon, a tab, a space or a bar.");
        }

        if (BackslashQuotes.AreUsed(input.Head, delimiter))
        {
            remarks.Note("A backslash before a quotation mark is read as an escape, as R writes it.");
            input.Filter(text => new BackslashQuotes(text));
        }

        QuotesText = Quoting.MarksAllText(FromTable(input.Head, options));
        Chunker = new Chunker(input, delimiter, declared is null ? 1 : 2);
    }

    public override char? Delimiter => delimiter;

    public Chunker Chunker { get; }

    public override bool QuotesText { get; }

    /// <summary>Whether the rows end with the current chunk, which leaves the rest to be read in parallel.</summary>
    public bool StopsAfterChunk { get; set; }

    public SepRows RowsOf(Chunk records) => new(records.Bytes, delimiter, records.FirstLine, QuotesText);

    public override bool MoveNext()
    {
        while (rows is null || !rows.MoveNext())
        {
            Dispose();
            if (StopsAfterChunk || !Chunker.Next(chunk, Chunker.SmallChunk))
            {
                return false;
            }

            rows = RowsOf(chunk);
        }

        (Number, Count, LineBreaks) = (rows.Number, rows.Count, rows.LineBreaks);
        return true;
    }

    public override void Dispose()
    {
        rows?.Dispose();
        rows = null;
    }

    protected override ReadOnlySpan<char> Cell(int column) => rows!.Untrimmed(column);

    /// <summary>The text from the row where the options say that the table starts.</summary>
    private static ReadOnlySpan<byte> FromTable(ReadOnlySpan<byte> head, ReadOptions options)
    {
        ReadOnlySpan<byte> text = head;
        for (long row = options.Header?.Number ?? (options.Cells is null ? 1 : Rectangle.Parse(options.Cells).Top); row > 1 && !text.IsEmpty; row--)
        {
            int end = text.IndexOfAny((byte)'\n', (byte)'\r');
            text = end < 0 ? default : text[(end + (text[end..].StartsWith("\r\n"u8) ? 2 : 1))..];
        }

        return text.IsEmpty ? head : text;
    }

    /// <summary>Takes Excel's line <c>sep=;</c> off the input.</summary>
    private static char? ReadDeclaration(Input input)
    {
        ReadOnlySpan<byte> head = input.Head;
        int start = head is [Quoting.Quote, ..] ? 1 : 0;
        int end = 5 + (2 * start);
        if (head.Length <= end || !(head[start..].StartsWith("sep="u8) || head[start..].StartsWith("SEP="u8))
            || !Quoting.IsLineEnd(head[end]))
        {
            return null;
        }

        input.Skip(end + (head[end..].StartsWith("\r\n"u8) ? 2 : 1));
        return (char)head[start + 4];
    }
}
