namespace Inference.Data;

/// <summary>R's write.table saves a quote inside a field as \", where CSV has "". This turns the one into the other.</summary>
internal sealed class BackslashQuotes(Stream text) : ForwardStream
{
    private const byte Backslash = (byte)'\\';

    private int held = -1;

    /// <summary>Whether the quoted fields close properly only when backslashes are escapes. A path may end with one.</summary>
    public static bool AreUsed(ReadOnlySpan<byte> head, char delimiter)
    {
        if (head.IndexOf("\\\""u8) < 0)
        {
            return false;
        }

        byte[] doubled = head.ToArray();
        Convert(doubled);
        return Faults(doubled, delimiter) < Faults(head, delimiter);
    }

    public override int Read(Span<byte> buffer)
    {
        int count = 0;
        if (held >= 0 && !buffer.IsEmpty)
        {
            (buffer[count++], held) = ((byte)held, -1);
        }

        count += text.Read(buffer[count..]);
        Convert(buffer[..count]);
        if (count > 0 && buffer[count - 1] == Backslash && (held = text.ReadByte()) == Quoting.Quote)
        {
            buffer[count - 1] = Quoting.Quote;
        }

        return count;
    }

    private static void Convert(Span<byte> bytes)
    {
        for (int found; (found = bytes.IndexOf("\\\""u8)) >= 0; bytes = bytes[(found + 2)..])
        {
            bytes[found] = Quoting.Quote;
        }
    }

    private static int Faults(ReadOnlySpan<byte> text, char delimiter)
    {
        int faults = 0;
        for (int from = 0, opening; from < text.Length && (opening = Quoting.FindOpening(text, from, delimiter)) < text.Length;)
        {
            from = Quoting.FindClosing(text, opening) + 1;
            faults += from > text.Length || !SepRows.EndsField(text[from..], delimiter) ? 1 : 0;
        }

        return faults;
    }
}
