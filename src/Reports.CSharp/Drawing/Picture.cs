using OxyPlot;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Drawing;

/// <summary>A picture of fixed width that grows downwards: title, legend and captions, then a panel and its axis.</summary>
internal sealed class Picture
{
    /// <summary>Narrow enough for the text to stay legible when a phone shrinks the picture.</summary>
    public const double FullWidth = 600;
    public const double Margin = 12;
    public const double TickLabelHeight = 26;

    /// <summary>The least room on each side of a panel, for the labels of its outer ticks.</summary>
    public const double TickOverhang = 34;

    private const double InnerWidth = FullWidth - (2 * Margin);
    private const double TitleSize = 16;
    private const double BoldWidening = 1.1;
    private const int MostLines = 5;

    private readonly string title;
    private double bottom = Margin;

    public Picture(string title)
    {
        this.title = title;
        foreach (var line in Wrap(title, InnerWidth / BoldWidening, MostLines, TitleSize))
        {
            var middle = new ScreenPoint(Margin, Reserve(20) + 10);
            Canvas.DrawLabel(line, middle, HorizontalAlignment.Left, size: TitleSize, weight: FontWeights.Bold);
        }
        Reserve(6);
    }

    public SvgCanvas Canvas { get; } = new();

    /// <summary>Adds a band of the given height, and returns its top.</summary>
    public double Reserve(double height)
    {
        var top = bottom;
        bottom += height;
        return top;
    }

    public void AddCaption(string text) => AddText(text, Margin, InnerWidth, HorizontalAlignment.Left, Palette.Muted);

    /// <summary>Adds the entries from left to right, in as many rows as they need.</summary>
    public void AddLegend(IEnumerable<LegendEntry> entries)
    {
        const double indent = LegendEntry.SampleWidth + 6;
        var (left, top) = (double.PositiveInfinity, 0.0);
        foreach (var entry in entries.Where(entry => !string.IsNullOrWhiteSpace(entry.Label)))
        {
            var lines = Wrap(entry.Label, InnerWidth - indent, MostLines);
            var width = lines.Length > 1 ? InnerWidth : indent + Width(lines[0]);
            if (left + width > FullWidth - Margin)
            {
                (left, top) = (Margin, Reserve((lines.Length * LineHeight) + 3));
            }
            entry.DrawSample(Canvas, left, top + (LineHeight / 2));
            Canvas.DrawLines(lines, left + indent, top, HorizontalAlignment.Left);
            left += width + 16;
        }
    }

    /// <summary>Draws the panel in an area already reserved, names its horizontal axis, and ends the picture.</summary>
    public string Finish(Panel panel, OxyRect area, string axisTitle)
    {
        panel.Draw(Canvas, area);
        Reserve(TickLabelHeight + 2);
        var centre = area.Center.X;
        var width = 2 * (Math.Min(centre, FullWidth - centre) - Margin);
        AddText(axisTitle, centre, width, HorizontalAlignment.Center, Palette.Ink);
        return Canvas.ToSvg(title, FullWidth, bottom + Margin);
    }

    /// <summary>The ticks of a horizontal axis, far enough apart for their labels.</summary>
    public static Tick[] TicksAcross(Scale scale, double length) => Array.FindAll(
        scale.Ticks(length, label => Math.Max(46, Width(label) + 14)),
        tick => Width(tick.Label) / 2 <= TickOverhang + (length * Math.Min(tick.Position, 1 - tick.Position)));

    private void AddText(string text, double x, double width, HorizontalAlignment alignment, OxyColor color)
    {
        var lines = Wrap(text, width, MostLines);
        Canvas.DrawLines(lines, x, Reserve(lines.Length * LineHeight), alignment, color);
    }
}
