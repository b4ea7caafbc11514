using Inference.Reports.Drawing;
using SkiaSharp;

namespace Inference.Reports;

/// <summary>Paints a scene on a Skia canvas, as <see cref="Svg"/> describes it to a browser.</summary>
internal sealed class Painter(Fonts fonts)
{
    public void Paint(Scene scene, SKCanvas canvas, double zoom)
    {
        canvas.Clear(SKColors.White);
        canvas.Scale((float)zoom);
        foreach (var shape in scene.Shapes)
        {
            switch (shape)
            {
                case Outline outline:
                    PaintOutline(outline, canvas);
                    break;
                case Disc disc:
                    WithPaints(disc.Style, paint => canvas.DrawCircle(ToSkia(disc.Centre), (float)disc.Radius, paint));
                    break;
                case Label label:
                    PaintLabel(label, canvas);
                    break;
            }
        }
    }

    private static void PaintOutline(Outline outline, SKCanvas canvas)
    {
        using var builder = new SKPathBuilder();
        builder.AddPoly(Array.ConvertAll(outline.Points, ToSkia), close: outline.Style.Fill is not null);
        using var path = builder.Detach();
        WithPaints(outline.Style, paint => canvas.DrawPath(path, paint));
    }

    private void PaintLabel(Label label, SKCanvas canvas)
    {
        var runs = fonts.Runs(label.Text, label.Bold, label.Size);
        var share = label.Anchor switch { Anchor.Middle => 0.5f, Anchor.End => 1, _ => 0 };
        var x = (float)label.Place.X - (share * runs.Sum(run => run.Font.MeasureText(run.Text)));
        using var paint = PaintOf(label.Color);
        canvas.Save();
        canvas.RotateDegrees((float)label.Angle, (float)label.Place.X, (float)label.Place.Y);
        foreach (var (text, font) in runs)
        {
            canvas.DrawText(text, x, (float)label.Baseline, SKTextAlign.Left, font, paint);
            x += font.MeasureText(text);
        }
        canvas.Restore();
    }

    /// <summary>Draws the fill, and then the line.</summary>
    private static void WithPaints(PathStyle style, Action<SKPaint> draw)
    {
        if (style.Fill is { IsVisible: true } fill)
        {
            using var paint = PaintOf(fill);
            draw(paint);
        }
        if (style.HasLine)
        {
            using var paint = PaintOf(style.Color);
            using var dashes = style.Dashes is null ? null : SKPathEffect.CreateDash(Array.ConvertAll(style.Dashes, dash => (float)(dash * style.Thickness)), 0);
            (paint.Style, paint.StrokeWidth, paint.StrokeJoin, paint.PathEffect) = (SKPaintStyle.Stroke, (float)style.Thickness, SKStrokeJoin.Round, dashes);
            draw(paint);
        }
    }

    private static SKPaint PaintOf(Color color) => new() { Color = new SKColor((uint)color.Rgb).WithAlpha(color.Opacity), IsAntialias = true };

    private static SKPoint ToSkia(Point point) => new((float)point.X, (float)point.Y);
}
