using System.Data;

namespace Inference.Data;

/// <summary>
/// Reads delimited text, Excel workbooks, Parquet, gzip and ADO.NET readers into one sample a response. Data that
/// cannot be read, or that allow two readings, throw an <see cref="InferenceException"/>.
/// </summary>
public static class SampleReader
{
    /// <summary>Reads a file with one response, and fits it.</summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="options">What to read.</param>
    public static Core.Fit Fit(string path, ReadOptions? options = null) =>
        Read(path, options) is [Sample only]
            ? only.ToFit()
            : throw Refusal.Request("This takes one response, but several are named.");

    /// <summary>Reads a file, whose format is recognised from its content.</summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="options">What to read.</param>
    public static IReadOnlyList<Sample> Read(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new Reading(options).FromPath(path);
    }

    /// <summary>Reads a stream from its position to its end, and leaves it open.</summary>
    /// <param name="stream">The content of a file.</param>
    /// <param name="options">What to read.</param>
    public static IReadOnlyList<Sample> Read(Stream stream, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new Reading(options).FromStream(stream);
    }

    /// <summary>
    /// Reads a stream that must not be read synchronously, such as a web request's body, and leaves it open. Past 4 MB,
    /// what has arrived waits in a temporary file.
    /// </summary>
    /// <param name="stream">The content of a file.</param>
    /// <param name="options">What to read, and the token that stops the wait.</param>
    public static async Task<IReadOnlyList<Sample>> ReadAsync(Stream stream, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using Stream copy = await ArrivedStream.CopyAsync(stream, options?.Cancellation ?? default).ConfigureAwait(false);
        return Read(copy, options);
    }

    /// <summary>Reads the current result of a reader to its end, and leaves the reader open.</summary>
    /// <param name="reader">The rows.</param>
    /// <param name="options">What to read.</param>
    public static IReadOnlyList<Sample> Read(IDataReader reader, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return new Reading(options).FromRows(() => new RecordRows(reader));
    }
}
