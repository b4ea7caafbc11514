using System.Text.RegularExpressions;

namespace Inference.Reports.Tests;

public class HtmlTests
{
    [Fact]
    public void HoldsEveryPartInOrder()
    {
        var report = Ordinary();
        string[] parts =
        [
            "<!DOCTYPE html>", "default-src 'none'", "width=device-width", "<h1>", "A warning.", Plot.All(report)[0].Svg, "Level: 0.95", "-1234.57",
            "A note.", "The conclusion.", .. Plot.All(report).Skip(1).Select(plot => plot.Svg), "The methods.",
        ];
        var page = Page(report);
        var places = parts.Select(part => page.IndexOf(part, StringComparison.Ordinal)).ToArray();
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }

    [Fact]
    public void HasNoScriptsReferencesOrIdsToClash() => Assert.DoesNotMatch(@"<script|<link|src=|href=|url\(| id=", Page(Ordinary()));

    [Fact]
    public void TextAddsNoElementsOrAttributes()
    {
        static IEnumerable<string> Markup(string text) =>
            Regex.Matches(Page(Saying(text)), "<[^ >]+|[a-z-]+=\"").Select(match => match.Value).Distinct().Order();
        Assert.Equal(Markup("name"), Markup("\" onclick=\"x\"></title></svg><img src=x>"));
    }

    [Fact]
    public void ATableWithoutRowsLeavesNoEmptyRegion() => Assert.DoesNotContain("role=\"region\"", Page(ReportOf(TableOf())));

    private static string Page(Report report) => ReportWriter.Render(report, ReportFormat.Html);
}
