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

/// <summary>
/// Unpacks gzip. GZipStream takes a truncated file for a complete one, so a known member is appended: it comes out
/// intact only if all before it is whole.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly GZipStream unpacked;
    private readonly byte[] window = new byte[1 << 16];
    private int start;
    private int end;

    public WholeGzipStream(Stream packed)
    {
        var closing = new MemoryStream();
        using (var packer = new GZipStream(closing, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(Seal);
        }

        closing.Position = 0;
        unpacked = new GZipStream(new JoinedStream(packed, closing), CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Seal => "\0end of the gzip members\0"u8;

    public override int Read(Span<byte> buffer)
    {
        if (end - start <= Seal.Length)
        {
            Refill();
        }

        int count = Math.Min(buffer.Length, end - start - Seal.Length);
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
            throw Damaged();
        }
    }
}
