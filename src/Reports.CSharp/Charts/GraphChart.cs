using Inference.Core;
using Inference.Reports.Drawing;

namespace Inference.Reports.Charts;

/// <summary>Hypotheses as circles in rows, joined by arrows that bow to their left, so that two opposite ones stay apart.</summary>
internal static class GraphChart
{
    private const double Radius = 29;
    private const double RowHeight = 130;
    private const double Head = 9;
    private const int Pieces = 60;

    private static readonly PathStyle Shaft = new(Palette.Muted, 1.2);

    public static Scene Draw(Figure figure, NodeMark[] nodes, PlotStyle style)
    {
        var picture = new Picture(figure, style);
        foreach (var node in nodes.Where(node => node.Detail != "" || Shortened(node) != node.Name))
        {
            picture.AddRemark(node.Detail == "" ? node.Name : $"{node.Name} is {node.Detail}");
        }

        if ((style.XLabel ?? style.YLabel) is not null)
        {
            picture.Warn("A graph has no axes, so their labels are not drawn.");
        }

        var rows = nodes.Max(node => node.Row) + 1;
        var height = picture.PanelHeight(rows * RowHeight, rows * 3.5 * Radius, 0);
        var top = picture.Reserve(height);
        var centres = nodes.Select((node, i) => new Point(
            picture.Width * (nodes.Take(i).Count(other => other.Row == node.Row) + 0.5) / nodes.Count(other => other.Row == node.Row),
            top + (height * (node.Row + 0.5) / rows))).ToArray();
        var labels = nodes.SelectMany((node, i) => node.Arrows.Select(arrow => (Text: arrow.Item2, Place: DrawArrow(picture.Canvas, centres, i, arrow.Item1)))).ToArray();
        foreach (var (text, place) in labels)
        {
            var width = TextLayout.Width(text, TextLayout.SmallSize) + 4;
            picture.Canvas.DrawPath(PathStyle.Filled(Color.White), new Box(place.X - (width / 2), place.Y - 7, width, 14).Corners);
            picture.Canvas.DrawLabel(text, place, Anchor.Middle, size: TextLayout.SmallSize);
        }

        foreach (var (node, centre) in nodes.Zip(centres))
        {
            picture.Canvas.Add(new Disc(centre, Radius, new(node.IsRejected ? Palette.Color(0) : Palette.Ink, node.IsRejected ? 2.5 : 1.2, Fill: node.IsRejected ? Palette.Grid : Color.White)));
            picture.Canvas.DrawLabel(Shortened(node), centre with { Y = centre.Y - 10 }, Anchor.Middle, bold: true);
            picture.Canvas.DrawLabel(node.Weight, centre with { Y = centre.Y + 7 }, Anchor.Middle, size: TextLayout.SmallSize);
        }

        return picture.Finish([], picture.Width / 2);
    }

    private static string Shortened(NodeMark node) => TextLayout.Shorten(node.Name, 1.7 * Radius, 1)[0];

    /// <summary>Bows further until it clears every other circle, and gives the place of its label.</summary>
    private static Point DrawArrow(Canvas canvas, Point[] centres, int from, int to)
    {
        var others = centres.Where((_, i) => i != from && i != to).ToArray();
        var curves = new[] { 14, 48, 64, 90 }.Select(bow => Curve(centres[from], centres[to], bow)).ToArray();
        var curve = curves.FirstOrDefault(points => points.All(point => others.All(other => Distance(point, other) > Radius + 6)), curves[0]);
        var shown = curve.Where(point => Distance(point, centres[from]) > Radius - 4 && Distance(point, centres[to]) > Radius).ToArray();
        if (shown is not [.., var before, var tip])
        {
            return curve[Pieces / 2];
        }

        var (dx, dy) = (Head * (tip.X - before.X) / Distance(tip, before), Head * (tip.Y - before.Y) / Distance(tip, before));
        canvas.DrawPath(Shaft, shown);
        canvas.DrawPath(PathStyle.Filled(Palette.Muted), tip, new(tip.X - dx + (0.4 * dy), tip.Y - dy - (0.4 * dx)), new(tip.X - dx - (0.4 * dy), tip.Y - dy + (0.4 * dx)));
        return shown[shown.Length * 3 / 10];
    }

    private static Point[] Curve(Point start, Point end, double bow)
    {
        var (dx, dy, length) = (end.X - start.X, end.Y - start.Y, Distance(start, end));
        return [.. Enumerable.Range(0, Pieces + 1).Select(i => (double)i / Pieces).Select(t => new Point(
            start.X + (t * dx) + (4 * t * (1 - t) * bow * dy / length), start.Y + (t * dy) - (4 * t * (1 - t) * bow * dx / length)))];
    }

    private static double Distance(Point a, Point b) => double.Hypot(a.X - b.X, a.Y - b.Y);
}
