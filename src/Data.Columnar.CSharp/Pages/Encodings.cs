using System.Buffers;
using System.Buffers.Binary;
using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace Inference.Data.Columnar;

/// <summary>Rewrites the values of a page in the plain encoding, with booleans a byte each.</summary>
internal static class Encodings
{
    public static ReadOnlyMemory<byte> ToPlain(Encoding encoding, ReadOnlyMemory<byte> bytes, ColumnType type, int most) => encoding switch
    {
        Encoding.PLAIN when type.Stored == Physical.BOOLEAN => Bits(bytes.Span, most),
        Encoding.PLAIN => bytes,
        _ when bytes.IsEmpty => bytes,
        Encoding.BYTE_STREAM_SPLIT when type.Width > 0 => Joined(bytes.Span, type.Width),
        Encoding.DELTA_BINARY_PACKED when type.Stored is Physical.INT32 or Physical.INT64 => Integers(bytes.Span, type.Width, most),
        Encoding.DELTA_LENGTH_BYTE_ARRAY => Texts(bytes.Span, type, most, sharePrefixes: false),
        Encoding.DELTA_BYTE_ARRAY => Texts(bytes.Span, type, most, sharePrefixes: true),
        _ => throw Unsupported(type, $"the encoding {encoding}"),
    };

    public static InferenceException Unsupported(ColumnType type, string what) =>
        Refusal.File($"The Parquet column {Wording.Quote(type.Name)} has {what}, which cannot be read. Write the file again with other settings.");

    private static byte[] Bits(ReadOnlySpan<byte> bytes, int most)
    {
        byte[] truths = new byte[Math.Min(most, 8L * bytes.Length)];
        for (int place = 0; place < truths.Length; place++)
        {
            truths[place] = (byte)((bytes[place >> 3] >> (place & 7)) & 1);
        }

        return truths;
    }

    private static byte[] Joined(ReadOnlySpan<byte> streams, int width)
    {
        int count = streams.Length / width;
        byte[] plain = new byte[count * width];
        for (int part = 0; part < width; part++)
        {
            for (int place = 0; place < count; place++)
            {
                plain[(place * width) + part] = streams[(part * count) + place];
            }
        }

        return plain;
    }

    private static byte[] Integers(ReadOnlySpan<byte> bytes, int width, int most)
    {
        int at = 0;
        long[] values = Deltas(bytes, ref at, most);
        byte[] plain = new byte[checked(values.Length * width)];
        Span<byte> word = stackalloc byte[sizeof(long)];
        for (int place = 0; place < values.Length; place++)
        {
            BinaryPrimitives.WriteInt64LittleEndian(word, values[place]);
            word[..width].CopyTo(plain.AsSpan(place * width));
        }

        return plain;
    }

    private static ReadOnlyMemory<byte> Texts(ReadOnlySpan<byte> bytes, ColumnType type, int most, bool sharePrefixes)
    {
        int at = 0;
        long[]? prefixes = sharePrefixes ? Deltas(bytes, ref at, most) : null;
        long[] lengths = Deltas(bytes, ref at, most);
        var plain = new ArrayBufferWriter<byte>();
        ReadOnlySpan<byte> previous = [];
        for (int place = 0; place < lengths.Length; at += (int)lengths[place++])
        {
            ReadOnlySpan<byte> prefix = previous[..(int)(prefixes?[place] ?? 0)];
            ReadOnlySpan<byte> suffix = bytes.Slice(at, (int)lengths[place]);
            if (type.Width == 0)
            {
                BinaryPrimitives.WriteInt32LittleEndian(plain.GetSpan(sizeof(int)), prefix.Length + suffix.Length);
                plain.Advance(sizeof(int));
            }

            plain.Write(prefix);
            plain.Write(suffix);
            previous = plain.WrittenSpan[^(prefix.Length + suffix.Length)..];
        }

        return plain.WrittenMemory;
    }

    /// <summary>Blocks of differences, each less the block's least and packed in miniblocks of their own widths.</summary>
    private static long[] Deltas(ReadOnlySpan<byte> bytes, ref int at, int most)
    {
        int block = checked((int)Runs.ReadUnsigned(bytes, ref at));
        int miniblocks = checked((int)Runs.ReadUnsigned(bytes, ref at));
        ulong count = Runs.ReadUnsigned(bytes, ref at);
        long latest = ReadSigned(bytes, ref at);
        long[] values = count <= (ulong)most && block >= miniblocks ? new long[count] : throw new InvalidDataException("a page has more values than rows.");
        values.AsSpan(0, Math.Min(1, values.Length)).Fill(latest);
        for (int filled = 1; filled < values.Length;)
        {
            long least = ReadSigned(bytes, ref at);
            ReadOnlySpan<byte> widths = bytes.Slice(at, miniblocks);
            int size = block / miniblocks;
            at += miniblocks;
            for (int mini = 0; mini < miniblocks && filled < values.Length; at = checked(at + (size / 8 * widths[mini++])))
            {
                for (int place = 0; place < size && filled < values.Length; place++)
                {
                    values[filled++] = latest += least + (long)Unpack(bytes, (8L * at) + ((long)place * widths[mini]), widths[mini]);
                }
            }
        }

        return values;
    }

    private static ulong Unpack(ReadOnlySpan<byte> bytes, long bit, int width) =>
        width > 32 ? Unpack(bytes, bit, 32) | (Unpack(bytes, bit + 32, width - 32) << 32) : Runs.BitsFrom(bytes, bit) & ((1UL << width) - 1);

    private static long ReadSigned(ReadOnlySpan<byte> bytes, ref int at) =>
        Runs.ReadUnsigned(bytes, ref at) is var zigzag ? (long)(zigzag >> 1) ^ -(long)(zigzag & 1) : 0;
}
