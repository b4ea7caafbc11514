using System.Globalization;
using System.Runtime.CompilerServices;
using static Inference.Data.Wording;

namespace Inference.Data;

/// <summary>The range of a column's numbers, kept apart from those that may be misread: missing codes such as -999, and 1,234.</summary>
internal sealed class Extremes
{
    private readonly List<Code> codes = [];
    private double least = double.PositiveInfinity;
    private double most = double.NegativeInfinity;
    private (double Size, string Text, string? Place)? thousands;

    private double Largest => Math.Max(Math.Abs(least), Math.Abs(most));

    /// <summary>Whether a number is like -9, 99, 999.9, 9998 or -888.</summary>
    public static bool IsCode(double value)
    {
        double size = Math.Abs(value);
        double next = Math.Pow(10, Math.Ceiling(Math.Log10(size)));
        double gap = Math.Round(next - size, 6);
        return value == -9 || (next is >= 100 and <= 1e12 && gap is 1 or 0.1 or 0.01 or 0.001)
            || (next is >= 1000 and <= 1e12 && (gap is 2 or 3 || size == (next - 1) / 9 * 8 || size == (next - 1) / 9 * 7));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Covers(double value) => value >= least && value <= most;

    /// <summary>Call it for a number that is not covered. The place says where it stands, if that is known.</summary>
    public void Widen(double value, Func<string>? place = null)
    {
        if (!IsCode(value))
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }
        else if (!codes.Exists(code => code.Value == value))
        {
            codes.Add(new(value, place?.Invoke()));
        }
    }

    /// <summary>Call it in place of <see cref="Widen"/> for a number whose separator could be a decimal mark.</summary>
    public void AddThousands(double value, ReadOnlySpan<char> text, Func<string>? place = null) =>
        thousands = thousands?.Size <= Math.Abs(value) ? thousands : (Math.Abs(value), text.ToString(), place?.Invoke());

    public void Merge(Extremes other)
    {
        (least, most) = (Math.Min(least, other.least), Math.Max(most, other.most));
        thousands = other.thousands is null || thousands?.Size <= other.thousands.Value.Size ? thousands : other.thousands;
        if (other.codes.Count > 0)
        {
            codes.AddRange(other.codes.FindAll(code => !codes.Exists(own => own.Value == code.Value)));
        }
    }

    /// <summary>Whether a code lies further from the other numbers than they do from each other, or alone is negative.</summary>
    public bool StandsApart(double code) =>
        (least <= most && code < 0 && least >= 0) || (least < most && Math.Max(code - most, least - code) > most - least && Math.Abs(code) >= 1.5 * Math.Max(Largest, thousands?.Size ?? 0));

    public void RequireNoDoubt(string column, ReadOptions options)
    {
        string Among(string? place, string value) => $"{place ?? $"The column {Quote(column)}"} holds {value}, where the other values run from {Core.Wording.number(least)} to {Core.Wording.number(most)}.";
        foreach ((double code, string? place) in codes)
        {
            string text = code.ToString(CultureInfo.InvariantCulture);
            if (StandsApart(code) && !options.Keeps(text))
            {
                throw Refusal.Ambiguous($"{Among(place, text)} If that means a missing value, give {Setting.Missing.To(text)}. If it was measured, give {Setting.Keep.To(text)}.");
            }
        }

        // On a log scale, the others lie nearer to a thousandth of the number than to the number.
        if (thousands is (double size, string written, var where) && options.Decimal is null && least <= most && Largest < size / Math.Sqrt(1000))
        {
            throw Refusal.Ambiguous(
                $"{Among(where, Quote(written))} If it has the wrong decimal mark, correct it. "
                + $"If it is {Core.Wording.number(size)}, give {Setting.Decimal.To(written.Contains(',') ? '.' : ',')}.");
        }
    }

    private sealed record Code(double Value, string? Place);
}
