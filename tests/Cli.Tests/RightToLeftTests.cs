using System.Text.RegularExpressions;

namespace Inference.Cli.Tests;

/// <summary>
/// Under the Unicode bidirectional algorithm, a line whose right-to-left letters are all inside isolates is laid out
/// from left to right, with each isolate in its place.
/// </summary>
public class RightToLeftTests
{
    private const string Isolated = "\u2068[^\u2068\u2069,|<\n]*\u2069";
    private const string RightToLeft = @"[\u0590-\u08FF]";

    [Theory]
    [InlineData("g,y\nשלום,1\nשלום,2\nביקורת,11\nביקורת,13.5\n")]
    [InlineData("مجموعة,وزن\nجرعة 10,1\nجرعة 10,2\nשלום (א),4\nשלום (א),6\nplain,3\nplain,9\n")]
    public void No_name_can_reorder_its_line(string data)
    {
        string file = Run.File(data);
        string picture = Guid.NewGuid() + ".svg";
        string[] pages =
        [
            Run.Of($"compare {file} --plot {picture}").Output,
            File.ReadAllText(picture),
            Run.Of($"anova {file} --format markdown").Output,
            Run.Of($"compare {file} --format html").Output,
            Run.Of($"compare {file} --control nobody").Errors,
        ];
        Assert.All(pages, page =>
        {
            Assert.Matches(RightToLeft, page);
            Assert.DoesNotMatch(RightToLeft, Regex.Replace(page, Isolated, ""));
        });
    }

    [Fact]
    public void Numbers_stay_under_their_headings()
    {
        string[] lines = Run.Of("compare faults/right-to-left.csv").Output.Split('\n');
        string row = lines.Single(line => line.StartsWith("  ") && line.Contains("10.75"));
        Assert.StartsWith("  \u2068ביקורת\u2069 - \u2068שלום\u2069 ", row);
        int headingEnd = lines.Single(line => line.StartsWith("  comparison")).IndexOf("estimate") + "estimate".Length;
        Assert.EndsWith("10.75", Regex.Replace(row, "[\u2068\u2069]", "")[..headingEnd]);
    }

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    public void Formats_for_programs_keep_the_names_as_they_are(string format) =>
        Assert.DoesNotMatch(@"\u2068|\\u2068", Run.Of("compare faults/right-to-left.csv --format " + format).Output);
}
