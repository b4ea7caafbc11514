namespace Inference.Reports.Drawing;

/// <summary>A label, with a sample of the path, the marker or both that it stands for.</summary>
internal sealed record LegendEntry(string Label, PathStyle? Path = null, MarkerStyle? Marker = null)
{
    public const double SampleWidth = 28;

    public void DrawSample(Canvas canvas, double left, double middle)
    {
        if (Path is not null)
        {
            canvas.DrawPath(
                Path, Path.Fill is null ? [new(left, middle), new(left + SampleWidth, middle)] : new Box(left, middle - 6, SampleWidth, 12).Corners);
        }
        if (Marker is not null)
        {
            canvas.Add(Marker.At(new(left + (SampleWidth / 2), middle)));
        }
    }
}
