using System.Reflection;

namespace Inference.Reports.Tests;

public class PlotTests
{
    [Fact]
    public void AResultGivesItsFirstPlotOrTheOneNamed()
    {
        var result = ResultOf(Ordinary());
        Assert.Equal("intervals", Plot.Of(result).Key);
        Assert.Equal("dots", Plot.Of(result, "dots").Key);
        Assert.Equal(["intervals", "means", "dots", "plane"], Plot.All(result.Report).Select(plot => plot.Key));
    }

    [Fact]
    public void AMisspeltKeyGetsASuggestion()
    {
        var refusal = Assert.Throws<InferenceException>(() => Plot.Of(ResultOf(Ordinary()), "mean"));
        Assert.Equal("unknown-name", refusal.Code);
        Assert.Contains("'means'", refusal.Message);
    }

    [Fact]
    public void AResultWithoutFiguresIsRefused() =>
        Assert.Equal("invalid-request", Assert.Throws<InferenceException>(() => Plot.Of(ResultOf(ReportOf(TableOf())))).Code);

    [Fact]
    public void ShowsItselfInANotebookAndOnOneLine()
    {
        var plot = Plot.Of(EveryKind("a\nb")[0]);
        using var html = new StringWriter();
        Assert.NotNull(typeof(Plot).GetCustomAttribute<TypeFormatterSourceAttribute>());
        Assert.True(new NotebookFormatter(null).Format(plot, html));
        Assert.Contains(plot.Svg, html.ToString());
        Assert.Equal(@"Plot 'intervals': a\u000ab", plot.ToString());
    }

    [Fact]
    public void SavesItsSvgOrSaysWhyNot()
    {
        var plot = Plot.Of(EveryKind("対照")[0]);
        var path = Path.GetTempFileName();
        try
        {
            plot.Save(path);
            Assert.Equal(plot.Svg, File.ReadAllText(path));
            Assert.Equal("file-access", Assert.Throws<InferenceException>(() => plot.Save(Path.Combine(path, "a.svg"))).Code);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData("<b>&\"", "<b>&\"")]
    [InlineData("a^{2}_{i}", "a^{2}_{i}")]
    [InlineData("a\0b", @"a\u0000b")]
    public void TextStaysTextInEveryKind(string text, string shown) => Assert.All(EveryKind(text).Zip(EveryKind("name")), pair =>
    {
        var drawn = new Drawn(pair.First);
        Assert.Equal(shown, drawn.All("title").Single().Value);
        Assert.StartsWith("0 0 600 ", (string?)drawn.Root.Attribute("viewBox"));
        Assert.Equal(new Drawn(pair.Second).Texts.Count(line => line == "name"), drawn.Texts.Count(line => line == shown));
    });

    [Fact]
    public void FiguresWithoutDataStillDraw() => Assert.All(
        [Intervals(), Means(), Plane(), Plane(LayerOf("a", Stroke.Region)), FigureOf("dots", "Dots", Geometry.NewDots("axis", [], []))],
        figure => Assert.Contains(figure.Title, new Drawn(figure).Texts));

    // Results have no public constructor, and these tests should not need statistics to get one.
    private static Reportable ResultOf(Report report) =>
        (Reportable)Activator.CreateInstance(typeof(Sheet), BindingFlags.NonPublic | BindingFlags.Instance, null, [report], null)!;
}
