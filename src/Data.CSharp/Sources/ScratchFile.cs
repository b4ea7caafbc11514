namespace Inference.Data;

/// <summary>A private temporary file that leaves nothing behind, even if the process is killed.</summary>
internal static class ScratchFile
{
    public static FileStream Create()
    {
        try
        {
            string path = Path.GetTempFileName();

            // DeleteOnClose would leave the user's data behind a process that is killed.
            var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0);
            File.Delete(path);
            return file;
        }
        catch (Exception thrown) when (WriteFailure.Cause(thrown) is string cause)
        {
            throw Unusable(cause);
        }
    }

    public static void Append(FileStream file, ReadOnlySpan<byte> bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (Exception thrown) when (WriteFailure.Cause(thrown) is string cause)
        {
            throw Unusable(cause);
        }
    }

    private static InferenceException Unusable(string cause) =>
        Refusal.File(
            $"Cannot write a temporary file in '{Path.GetTempPath()}': {cause} "
            + $"{(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} sets the temporary folder.");
}
