using System.Runtime.CompilerServices;

namespace Inference.Data;

/// <summary>
/// A number as it was written: (Mantissa + Tail) × 10^Exponent. The mantissa holds the first 18 significant digits,
/// and the tail the rest as a fraction.
/// </summary>
internal readonly struct DecimalNumber(long mantissa, int exponent, double tail = 0)
{
    public const int MantissaDigits = 18;
    private const int LargestExactPower = 22;

    public readonly long Mantissa = mantissa;
    public readonly int Exponent = exponent;
    public readonly double Tail = tail;

    private static ReadOnlySpan<double> Powers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    public static ReadOnlySpan<long> WholePowers =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
        100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
        10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000,
    ];

    public double ToDouble() => Split(out _);

    /// <summary>The value to within a last digit, at the cost of one division.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Roughly() => Scale(Mantissa, Exponent);

    /// <summary>The difference, rounded only after the shared digits have cancelled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Minus(in DecimalNumber other)
    {
        int gap = Exponent - other.Exponent;
        return gap == 0 ? Scale((Mantissa - other.Mantissa) + (Tail - other.Tail), Exponent) : Unaligned(this, other, gap);
    }

    // Taking copies lets the caller keep its own number in registers.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static double Unaligned(DecimalNumber number, DecimalNumber other, int gap) => number.MinusUnaligned(other, gap);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double MinusUnaligned(in DecimalNumber other, int gap)
    {
        int shift = Math.Max(gap, 0);
        int otherShift = Math.Max(-gap, 0);
        if (shift + otherShift <= MantissaDigits
            && Math.Max(Math.Abs(Mantissa * Powers[shift]), Math.Abs(other.Mantissa * Powers[otherShift])) < 4e18)
        {
            long whole = (Mantissa * WholePowers[shift]) - (other.Mantissa * WholePowers[otherShift]);
            double tails = (Tail * Powers[shift]) - (other.Tail * Powers[otherShift]);
            return Scale(whole + tails, Exponent - shift);
        }

        // Numbers that cannot be aligned differ by a factor of 4 or more, so nothing cancels.
        return Scale(Mantissa + Tail, Exponent) - Scale(other.Mantissa + other.Tail, other.Exponent);
    }

    /// <summary>The nearest double, and what it leaves over, by double-double arithmetic.</summary>
    public double Split(out double remainder)
    {
        double high = Mantissa;
        double low = (Mantissa - (long)high) + Tail;
        for (int left = Math.Abs(Exponent); left > 0; left -= LargestExactPower)
        {
            double power = Powers[Math.Min(left, LargestExactPower)];
            double scaled = Exponent > 0 ? high * power : high / power;
            low = Exponent > 0
                ? Math.FusedMultiplyAdd(high, power, -scaled) + (low * power)
                : (Math.FusedMultiplyAdd(-scaled, power, high) + low) / power;
            high = scaled;
        }

        double nearest = high + low;
        remainder = low - (nearest - high);
        return nearest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(double value, int exponent) =>
        exponent is <= 0 and >= -LargestExactPower ? value / Powers[-exponent] : ScaleInSteps(value, exponent);

    private static double ScaleInSteps(double value, int exponent)
    {
        for (int left = Math.Abs(exponent); left > 0; left -= LargestExactPower)
        {
            double power = Powers[Math.Min(left, LargestExactPower)];
            value = exponent > 0 ? value * power : value / power;
        }

        return value;
    }
}
