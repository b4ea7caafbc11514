namespace Inference.Data;

/// <summary>The checksum of zip entries and Parquet pages (ISO 3309).</summary>
internal static class Crc32
{
    private const uint ReversedPolynomial = 0xEDB88320;

    private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(value => Remainder((uint)value))];

    /// <summary>The checksum of the next bytes of a stream, or of as many as it has left.</summary>
    public static uint Of(Stream stream, long length, CancellationToken cancellation = default)
    {
        byte[] buffer = new byte[Math.Min(length, 1 << 16)];
        uint crc = uint.MaxValue;
        for (int count; length > 0 && (count = stream.Read(buffer, 0, (int)Math.Min(length, buffer.Length))) > 0; length -= count)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (byte value in buffer.AsSpan(0, count))
            {
                crc = Remainders[(byte)crc ^ value] ^ (crc >> 8);
            }
        }

        return ~crc;
    }

    private static uint Remainder(uint value)
    {
        for (int bit = 0; bit < 8; bit++)
        {
            value = (value >> 1) ^ ((value & 1) * ReversedPolynomial);
        }

        return value;
    }
}
