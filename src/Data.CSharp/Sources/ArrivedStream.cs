namespace Inference.Data;

/// <summary>The readers are synchronous. This waits for a whole stream without holding a thread, so that they can read a copy.</summary>
internal static class ArrivedStream
{
    private const int MostInMemory = 1 << 22;

    public static async Task<Stream> CopyAsync(Stream source, CancellationToken cancellation)
    {
        var memory = new MemoryStream();
        FileStream? file = null;
        byte[] buffer = new byte[1 << 16];
        try
        {
            for (int count; (count = await source.ReadAsync(buffer, cancellation).ConfigureAwait(false)) > 0;)
            {
                memory.Write(buffer, 0, count);
                if (memory.Length >= MostInMemory)
                {
                    MoveTo(file ??= ScratchFile.Create(), memory);
                }
            }

            Stream copy = file is null ? memory : MoveTo(file, memory);
            (copy.Position, file) = (0, null);
            return copy;
        }
        catch (Exception thrown) when (Refusal.IsInputOutput(thrown))
        {
            throw Refusal.Unreadable("the input", thrown);
        }
        finally
        {
            file?.Dispose();
        }
    }

    private static FileStream MoveTo(FileStream file, MemoryStream memory)
    {
        ScratchFile.Append(file, memory.GetBuffer().AsSpan(0, (int)memory.Length));
        memory.SetLength(0);
        return file;
    }
}
