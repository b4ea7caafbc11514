using Inference.Core;
using Inference.Reports.Drawing;
using OxyPlot;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>Curves, points and regions on two axes.</summary>
internal static class PlaneChart
{
    private const double Height = 380;

    // The panel's width depends on the labels of its upright axis, whose range must be chosen first.
    private const double NarrowWidth = 440;
    private const int MostPointsInALayer = 4000;
    private const int FewPoints = 20;

    public static string Draw(string title, Geometry.Plane geometry, bool equalAxes)
    {
        var layers = geometry.layers;
        var across = new Scale(layers.SelectMany(layer => layer.Points).Select(point => point.Item1));
        var up = new Scale(layers.SelectMany(layer => layer.Points).Select(point => point.Item2));
        var unitsPerPixel = Math.Max(across.Span / NarrowWidth, up.Span / Height);
        up = equalAxes ? up.WithSpan(unitsPerPixel * Height) : up;
        var upTicks = up.Ticks(Height, _ => 36);
        var upTitle = Wrap(up.Title(geometry.yAxis), Height, 5);
        var tickWidth = upTicks.Select(tick => Width(tick.Label)).DefaultIfEmpty(0).Max();
        var left = Math.Ceiling(Picture.Margin + (upTitle.Length * LineHeight) + tickWidth + 18);
        var width = Picture.FullWidth - left - Picture.TickOverhang;
        across = equalAxes ? across.WithSpan(Math.Max(across.Span, unitsPerPixel * width)) : across;

        var panel = new Panel(Picture.TicksAcross(across, width), upTicks);
        var looks = Looks(layers);
        var hidden = 0;
        foreach (var (layer, look) in layers.Zip(looks))
        {
            var points = layer.Points
                .Where(point => double.IsFinite(point.Item1) && double.IsFinite(point.Item2))
                .Select(point => new DataPoint(across.Position(point.Item1), up.Position(point.Item2)))
                .ToArray();
            if (look.Marker is not null)
            {
                var shown = Thin(points);
                hidden += points.Length - shown.Length;
                panel.AddMarkers(look.Marker, shown);
            }
            else if (look.Path is not null && points.Length > 0)
            {
                panel.AddPath(look.Path, points);
            }
        }

        var picture = new Picture(title);
        picture.AddLegend(looks.Distinct());
        picture.AddCaption(hidden == 0 ? "" : Invariant($"{hidden:N0} points that lie close to others are left out."));
        picture.Reserve(8);
        var area = new OxyRect(left, picture.Reserve(Height), width, Height);
        for (var i = 0; i < upTitle.Length; i++)
        {
            var middle = new ScreenPoint(Picture.Margin + ((i + 0.5) * LineHeight), area.Center.Y);
            picture.Canvas.DrawLabel(upTitle[i], middle, HorizontalAlignment.Center, angle: -90);
        }
        return picture.Finish(panel, area, across.Title(geometry.xAxis));
    }

    // Layers with the same label and stroke are parts of one thing, such as the two halves of a cone.
    private static LegendEntry[] Looks(Layer[] layers)
    {
        var looks = new Dictionary<(string Label, Stroke Stroke), LegendEntry>();
        foreach (var layer in layers.DistinctBy(layer => (layer.Label, layer.Stroke)))
        {
            var ofItsKind = looks.Keys.Count(key => key.Stroke.Equals(layer.Stroke));
            var series = looks.Keys.Count(key => !key.Stroke.IsGuide);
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

    // One point for each cell of an ever coarser grid: crowds thin out, and outliers stay.
    private static DataPoint[] Thin(DataPoint[] points)
    {
        for (var cells = 512.0; points.Length > MostPointsInALayer; cells *= 0.8)
        {
            points = [.. points.DistinctBy(point => ((int)(point.X * cells), (int)(point.Y * cells)))];
        }
        return points;
    }
}
