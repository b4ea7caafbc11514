using Inference.Data;

namespace Inference;

/// <summary>
/// Holds bytes in a temporary file, which is made when they first fill a buffer. A report reads them for as long as it lives,
/// so the file is closed by its finaliser. It has no name by then.
/// </summary>
internal sealed class Shelf : Core.IShelf
{
    private const int BufferBytes = 1 << 20;

    private readonly System.Buffers.ArrayBufferWriter<byte> latest = new();
    private FileStream? file;
    private long filed;

    public long Put(byte[] bytes)
    {
        if (latest.WrittenCount > BufferBytes)
        {
            ScratchFile.Append(file ??= ScratchFile.Create(), latest.WrittenSpan);
            filed += latest.WrittenCount;
            latest.ResetWrittenCount();
        }

        System.Buffers.BuffersExtensions.Write(latest, bytes);
        return filed + latest.WrittenCount - bytes.Length;
    }

    public byte[] Take(long place, int length)
    {
        if (place >= filed)
        {
            return latest.WrittenSpan.Slice((int)(place - filed), length).ToArray();
        }

        byte[] bytes = new byte[length];
        lock (latest)
        {
            file!.Position = place;
            file.ReadExactly(bytes);
        }

        return bytes;
    }
}
