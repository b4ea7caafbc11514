namespace Inference.Data;

/// <summary>Words for a file that could not be written.</summary>
internal static class WriteFailure
{
    /// <summary>The end of a sentence, or null if the exception is not the file system's.</summary>
    public static string? Cause(Exception thrown) => thrown switch
    {
        DirectoryNotFoundException => "its folder does not exist.",
        FileNotFoundException => "no file can be created in its folder.",
        UnauthorizedAccessException => "permission is denied.",
        // The runtime appends the path, which may be that of a temporary file.
        IOException => thrown.Message.Split(" : '")[0].TrimEnd('.') + ".",
        // This is how the runtime reports EFBIG.
        ArgumentOutOfRangeException { ParamName: "value" } => "it would pass the limit on the size of a file.",
        _ => null,
    };
}
