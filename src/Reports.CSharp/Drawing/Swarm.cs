namespace Inference.Reports.Drawing;

/// <summary>Spreads observations sideways, so that none hides another.</summary>
internal static class Swarm
{
    private const double GoldenRatio = 1.618033988749895;

    /// <summary>The places of at most so many values, by rank. Even ranks keep the distribution's shape and both extremes.</summary>
    public static int[] Thin(double[] values, int most)
    {
        int[] sorted = [.. Enumerable.Range(0, values.Length).Where(i => double.IsFinite(values[i])).OrderBy(i => values[i])];
        return sorted.Length <= most ? sorted : [.. Enumerable.Range(0, most).Select(i => sorted[i * (sorted.Length - 1L) / (most - 1)])];
    }

    /// <summary>From -1/2 to 1/2. Steps of the golden ratio put neighbours in rank, ties above all, far apart.</summary>
    public static double Jitter(int rank) => ((rank + 1) * GoldenRatio % 1) - 0.5;

    /// <summary>For heights in order, the offsets nearest 0 that keep them a distance apart; null if one would pass the reach.</summary>
    public static double[]? Offsets(double[] heights, double distance, double reach)
    {
        var offsets = new double[heights.Length];
        for (int i = 0, first = 0; i < heights.Length; i++)
        {
            while (Math.Abs(heights[i] - heights[first]) >= distance)
            {
                first++;
            }
            var height = heights[i];
            (double Centre, double Half)[] taken =
                [.. Enumerable.Range(first, i - first).Select(j => (offsets[j], Math.Sqrt((distance * distance) - Math.Pow(height - heights[j], 2))))];

            // Ties between the two sides go to each in turn, so that the swarm does not lean.
            var side = i % 2 == 0 ? 1 : -1;
            offsets[i] = taken.SelectMany(IEnumerable<double> (near) => [near.Centre + (side * near.Half), near.Centre - (side * near.Half)])
                .Prepend(0)
                .OrderBy(x => Math.Round(Math.Abs(x), 6))
                .First(x => taken.All(near => Math.Abs(x - near.Centre) >= near.Half - 1e-9));
            if (Math.Abs(offsets[i]) > reach)
            {
                return null;
            }
        }
        return offsets;
    }
}
