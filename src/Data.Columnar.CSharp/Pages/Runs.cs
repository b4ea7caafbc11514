using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Inference.Data.Columnar;

/// <summary>Small integers in Parquet's mixture of repeated and bit-packed runs.</summary>
internal sealed class Runs(ReadOnlyMemory<byte> bytes, int width)
{
    private const int Packed = -1;

    private readonly int width = width is >= 0 and <= 32 ? width : throw new InvalidDataException("a page has an impossible bit width.");
    private int at;
    private long left;
    private int repeated;
    private long bit;

    public static ulong ReadUnsigned(ReadOnlySpan<byte> bytes, ref int at)
    {
        ulong value = 0;
        for (int shift = 0, part = 0x80; part >= 0x80; shift += 7)
        {
            part = bytes[at++];
            value |= (ulong)(part & 0x7F) << shift;
        }

        return value;
    }

    /// <summary>At least 57 bits from a place, lowest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong BitsFrom(ReadOnlySpan<byte> bytes, long bit)
    {
        ReadOnlySpan<byte> rest = bytes[(int)(bit >> 3)..];
        return (rest.Length >= sizeof(ulong) ? BinaryPrimitives.ReadUInt64LittleEndian(rest) : LastBytes(rest)) >> (int)(bit & 7);
    }

    /// <summary>Passes over the next values if all are the given one.</summary>
    public bool TrySkip(int value, int count)
    {
        if (left == 0)
        {
            Start(bytes.Span);
        }

        bool areAlike = repeated == value && left >= count;
        left -= areAlike ? count : 0;
        return areAlike;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Span<int> values)
    {
        ReadOnlySpan<byte> all = bytes.Span;
        (int step, ulong mask) = (width, (1UL << Math.Min(width, 31)) - 1);
        while (!values.IsEmpty)
        {
            if (left == 0)
            {
                Start(all);
            }

            Span<int> run = values[..(int)Math.Min(left, values.Length)];
            long from = bit;
            for (int place = 0; place < run.Length; place++, from += step)
            {
                run[place] = repeated == Packed ? (int)(BitsFrom(all, from) & mask) : repeated;
            }

            (bit, left) = (from, left - run.Length);
            values = values[run.Length..];
        }
    }

    private static ulong LastBytes(ReadOnlySpan<byte> rest)
    {
        ulong word = 0;
        for (int place = 0; place < rest.Length; place++)
        {
            word |= (ulong)rest[place] << (8 * place);
        }

        return word;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(ReadOnlySpan<byte> all)
    {
        uint header = checked((uint)ReadUnsigned(all, ref at));
        if ((header & 1) == 1)
        {
            (left, repeated, bit) = (8L * (header >> 1), Packed, 8L * at);
            at = checked(at + (int)((header >> 1) * width));
        }
        else
        {
            (left, repeated) = (header >> 1, checked((int)LastBytes(all.Slice(at, (width + 7) / 8))));
            at += (width + 7) / 8;
        }
    }
}
