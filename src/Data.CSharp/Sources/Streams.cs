using System.IO.Compression;
using ICSharpCode.SharpZipLib;
using ICSharpCode.SharpZipLib.GZip;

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
/// Unpacks gzip. The runtime's decoder is over three times as fast as SharpZipLib's, but takes a truncated file for a whole
/// one unless the application was started with strict validation, which a library cannot arrange.
/// </summary>
internal sealed class UnpackedStream(Stream packed) : ForwardStream
{
    private readonly Stream unpacked = AppContext.TryGetSwitch("System.IO.Compression.UseStrictValidation", out bool isStrict) && isStrict
        ? new GZipStream(packed, CompressionMode.Decompress)
        : new GZipInputStream(packed);

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return unpacked.Read(buffer);
        }
        catch (Exception thrown) when (thrown is InvalidDataException or EndOfStreamException or SharpZipBaseException)
        {
            throw new IOException("the gzip data are truncated or corrupt.", thrown);
        }
    }
}
