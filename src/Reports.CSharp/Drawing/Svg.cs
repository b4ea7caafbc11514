using System.Globalization;
using System.Text;
using Inference.Core;

namespace Inference.Reports.Drawing;

/// <summary>A scene as SVG. It has no ids, which would clash between the pictures of a page.</summary>
internal sealed class Svg
{
    private readonly StringBuilder body = new();

    /// <summary>A picture for paper states its size in millimetres, and one for a screen in pixels.</summary>
    public static string Of(Scene scene, bool forPaper)
    {
        var svg = new Svg();
        Array.ForEach(scene.Shapes, svg.Write);
        string Length(double units) => forPaper ? Number(units / Scene.UnitsPerMillimetre) + "mm" : Number(units);
        var (width, height) = (Number(scene.Width), Number(scene.Height));
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Length(scene.Width)}\" height=\"{Length(scene.Height)}\""
            + $" viewBox=\"0 0 {width} {height}\" role=\"img\""
            + $" font-family=\"Arial, 'Liberation Sans', Helvetica, sans-serif\" font-size=\"{Number(TextLayout.FontSize)}\""
            + " stroke-linejoin=\"round\" style=\"max-width:100%;height:auto\">\n"
            + $"<title>{Html.escape(scene.Title)}</title>\n"
            + (scene.Caption == "" ? "" : $"<desc>{Html.escape(scene.Caption)}</desc>\n")
            + $"<rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n{svg.body}</svg>\n";
    }

    private void Write(Shape shape)
    {
        switch (shape)
        {
            case Outline outline:
                body.Append(outline.Style.Fill is null ? "<polyline" : "<polygon");
                Attribute("points", string.Join(' ', outline.Points.Select(point => Number(point.X) + "," + Number(point.Y))));
                Close(outline.Style);
                break;
            case Disc disc:
                body.Append("<circle");
                Attribute("cx", Number(disc.Centre.X));
                Attribute("cy", Number(disc.Centre.Y));
                Attribute("r", Number(disc.Radius));
                Close(disc.Style);
                break;
            case Label label:
                WriteLabel(label);
                break;
        }
    }

    // The baseline is stated because many SVG readers ignore dominant-baseline.
    private void WriteLabel(Label label)
    {
        body.Append("<text");
        Attribute("x", Number(label.Place.X));
        Attribute("y", Number(label.Baseline));
        Attribute("text-anchor", label.Anchor switch { Anchor.Middle => "middle", Anchor.End => "end", _ => null });
        Attribute("font-size", label.Size == TextLayout.FontSize ? null : Number(label.Size));
        Attribute("font-weight", label.Bold ? "bold" : null);
        Attribute("transform", label.Angle == 0 ? null : $"rotate({Number(label.Angle)} {Number(label.Place.X)} {Number(label.Place.Y)})");
        Paint("fill", label.Color);
        body.Append('>').Append(Html.escape(label.Text)).Append("</text>\n");
    }

    private void Close(PathStyle style)
    {
        Paint("fill", style.Fill ?? default);
        if (style.HasLine)
        {
            Paint("stroke", style.Color);
            Attribute("stroke-width", Number(style.Thickness));
            Attribute("stroke-dasharray", style.Dashes is null ? null : string.Join(' ', style.Dashes.Select(dash => Number(dash * style.Thickness))));
        }
        body.Append("/>\n");
    }

    private void Paint(string name, Color color)
    {
        Attribute(name, color.IsVisible ? $"#{color.Rgb:x6}" : "none");
        Attribute(name + "-opacity", color.Opacity is > 0 and < 255 ? Number(color.Opacity / 255.0) : null);
    }

    private void Attribute(string name, string? value)
    {
        if (value is not null)
        {
            body.Append(' ').Append(name).Append("=\"").Append(value).Append('"');
        }
    }

    private static string Number(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);
}
