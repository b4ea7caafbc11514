using System.Runtime.CompilerServices;
using Inference.Core;

namespace Inference.Data;

/// <summary>The survey's key for each row in a batch of one column.</summary>
internal sealed class ParquetKeys(int batch)
{
    private static readonly ulong Blank = Hashing.ofText("");

    private readonly ValueSpelling spelling = new();
    private readonly double[] numbers = new double[batch];
    private IStoredValues? dictionary;
    private ulong[] ofCode = [];

    public ulong[] Keys { get; } = new ulong[batch];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<int> codes, IStoredValues values, bool areNumbers)
    {
        if (areNumbers)
        {
            values.ToNumbers(codes, numbers);
        }
        else if (values.IsDictionary && values != dictionary)
        {
            (dictionary, ofCode) = (values, new ulong[values.Count]);
        }

        for (int row = 0; row < codes.Length; row++)
        {
            int code = codes[row];

            // A double cannot tell long ids apart.
            Keys[row] = code < 0 ? Blank
                : areNumbers ? (Math.Abs(numbers[row]) < 9e15 ? Hashing.mix(BitConverter.DoubleToUInt64Bits(numbers[row]) + 1) : KeyOf(values, code))
                : !values.IsDictionary ? KeyOf(values, code)
                : ofCode[code] != 0 ? ofCode[code]
                : ofCode[code] = KeyOf(values, code);
        }
    }

    private ulong KeyOf(IStoredValues values, int code) =>
        values.IsText ? LeftOutColumns.KeyOf(values.Bytes(code)) : Hashing.ofText(spelling.Of(values[code]));
}
