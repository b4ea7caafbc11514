using Inference.Core;
using static System.FormattableString;
using static Inference.Reports.Drawing.TextLayout;

namespace Inference.Reports.Drawing;

/// <summary>A picture that is laid out downwards: title, legend and remarks, then a panel, its axis and the caption.</summary>
internal sealed class Picture
{
    /// <summary>Narrow enough for the text to stay legible when a phone shrinks the picture.</summary>
    public const double UsualWidth = 600;
    public const double Margin = 12;
    public const double TickLabelHeight = 28;

    /// <summary>The least room on each side of a panel, for the labels of its outer ticks.</summary>
    public const double TickOverhang = 34;

    private const double TitleSize = 16;
    private const double BoldWidening = 1.1;
    private const int MostLines = 5;

    private readonly string title;
    private readonly List<string> caption = [];
    private readonly List<string> warnings = [];
    private double bottom = Margin;

    /// <summary>Starts with the title. The natural width holds unless the style sets one.</summary>
    public Picture(Figure figure, PlotStyle style, double naturalWidth = UsualWidth)
    {
        IsLog = figure.IsLog;
        (Style, title) = (style, style.Title ?? figure.Title);
        Width = style.Width * Scene.UnitsPerMillimetre ?? Math.Max(UsualWidth, Math.Ceiling(naturalWidth));
        Explain(figure.Caption);
        foreach (var line in Wrap(title, InnerWidth / BoldWidening, MostLines, TitleSize))
        {
            Canvas.DrawLabel(line, new(Margin, Reserve(20) + 10), Anchor.Start, size: TitleSize, bold: true);
        }
        Reserve(title == "" ? 0 : 6);
    }

    public Canvas Canvas { get; } = new();

    public PlotStyle Style { get; }

    /// <summary>Whether the axis of the values is logarithmic.</summary>
    public bool IsLog { get; }

    public double Width { get; }

    private double InnerWidth => Width - (2 * Margin);

    private string[] CaptionLines => Style.ShowCaption ? Wrap(string.Join(' ', caption), InnerWidth, int.MaxValue, SmallSize) : [];

    private double CaptionHeight => CaptionLines is { Length: > 0 } lines ? 8 + (lines.Length * Leading(SmallSize)) : 0;

    /// <summary>The ticks of a horizontal axis, far enough apart for their labels.</summary>
    public static Tick[] TicksAcross(Scale scale, double length) => Array.FindAll(
        scale.Ticks(length, label => Math.Max(46, TextLayout.Width(label) + 14)),
        tick => TextLayout.Width(tick.Label) / 2 <= TickOverhang + (length * Math.Min(tick.Position, 1 - tick.Position)));

    /// <summary>Adds a band of the given height, and returns its top.</summary>
    public double Reserve(double height)
    {
        var top = bottom;
        bottom += height;
        return top;
    }

    /// <summary>Adds a sentence to the caption, before the panel's height is chosen.</summary>
    public void Explain(string sentence)
    {
        if (sentence != "")
        {
            caption.Add(sentence);
        }
    }

    /// <summary>Tells the caller that the picture is not quite what was asked for.</summary>
    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>Says above the panel what is left out. Unlike the caption, this is always drawn.</summary>
    public void AddRemark(string text)
    {
        var lines = Wrap(text, InnerWidth, MostLines);
        Canvas.DrawLines(lines, Margin, Reserve(lines.Length * LineHeight), Anchor.Start, Palette.Muted);
    }

    /// <summary>Adds the entries from left to right, in as many rows as they need. One with no sample is a heading.</summary>
    public void AddLegend(IEnumerable<LegendEntry> entries)
    {
        var (left, top) = (double.PositiveInfinity, 0.0);
        foreach (var entry in entries.Where(entry => !string.IsNullOrWhiteSpace(entry.Label)))
        {
            var indent = entry is { Path: null, Marker: null } ? 0 : LegendEntry.SampleWidth + 6;
            var lines = Wrap(entry.Label, InnerWidth - indent, MostLines);
            var width = lines.Length > 1 ? InnerWidth : indent + TextLayout.Width(lines[0]);
            if (left + width > Width - Margin)
            {
                (left, top) = (Margin, Reserve((lines.Length * LineHeight) + 3));
            }
            entry.DrawSample(Canvas, left, top + (LineHeight / 2));
            Canvas.DrawLines(lines, left + indent, top, Anchor.Start);
            left += width + 14;
        }
    }

    /// <summary>The name of the horizontal axis, as lines that fit under the middle of a panel.</summary>
    public string[] AxisLines(string name, double centre) => Wrap(name, 2 * (Math.Min(centre, Width - centre) - Margin), MostLines);

    /// <summary>The panel's natural height; or, if the style sets the picture's, what the other parts leave of that.</summary>
    /// <param name="natural">The height that suits the panel.</param>
    /// <param name="least">The height under which it is of no use.</param>
    /// <param name="around">The height of all that is still to come, but for the panel and the caption.</param>
    public double PanelHeight(double natural, double least, double around)
    {
        var rest = bottom + around + CaptionHeight + Margin;
        return Style.Height * Scene.UnitsPerMillimetre is not { } whole ? natural
            : whole - rest >= least ? whole - rest
            : throw NoRoom("height", whole, rest + least, CaptionHeight > 0 ? ", or leave out the caption" : "");
    }

    /// <summary>The refusal of a width that lacks some room.</summary>
    public InferenceException TooNarrow(double lack) => NoRoom("width", Width, Width + lack, "");

    /// <summary>Names the horizontal axis under all that is reserved, and ends the picture with its caption.</summary>
    public Scene Finish(string[] axisLines, double centre)
    {
        Canvas.DrawLines(axisLines, centre, Reserve(axisLines.Length * LineHeight), Anchor.Middle);
        Canvas.DrawLines(CaptionLines, Margin, Reserve(CaptionHeight) + 8, Anchor.Start, Palette.Muted, SmallSize);
        var height = Style.Height * Scene.UnitsPerMillimetre ?? Math.Ceiling(bottom + Margin);
        return new(title, CellModule.printable(string.Join(' ', caption)), Width, height, Canvas.Shapes, [.. warnings]);
    }

    private static InferenceException NoRoom(string dimension, double given, double needed, string otherRemedy) => new(
        InferenceError.NewInvalidRequest(
            Invariant($"A {dimension} of {given / Scene.UnitsPerMillimetre:0.#} mm is too small for this figure to be legible. ")
            + Invariant($"Give it about {Math.Ceiling(needed / Scene.UnitsPerMillimetre)} mm or more{otherRemedy}.")));
}
