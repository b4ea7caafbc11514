using Inference.Core;
using Inference.Reports.Drawing;
using static System.FormattableString;

namespace Inference.Reports.Charts;

/// <summary>Mean ranks on one axis, each led down to its name at the side, under bars that join the levels which do not differ.</summary>
internal static class CriticalDifferenceChart
{
    private const double BarPitch = 8;
    private const double Gap = 6;

    private static readonly PathStyle Thin = new(Palette.Ink, 1);
    private static readonly PathStyle Bar = new(Palette.Ink, 4);

    public static Scene Draw(Figure figure, Geometry.Dots geometry, Arrangement.Joined joined, PlotStyle style)
    {
        var picture = new Picture(figure, style);
        var (ranks, count) = (geometry.series[0].Item2, geometry.categories.Length);
        var names = geometry.categories.Select((name, i) => TextLayout.Wrap(Invariant($"{name} ({ranks[i]:0.00})"), 0.3 * picture.Width, 2)).ToArray();
        var side = Picture.Margin + (2 * Gap) + names.SelectMany(lines => lines).Max(line => TextLayout.Width(line));
        var length = picture.Width - (2 * side);
        double X(double rank) => side + (length * (rank - 1) / (count - 1));

        if (joined.difference?.Value is double difference)
        {
            var (y, end) = (picture.Reserve(28) + 20, Math.Min(X(1 + difference), picture.Width - Picture.Margin));
            picture.Canvas.DrawPath(Thin, new(side, y - 3), new(side, y + 3), new(side, y), new(end, y), new(end, y - 3), new(end, y + 3));
            picture.Canvas.DrawLabel("CD", new((side + end) / 2, y - 10), Anchor.Middle);
        }

        var axis = picture.Reserve(Picture.TickLabelHeight) + Picture.TickLabelHeight;
        picture.Canvas.DrawPath(Thin, new(side, axis), new(side + length, axis));
        for (var rank = 1; rank <= count; rank += (int)Math.Ceiling(24 * (count - 1) / length))
        {
            picture.Canvas.DrawPath(Thin, new(X(rank), axis), new(X(rank), axis - Panel.TickLength));
            picture.Canvas.DrawLabel(Invariant($"{rank}"), new(X(rank), axis - 15), Anchor.Middle);
        }

        picture.Reserve(BarPitch);
        foreach (var (first, last) in joined.runs)
        {
            var y = picture.Reserve(BarPitch);
            picture.Canvas.DrawPath(Bar, new(X(ranks[first]) - 3, y), new(X(ranks[last]) + 3, y));
        }

        // The outermost ranks get the top lines, so that no two leads cross.
        var (rows, least) = ((count + 1) / 2, (names.Max(lines => lines.Length) * TextLayout.LineHeight) + 2);
        var height = picture.PanelHeight(rows * (least + 4), rows * least, TextLayout.LineHeight);
        var top = picture.Reserve(height);
        for (var i = 0; i < count; i++)
        {
            var (edge, outwards) = i < rows ? (side, -1) : (side + length, 1);
            var y = top + (height * (Math.Min(i, count - 1 - i) + 0.5) / rows);
            picture.Canvas.DrawPath(Thin, new(X(ranks[i]), axis), new(X(ranks[i]), y), new(edge + (outwards * Gap), y));
            picture.Canvas.DrawLines(names[i], edge + (outwards * 2 * Gap), y - (names[i].Length * TextLayout.LineHeight / 2), i < rows ? Anchor.End : Anchor.Start);
        }
        return picture.Finish([geometry.axis], picture.Width / 2);
    }
}
