using Inference.Core;
using Inference.Reports.Drawing;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>Levels along the bottom, each with its observations, its mean and limits, and its tests above.</summary>
internal sealed class GroupsChart
{
    /// <summary>The gap between two sections, in slots.</summary>
    private const double SectionGap = 0.4;
    private const double NaturalSlot = 20;

    private static readonly double[] Radii = [3.4, 2.8, 2.2, 1.6];

    private readonly Picture picture;
    private readonly MeanMark[] groups;
    private readonly Upright upright;
    private readonly int[][] sections;
    private readonly int[][] shown;
    private readonly bool joins;
    private readonly BandLayout annotate;

    private GroupsChart(Figure figure, Geometry.Means geometry, Upright upright, PlotStyle style)
    {
        (groups, this.upright) = (geometry.groups, upright);
        sections = [.. Enumerable.Range(0, groups.Length).GroupBy(i => upright.Sections[i]).Select(section => section.ToArray())];
        picture = new Picture(figure, style, 130 + (NaturalSlot * Slots));
        var mostPoints = MeansChart.MostPoints(groups.Length);
        shown = Array.ConvertAll(groups, group => Swarm.Thin(group.Points, mostPoints));
        var isThinned = groups.Any(group => group.Points.Length > mostPoints);
        picture.AddRemark(isThinned ? MeansChart.Thinning(mostPoints) : "");
        joins = style.Join && upright.Units.Length > 0 && !isThinned;
        picture.Explain(joins ? upright.OnUnits : "");
        if (style.Join && !joins)
        {
            picture.Warn(isThinned
                ? Invariant($"Joining has no effect: a group has more than the {mostPoints} points that are shown.")
                : "Joining has no effect: no block or subject of the model has at most one point in each group.");
        }
        annotate = Annotations.Choose(picture, groups, upright);
    }

    private double Slots => groups.Length + (SectionGap * (sections.Length - 1));

    public static Scene Draw(Figure figure, Geometry.Means geometry, Upright upright, PlotStyle style) =>
        new GroupsChart(figure, geometry, upright, style).Draw(geometry.axis, mayOverlap: false)
        ?? new GroupsChart(figure, geometry, upright, style).Draw(geometry.axis, mayOverlap: true)!;

    /// <summary>Null if some points would overlap, which the caption must then be given room to say.</summary>
    private Scene? Draw(string axisName, bool mayOverlap)
    {
        picture.Explain(mayOverlap ? "Where points are crowded, some overlap." : "");
        var scale = Scale.For(picture.IsLog, groups.SelectMany((group, i) => shown[i].Select(j => group.Points[j]).Concat([group.Estimate, group.Lower, group.Upper])));
        var axis = SideAxis.Fit(picture, axisName, _ => scale, left => LayOut(left).Height);
        var columns = LayOut(axis.Left);
        if (columns.Slot < LevelNames.LeastSlot)
        {
            throw picture.TooNarrow((LevelNames.LeastSlot - columns.Slot) * Slots);
        }

        picture.Reserve(columns.Above.Height);
        var area = axis.Place(picture, columns.Slot * Slots);
        double HeightOf(double value) => area.At(new(0, scale.Position(value))).Y;
        var heights = groups.Select((group, i) => Array.ConvertAll(shown[i], j => HeightOf(group.Points[j]))).ToArray();
        if (Spread(heights, columns, mayOverlap) is not var (points, radius))
        {
            return null;
        }

        new Panel([], axis.Ticks).Draw(picture.Canvas, area);
        columns.Above.Draw(picture.Canvas, area.Top);
        DrawPoints(points, radius);
        for (var i = 0; i < groups.Length; i++)
        {
            DrawMean(groups[i], columns.Places[i], Math.Min(0.34 * columns.Slot, 26), HeightOf);
        }
        columns.Names.Draw(picture);
        DrawSections(columns);
        return picture.Finish(columns.AxisLines, area.Centre.X);
    }

    private Columns LayOut(double left)
    {
        var slot = (picture.Width - Picture.Margin - left) / Slots;
        double[] places = [.. sections.SelectMany((section, s) => section.Select(i => left + (slot * (i + 0.5 + (SectionGap * s)))))];
        var legible = Math.Max(slot, LevelNames.LeastSlot);
        return new(
            places,
            slot,
            annotate(places, legible),
            LevelNames.Fit(Array.ConvertAll(groups, group => group.Label), places, legible),
            Array.ConvertAll(sections, section => Shorten(upright.Sections[section[0]], legible * section.Length, 4, SectionSize(legible))),
            picture.AxisLines(picture.Style.XLabel ?? upright.Factor, left + (slot * Slots / 2)));
    }

    private double SectionSize(double slot) =>
        sections.All(section => LongestWord(upright.Sections[section[0]], FontSize) <= slot * section.Length) ? FontSize : SmallSize;

    /// <summary>The largest points that all fit apart; or the smallest, scattered in the groups where they do not.</summary>
    private static (Point[][] Points, double Radius)? Spread(double[][] heights, Columns columns, bool mayOverlap)
    {
        foreach (var radius in Radii)
        {
            var reach = Math.Min((0.47 * columns.Slot) - radius, 70);
            var offsets = Array.ConvertAll(heights, own => Swarm.Offsets(own, (2 * radius) + 0.4, reach));
            if (offsets.All(own => own is not null) || (mayOverlap && radius == Radii[^1]))
            {
                Point Place(int i, int j) => new(columns.Places[i] + (offsets[i]?[j] ?? 2 * reach * Swarm.Jitter(j)), heights[i][j]);
                return ([.. heights.Select(Point[] (own, i) => [.. own.Select((_, j) => Place(i, j))])], radius);
            }
        }
        return null;
    }

    private void DrawPoints(Point[][] points, double radius)
    {
        foreach (var section in sections)
        {
            var units = joins ? section.SelectMany(i => shown[i].Select((j, rank) => (Unit: upright.Units[i][j], Point: points[i][rank]))) : [];
            foreach (var unit in units.GroupBy(mark => mark.Unit, mark => mark.Point).Where(unit => unit.Count() > 1))
            {
                picture.Canvas.DrawPath(new(Palette.Frame with { Opacity = 170 }, 0.8), [.. unit]);
            }
            foreach (var i in section)
            {
                var style = PathStyle.Filled(Palette.Color(sections.Length > 1 ? i - section[0] : 0) with { Opacity = 165 });
                foreach (var (point, j) in points[i].Zip(shown[i]))
                {
                    picture.Canvas.Add(upright.Symbols.Length > 0 ? (Palette.Marker(upright.Symbols[i][j]) with { Size = 0.8 * radius }).At(point) : new Disc(point, radius, style));
                }
            }
        }
    }

    private void DrawMean(MeanMark group, double x, double reach, Func<double, double> heightOf)
    {
        DrawLimits(picture.Canvas, new(Palette.Ink, 1.4), group, x, reach / 2.5, heightOf);
        if (double.IsFinite(group.Estimate))
        {
            picture.Canvas.DrawPath(new(Palette.Ink, 2.4), new(x - reach, heightOf(group.Estimate)), new(x + reach, heightOf(group.Estimate)));
        }
    }

    /// <summary>An upright interval, with a cap at each finite end.</summary>
    public static void DrawLimits(Canvas canvas, PathStyle style, MeanMark group, double x, double cap, Func<double, double> heightOf)
    {
        if (!double.IsNaN(group.Lower) && !double.IsNaN(group.Upper))
        {
            canvas.DrawPath(style, new(x, heightOf(group.Lower)), new(x, heightOf(group.Upper)));
            foreach (var y in new[] { group.Lower, group.Upper }.Where(double.IsFinite).Select(heightOf))
            {
                canvas.DrawPath(style, new(x - cap, y), new(x + cap, y));
            }
        }
    }

    private void DrawSections(Columns columns)
    {
        var top = picture.Reserve(columns.SectionHeight);
        foreach (var (section, lines) in sections.Zip(columns.SectionLines).Where(pair => pair.Second.Length > 0))
        {
            var (left, right) = (columns.Places[section[0]] - (0.45 * columns.Slot), columns.Places[section[^1]] + (0.45 * columns.Slot));
            picture.Canvas.DrawPath(new(Palette.Frame, 1), new(left, top + 1), new(right, top + 1));
            picture.Canvas.DrawLines(lines, (left + right) / 2, top + 4, Anchor.Middle, size: SectionSize(columns.Slot));
        }
    }

    private sealed record Columns(double[] Places, double Slot, Band Above, LevelNames Names, string[][] SectionLines, string[] AxisLines)
    {
        public double SectionHeight => SectionLines.Max(lines => lines.Length) is > 0 and var most ? 8 + (most * LineHeight) : 0;

        public double Height => Above.Height + Names.Height + SectionHeight + (AxisLines.Length * LineHeight);
    }
}
