namespace Inference.Reports.Drawing;

/// <summary>Colours, shapes and dashes. Series differ in two of them, so that they survive printing in grey.</summary>
internal static class Palette
{
    public static readonly Color Ink = new(0x1A1A1A);
    public static readonly Color Muted = new(0x5F6368);
    public static readonly Color Frame = new(0x9AA0A6);
    public static readonly Color Grid = new(0xE2E4E8);
    public static readonly Color Stripe = new(0xF5F6F8);

    public static readonly Point[] Diamond = [new(0, -1.35), new(1.35, 0), new(0, 1.35), new(-1.35, 0)];

    // Okabe and Ito's colours for colour-blind readers, without the yellow that is faint on white.
    private static readonly int[] Colors = [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000];

    private static readonly Point[]?[] Shapes =
        [null, [new(-0.9, -0.9), new(0.9, -0.9), new(0.9, 0.9), new(-0.9, 0.9)], [new(0, -1.3), new(1.2, 0.8), new(-1.2, 0.8)], Diamond];

    private static readonly Point[][] Crosses = [Spokes(4, 0), Spokes(4, 0.25), Spokes(6, 0.5)];
    private static readonly double[]?[] LineDashes = [null, [5, 2], [1, 1.5], [5, 1.5, 1, 1.5], [9, 2]];
    private static readonly double[][] GuideDashes = [[5, 4], [1.5, 3], [10, 3, 2, 3]];

    public static Color Color(int series) => new(Colors[series % Colors.Length]);

    /// <summary>Filled shapes first, then hollow ones, then crosses.</summary>
    public static MarkerStyle Marker(int series)
    {
        var index = series % ((2 * Shapes.Length) + Crosses.Length);
        var shape = index < 2 * Shapes.Length ? Shapes[index % Shapes.Length] : Crosses[index - (2 * Shapes.Length)];
        return new MarkerStyle(shape, 3.5, Color(series), index < Shapes.Length ? Color(series) : Drawing.Color.White);
    }

    public static PathStyle Line(int series) => new(Color(series), 2, LineDashes[series % LineDashes.Length]);

    public static PathStyle Guide(int guide) => new(Muted, 1, GuideDashes[guide % GuideDashes.Length]);

    // A region may be unbounded and cut off, so an outline would show an edge that it does not have.
    public static PathStyle Region(int series) => PathStyle.Filled(Color(series) with { Opacity = 72 });

    private static Point[] Spokes(int count, double halfTurns) =>
    [
        .. Enumerable.Range(0, count).Select(i => halfTurns + (2.0 * i / count))
            .SelectMany(IEnumerable<Point> (angle) => [default, new(1.3 * double.CosPi(angle), 1.3 * double.SinPi(angle))]),
    ];
}
