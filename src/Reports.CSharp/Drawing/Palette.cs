using OxyPlot;

namespace Inference.Reports.Drawing;

/// <summary>Colours, shapes and dashes. Series differ in two of them, so that they survive printing in grey.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.FromRgb(0x1A, 0x1A, 0x1A);
    public static readonly OxyColor Muted = OxyColor.FromRgb(0x5F, 0x63, 0x68);
    public static readonly OxyColor Frame = OxyColor.FromRgb(0x9A, 0xA0, 0xA6);
    public static readonly OxyColor Grid = OxyColor.FromRgb(0xE2, 0xE4, 0xE8);
    public static readonly OxyColor Stripe = OxyColor.FromRgb(0xF5, 0xF6, 0xF8);

    // Okabe and Ito's colours for colour-blind readers, without the yellow that is faint on white.
    private static readonly OxyColor[] Colors =
        Array.ConvertAll(["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"], OxyColor.Parse);

    private static readonly MarkerType[] Shapes = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];
    private static readonly MarkerType[] Crosses = [MarkerType.Plus, MarkerType.Cross, MarkerType.Star];
    private static readonly double[]?[] LineDashes = [null, [5, 2], [1, 1.5], [5, 1.5, 1, 1.5], [9, 2]];
    private static readonly double[][] GuideDashes = [[5, 4], [1.5, 3], [10, 3, 2, 3]];

    public static OxyColor Color(int series) => Colors[series % Colors.Length];

    /// <summary>Filled shapes first, then hollow ones, then crosses.</summary>
    public static MarkerStyle Marker(int series)
    {
        var index = series % ((2 * Shapes.Length) + Crosses.Length);
        var shape = index < 2 * Shapes.Length ? Shapes[index % Shapes.Length] : Crosses[index - (2 * Shapes.Length)];
        return new MarkerStyle(shape, 3.5, Color(series), index < Shapes.Length ? Color(series) : OxyColors.White);
    }

    public static PathStyle Line(int series) => new(Color(series), 2, LineDashes[series % LineDashes.Length]);

    public static PathStyle Guide(int guide) => new(Muted, 1, GuideDashes[guide % GuideDashes.Length]);

    // A region may be unbounded and cut off, so an outline would show an edge that it does not have.
    public static PathStyle Region(int series) => new(OxyColors.Undefined, 0, Fill: OxyColor.FromAColor(72, Color(series)));
}
