using Inference.Core;
using Inference.Reports.Drawing;

namespace Inference.Reports.Charts;

/// <summary>One value of each series for each category.</summary>
internal static class DotChart
{
    // Each series has its own lane in a row, so that equal values do not hide each other.
    private const double LaneHeight = 7;

    public static Scene Draw(Figure figure, Geometry.Dots geometry, PlotStyle style)
    {
        var categories = geometry.categories.Take(RowChart.MostRows).ToArray();
        var series = geometry.series;
        var picture = new Picture(figure, style);
        picture.AddLegend(series.Select((one, lane) => new LegendEntry(one.Item1, Marker: Palette.Marker(lane))));
        picture.AddRemark(RowChart.Omission(geometry.categories.Length, "rows"));

        var scale = new Scale(series.SelectMany(one => one.Item2.Take(categories.Length)));
        var rowHeight = 16 + (LaneHeight * series.Length);
        var chart = new RowChart(picture, scale, geometry.axis, categories.Select(category => (category, "")), rowHeight);
        for (var lane = 0; lane < series.Length; lane++)
        {
            var values = series[lane].Item2;
            var drop = LaneHeight * (lane - ((series.Length - 1) / 2.0));
            var rows = Enumerable.Range(0, Math.Min(values.Length, categories.Length)).Where(row => double.IsFinite(values[row]));
            chart.Panel.AddMarkers(Palette.Marker(lane), rows.Select(row => chart.At(row, values[row], drop * Math.Min(1, chart.HeightOf(row) / rowHeight))));
        }
        return chart.Finish();
    }
}
