namespace Inference.Reports.Tests;

public class IntervalChartTests
{
    [Fact]
    public void MarksLieAtTheirValuesBesideTheirLabelsWithTheFirstOnTop()
    {
        var drawn = new Drawn(Intervals(Mark("first", 2, true, (1, 3)), Mark("second", -1, false, (-3, 1))));
        var markers = drawn.InFrame("circle").Select(circle => Drawn.Points(circle)[0]).ToArray();
        Assert.Equal(drawn.TickAt("2"), markers[0].X, 0.5);
        Assert.Equal(drawn.TickAt("-1"), markers[1].X, 0.5);
        Assert.Equal(drawn.MiddleOf("first"), markers[0].Y, 0.5);
        Assert.Equal(drawn.MiddleOf("second"), markers[1].Y, 0.5);
        Assert.True(markers[0].Y < markers[1].Y);
        var reference = drawn.All("polyline").Single(line => line.Attribute("stroke-dasharray") is not null);
        Assert.All(Drawn.Points(reference), point => Assert.Equal(drawn.TickAt("0"), point.X, 0.5));
    }

    [Fact]
    public void SignificanceShowsInFillAndWeight()
    {
        (string Fill, double Weight) Look(bool significant)
        {
            var drawn = new Drawn(Intervals(Mark("a", 2, significant, (1, 3))));
            var marker = drawn.InFrame("circle").Single();
            var line = drawn.InFrame("polyline").First(line => (string?)line.Attribute("stroke") == (string?)marker.Attribute("stroke"));
            return (marker.Attribute("fill")!.Value, (double)line.Attribute("stroke-width")!);
        }
        Assert.Equal("#ffffff", Look(false).Fill);
        Assert.NotEqual("#ffffff", Look(true).Fill);
        Assert.True(Look(true).Weight > 2 * Look(false).Weight);
    }

    [Theory]
    [InlineData("", 1.0, 2.0)]
    [InlineData("", 2.0, 2.0)]
    [InlineData(">", 1.0, Infinity)]
    [InlineData("<", -Infinity, 1.0)]
    [InlineData("<>", -Infinity, Infinity)]
    [InlineData("<>", -Infinity, -1.0, 1.0, Infinity)]
    public void InfiniteEndsAreArrowheadsAtTheEdges(string arrows, params double[] ends)
    {
        var drawn = new Drawn(Intervals(Mark("a", null, true, [.. ends.Chunk(2).Select(pair => (pair[0], pair[1]))])));
        var tips = drawn.InFrame("polygon").Select(arrowhead => Drawn.Points(arrowhead)[0].X);
        Assert.Equal(arrows.Select(arrow => arrow == '<' ? drawn.Frame.Left : drawn.Frame.Right), tips);
        Assert.Contains(drawn.InFrame("polyline"), line => (string?)line.Attribute("stroke") == "#0072b2");
        Assert.Empty(drawn.InFrame("circle"));
    }

    [Fact]
    public void ARowWithNothingToDrawSaysSo() => Assert.Contains("none", new Drawn(Intervals(Mark("a", null, false))).Texts);

    [Theory]
    [InlineData("High dose of the experimental compound with weekly physiotherapy", 30)]
    [InlineData("高用量の実験化合物と毎週の理学療法高用量の実験化合物と毎週の理学療法高用量の実験化合物と毎週の理学療法高用量の実験化合物", 16)]
    public void LongNamesWrapWithoutLossOrOverlap(string name, int mostCharacters)
    {
        var drawn = new Drawn(Intervals(Mark(name, 1, true, (1, 2)), Mark(name, 1, true, (1, 2))));
        var lines = drawn.All("text").Where(text => (string?)text.Attribute("text-anchor") == "end").ToArray();
        Assert.Equal((name + name).Replace(" ", ""), string.Concat(lines.Select(line => line.Value)).Replace(" ", ""));
        Assert.All(lines, line => Assert.InRange(line.Value.Length, 1, mostCharacters));
        var baselines = lines.Select(line => (double)line.Attribute("y")!).ToArray();
        Assert.All(baselines.Zip(baselines.Skip(1)), pair => Assert.True(pair.Second - pair.First >= 16));
    }

    [Theory]
    [InlineData(200, 200, null)]
    [InlineData(19_900, 500, "First 500 of 19,900 rows; 19,400 left out (9,700 significant).")]
    public void ManyRowsAreDrawnUpToALimitThatThePictureStates(int rows, int shown, string? caption)
    {
        var drawn = new Drawn(Intervals(Enumerable.Range(0, rows).Select(i => Mark("g", i, i % 2 == 0, (i - 1, i + 1)))));
        Assert.Equal(shown, drawn.InFrame("circle").Length);
        Assert.True(drawn.Frame.Bottom - drawn.Frame.Top >= 18 * shown);
        Assert.Equal(caption, drawn.Texts.SingleOrDefault(text => text.Contains("left out")));
    }
}
