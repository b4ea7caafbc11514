using System.Globalization;
using System.Xml.Linq;

namespace Inference.Reports.Tests;

/// <summary>A plot read back from its SVG.</summary>
internal sealed class Drawn(Figure figure)
{
    public XElement Root { get; } = XElement.Parse(Plot.Of(figure).Svg);

    public string[] Texts => [.. All("text").Select(text => text.Value)];

    /// <summary>The labels under the horizontal axis, with their places.</summary>
    public (string Label, double X)[] Ticks =>
    [
        .. All("text").Where(text => (double)text.Attribute("y")! - Frame.Bottom is > 0 and < 25)
            .Select(text => (text.Value, (double)text.Attribute("x")!)),
    ];

    public (double Left, double Top, double Right, double Bottom) Frame
    {
        get
        {
            var corners = Points(All("polygon").Single(shape => (string?)shape.Attribute("stroke") == "#9aa0a6"));
            return (corners.Min(p => p.X), corners.Min(p => p.Y), corners.Max(p => p.X), corners.Max(p => p.Y));
        }
    }

    public static (double X, double Y)[] Points(XElement shape) =>
        shape.Attribute("points") is { } points
            ? [.. points.Value.Split(' ').Select(pair => pair.Split(',')).Select(pair => (Parse(pair[0]), Parse(pair[1])))]
            : [((double)shape.Attribute("cx")!, (double)shape.Attribute("cy")!)];

    public IEnumerable<XElement> All(string name) => Root.Elements(Root.Name.Namespace + name);

    /// <summary>Shapes that lie in the frame, which leaves out the legend.</summary>
    public XElement[] InFrame(string name)
    {
        var top = Frame.Top;
        return [.. All(name).Where(shape => Points(shape).All(point => point.Y > top))];
    }

    public double TickAt(string label) => Ticks.Single(tick => tick.Label == label).X;

    public double MiddleOf(string text) => (double)All("text").Single(element => element.Value == text).Attribute("y")! - 5;

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
