namespace Inference.Reports.Drawing;

/// <summary>Collects the shapes of a scene.</summary>
internal sealed class Canvas
{
    private readonly List<Shape> shapes = [];

    public Shape[] Shapes => [.. shapes];

    public void Add(Shape shape) => shapes.Add(shape);

    public void DrawPath(PathStyle style, params Point[] points) => Add(new Outline(points, style));

    public void DrawLabel(
        string text, Point place, Anchor anchor, Color? color = null, double size = TextLayout.FontSize, bool bold = false, double angle = 0) =>
        Add(new Label(text, place, anchor, color ?? Palette.Ink, size, bold, angle));

    /// <summary>Draws lines of text downwards from a height.</summary>
    public void DrawLines(string[] lines, double x, double top, Anchor anchor, Color? color = null, double size = TextLayout.FontSize)
    {
        for (var i = 0; i < lines.Length; i++)
        {
            DrawLabel(lines[i], new(x, top + ((i + 0.5) * TextLayout.Leading(size))), anchor, color, size);
        }
    }

    /// <summary>Draws lines of text that read upwards, side by side from a left edge.</summary>
    public void DrawUpwards(string[] lines, double left, double y, Anchor anchor, double size = TextLayout.FontSize)
    {
        for (var i = 0; i < lines.Length; i++)
        {
            DrawLabel(lines[i], new(left + ((i + 0.5) * TextLayout.Leading(size)), y), anchor, size: size, angle: -90);
        }
    }
}
