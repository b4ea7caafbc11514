using System.Globalization;

namespace Inference.Reports.Drawing;

/// <summary>A labelled place on an axis that runs from 0 to 1.</summary>
internal readonly record struct Tick(double Position, string Label);

/// <summary>Maps data of any magnitude to the unit interval, and finds round ticks for it.</summary>
internal class Scale
{
    public const double UsualMargin = 0.05;

    // Beyond these a span would overflow, or a step underflow.
    private const double Largest = 4e307;
    private const double Smallest = 1e-300;

    // Values this many spans from zero share so many digits that ticks show offsets instead.
    private const double FarFromZero = 1e5;

    private readonly double origin;
    private readonly double start;
    private readonly double span;

    /// <summary>Covers the finite values, with a share of their range to spare at each end.</summary>
    public Scale(IEnumerable<double> values, double margin = UsualMargin)
    {
        var finite = values.Where(double.IsFinite).Select(Bounded).DefaultIfEmpty(0).ToArray();
        var (low, high) = (finite.Min(), finite.Max());
        if (high - low < Smallest)
        {
            var reach = Math.Abs(low) < 100 * Smallest ? 1 : Math.Abs(low) / 10;
            (low, high) = (low - reach, high + reach);
        }
        var range = high - low;
        if (Math.Abs(low) / FarFromZero > range)
        {
            var exponent = Exponent(range) + 2;
            origin = TimesPowerOfTen(Math.Round(low / TimesPowerOfTen(1, exponent)), exponent);
        }
        start = low - origin - (margin * range);
        span = range * (1 + (2 * margin));
    }

    /// <summary>The scale of a figure's values.</summary>
    public static Scale For(bool isLog, IEnumerable<double> values, double margin = UsualMargin) =>
        isLog ? new LogScale(values, margin) : new Scale(values, margin);

    /// <summary>The length of the axis, in the units of the data.</summary>
    public double Span => span;

    /// <summary>The value at the start of the axis.</summary>
    protected double Low => origin + start;

    /// <summary>An axis of another length about the same middle.</summary>
    public Scale WithSpan(double length)
    {
        var (middle, half) = (origin + start + (span / 2), Math.Min(length / 2, Largest));
        return new Scale([middle - half, middle + half], margin: 0);
    }

    /// <summary>The place of a value, from 0 to 1. An infinite value lies at the edge.</summary>
    public virtual double Position(double value) =>
        double.IsInfinity(value) ? (value > 0 ? 1 : 0) : (Bounded(value) - origin - start) / span;

    /// <summary>The name of the axis, with the origin from which the ticks count if that is not zero.</summary>
    public virtual string Title(string name) =>
        origin == 0 ? name : $"{name} (offset from {Format(origin, plain: Math.Abs(origin) is >= 1e-4 and < 1e16)})";

    /// <summary>The closest round ticks that leave each label the room it asks for on an axis of a given length.</summary>
    public virtual Tick[] Ticks(double length, Func<string, double> room)
    {
        Tick[] crowded = [];
        for (var exponent = Exponent(span) - 2; ; exponent++)
        {
            foreach (var multiple in (int[])[1, 2, 5])
            {
                var step = TimesPowerOfTen(multiple, exponent);
                var first = (long)Math.Ceiling(start / step);
                var count = (int)((long)Math.Floor((start + span) / step) - first + 1);
                var ticks = Enumerable.Range(0, count)
                    .Select(i => TimesPowerOfTen((first + i) * multiple, exponent))
                    .Select(value => new Tick((value - start) / span, Label(value)))
                    .ToArray();
                if (count < 2)
                {
                    // One tick gives no sense of scale.
                    return [crowded[0], crowded[^1]];
                }
                if (ticks.All(tick => room(tick.Label) <= step / span * length))
                {
                    return ticks;
                }
                crowded = ticks;
            }
        }
    }

    private string Label(double value)
    {
        var reach = Math.Max(Math.Abs(start), Math.Abs(start + span));
        var text = Format(value, plain: value == 0 || reach is >= 1e-3 and < 1e7);
        return origin != 0 && value > 0 ? "+" + text : text;
    }

    private static string Format(double value, bool plain) =>
        value.ToString(plain ? "0.####################" : "0.##############e0", CultureInfo.InvariantCulture);

    private static double Bounded(double value) => Math.Clamp(value, -Largest, Largest);

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(value));

    // Parsing gives the nearest double, where a product would give 0.30000000000000004.
    private static double TimesPowerOfTen(double whole, int exponent) =>
        double.Parse(FormattableString.Invariant($"{whole:F0}e{exponent}"), CultureInfo.InvariantCulture);
}
