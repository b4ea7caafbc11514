using System.Globalization;

namespace Inference.Reports.Tests;

public class ChartTests
{
    [Fact]
    public void TiedObservationsAreSpreadBesideTheirLetters()
    {
        var drawn = new Drawn(Means(new MeanMark("group", 5, 4, 6, "ab", [5, 5, 5, 5])));
        var points = drawn.InFrame("circle").Select(circle => Drawn.Points(circle)[0]).ToArray();
        Assert.All(points, point => Assert.Equal(drawn.TickAt("5"), point.X, 0.5));
        Assert.Equal(4, points.Select(point => Math.Round(point.Y)).Distinct().Count());
        Assert.Equal(drawn.MiddleOf("group"), drawn.MiddleOf("ab"));
    }

    [Fact]
    public void ThinnedObservationsKeepTheirExtremes()
    {
        var drawn = new Drawn(Means(new MeanMark("a", 5, 4, 6, "", [.. Enumerable.Repeat(5.0, 100_000), 10, 0])));
        var places = drawn.InFrame("circle").Select(circle => Drawn.Points(circle)[0].X).ToArray();
        Assert.Equal(300, places.Length);
        Assert.Equal(drawn.TickAt("0"), places.Min(), 0.5);
        Assert.Equal(drawn.TickAt("10"), places.Max(), 0.5);
        Assert.Contains(drawn.Texts, text => text.StartsWith("At most 300 observations"));
    }

    [Fact]
    public void SeriesOfDotsDifferInShapeAndSkipWhatIsMissing()
    {
        var drawn = new Drawn(FigureOf("dots", "", Geometry.NewDots("", ["a"], [new("round", [1]), new("square", [1]), new("absent", [double.NaN])])));
        var round = Drawn.Points(Assert.Single(drawn.InFrame("circle")))[0];
        var square = Drawn.Points(Assert.Single(drawn.InFrame("polygon")));
        Assert.True(square.Average(corner => corner.Y) - round.Y > 5);
        Assert.Subset(drawn.Texts.ToHashSet(), new HashSet<string> { "round", "square", "absent" });
    }

    [Fact]
    public void PartsOfARegionShareATranslucentFillAndALegendEntry()
    {
        var drawn = new Drawn(Plane(
            LayerOf("cone", Stroke.Region, (0, 0), (1, 2), (2, 1)), LayerOf("cone", Stroke.Region, (0, 0), (-1, -2), (-2, -1))));
        var halves = drawn.InFrame("polygon");
        Assert.Equal(2, halves.Length);
        Assert.Single(halves.Select(half => half.Attribute("fill")!.Value).Distinct());
        Assert.InRange((double)halves[0].Attribute("fill-opacity")!, 0.1, 0.5);
        Assert.Single(drawn.Texts, "cone");
    }

    [Fact]
    public void ACrowdOfPointsThinsOutButAnOutlierStays()
    {
        var crowd = Enumerable.Range(0, 90_000).Select(i => (i % 300 / 300.0, i / 90_000.0));
        var drawn = new Drawn(Plane(LayerOf("", Stroke.Points, crowd.Append((2, 2)))));
        var points = drawn.InFrame("circle");
        Assert.InRange(points.Length, 1000, 4000);
        Assert.Equal(drawn.TickAt("2"), points.Max(circle => Drawn.Points(circle)[0].X), 0.5);
        Assert.Contains(drawn.Texts, text => text.EndsWith("left out."));
    }

    [Theory]
    [InlineData(0.1, 0.7, "0.1 0.2 0.3 0.4 0.5 0.6 0.7", "x")]
    [InlineData(-2e-9, 3e-9, "-2e-9 -1e-9 0 1e-9 2e-9 3e-9", "x")]
    [InlineData(1e12, 1e12 + 0.5, "0 +0.1 +0.2 +0.3 +0.4 +0.5", "x (offset from 1000000000000)")]
    [InlineData(0, 0, "-1 -0.5 0 0.5 1", "x")]
    [InlineData(70, 70, "64 66 68 70 72 74 76", "x")]
    public void TicksAreRoundAtAnyScale(double low, double high, string labels, string title)
    {
        var drawn = new Drawn(Plane(LayerOf("", Stroke.Points, (low, 0), (high, 1))));
        Assert.Equal(labels, string.Join(' ', drawn.Ticks.Select(tick => tick.Label)));
        Assert.Contains(title, drawn.Texts);
    }

    [Fact]
    public void EveryMagnitudeGetsOrderedTicksAndStaysInTheFrame()
    {
        double[] centres = [0, double.Epsilon, 1.2345e-200, -7.7e-9, 1, 98765.4321, -1e12, 3e200, double.MaxValue / 2];
        double[] spreads = [0, 3e-16, 1e-9, 2.3e-5, 0.07, 0.9];
        Assert.All(centres.SelectMany(centre => spreads.Select(spread => (centre * (1 - spread), centre * (1 + spread)))), ends =>
        {
            var drawn = new Drawn(Means(new MeanMark(new string('w', 60), ends.Item1, ends.Item1, ends.Item2, new string('a', 30), [ends.Item2])));
            var values = drawn.Ticks.Select(tick => double.Parse(tick.Label, CultureInfo.InvariantCulture)).ToArray();
            Assert.InRange(values.Length, 2, 8);
            Assert.Equal(values.Distinct().Order(), values);
            Assert.InRange(Drawn.Points(drawn.InFrame("circle").Single())[0].X, drawn.Frame.Left, drawn.Frame.Right);
        });
    }
}
