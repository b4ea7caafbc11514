using Inference.Data;
using MathNet.Numerics.Distributions;

namespace Inference.Benchmarks;

/// <summary>One row of simulated data.</summary>
internal sealed record Unit(int Group, double Y, int Block = 0, int Plot = 0, double X = 0);

/// <summary>Simulated data of each kind, and their fits.</summary>
internal static class Draws
{
    public static int[] Equal(int groups, int size) => [.. Enumerable.Repeat(size, groups)];

    /// <summary>Each row's group.</summary>
    public static IEnumerable<int> Each(int[] sizes) => sizes.SelectMany((size, group) => Enumerable.Repeat(group, size));

    /// <summary>The SDs repeat over the groups.</summary>
    public static Fit OneWay(Random random, int[] sizes, double[] sds, double[]? means = null) =>
        Anova.OneWay([.. sizes.Select((n, i) => Enumerable.Range(0, n).Select(_ => Normal.Sample(random, means?[i] ?? 0, sds[i % sds.Length])).ToArray())]);

    public static Fit Model(IEnumerable<Unit> rows, string formula, ResponseOptions? response = null, params string[] units) =>
        Anova.Model(rows.ToList(), formula, new ModelColumns<Unit>
        {
            Factors = { ["g"] = row => $"g{row.Group + 1}", ["block"] = row => row.Block, ["plot"] = row => row.Plot },
            Numbers = { ["y"] = row => row.Y, ["x"] = row => row.X },
            ResponseOptions = response ?? new(),
            Random = units,
        }).MarginalMeans(["g"]);

    public static IEnumerable<Unit> WithCovariate(Random random, int[] sizes, double[] sds) =>
        Each(sizes).Select(group => (group, x: random.NextDouble())).Select(row => new Unit(row.group, Normal.Sample(random, row.x, sds[row.group % sds.Length]), X: row.x));

    /// <summary>Units of the given sizes, each wholly in one group, with a random intercept and perhaps a random slope.</summary>
    public static IEnumerable<Unit> Nested(Random random, int groups, int[] sizes, double sd, double slopeSd = 0) =>
        sizes.SelectMany((size, unit) =>
        {
            (double level, double slope) = (Normal.Sample(random, 0, sd), Normal.Sample(random, 0, slopeSd));
            return Enumerable.Range(0, size).Select(row => new Unit(unit % groups, level + (slope * row) + Normal.Sample(random, 0, 1), Plot: unit, X: row));
        });

    /// <summary>Each block has each group once. The errors of neighbouring groups are correlated.</summary>
    public static IEnumerable<Unit> Blocks(Random random, int blocks, double[] sds, double correlation = 0) =>
        Enumerable.Range(0, blocks).SelectMany(block =>
        {
            double error = Normal.Sample(random, 0, 1);
            return sds.Select((sd, group) => new Unit(group, sd * (error = Normal.Sample(random, correlation * error, Math.Sqrt(1 - (correlation * correlation)))), block));
        });

    /// <summary>Each group has some dishes of its trials. A finite weight makes their chances vary, as a beta law of that weight.</summary>
    public static IEnumerable<Unit> Dishes(Random random, int[] trials, double[] chances, int dishes = 1, double weight = double.PositiveInfinity) =>
        Each(Equal(trials.Length, dishes)).Select((i, row) => new Unit(
            i, Binomial.Sample(random, double.IsFinite(weight) ? Beta.Sample(random, weight * chances[i], weight * (1 - chances[i])) : chances[i], trials[i]), row % dishes, X: trials[i]));

    public static IEnumerable<Unit> Counts(Random random, int size, double[] means, double theta) =>
        Each(Equal(means.Length, size)).Select((i, row) => new Unit(i, Poisson.Sample(random, means[i] * (double.IsFinite(theta) ? Gamma.Sample(random, theta, theta) : 1)), row % size));
}
