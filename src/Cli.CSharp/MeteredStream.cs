namespace Inference.Cli;

/// <summary>Passes on what is written to it, and tells of each further megabyte.</summary>
internal sealed class MeteredStream(Stream output, Action<long> reached) : Stream
{
    private const long Megabyte = 1_000_000;
    private long written;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => written; set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        output.Write(buffer);
        long before = written / Megabyte;
        written += buffer.Length;
        if (written / Megabyte > before)
        {
            reached(written / Megabyte);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => output.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
