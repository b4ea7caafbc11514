using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>The checksum of zip entries and Parquet pages (ISO 3309), eight bytes a step.</summary>
internal static class Crc32
{
    private const uint ReversedPolynomial = 0xEDB88320;

    // The remainder of each byte, followed by 0 to 7 bytes of zeros.
    private static readonly uint[] Remainders = Tabulate();

    /// <summary>The checksum of the next bytes of a stream, or of as many as it has left.</summary>
    public static uint Of(Stream stream, long length, CancellationToken cancellation = default)
    {
        byte[] buffer = new byte[Math.Min(length, 1 << 16)];
        uint crc = 0;
        for (int count; length > 0 && (count = stream.Read(buffer, 0, (int)Math.Min(length, buffer.Length))) > 0; length -= count)
        {
            cancellation.ThrowIfCancellationRequested();
            crc = Of(buffer.AsSpan(0, count), crc);
        }

        return crc;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> bytes, uint before = 0)
    {
        (uint crc, uint[] table) = (~before, Remainders);
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(bytes) ^ crc;
            crc = table[0x700 + (byte)word] ^ table[0x600 + (byte)(word >> 8)] ^ table[0x500 + (byte)(word >> 16)] ^ table[0x400 + (byte)(word >> 24)]
                ^ table[0x300 + (byte)(word >> 32)] ^ table[0x200 + (byte)(word >> 40)] ^ table[0x100 + (byte)(word >> 48)] ^ table[(byte)(word >> 56)];
        }

        foreach (byte value in bytes)
        {
            crc = table[(byte)crc ^ value] ^ (crc >> 8);
        }

        return ~crc;
    }

    private static uint[] Tabulate()
    {
        uint[] table = new uint[0x800];
        for (int place = 0; place < table.Length; place++)
        {
            table[place] = place < 0x100 ? (uint)place : table[place - 0x100];
            for (int bit = 0; bit < 8; bit++)
            {
                table[place] = (table[place] >> 1) ^ ((table[place] & 1) * ReversedPolynomial);
            }
        }

        return table;
    }
}
