using Inference.Core;
using Inference.Reports.Drawing;
using static System.FormattableString;

namespace Inference.Reports.Charts;

/// <summary>Group means with their limits and letters, over the observations.</summary>
internal static class MeansChart
{
    private const int PointBudget = 6000;
    private const int MostPointsInAGroup = 300;
    private const double CapReach = 5;

    private static readonly PathStyle Limits = new(Palette.Ink, 2);
    private static readonly MarkerStyle Mean = new(Palette.Diamond, 4, Palette.Ink, Palette.Ink);
    private static readonly MarkerStyle Observation = Palette.Marker(0).Faint();

    public static int MostPoints(int groups) => Math.Min(MostPointsInAGroup, PointBudget / Math.Max(1, groups));

    public static string Thinning(int mostPoints) => Invariant($"At most {mostPoints} observations a group are shown, evenly spaced by rank.");

    public static Scene Draw(Figure figure, Geometry.Means geometry, PlotStyle style)
    {
        var groups = geometry.groups.Take(RowChart.MostRows).ToArray();
        var mostPoints = MostPoints(groups.Length);
        var points = Array.ConvertAll(groups, group => Array.ConvertAll(Swarm.Thin(group.Points, mostPoints), i => group.Points[i]));
        var hasPoints = points.Any(shown => shown.Length > 0);
        var picture = new Picture(figure, style);
        picture.AddLegend([new("estimate and limits", Limits, Mean), new(hasPoints ? "observations" : "", Marker: Observation)]);
        picture.AddRemark(RowChart.Omission(geometry.groups.Length, "groups"));
        picture.AddRemark(groups.Any(group => group.Points.Length > mostPoints) ? Thinning(mostPoints) : "");

        var scale = new Scale(groups.SelectMany((group, row) => points[row].Concat([group.Estimate, group.Lower, group.Upper])));
        var rowHeight = groups.Length > 30 ? 24 : hasPoints ? 46 : 30;
        var chart = new RowChart(picture, scale, geometry.axis, groups.Select(group => (group.Label, group.Letters)), rowHeight);
        for (var row = 0; row < groups.Length; row++)
        {
            var spread = Math.Min(rowHeight, chart.HeightOf(row)) - 12;
            chart.Panel.AddMarkers(Observation, points[row].Select((value, i) => chart.At(row, value, Swarm.Jitter(i) * spread)));
            AddMean(chart, row, groups[row]);
        }
        return chart.Finish();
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
}
