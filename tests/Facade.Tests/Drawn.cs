using System.Globalization;
using System.Xml.Linq;
using Inference.Reports;
using SkiaSharp;

namespace Inference.Facade.Tests;

/// <summary>A line of text, with the corners of its ink as a real font sets it.</summary>
internal sealed record Written(string Text, double X, double Y, double Size, SKPoint[] Corners)
{
    /// <summary>Two rectangles are apart exactly when a side of one separates them.</summary>
    public bool Overlaps(Written other) => !new[] { Corners, other.Corners }.SelectMany(box => new[] { box[1] - box[0], box[2] - box[1] }).Any(side =>
    {
        float[] Along(SKPoint[] corners) => Array.ConvertAll(corners, corner => (corner.X * side.X) + (corner.Y * side.Y));
        return Along(Corners).Max() <= Along(other.Corners).Min() || Along(other.Corners).Max() <= Along(Corners).Min();
    });
}

/// <summary>A plot read back from its SVG.</summary>
internal sealed class Drawn
{
    private static readonly SKTypeface Regular = Embedded("Regular"), Bold = Embedded("Bold");

    public Drawn(Plot plot)
    {
        Root = XElement.Parse(plot.Svg);
        double[] box = Numbers((string)Root.Attribute("viewBox")!);
        (Width, Height) = (box[2], box[3]);
        Texts = [.. All("text").Select(Measure)];
        double[] frame = Numbers((string?)All("polygon").SingleOrDefault(shape => (string?)shape.Attribute("stroke") == "#9aa0a6")?.Attribute("points") ?? "0 0 0 0 0 0");
        (Left, Top, Right, Bottom) = (frame[0], frame[1], frame[4], frame[5]);
    }

    public XElement Root { get; }

    public Written[] Texts { get; }

    public double Width { get; }

    public double Height { get; }

    public double Left { get; }

    public double Top { get; }

    public double Right { get; }

    public double Bottom { get; }

    public (double X, double Y, double Radius)[] Circles =>
        [.. All("circle").Select(circle => ((double)circle.Attribute("cx")!, (double)circle.Attribute("cy")!, (double)circle.Attribute("r")!))];

    /// <summary>The places of the tick marks under the frame.</summary>
    public double[] Columns => [.. Lines("#9aa0a6").Where(line => line.Length == 4 && line[1] == Bottom && line[0] == line[2]).Select(line => line[0])];

    public IEnumerable<XElement> All(string name) => Root.Elements(Root.Name.Namespace + name);

    /// <summary>The lines of a colour, each as x and y in turn.</summary>
    public double[][] Lines(string color) =>
        [.. All("polyline").Where(line => (string?)line.Attribute("stroke") == color).Select(line => Numbers((string)line.Attribute("points")!))];

    /// <summary>The value at a height, read from the outer ticks of the upright axis.</summary>
    public double ValueAt(double y, bool isLog = false)
    {
        (double Y, double Value)[] ticks =
        [
            .. Texts.Where(text => Math.Abs(text.X - (Left - 8)) < 0.01)
                .Select(text => (text.Y - (0.35 * text.Size), isLog ? Math.Log(Numbers(text.Text)[0]) : Numbers(text.Text)[0])),
        ];
        double value = ticks[0].Value + ((y - ticks[0].Y) * (ticks[^1].Value - ticks[0].Value) / (ticks[^1].Y - ticks[0].Y));
        return isLog ? Math.Exp(value) : value;
    }

    /// <summary>The text above the frame in a column, from the top down, but for the title and the legend.</summary>
    public string[] Above(double column) => [.. Texts.Where(text => text.Y < Top && Math.Abs(text.X - column) < 0.01).Select(text => text.Text)];

    public void AssertLegible()
    {
        Assert.DoesNotContain(Texts, text => text.Corners.Any(corner => corner.X < 0 || corner.Y < 0 || corner.X > Width || corner.Y > Height));
        Assert.Empty(Texts.SelectMany((text, i) => Texts.Skip(i + 1).Where(text.Overlaps).Select(other => (text.Text, other.Text))));
        Assert.DoesNotContain(Texts, text => text.Corners.Any(corner => corner.X > Left && corner.X < Right && corner.Y > Top && corner.Y < Bottom));

        // Five units are a millimetre, so this is just under 6 points.
        Assert.DoesNotContain(Texts, text => text.Size < 10.4);
    }

    private static Written Measure(XElement text)
    {
        (float x, float y, float size) = ((float)text.Attribute("x")!, (float)text.Attribute("y")!, (float?)text.Attribute("font-size") ?? 14);
        using var font = new SKFont(text.Attribute("font-weight") is null ? Regular : Bold, 100) { Hinting = SKFontHinting.None, LinearMetrics = true };
        float advance = font.MeasureText(text.Value, out SKRect ink), zoom = size / 100;
        float start = x - (zoom * advance * (string?)text.Attribute("text-anchor") switch { "middle" => 0.5f, "end" => 1, _ => 0 });
        double[] turn = Numbers(((string?)text.Attribute("transform"))?["rotate(".Length..^1] ?? "0 0 0");
        SKMatrix place = SKMatrix.CreateRotationDegrees((float)turn[0], (float)turn[1], (float)turn[2])
            .PreConcat(SKMatrix.CreateScaleTranslation(zoom, zoom, start, y));
        return new(text.Value, x, y, size, place.MapPoints([new(ink.Left, ink.Top), new(ink.Right, ink.Top), new(ink.Right, ink.Bottom), new(ink.Left, ink.Bottom)]));
    }

    private static double[] Numbers(string text) => [.. text.Split(' ', ',').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];

    private static SKTypeface Embedded(string weight) =>
        SKTypeface.FromData(SKData.Create(typeof(PlotImages).Assembly.GetManifestResourceStream($"LiberationSans-{weight}.ttf")));
}
