namespace Inference.Reports.Drawing;

/// <summary>Red, green and blue as 0xRRGGBB, and an opacity up to 255. The default is no colour.</summary>
internal readonly record struct Color(int Rgb, byte Opacity = 255)
{
    public static readonly Color White = new(0xFFFFFF);

    public bool IsVisible => Opacity > 0;
}

/// <summary>A line, or with a fill a polygon. Dashes are in multiples of the thickness.</summary>
internal sealed record PathStyle(Color Color, double Thickness, double[]? Dashes = null, Color? Fill = null)
{
    public bool HasLine => Color.IsVisible && Thickness > 0;

    public static PathStyle Filled(Color fill) => new(default, 0, Fill: fill);
}

/// <summary>A marker. Its corners are in multiples of the size, and a circle has none.</summary>
internal sealed record MarkerStyle(Point[]? Corners, double Size, Color Stroke, Color Fill)
{
    private const double StrokeThickness = 1.25;

    /// <summary>Small and translucent, for clouds of observations.</summary>
    public MarkerStyle Faint() => this with { Size = 2.5, Fill = Stroke with { Opacity = 130 }, Stroke = Fill == Stroke ? default : Stroke };

    public Shape At(Point centre)
    {
        var style = new PathStyle(Stroke, StrokeThickness, Fill: Fill);
        return Corners is null
            ? new Disc(centre, Size, style)
            : new Outline(Array.ConvertAll(Corners, corner => new Point(centre.X + (Size * corner.X), centre.Y + (Size * corner.Y))), style);
    }
}
