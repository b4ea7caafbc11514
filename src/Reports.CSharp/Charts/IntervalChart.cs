using Inference.Core;
using Inference.Reports.Drawing;
using static System.FormattableString;

namespace Inference.Reports.Charts;

/// <summary>Confidence sets against a reference line.</summary>
internal static class IntervalChart
{
    private const double CapReach = 4;
    private const double ArrowSize = 4.5;

    // Keeps a finite limit at the end of the range clear of an arrowhead at the edge.
    private const double RoomForArrows = 0.12;

    private static readonly Look Significant = new(Palette.Color(0), 2.5, Palette.Color(0));
    private static readonly Look NotSignificant = new(Palette.Muted, 1.1, Color.White);

    public static Scene Draw(Figure figure, Geometry.Intervals geometry, Judged? judged, PlotStyle style)
    {
        var marks = geometry.marks.Take(RowChart.MostRows).ToArray();
        var ends = marks.SelectMany(mark => mark.Segments).SelectMany(segment => new[] { segment.Item1, segment.Item2 }).ToArray();
        var guides = Array.FindAll(judged?.Guides ?? [geometry.reference], guide => double.IsFinite(guide) && (guide > 0 || !figure.IsLog));
        double[] values = [.. guides, .. ends, .. marks.Select(EstimateOf)];
        var isLog = figure.IsLog;
        bool IsOpen(double end) => double.IsInfinity(end) || (isLog && end == 0);
        var margin = ends.Any(IsOpen) ? RoomForArrows : Scale.UsualMargin;
        var scale = Scale.For(figure.IsLog, values, margin);
        var picture = new Picture(figure, style);
        if (judged is not null)
        {
            picture.AddLegend([Significant.Entry(judged.Yes), NotSignificant.Entry(judged.No)]);
        }
        else if (double.IsFinite(geometry.reference))
        {
            var reference = CellModule.display(Cell.NewNumber(geometry.reference, Rounding.NewSignificant(10)));
            picture.AddLegend(ends.Length > 0
                ? [Significant.Entry("excludes " + reference), NotSignificant.Entry("does not exclude " + reference)]
                : [new("significant", Marker: Significant.Marker), new("not significant", Marker: NotSignificant.Marker)]);
        }
        picture.AddRemark(Omission(geometry.marks));
        var chart = new RowChart(picture, scale, geometry.axis, marks.Select(mark => (mark.Label, TagOf(mark))), marks.Length > 30 ? 20 : 28);
        foreach (var x in guides.Select(scale.Position))
        {
            chart.Panel.AddPath(Palette.Guide(0) with { Color = Palette.Ink }, new(x, 0), new(x, 1));
        }
        for (var row = 0; row < marks.Length; row++)
        {
            AddMark(chart, row, marks[row], IsOpen);
        }
        return chart.Finish();
    }

    private static double EstimateOf(IntervalMark mark) => mark.Estimate?.Value ?? double.NaN;

    // Without a word, a row with nothing to draw would look like a fault.
    private static string TagOf(IntervalMark mark) => mark.Segments.Length == 0 && !double.IsFinite(EstimateOf(mark)) ? "none" : "";

    private static string Omission(IntervalMark[] marks)
    {
        var significant = marks.Skip(RowChart.MostRows).Count(mark => mark.Significant);
        return RowChart.Omission(marks.Length, "rows", Invariant($" ({significant:N0} significant)"));
    }

    private static void AddMark(RowChart chart, int row, IntervalMark mark, Func<double, bool> isOpen)
    {
        var look = mark.Significant ? Significant : NotSignificant;
        foreach (var (lower, upper) in mark.Segments)
        {
            chart.Panel.AddPath(look.Line, chart.At(row, lower), chart.At(row, upper));
            foreach (var end in new[] { lower, upper }.Distinct())
            {
                if (isOpen(end))
                {
                    chart.Panel.AddMarkers(look.Arrowhead(end > 0 ? 1 : -1), chart.At(row, end));
                }
                else
                {
                    // A set of one point is all cap, which must show beyond the estimate's marker.
                    var reach = lower == upper ? 2 * CapReach : CapReach;
                    chart.Panel.AddPath(look.Line, chart.At(row, end, -reach), chart.At(row, end, reach));
                }
            }
        }
        if (double.IsFinite(EstimateOf(mark)))
        {
            chart.Panel.AddMarkers(look.Marker, chart.At(row, EstimateOf(mark)));
        }
    }

    private sealed record Look(Color Color, double Thickness, Color Fill)
    {
        public PathStyle Line => new(Color, Thickness);

        public MarkerStyle Marker => new(null, 4, Color, Fill);

        public MarkerStyle Arrowhead(int direction) =>
            new([new(0, 0), new(-2 * direction, -1), new(-2 * direction, 1)], ArrowSize, Color, Fill);

        public LegendEntry Entry(string label) => new(label, Line, Marker);
    }
}
