using OxyPlot;

namespace Inference.Reports.Drawing;

/// <summary>A line, or with a fill a polygon. Dashes are in multiples of the thickness.</summary>
internal sealed record PathStyle(OxyColor Color, double Thickness, double[]? Dashes = null, OxyColor? Fill = null);

/// <summary>A marker. The outline is that of a custom shape, in multiples of the size.</summary>
internal sealed record MarkerStyle(MarkerType Shape, double Size, OxyColor Stroke, OxyColor Fill, ScreenPoint[]? Outline = null)
{
    public const double StrokeThickness = 1.25;

    /// <summary>Small and translucent, for clouds of observations.</summary>
    public MarkerStyle Faint() => this with
    {
        Size = 2.5,
        Fill = OxyColor.FromAColor(130, Stroke),
        Stroke = Fill == Stroke ? OxyColors.Undefined : Stroke,
    };
}
