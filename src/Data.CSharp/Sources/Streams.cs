using System.IO.Compression;

namespace Inference.Data;

/// <summary>A stream that can only be read, from start to end.</summary>
internal abstract class ForwardStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>One stream after another.</summary>
internal sealed class JoinedStream(Stream first, Stream second) : ForwardStream
{
    private bool firstIsRead;

    public override int Read(Span<byte> buffer)
    {
        int count = firstIsRead ? 0 : first.Read(buffer);
        firstIsRead |= count == 0 && !buffer.IsEmpty;
        return firstIsRead ? second.Read(buffer) : count;
    }
}

/// <summary>Gives the zeros that end each block in a read of their own, which shows whether a reader stopped at padding.</summary>
internal sealed class PaddedStream(Stream whole) : ForwardStream
{
    private readonly byte[] block = new byte[1 << 16];
    private int start;
    private int zeros;
    private int end;

    public override int Read(Span<byte> buffer)
    {
        if (start == end)
        {
            (start, end) = (0, whole.Read(block));
            zeros = block.AsSpan(0, end).LastIndexOfAnyExcept((byte)0) + 1;
        }

        int count = Math.Min(buffer.Length, (start < zeros ? zeros : end) - start);
        block.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    /// <summary>Whether the latest read gave zeros, and nothing else follows them.</summary>
    public bool HasOnlyZerosLeft()
    {
        bool areZeros = start > zeros;
        for (int count; areZeros && (count = whole.Read(block)) > 0;)
        {
            areZeros = !block.AsSpan(0, count).ContainsAnyExcept((byte)0);
        }

        return areZeros;
    }
}

/// <summary>
/// Unpacks gzip. GZipStream takes a truncated file for a complete one, so a known member is appended: it comes out
/// intact only if all before it is whole.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly PaddedStream source;
    private readonly GZipStream unpacked;
    private readonly byte[] window = new byte[1 << 16];
    private int start;
    private int end;
    private bool isPadded;

    public WholeGzipStream(Stream packed)
    {
        var closing = new MemoryStream();
        using (var packer = new GZipStream(closing, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(Seal);
        }

        closing.Position = 0;
        source = new PaddedStream(packed);
        unpacked = new GZipStream(new JoinedStream(source, closing), CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Seal => "\0end of the gzip members\0"u8;

    public override int Read(Span<byte> buffer)
    {
        if (end - start <= Seal.Length && !isPadded)
        {
            Refill();
        }

        int count = Math.Min(buffer.Length, end - start - (isPadded ? 0 : Seal.Length));
        window.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        unpacked.Dispose();
        base.Dispose(disposing);
    }

    private static IOException Damaged() => new("the gzip data are truncated or corrupt.");

    private void Refill()
    {
        window.AsSpan(start, end - start).CopyTo(window);
        (start, end) = (0, end - start);
        try
        {
            end += unpacked.ReadAtLeast(window.AsSpan(end), window.Length - end, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }

        if (end < window.Length && !window.AsSpan(0, end).EndsWith(Seal))
        {
            // The decoder stops short of the end of its input only after a whole member.
            isPadded = source.HasOnlyZerosLeft() ? true : throw Damaged();
        }
    }
}
