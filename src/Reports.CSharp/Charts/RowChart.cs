using Inference.Reports.Drawing;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>The layout of charts with named rows down the side, the first on top, and values across.</summary>
internal sealed class RowChart
{
    /// <summary>Callers draw no more rows than this, and say so with <see cref="Omission"/>.</summary>
    public const int MostRows = 500;

    private const double LabelShare = 0.392;
    private const double TagShare = 1 / 6.0;
    private const double Gap = 8;
    private const double TallerThanAScreen = 700;
    private const int MostLines = 9;

    private readonly Picture picture;
    private readonly Scale scale;
    private readonly List<Row> rows = [];
    private readonly string[] sideName;
    private readonly string[] axisLines;
    private readonly Box area;

    /// <summary>
    /// Lays out the rows under what the picture already has. Each has a label on its left and a tag, which may be empty, on
    /// its right.
    /// </summary>
    public RowChart(Picture picture, Scale scale, string axis, IEnumerable<(string Label, string Tag)> names, double rowHeight)
    {
        (this.picture, this.scale) = (picture, scale);
        (string[] Label, string[] Tag)[] texts =
            [.. names.Select(name => (Wrap(name.Label, LabelShare * picture.Width, MostLines), Wrap(name.Tag, TagShare * picture.Width, MostLines)))];
        var least = Array.ConvertAll(texts, text => Math.Max(1, Math.Max(text.Label.Length, text.Tag.Length)) * LineHeight);
        var natural = Array.ConvertAll(least, lines => Math.Max(rowHeight, lines + 6));
        var side = picture.Style.YLabel ?? "";
        var sideWidth = side == "" ? 0 : (Wrap(side, Math.Max(least.Sum(), 60), 2).Length * LineHeight) + 4;
        var left = Math.Max(Picture.TickOverhang, Picture.Margin + sideWidth + Math.Ceiling(Widest(texts.SelectMany(text => text.Label))) + Gap);
        var width = picture.Width - left - Math.Max(Picture.TickOverhang, Gap + Math.Ceiling(Widest(texts.SelectMany(text => text.Tag))) + Picture.Margin);
        axisLines = picture.AxisLines(scale.Title(picture.Style.XLabel ?? axis), left + (width / 2));

        var isTall = natural.Sum() > TallerThanAScreen;
        picture.Reserve(isTall ? Picture.TickLabelHeight + 2 : 6);
        var height = picture.PanelHeight(Math.Max(natural.Sum(), rowHeight), least.Sum(), Picture.TickLabelHeight + (axisLines.Length * LineHeight));
        area = new Box(left, picture.Reserve(height), width, height);
        sideName = Shorten(side, Math.Max(height, 60), sideWidth > 2 * LineHeight ? 2 : 1);
        var stretch = (height - least.Sum()) / (natural.Sum() - least.Sum());
        for (var (i, top) = (0, 0.0); i < texts.Length; top += rows[i++].Height)
        {
            rows.Add(new(texts[i].Label, texts[i].Tag, top, least[i] + (stretch * (natural[i] - least[i]))));
        }
        Panel = new Panel(Picture.TicksAcross(scale, width), [], isTall);
    }

    public Panel Panel { get; }

    /// <summary>A remark on the rows left out; empty if there are none.</summary>
    public static string Omission(int total, string rowsName, string aboutTheRest = "") => total <= MostRows
        ? ""
        : Invariant($"First {MostRows:N0} of {total:N0} {rowsName}; {total - MostRows:N0} left out{aboutTheRest}.");

    public double HeightOf(int row) => rows[row].Height;

    /// <summary>The place of a value in a row, moved down from the middle of the row by some pixels.</summary>
    public Point At(int row, double value, double drop = 0) =>
        new(scale.Position(value), 1 - ((rows[row].Top + (rows[row].Height / 2) + drop) / area.Height));

    public Scene Finish()
    {
        for (var i = 0; i < rows.Count; i++)
        {
            var band = area with { Top = area.Top + rows[i].Top, Height = rows[i].Height };
            if (i % 2 == 1)
            {
                picture.Canvas.DrawPath(PathStyle.Filled(Palette.Stripe), band.Corners);
            }
            double TopOf(string[] lines) => band.Centre.Y - (lines.Length * LineHeight / 2);
            picture.Canvas.DrawLines(rows[i].Label, area.Left - Gap, TopOf(rows[i].Label), Anchor.End);
            picture.Canvas.DrawLines(rows[i].Tag, area.Right + Gap, TopOf(rows[i].Tag), Anchor.Start);
        }
        picture.Canvas.DrawUpwards(sideName, Picture.Margin, area.Centre.Y, Anchor.Middle);
        Panel.Draw(picture.Canvas, area);
        picture.Reserve(Picture.TickLabelHeight);
        return picture.Finish(axisLines, area.Centre.X);
    }

    private sealed record Row(string[] Label, string[] Tag, double Top, double Height);
}
