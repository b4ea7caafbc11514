using OxyPlot;

namespace Inference.Reports.Drawing;

/// <summary>A label, with a sample of the path, the marker or both that it stands for.</summary>
internal sealed record LegendEntry(string Label, PathStyle? Path = null, MarkerStyle? Marker = null)
{
    public const double SampleWidth = 28;

    public void DrawSample(SvgCanvas canvas, double left, double middle)
    {
        const EdgeRenderingMode edges = EdgeRenderingMode.Automatic;
        if (Path is { Fill: { } fill })
        {
            canvas.DrawRectangle(new OxyRect(left, middle - 6, SampleWidth, 12), fill, Path.Color, Path.Thickness, edges);
        }
        else if (Path is not null)
        {
            ScreenPoint[] ends = [new(left, middle), new(left + SampleWidth, middle)];
            canvas.DrawLine(ends, Path.Color, Path.Thickness, edges, Path.Dashes, LineJoin.Round);
        }
        if (Marker is { } marker)
        {
            var centre = new ScreenPoint(left + (SampleWidth / 2), middle);
            canvas.DrawMarker(
                centre, marker.Shape, marker.Outline, marker.Size, marker.Fill, marker.Stroke, MarkerStyle.StrokeThickness, edges);
        }
    }
}
