using Inference.Core;
using Inference.Reports.Drawing;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>Curves, points and regions on two axes.</summary>
internal static class PlaneChart
{
    // The panel's width depends on the labels of its upright axis, whose range must be chosen first.
    private const double WidestMargins = 160;
    private const int MostPointsInALayer = 4000;
    private const int FewPoints = 20;

    public static Scene Draw(Figure figure, Geometry.Plane geometry, PlotStyle style, bool equalAxes, bool byLabel)
    {
        var (layers, looks) = (geometry.layers, byLabel ? LooksByLabel(geometry.layers) : Looks(geometry.layers));
        var all = layers.SelectMany(layer => layer.Points);
        var (across, up) = (new Scale(all.Select(point => point.Item1)), Scale.For(figure.IsLog, all.Select(point => point.Item2)));
        var finite = Array.ConvertAll(layers, layer => Array.FindAll(layer.Points, point => double.IsFinite(point.Item1) && double.IsFinite(point.Item2)));
        var shown = finite.Zip(looks, (points, look) => look.Marker is null ? points : Thin(points, across, up)).ToArray();
        var hidden = finite.Sum(points => points.Length) - shown.Sum(points => points.Length);

        var picture = new Picture(figure, style);
        picture.AddLegend(byLabel ? Merged(looks) : looks.Distinct());
        picture.AddRemark(hidden == 0 ? "" : Invariant($"{hidden:N0} points that lie close to others are left out."));
        picture.Reserve(8);
        double WidthFrom(double left) => picture.Width - left - Picture.TickOverhang;
        string[] AxisLines(double left) => picture.AxisLines(across.Title(style.XLabel ?? geometry.xAxis), left + (WidthFrom(left) / 2));
        double UnitsPerPixel(double height) => Math.Max(across.Span / (picture.Width - WidestMargins), up.Span / height);
        var axis = SideAxis.Fit(
            picture,
            geometry.yAxis,
            height => equalAxes ? up.WithSpan(UnitsPerPixel(height) * height) : up,
            left => Picture.TickLabelHeight + (AxisLines(left).Length * LineHeight));
        var area = axis.Place(picture, WidthFrom(axis.Left));
        across = equalAxes ? across.WithSpan(Math.Max(across.Span, UnitsPerPixel(area.Height) * area.Width)) : across;

        var panel = new Panel(Picture.TicksAcross(across, area.Width), axis.Ticks);
        foreach (var (points, look) in shown.Zip(looks).Where(pair => pair.First.Length > 0))
        {
            var places = Array.ConvertAll(points, point => new Point(across.Position(point.Item1), axis.Scale.Position(point.Item2)));
            if (look.Marker is not null)
            {
                panel.AddMarkers(look.Marker, places);
            }
            else
            {
                panel.AddPath(look.Path!, places);
            }
        }
        panel.Draw(picture.Canvas, area);
        picture.Reserve(Picture.TickLabelHeight);
        return picture.Finish(AxisLines(axis.Left), area.Centre.X);
    }

    // Layers with the same label and stroke are parts of one thing, such as the two halves of a cone.
    private static LegendEntry[] Looks(Layer[] layers)
    {
        var looks = new Dictionary<(string Label, Stroke Stroke), LegendEntry>();
        foreach (var layer in layers.DistinctBy(layer => (layer.Label, layer.Stroke)))
        {
            var ofItsKind = looks.Keys.Count(key => key.Stroke.Equals(layer.Stroke));
            var series = looks.Keys.Count(key => !key.Stroke.IsGuide && !(key.Stroke.IsRegion && key.Label == ""));
            var color = Palette.Color(series);
            var marker = Palette.Marker(ofItsKind) with { Stroke = color, Fill = color };
            looks[(layer.Label, layer.Stroke)] = layer.Stroke switch
            {
                { IsPoints: true } => new(layer.Label, Marker: layer.Points.Length > FewPoints ? marker.Faint() : marker),
                { IsRegion: true } => new(layer.Label, Palette.Region(series)),
                { IsGuide: true } => new(layer.Label, Palette.Guide(ofItsKind)),
                _ => new(layer.Label, Palette.Line(ofItsKind) with { Color = color }),
            };
        }
        return Array.ConvertAll(layers, layer => looks[(layer.Label, layer.Stroke)]);
    }

    private static LegendEntry[] LooksByLabel(Layer[] layers)
    {
        List<string> labels = [.. layers.Where(layer => !layer.Stroke.IsGuide).Select(layer => layer.Label).Distinct()];
        return Array.ConvertAll(layers, LegendEntry (layer) => (layer.Stroke, labels.IndexOf(layer.Label)) switch
        {
            ({ IsGuide: true }, _) => new(layer.Label, Palette.Guide(0)),
            ({ IsPoints: true }, var series) => new(layer.Label, Marker: Palette.Marker(series).Faint() with { Size = 3 }),
            ({ IsRegion: true }, var series) => new(layer.Label, PathStyle.Filled(Palette.Color(series) with { Opacity = 48 })),
            (_, var series) => new(layer.Label, Palette.Line(series)),
        });
    }

    /// <summary>One entry a label, with its line and its marker.</summary>
    private static IEnumerable<LegendEntry> Merged(LegendEntry[] looks) => looks.GroupBy(look => look.Label).Select(parts => new LegendEntry(
        parts.Key, parts.Select(part => part.Path).FirstOrDefault(path => path is { Fill: null }), parts.Select(part => part.Marker).FirstOrDefault(marker => marker is not null)));

    // One point for each cell of an ever coarser grid: crowds thin out, and outliers stay.
    private static Tuple<double, double>[] Thin(Tuple<double, double>[] points, Scale across, Scale up)
    {
        for (var cells = 512.0; points.Length > MostPointsInALayer; cells *= 0.8)
        {
            points = [.. points.DistinctBy(point => ((int)(across.Position(point.Item1) * cells), (int)(up.Position(point.Item2) * cells)))];
        }
        return points;
    }
}
