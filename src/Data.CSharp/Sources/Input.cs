namespace Inference.Data;

/// <summary>The bytes of a file or stream, with a look at the first of them.</summary>
internal sealed class Input : IDisposable
{
    private const int HeadBytes = 1 << 18;

    private readonly List<Stream> owned = [];
    private readonly Stream source;
    private readonly long length;
    private readonly ReadOptions options;
    private Stream rest;
    private byte[] head = [];
    private int headStart;
    private int headEnd;
    private double shareRead;
    private bool isFiltered;

    public Input(Stream stream, string name, ReadOptions options)
    {
        source = rest = stream;
        Name = name;
        this.options = options;
        length = stream.CanSeek ? stream.Length : 0;
    }

    /// <summary>How messages refer to the input.</summary>
    public string Name { get; }

    public ReadOnlySpan<byte> Head => head.AsSpan(headStart, headEnd - headStart);

    public static Input Open(string path, ReadOptions options)
    {
        string name = path == "-" ? "standard input" : $"'{path}'";
        if (path is "-" or "/dev/stdin" or "/dev/fd/0" && StandardInput.IsClosed)
        {
            throw Refusal.File("Cannot read standard input: it is closed. Pipe the data in, or name a file.");
        }

        try
        {
            Stream stream = path == "-" ? Console.OpenStandardInput() : OpenFile(path);
            var input = new Input(stream, name, options);
            input.owned.Add(stream);
            return input;
        }
        catch (Exception thrown)
            when (thrown is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw Refusal.File($"There is no file {name}.");
        }
        catch (Exception thrown) when (thrown is IOException or UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? Refusal.File($"{name} is a folder. Name a file in it.")
                : Refusal.Unreadable(name, thrown);
        }
    }

    /// <summary>Fills the head, unpacking gzip on the way.</summary>
    public void Start()
    {
        Continue(source);
        if (Head is [0x1F, 0x8B, ..])
        {
            Filter(packed => new UnpackedStream(packed));
        }
    }

    public void Skip(int bytes) => headStart += bytes;

    public void Filter(Func<Stream, Stream> filter)
    {
        isFiltered = true;
        Continue(filter(new JoinedStream(new MemoryStream(head, headStart, Head.Length), rest)));
    }

    /// <summary>Fills the buffer, unless the input ends first.</summary>
    public int Read(Span<byte> buffer)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        int count = Math.Min(buffer.Length, Head.Length);
        Head[..count].CopyTo(buffer);
        headStart += count;
        count += rest.ReadAtLeast(buffer[count..], buffer.Length - count, throwOnEndOfStream: false);
        if (length > 0)
        {
            ReportProgress((double)source.Position / length);
        }

        return count;
    }

    /// <summary>Reports the share read, which never falls.</summary>
    public void ReportProgress(double share)
    {
        shareRead = Math.Clamp(share, shareRead, 1);
        options.Progress?.Report(shareRead);
    }

    /// <summary>The whole input with random access. Copying stops once it is past the limit.</summary>
    public Stream AsSeekable(long limit)
    {
        if (length > 0 && !isFiltered && source.Position == headEnd)
        {
            source.Position = 0;
            return source;
        }

        FileStream copy = ScratchFile.Create();
        owned.Add(copy);
        byte[] buffer = new byte[HeadBytes];
        for (int count; copy.Length <= limit && (count = Read(buffer)) > 0;)
        {
            ScratchFile.Append(copy, buffer.AsSpan(0, count));
        }

        copy.Position = 0;
        return new BufferedStream(copy);
    }

    public void Dispose() => owned.ForEach(stream => stream.Dispose());

    // Excel keeps its file open for writing.
    private static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private void Continue(Stream stream)
    {
        head = GC.AllocateUninitializedArray<byte>(HeadBytes);
        headStart = 0;
        headEnd = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        // A terminal would wait for more if it were read again after its end.
        rest = headEnd < head.Length ? Stream.Null : stream;
    }
}
