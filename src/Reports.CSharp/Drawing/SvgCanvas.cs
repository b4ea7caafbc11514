using System.Globalization;
using System.Text;
using Inference.Core;
using OxyPlot;

namespace Inference.Reports.Drawing;

/// <summary>
/// Receives OxyPlot's drawing as SVG. OxyPlot's own exporter has no viewBox or title, measures Latin text only,
/// and gives clip paths ids that clash between the pictures of a page.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    private readonly StringBuilder body = new();
    private int clips;

    public SvgCanvas() => RendersToScreen = false;

    public override int ClipCount => clips;

    // Scales cover all that is drawn, so nothing needs clipping and the picture needs no ids.
    public override void PushClip(OxyRect clippingRectangle) => clips++;

    public override void PopClip() => clips--;

    public string ToSvg(string title, double width, double height)
    {
        var size = $"width=\"{Number(width)}\" height=\"{Number(height)}\"";
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {Number(width)} {Number(height)}\" role=\"img\""
            + $" font-family=\"Arial, 'Liberation Sans', Helvetica, sans-serif\" font-size=\"{Number(TextLayout.FontSize)}\""
            + " stroke-linejoin=\"round\" style=\"max-width:100%;height:auto\">\n"
            + $"<title>{Html.escape(title)}</title>\n<rect {size} fill=\"#ffffff\"/>\n{body}</svg>\n";
    }

    /// <summary>Draws lines of text downwards from a point. Unlike OxyPlot's titles, they hold no markup.</summary>
    public void DrawLines(string[] lines, double x, double top, HorizontalAlignment alignment, OxyColor? color = null)
    {
        for (var i = 0; i < lines.Length; i++)
        {
            DrawLabel(lines[i], new ScreenPoint(x, top + ((i + 0.5) * TextLayout.LineHeight)), alignment, color);
        }
    }

    public void DrawLabel(
        string text,
        ScreenPoint middle,
        HorizontalAlignment alignment,
        OxyColor? color = null,
        double size = TextLayout.FontSize,
        double weight = FontWeights.Normal,
        double angle = 0) =>
        DrawText(middle, text, color ?? Palette.Ink, "", size, weight, angle, alignment, VerticalAlignment.Middle, null);

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        // The baseline is placed here because many SVG readers ignore dominant-baseline.
        var drop = fontSize * valign switch { VerticalAlignment.Top => 0.85, VerticalAlignment.Middle => 0.35, _ => -0.2 };
        body.Append("<text");
        Attribute("x", p.X);
        Attribute("y", p.Y + drop);
        Attribute("text-anchor", halign switch { HorizontalAlignment.Center => "middle", HorizontalAlignment.Right => "end", _ => null });
        Attribute("font-size", fontSize == TextLayout.FontSize ? null : Number(fontSize));
        Attribute("font-weight", fontWeight > FontWeights.Normal ? "bold" : null);
        Attribute("transform", rotate == 0 ? null : $"rotate({Number(rotate)} {Number(p.X)} {Number(p.Y)})");
        Paint("fill", fill);
        body.Append('>').Append(Html.escape(text)).Append("</text>\n");
    }

    // OxyPlot measures its absent title too, and would shrink the panel by any height reported.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(TextLayout.Width(text, fontSize), fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) =>
        DrawPath("<polyline", points, OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) =>
        DrawPath("<polygon", points, fill, stroke, thickness, dashArray);

    // The only ellipses are round markers.
    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        body.Append("<circle");
        Attribute("cx", rect.Center.X);
        Attribute("cy", rect.Center.Y);
        Attribute("r", rect.Width / 2);
        CloseShape(fill, stroke, thickness, null);
    }

    private void DrawPath(string opening, IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        body.Append(opening);
        Attribute("points", string.Join(' ', points.Select(point => Number(point.X) + "," + Number(point.Y))));
        CloseShape(fill, stroke, thickness, dashes);
    }

    private void CloseShape(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        Paint("fill", fill);
        if (stroke.IsVisible() && thickness > 0)
        {
            Paint("stroke", stroke);
            Attribute("stroke-width", thickness);
            Attribute("stroke-dasharray", dashes is null ? null : string.Join(' ', dashes.Select(dash => Number(dash * thickness))));
        }
        body.Append("/>\n");
    }

    private void Paint(string name, OxyColor color)
    {
        Attribute(name, color.IsVisible() ? $"#{color.R:x2}{color.G:x2}{color.B:x2}" : "none");
        Attribute(name + "-opacity", color.A is > 0 and < 255 ? Number(color.A / 255.0) : null);
    }

    private void Attribute(string name, double value) => Attribute(name, Number(value));

    private void Attribute(string name, string? value)
    {
        if (value is not null)
        {
            body.Append(' ').Append(name).Append("=\"").Append(value).Append('"');
        }
    }

    private static string Number(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);
}
