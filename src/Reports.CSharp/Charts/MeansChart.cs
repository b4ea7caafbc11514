using Inference.Core;
using Inference.Reports.Drawing;
using OxyPlot;
using static System.FormattableString;

namespace Inference.Reports.Charts;

/// <summary>Group means with their limits and letters, over the observations.</summary>
internal static class MeansChart
{
    private const int PointBudget = 6000;
    private const int MostPointsInAGroup = 300;
    private const double CapReach = 5;
    private const double GoldenRatio = 1.618033988749895;

    private static readonly PathStyle Limits = new(Palette.Ink, 2);
    private static readonly MarkerStyle Mean = new(MarkerType.Diamond, 4.5, Palette.Ink, Palette.Ink);
    private static readonly MarkerStyle Observation = Palette.Marker(0).Faint();

    public static string Draw(string title, Geometry.Means geometry)
    {
        var groups = geometry.groups.Take(RowChart.MostRows).ToArray();
        var mostPoints = Math.Min(MostPointsInAGroup, PointBudget / Math.Max(1, groups.Length));
        var points = Array.ConvertAll(groups, group => Thin(group.Points, mostPoints));
        var hasPoints = points.Any(shown => shown.Length > 0);
        var rowHeight = groups.Length > 30 ? 24 : hasPoints ? 46 : 30;
        var scale = new Scale(groups.SelectMany((group, row) => points[row].Concat([group.Estimate, group.Lower, group.Upper])));
        var chart = new RowChart(scale, groups.Select(group => (group.Label, group.Letters)), rowHeight);
        for (var row = 0; row < groups.Length; row++)
        {
            chart.Panel.AddMarkers(Observation, points[row].Select((value, i) => chart.At(row, value, Jitter(i) * (rowHeight - 12))));
            AddMean(chart, row, groups[row]);
        }

        var picture = new Picture(title);
        picture.AddLegend([new("mean and limits", Limits, Mean), new(hasPoints ? "observations" : "", Marker: Observation)]);
        picture.AddCaption(RowChart.Omission(geometry.groups.Length, "groups"));
        if (groups.Any(group => group.Points.Length > mostPoints))
        {
            picture.AddCaption(Invariant($"At most {mostPoints} observations a group are shown, evenly spaced by rank."));
        }
        return chart.Finish(picture, geometry.axis);
    }

    private static void AddMean(RowChart chart, int row, MeanMark group)
    {
        if (!double.IsNaN(group.Lower) && !double.IsNaN(group.Upper))
        {
            chart.Panel.AddPath(Limits, chart.At(row, group.Lower), chart.At(row, group.Upper));
        }
        foreach (var limit in new[] { group.Lower, group.Upper }.Where(double.IsFinite))
        {
            chart.Panel.AddPath(Limits, chart.At(row, limit, -CapReach), chart.At(row, limit, CapReach));
        }
        if (double.IsFinite(group.Estimate))
        {
            chart.Panel.AddMarkers(Mean, chart.At(row, group.Estimate));
        }
    }

    // Even ranks keep the shape of the distribution and both extremes.
    private static double[] Thin(double[] values, int most)
    {
        var sorted = Array.FindAll(values, double.IsFinite);
        Array.Sort(sorted);
        return sorted.Length <= most ? sorted : [.. Enumerable.Range(0, most).Select(i => sorted[i * (sorted.Length - 1L) / (most - 1)])];
    }

    // From -1/2 to 1/2. Steps of the golden ratio put neighbours in rank, ties above all, far apart.
    private static double Jitter(int rank) => ((rank + 1) * GoldenRatio % 1) - 0.5;
}
