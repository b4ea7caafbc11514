using Inference.Core;
using Inference.Reports.Drawing;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>One factor along the axis, and a line of means with their limits for each level of another.</summary>
internal sealed class InteractionChart(Picture picture, MeanMark[] cells, Crossed crossed, bool showsLetters)
{
    /// <summary>How far apart the lines' symbols stand at one place, so that their limits can be told apart.</summary>
    private const double WidestDodge = 8;
    private const double LeastDodge = 4;

    public static Scene Draw(Figure figure, Geometry.Means geometry, Crossed crossed, PlotStyle style)
    {
        var picture = new Picture(figure, style, 130 + (crossed.Places.Length * Math.Max(20, 6 + (LeastDodge * crossed.Lines.Length))));
        var hasLetters = geometry.groups.Any(cell => cell.Letters != "");
        var showsLetters = hasLetters && style.Annotation != Annotation.None;
        picture.Explain(showsLetters ? "Above the panel is a row of letters for each line. " + crossed.OnLetters + Annotations.Unlettered(geometry.groups) : "");
        if (style.Annotation is Annotation.Brackets or Annotation.Stars)
        {
            picture.Warn("The annotation has no effect: only the figure 'groups' has brackets and stars.");
        }
        else if (style.Annotation is not null && !hasLetters)
        {
            picture.Warn("The annotation has no effect: these means have no letters.");
        }
        picture.AddLegend(crossed.Lines.Select((name, line) => Look(line) with { Label = name }).Prepend(new(crossed.LineFactor + ":")));
        return new InteractionChart(picture, geometry.groups, crossed, showsLetters).Draw(geometry.axis);
    }

    private static LegendEntry Look(int line) => new("", Palette.Line(line) with { Thickness = 1.6 }, Palette.Marker(line));

    private Scene Draw(string axisName)
    {
        var scale = Scale.For(picture.IsLog, cells.SelectMany(cell => new[] { cell.Estimate, cell.Lower, cell.Upper }));
        var axis = SideAxis.Fit(picture, axisName, _ => scale, left => LayOut(left).Height);
        var columns = LayOut(axis.Left);
        if (columns.Slot < LevelNames.LeastSlot)
        {
            throw picture.TooNarrow((LevelNames.LeastSlot - columns.Slot) * crossed.Places.Length);
        }

        picture.Reserve(6);
        foreach (var (line, row) in columns.Letters.Select((row, line) => (line, row)))
        {
            var bottom = picture.Reserve(row.Height) + row.Height;
            Look(line).DrawSample(picture.Canvas, axis.Left - LegendEntry.SampleWidth - 4, bottom - 11);
            row.Draw(picture.Canvas, bottom);
        }
        var area = axis.Place(picture, picture.Width - Picture.Margin - axis.Left);
        new Panel([], axis.Ticks).Draw(picture.Canvas, area);
        for (var line = 0; line < crossed.Lines.Length; line++)
        {
            DrawLine(line, columns, value => area.At(new(0, scale.Position(value))).Y);
        }
        columns.Names.Draw(picture);
        return picture.Finish(columns.AxisLines, area.Centre.X);
    }

    private void DrawLine(int line, Columns columns, Func<double, double> heightOf)
    {
        var (look, count) = (Look(line), crossed.Lines.Length);
        var shift = Math.Min(WidestDodge, 0.7 * columns.Slot / count) * (line - ((count - 1) / 2.0));
        (double X, MeanMark Cell)[] marks =
            [.. columns.Places.Zip(crossed.Cells[line], (x, cell) => (X: x + shift, cells[cell])).OrderBy(mark => mark.X)];

        // A cell with no estimate breaks the line.
        List<Point> stretch = [];
        foreach (var mark in marks.Select(mark => new Point(mark.X, heightOf(mark.Cell.Estimate))).Append(new(0, double.NaN)))
        {
            if (!double.IsNaN(mark.Y))
            {
                stretch.Add(mark);
                continue;
            }
            if (stretch.Count > 1)
            {
                picture.Canvas.DrawPath(look.Path!, [.. stretch]);
            }
            stretch.Clear();
        }
        foreach (var (x, cell) in marks.Where(mark => double.IsFinite(mark.Cell.Estimate)))
        {
            GroupsChart.DrawLimits(picture.Canvas, new(Palette.Color(line), 1.2), cell, x, 3, heightOf);
            picture.Canvas.Add(look.Marker!.At(new(x, heightOf(cell.Estimate))));
        }
    }

    private Columns LayOut(double left)
    {
        var width = picture.Width - Picture.Margin - left;
        var even = width / crossed.Places.Length;
        var (shares, remark) = Spacing(width - even);
        var places = Array.ConvertAll(shares, share => left + (even / 2) + (share * (width - even)));
        var slot = LeastGap(shares) * (width - even);
        var legible = Math.Max(slot, LevelNames.LeastSlot);
        return new(
            places,
            slot,
            showsLetters ? [.. crossed.Cells.Select(line => Annotations.LetterRow(Array.ConvertAll(line, cell => cells[cell].Letters), places, legible))] : [],
            LevelNames.Fit(crossed.Places, places, legible),
            picture.AxisLines((picture.Style.XLabel ?? crossed.Factor) + remark, left + (width / 2)));
    }

    /// <summary>Each place from 0 to 1: by value, or where that would crowd them by its logarithm, or else evenly.</summary>
    private (double[] Shares, string Remark) Spacing(double length)
    {
        static double[] Shares(double[] values) => Array.ConvertAll(values, value => (value - values.Min()) / (values.Max() - values.Min()));
        var even = Shares([.. crossed.Places.Select((_, i) => (double)i)]);
        var room = Math.Max(Widest(crossed.Places) + 4, 6 + (LeastDodge * crossed.Lines.Length));
        bool Fits(double[] shares) => LeastGap(shares) * length >= Math.Min(room, 0.999 * LeastGap(even) * length);
        return crossed.Values.Length == 0 ? (even, "")
            : Shares(crossed.Values) is var linear && Fits(linear) ? (linear, "")
            : crossed.Values.Min() > 0 && Shares(Array.ConvertAll(crossed.Values, Math.Log10)) is var logs && Fits(logs) ? (logs, LogScale.Suffix)
            : (even, " (not to scale)");
    }

    private static double LeastGap(double[] shares) => shares.Order().Zip(shares.Order().Skip(1), (first, second) => second - first).Min();

    private sealed record Columns(double[] Places, double Slot, Band[] Letters, LevelNames Names, string[] AxisLines)
    {
        public double Height => 6 + Letters.Sum(row => row.Height) + Names.Height + (AxisLines.Length * LineHeight);
    }
}
