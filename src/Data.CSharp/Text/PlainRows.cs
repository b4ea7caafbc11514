namespace Inference.Data;

/// <summary>The rows of text without quotes, for which splitting is all of parsing.</summary>
internal sealed class PlainRows : RowSource
{
    private readonly string text;
    private readonly char delimiter;
    private int[] bounds = new int[32];
    private int at;

    /// <summary>The text must end with a line end.</summary>
    public PlainRows(string text, char delimiter, long firstLine)
    {
        this.text = text;
        this.delimiter = delimiter;
        Number = firstLine - 1;
    }

    public override bool MoveNext()
    {
        if (at >= text.Length)
        {
            return false;
        }

        Number++;
        Count = 0;
        bool isSpaced = delimiter == ' ';
        for (int start = at; ; at++)
        {
            char current = text[at];
            bool endsLine = current is '\n' or '\r';
            if (endsLine || current == delimiter || (isSpaced && current == '\t'))
            {
                if (!isSpaced || at > start)
                {
                    AddField(start);
                }

                start = at + 1;
            }

            if (endsLine)
            {
                at += current == '\r' && at + 1 < text.Length && text[at + 1] == '\n' ? 2 : 1;
                return true;
            }
        }
    }

    protected override ReadOnlySpan<char> Cell(int column) =>
        text.AsSpan(bounds[2 * column], bounds[(2 * column) + 1] - bounds[2 * column]);

    private void AddField(int start)
    {
        if (2 * Count == bounds.Length)
        {
            ReadLimits.RequireColumns(Count);
            Array.Resize(ref bounds, 2 * bounds.Length);
        }

        bounds[2 * Count] = start;
        bounds[(2 * Count++) + 1] = at;
    }
}
