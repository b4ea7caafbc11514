using Parquet.Meta;

namespace Inference.Data.Columnar;

/// <summary>Checks the optional checksums of Parquet pages, which Parquet.Net does not read.</summary>
internal static class PageChecksums
{
    private const int StoredSizeField = 3;
    private const int ChecksumField = 4;

    /// <summary>A writer gives a checksum to all pages of a column or to none, so the first without one ends the check.</summary>
    public static void Require(Stream file, ColumnMetaData column, string name)
    {
        file.Position = column.DictionaryPageOffset is long dictionary and > 0
            ? Math.Min(dictionary, column.DataPageOffset)
            : column.DataPageOffset;
        for (long end = file.Position + column.TotalCompressedSize; file.Position < end;)
        {
            Dictionary<int, long> header = new ThriftReader(file).ReadIntegerFields();
            if (!header.TryGetValue(ChecksumField, out long checksum))
            {
                return;
            }

            long size = header.GetValueOrDefault(StoredSizeField, -1);
            if (size < 0 || Crc32.Of(file, size) != (uint)checksum)
            {
                throw new InvalidDataException($"a page of the column '{name}' does not match its checksum.");
            }
        }
    }
}
