using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace Inference.Data.Columnar;

/// <summary>Unpacks a page, with the libraries that Parquet.Net brings. Each is loaded only when a file needs it.</summary>
internal static class Codecs
{
    public static void Unpack(CompressionCodec codec, ArraySegment<byte> packed, Span<byte> page, ColumnType type)
    {
        int length = page.IsEmpty ? 0 : codec switch
        {
            CompressionCodec.SNAPPY => Snappy(packed, page),
            CompressionCodec.ZSTD => Zstandard(packed, page),
            CompressionCodec.GZIP => Gzip(packed, page),
            CompressionCodec.BROTLI => Brotli(packed, page),
            CompressionCodec.LZ4_RAW => Lz4(packed, page),
            CompressionCodec.LZ4 => HadoopLz4(packed, page) ?? Lz4(packed, page),
            _ => throw Encodings.Unsupported(type, $"the compression {codec}"),
        };
        if (length != page.Length)
        {
            throw new InvalidDataException($"a page of the column '{type.Name}' does not unpack to its size.");
        }
    }

    /// <summary>Hadoop gives a frame's unpacked size, and then each of its blocks after that block's packed size. Null for a bare block.</summary>
    private static int? HadoopLz4(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        int filled = 0;
        while (BinaryPrimitives.TryReadInt32BigEndian(packed, out int size) && size > 0 && size <= page.Length - filled)
        {
            packed = packed[4..];
            for (int end = filled + size, count; filled < end; filled += count)
            {
                if (!BinaryPrimitives.TryReadInt32BigEndian(packed, out int length) || length <= 0 || length > packed.Length - 4
                    || (count = Lz4(packed.Slice(4, length), page[filled..end])) <= 0)
                {
                    return null;
                }

                packed = packed[(4 + length)..];
            }
        }

        return packed.IsEmpty ? filled : null;
    }

    private static int Snappy(ReadOnlySpan<byte> packed, Span<byte> page) => Snappier.Snappy.Decompress(packed, page);

    private static int Lz4(ReadOnlySpan<byte> packed, Span<byte> page) => LZ4Codec.Decode(packed, page);

    private static int Brotli(ReadOnlySpan<byte> packed, Span<byte> page) => BrotliDecoder.TryDecompress(packed, page, out int length) ? length : -1;

    private static int Zstandard(ReadOnlySpan<byte> packed, Span<byte> page)
    {
        using var decoder = new ZstdSharp.Decompressor();
        return decoder.Unwrap(packed, page);
    }

    private static int Gzip(ArraySegment<byte> packed, Span<byte> page)
    {
        using var stream = new GZipStream(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        return stream.ReadAtLeast(page, page.Length, throwOnEndOfStream: false);
    }
}
