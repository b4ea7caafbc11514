namespace Inference.Data;

/// <summary>Writes results without leaving half a file or harming the input.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Writes a file whole or not at all, by renaming a temporary file beside it. A symbolic link is followed. A device
    /// or a pipe is written directly.
    /// </summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="write">Writes the content. If it throws, an existing file stays as it was.</param>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(write);
        AtTarget(path, target =>
        {
            using Stream? device = OpenIfDevice(target);
            if (device is null)
            {
                Replace(target, write);
            }
            else
            {
                write(device);
            }
        });
    }

    /// <summary>Refuses, before any work, a place that <see cref="Write"/> would refuse after it. Nothing is changed.</summary>
    /// <param name="path">The file to be created or replaced.</param>
    public static void RequireWritable(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        AtTarget(path, target =>
        {
            // What looks like an empty file may be a named pipe, whose reader would take a trial for the whole output.
            if (!IsDevicePath(target) && new FileInfo(target) is not { Exists: true, Length: 0 })
            {
                OpenIfDevice(target)?.Dispose();
                File.Create(TemporaryBeside(target), 1, FileOptions.DeleteOnClose).Dispose();
            }
        });
    }

    /// <summary>Whether two paths lead to one file, which need not exist yet, under any spelling or through any link.</summary>
    /// <param name="first">A file to be written.</param>
    /// <param name="second">Another.</param>
    public static bool AreSame(string first, string second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        try
        {
            var one = Target(new FileInfo(Resolve(first)));
            var other = Target(new FileInfo(Resolve(second)));
            bool foldsCase = !one.Exists && (OperatingSystem.IsWindows() || OperatingSystem.IsMacOS());
            return !IsDevicePath(one.FullName)
                && (one.FullName.Equals(other.FullName, foldsCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal)
                    || (one.Exists && other.Exists && ShareLock(one, other)));
        }
        catch (Exception thrown) when (thrown is IOException or UnauthorizedAccessException)
        {
            // Reading or writing reports the trouble in its own words.
            return false;
        }
    }

    /// <summary>Refuses an output that is the input file, under any spelling or through any link.</summary>
    /// <param name="output">The file to be written.</param>
    /// <param name="input">The file to be read, or <c>-</c> for standard input.</param>
    public static void RequireDifferent(string output, string input)
    {
        ArgumentNullException.ThrowIfNull(output);
        ArgumentNullException.ThrowIfNull(input);
        if (File.Exists(output) && AreSame(output, input == "-" ? "/dev/stdin" : input))
        {
            throw Refusal.Request($"The output '{output}' is the input file. Give the output another name.");
        }
    }

    private static void AtTarget(string path, Action<string> use)
    {
        try
        {
            string target = Resolve(path);
            if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
            {
                throw Refusal.File($"Cannot write '{path}': it is a folder. Name a file in it.");
            }

            use(target);
        }
        catch (Exception thrown) when (WriteFailure.Cause(thrown) is string cause)
        {
            throw Refusal.File($"Cannot write '{path}': {cause}");
        }
    }

    private static string TemporaryBeside(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".{Path.GetRandomFileName()}.tmp");

    /// <summary>.NET does not expose a file's identity, but a lock taken under one name holds under all.</summary>
    private static bool ShareLock(FileInfo first, FileInfo second)
    {
        if (first.Length == 0 || first.Length != second.Length || first.LastWriteTimeUtc != second.LastWriteTimeUtc)
        {
            return false;
        }

        try
        {
            using FileStream locked = first.Open(FileMode.Open, FileAccess.Read, FileShare.None);
            using FileStream other = second.Open(FileMode.Open, FileAccess.Read, FileShare.Read);
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }

    private static bool IsDevicePath(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || path.StartsWith("/proc/", StringComparison.Ordinal) || path.StartsWith(@"\\.\", StringComparison.Ordinal);

    /// <summary>The file that a path leads to. A device keeps its name, since what it links to cannot be opened afresh.</summary>
    private static string Resolve(string path)
    {
        FileInfo file = path.Length == 0 || path.Contains('\0') ? throw new IOException("that is not a file name") : new(path);
        return file.LinkTarget is null || IsDevicePath(file.FullName) ? file.FullName : Target(file).FullName;
    }

    private static FileInfo Target(FileInfo file) => file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;

    private static Stream? OpenIfDevice(string path)
    {
        // Opening these anew would lose the position of a file that the shell appends to.
        if (path is "/dev/stdout" or "/dev/stderr")
        {
            return path == "/dev/stdout" ? Console.OpenStandardOutput() : Console.OpenStandardError();
        }

        if (!IsDevicePath(path) && !File.Exists(path))
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (!stream.CanSeek)
        {
            return stream;
        }

        if (IsDevicePath(path))
        {
            stream.Seek(0, SeekOrigin.End);
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private static void Replace(string target, Action<Stream> write)
    {
        string temporary = TemporaryBeside(target);
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (stream)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
