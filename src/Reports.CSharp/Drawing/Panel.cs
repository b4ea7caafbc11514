namespace Inference.Reports.Drawing;

/// <summary>The framed part of a picture. Its marks lie in the unit square, with y upwards.</summary>
internal sealed class Panel(Tick[] across, Tick[] up, bool repeatTicksOnTop = false)
{
    public const double TickLength = 4;

    private static readonly PathStyle Rule = new(Palette.Frame, 1);
    private static readonly PathStyle Gridline = new(Palette.Grid, 1);

    private readonly List<Func<Box, Shape>> regions = [];
    private readonly List<Func<Box, Shape>> marks = [];

    public void AddPath(PathStyle style, params Point[] points) =>
        (style.Fill is null ? marks : regions).Add(area => new Outline(Array.ConvertAll(points, area.At), style));

    public void AddMarkers(MarkerStyle style, params IEnumerable<Point> points) =>
        marks.AddRange(points.Select(Func<Box, Shape> (point) => area => style.At(area.At(point))));

    /// <summary>Draws the panel in an area, with the tick labels outside it.</summary>
    public void Draw(Canvas canvas, Box area)
    {
        foreach (var tick in across)
        {
            var x = area.At(new(tick.Position, 0)).X;
            canvas.DrawPath(Gridline, new(x, area.Top), new(x, area.Bottom));
            foreach (var (edge, outwards) in repeatTicksOnTop ? [(area.Bottom, 1), (area.Top, -1)] : new[] { (area.Bottom, 1) })
            {
                canvas.DrawPath(Rule, new(x, edge), new(x, edge + (outwards * TickLength)));
                canvas.DrawLabel(tick.Label, new(x, edge + (outwards * 15)), Anchor.Middle);
            }
        }
        foreach (var tick in up)
        {
            var y = area.At(new(0, tick.Position)).Y;
            canvas.DrawPath(Gridline, new(area.Left, y), new(area.Right, y));
            canvas.DrawPath(Rule, new(area.Left - TickLength, y), new(area.Left, y));
            canvas.DrawLabel(tick.Label, new(area.Left - (2 * TickLength), y), Anchor.End);
        }
        foreach (var shape in regions.Concat(marks))
        {
            canvas.Add(shape(area));
        }
        canvas.DrawPath(Rule with { Fill = default(Color) }, area.Corners);
    }
}
