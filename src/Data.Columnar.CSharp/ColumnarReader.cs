using System.Data;
using Microsoft.Data.Analysis;

namespace Inference.Data.Columnar;

/// <summary>Reads Parquet files and data frames into one sample a response.</summary>
public static class ColumnarReader
{
    /// <summary>Reads a data frame. Nulls and NaN are missing values.</summary>
    /// <param name="frame">The table.</param>
    /// <param name="options">What to read.</param>
    public static IReadOnlyList<Sample> Read(DataFrame frame, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(frame);
        using var records = new FrameRecords(frame);
        return SampleReader.Read(records, options);
    }

    /// <summary>Reads a Parquet file, or a folder of parts with its key=value partitions as columns.</summary>
    /// <param name="path">The file or folder, or <c>-</c> for standard input.</param>
    /// <param name="options">What to read.</param>
    public static IReadOnlyList<Sample> ReadParquet(string path, ReadOptions? options = null) =>
        SampleReader.Read(path, (options ?? new ReadOptions()) with { ParquetReader = OpenParquet });

    /// <summary>The flat columns of a Parquet file, as <see cref="ReadOptions.ParquetReader"/> needs them.</summary>
    /// <param name="stream">A seekable stream, which stays open when the reader is disposed.</param>
    public static IDataReader OpenParquet(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new ParquetRecords(stream);
    }
}
