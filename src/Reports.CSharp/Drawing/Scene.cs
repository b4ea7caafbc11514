namespace Inference.Reports.Drawing;

/// <summary>A place in a scene, with y downwards; or in a panel's unit square, with y upwards.</summary>
internal readonly record struct Point(double X, double Y);

internal readonly record struct Box(double Left, double Top, double Width, double Height)
{
    public double Right => Left + Width;

    public double Bottom => Top + Height;

    public Point Centre => new(Left + (Width / 2), Top + (Height / 2));

    public Point[] Corners => [new(Left, Top), new(Right, Top), new(Right, Bottom), new(Left, Bottom)];

    /// <summary>The place of a point of the unit square.</summary>
    public Point At(Point unit) => new(Left + (unit.X * Width), Bottom - (unit.Y * Height));
}

/// <summary>The part of a text that lies at its place.</summary>
internal enum Anchor
{
    Start,
    Middle,
    End,
}

internal abstract record Shape;

/// <summary>A line, or with a fill a polygon.</summary>
internal sealed record Outline(Point[] Points, PathStyle Style) : Shape;

internal sealed record Disc(Point Centre, double Radius, PathStyle Style) : Shape;

/// <summary>One line of text, turned clockwise about its place by an angle in degrees.</summary>
internal sealed record Label(string Text, Point Place, Anchor Anchor, Color Color, double Size, bool Bold, double Angle) : Shape
{
    /// <summary>The place is at half the height of a capital.</summary>
    public double Baseline => Place.Y + (0.35 * Size);
}

/// <summary>A finished drawing, which SVG, PNG and PDF all show. Later shapes lie on top.</summary>
internal sealed record Scene(string Title, string Caption, double Width, double Height, Shape[] Shapes, string[] Warnings)
{
    /// <summary>This makes ordinary text 8 points high on paper, at any size of picture.</summary>
    public const double UnitsPerMillimetre = 5;
}
