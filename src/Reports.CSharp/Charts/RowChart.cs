using Inference.Reports.Drawing;
using OxyPlot;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Charts;

/// <summary>The layout of charts with named rows down the side, the first on top, and values across.</summary>
internal sealed class RowChart
{
    /// <summary>Callers draw no more rows than this, and say so with <see cref="Omission"/>.</summary>
    public const int MostRows = 500;

    private const double LabelWidth = 235;
    private const double TagWidth = 100;
    private const double Gap = 8;
    private const double TallerThanAScreen = 700;
    private const int MostLines = 9;

    private readonly Scale scale;
    private readonly Row[] rows;
    private readonly double left;
    private readonly double width;
    private readonly double height;

    /// <summary>Lays out the rows, each with a label on its left and a tag, which may be empty, on its right.</summary>
    public RowChart(Scale scale, IEnumerable<(string Label, string Tag)> names, double leastRowHeight)
    {
        this.scale = scale;
        var laidOut = new List<Row>();
        foreach (var name in names)
        {
            var (label, tag) = (Wrap(name.Label, LabelWidth, MostLines), Wrap(name.Tag, TagWidth, MostLines));
            var rowHeight = Math.Max(leastRowHeight, (Math.Max(label.Length, tag.Length) * LineHeight) + 6);
            laidOut.Add(new Row(label, tag, height, rowHeight));
            height += rowHeight;
        }
        rows = [.. laidOut];
        height = Math.Max(height, leastRowHeight);
        left = Math.Max(Picture.TickOverhang, Picture.Margin + Widest(row => row.Label) + Gap);
        width = Picture.FullWidth - left - Math.Max(Picture.TickOverhang, Gap + Widest(row => row.Tag) + Picture.Margin);
        Panel = new Panel(Picture.TicksAcross(scale, width), [], IsTall);
    }

    public Panel Panel { get; }

    private bool IsTall => height > TallerThanAScreen;

    /// <summary>A caption on the rows left out; empty if there are none.</summary>
    public static string Omission(int total, string rowsName, string aboutTheRest = "") => total <= MostRows
        ? ""
        : Invariant($"First {MostRows:N0} of {total:N0} {rowsName}; {total - MostRows:N0} left out{aboutTheRest}.");

    /// <summary>The place of a value in a row, moved down from the middle of the row by some pixels.</summary>
    public DataPoint At(int row, double value, double drop = 0) =>
        new(scale.Position(value), 1 - ((rows[row].Top + (rows[row].Height / 2) + drop) / height));

    public string Finish(Picture picture, string axis)
    {
        picture.Reserve(IsTall ? Picture.TickLabelHeight + 4 : 6);
        var area = new OxyRect(left, picture.Reserve(height), width, height);
        for (var i = 0; i < rows.Length; i++)
        {
            var band = new OxyRect(Picture.Margin / 2, area.Top + rows[i].Top, Picture.FullWidth - Picture.Margin, rows[i].Height);
            if (i % 2 == 1)
            {
                picture.Canvas.FillRectangle(band, Palette.Stripe, EdgeRenderingMode.Automatic);
            }
            double TopOf(string[] lines) => band.Center.Y - (lines.Length * LineHeight / 2);
            picture.Canvas.DrawLines(rows[i].Label, area.Left - Gap, TopOf(rows[i].Label), HorizontalAlignment.Right);
            picture.Canvas.DrawLines(rows[i].Tag, area.Right + Gap, TopOf(rows[i].Tag), HorizontalAlignment.Left);
        }
        return picture.Finish(Panel, area, scale.Title(axis));
    }

    private double Widest(Func<Row, string[]> lines) =>
        Math.Ceiling(rows.SelectMany(lines).Select(line => Width(line)).DefaultIfEmpty(0).Max());

    private sealed record Row(string[] Label, string[] Tag, double Top, double Height);
}
