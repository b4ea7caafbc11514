using System.Globalization;

namespace Inference.Reports.Drawing;

/// <summary>An axis of ratios, on which a half and a double lie equally far from 1.</summary>
internal sealed class LogScale(IEnumerable<double> values, double margin) : Scale(values.Select(Math.Log10), margin)
{
    public const string Suffix = " (log scale)";

    // Within a narrower range, in powers of ten, evenly spaced ratios are round and near enough evenly placed.
    private const double Narrow = 0.9;

    public override double Position(double value) => base.Position(Math.Log10(value));

    // A name of the user's own must not hide the scale.
    public override string Title(string name) => name == "" || name.Contains("log", StringComparison.OrdinalIgnoreCase) ? name : name + Suffix;

    public override Tick[] Ticks(double length, Func<string, double> room) =>
        Candidates()
            .Select(ratios => ratios.Select(ratio => new Tick(Position(ratio), Label(ratio))).Where(tick => tick.Position is >= 0 and <= 1).ToArray())
            .First(ticks => ticks.Zip(ticks.Skip(1)).All(pair => (pair.Second.Position - pair.First.Position) * length >= Math.Max(room(pair.First.Label), room(pair.Second.Label))));

    private static string Label(double ratio) =>
        ratio.ToString(ratio is >= 1e-4 and < 1e7 ? "0.###############" : "0.###e0", CultureInfo.InvariantCulture);

    private static IEnumerable<int> Between(double low, double high) =>
        Enumerable.Range((int)Math.Floor(low), (int)(Math.Ceiling(high) - Math.Floor(low)) + 1);

    /// <summary>Ever sparser sets of round ratios.</summary>
    private IEnumerable<IEnumerable<double>> Candidates()
    {
        (double low, double high) = (Math.Max(Low, -307), Math.Min(Low + Span, 307));
        if (Span < Narrow)
        {
            (double least, double most) = (Math.Pow(10, low), Math.Pow(10, high));
            foreach (double step in ((double[])[1, 2, 5, 10, 20, 50]).Select(multiple => multiple * Math.Pow(10, Math.Floor(Math.Log10(most - least)) - 1)))
            {
                yield return Between(0, (most - least) / step).Select(place => (Math.Floor(least / step) + place) * step);
            }
        }

        yield return Between(low, high).SelectMany(power => ((double[])[1, 2, 5]).Select(multiple => multiple * Math.Pow(10, power)));
        yield return Between(low, high).SelectMany(power => ((double[])[1, 3]).Select(multiple => multiple * Math.Pow(10, power)));
        for (int stride = 1; ; stride++)
        {
            yield return Between(low, high).Where(power => power % stride == 0).Select(power => Math.Pow(10, power));
        }
    }
}
