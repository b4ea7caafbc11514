using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>A run of whole records, in a buffer that is used again.</summary>
internal sealed class Chunk
{
    public byte[] Buffer { get; set; } = [];

    public int Length { get; set; }

    public long FirstLine { get; set; }

    public ReadOnlySpan<byte> Bytes => Buffer.AsSpan(0, Length);
}

/// <summary>Cuts text between records, at places that depend on the text alone.</summary>
internal sealed class Chunker(Input input, char delimiter, long firstLine)
{
    public const int SmallChunk = 1 << 15;
    public const int LargeChunk = 1 << 19;

    // The last rows, where totals stand, get a small chunk of their own.
    private const int LastBytes = 1 << 11;

    private byte[] carried = [];
    private long line = firstLine;

    public bool IsAtEnd { get; private set; }

    public static int CountLines(ReadOnlySpan<byte> text)
    {
        int feeds = Count(text, (byte)'\n');
        int returns = text.Contains((byte)'\r') ? Count(text, (byte)'\r') : 0;
        return returns == 0 || returns == feeds ? feeds : feeds + returns - text.Count("\r\n"u8);
    }

    /// <summary>Fills the chunk with about the given number of bytes. It always ends with a line end.</summary>
    public bool Next(Chunk chunk, int size)
    {
        while (!IsAtEnd)
        {
            int wanted = Math.Min(Math.Max(size, 2 * carried.Length), ReadLimits.LineBytes + 2);
            if (chunk.Buffer.Length <= wanted)
            {
                chunk.Buffer = GC.AllocateUninitializedArray<byte>(wanted + 1);
            }

            carried.CopyTo(chunk.Buffer, 0);
            int length = carried.Length + input.Read(chunk.Buffer.AsSpan(carried.Length, wanted - carried.Length));
            chunk.FirstLine = line;
            if (length < wanted && (length <= SmallChunk || EndOfLastRecord(chunk.Buffer.AsSpan(0, length - LastBytes)) == 0))
            {
                IsAtEnd = true;
                chunk.Buffer[length] = (byte)'\n';
                chunk.Length = length + 1;
                return length > 0;
            }

            chunk.Length = EndOfLastRecord(chunk.Buffer.AsSpan(0, length < wanted ? length - LastBytes : length));
            carried = chunk.Buffer.AsSpan(chunk.Length, length - chunk.Length).ToArray();
            if (chunk.Length > 0)
            {
                line += CountLines(chunk.Bytes);
                return true;
            }

            if (length > ReadLimits.LineBytes)
            {
                throw Refusal.Limit(
                    $"bytes in row {Digits(line)}",
                    ReadLimits.LineBytes,
                    "Check that the file is a table and that every quotation mark is closed.");
            }
        }

        return false;
    }

    // The runtime's own Count starts unoptimised, and every thread would wait for it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Count(ReadOnlySpan<byte> text, byte value)
    {
        int count = 0;
        for (; Vector256.IsHardwareAccelerated && text.Length >= Vector256<byte>.Count; text = text[Vector256<byte>.Count..])
        {
            Vector256<byte> matches = Vector256.Equals(Vector256.Create(text), Vector256.Create(value));
            count += BitOperations.PopCount(matches.ExtractMostSignificantBits());
        }

        return count + text.Count(value);
    }

    private int EndOfLastRecord(ReadOnlySpan<byte> text)
    {
        // A final carriage return may be half of a line end.
        text = text[^1] == '\r' ? text[..^1] : text;
        int end = text.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
        return text.Contains(Quoting.Quote) ? EndOutsideQuotes(text) : end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int EndOutsideQuotes(ReadOnlySpan<byte> text)
    {
        int end = 0;
        for (int from = 0; from < text.Length;)
        {
            int opening = Quoting.FindOpening(text, from, delimiter);
            int last = opening;
            while (last > from && !Quoting.IsLineEnd(text[last - 1]))
            {
                last--;
            }

            end = last > from ? last : end;
            from = Quoting.FindClosing(text, opening) + 1;
        }

        return end;
    }
}
