namespace Inference.Data;

/// <summary>The rows of delimited text.</summary>
internal sealed class TextRows : RowSource
{
    private readonly Chunk chunk = new();
    private readonly char delimiter;
    private readonly Remarks remarks;
    private SepRows? rows;

    public TextRows(Input input, char? given, Remarks remarks)
    {
        char? declared = ReadDeclaration(input);
        delimiter = given ?? declared ?? Delimiters.Recognise(input.Head);
        if (delimiter is (< ' ' and not '\t') or > '~' or '"' or '#' || char.IsAsciiLetterOrDigit(delimiter))
        {
            throw Refusal.Request(
                $"{Wording.Quote(delimiter.ToString())} cannot be the delimiter. "
                + $"Give {Setting.Delimiter} a comma, a semicolon, a tab, a space or a bar.");
        }

        this.remarks = remarks;
        Chunker = new Chunker(input, delimiter, declared is null ? 1 : 2);
    }

    public override char? Delimiter => delimiter;

    public Chunker Chunker { get; }

    /// <summary>Whether the rows end with the current chunk, which leaves the rest to be read in parallel.</summary>
    public bool StopsAfterChunk { get; set; }

    public SepRows RowsOf(Chunk records) => new(records.Bytes, delimiter, records.FirstLine, remarks);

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

        Number = rows.Number;
        Count = rows.Count;
        return true;
    }

    public override void Dispose()
    {
        rows?.Dispose();
        rows = null;
    }

    protected override ReadOnlySpan<char> Cell(int column) => rows!.Untrimmed(column);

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
