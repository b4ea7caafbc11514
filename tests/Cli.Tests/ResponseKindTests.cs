using System.Text.Json.Nodes;
using Inference.Data;

namespace Inference.Cli.Tests;

/// <summary>Responses that are not normal, as files and rows in memory give them.</summary>
public class ResponseKindTests
{
    private static double[] Column(JsonNode answer, string key) => [.. answer["comparisons"]!.AsArray().Select(row => (double)row![key]!)];

    [Fact]
    public void An_ab_test_is_one_command_and_one_line()
    {
        double oddsRatio = 30.0 * 88 / (70 * 12);
        Assert.Equal(oddsRatio, Column(Run.AsJson($"compare {Run.File("arm,n,won\nA,100,12\nB,100,30\n")} --trials n"), "ratio")[0], 9);
        Assert.Equal(oddsRatio, Anova.Proportions(("A", 12, 100), ("B", 30, 100)).Compare().Rows[0].Ratio!.Estimate!.Value, 9);
    }

    [Theory]
    [InlineData("--transform log")]
    [InlineData("--ranks")]
    [InlineData("--distribution poisson")]
    public void A_wide_table_equals_the_long_one_and_its_padding_is_not_missing(string option)
    {
        JsonNode wide = Run.AsJson($"compare {Run.File("a,b,c\n,5,11\n2,8,14\n3,4,9\n7,,20\n1,,\n")} {option}");
        JsonNode tall = Run.AsJson($"compare {Run.File("g,y\na,2\na,3\na,7\na,1\nb,5\nb,8\nb,4\nc,11\nc,14\nc,9\nc,20\n")} {option}");
        Assert.Equal(Column(tall, "p"), Column(wide, "p"), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(1, (int)wide["dropped"]!);
    }

    [Fact]
    public void Text_is_ranked_in_its_order_from_a_file_and_from_memory()
    {
        string[] order = ["none", "mild", "moderate", "severe"];
        string[][] rows = [.. File.ReadLines("examples/pain.csv").Skip(1).Select(line => line.Split(','))];
        string numbers = Run.File("drug,pain\n" + string.Concat(rows.Select(row => $"{row[0]},{Array.IndexOf(order, row[1])}\n")));
        double[] expected = Column(Run.AsJson($"compare {numbers} --ranks"), "t");
        Assert.Equal(expected, Column(Run.AsJson("compare examples/pain.csv --order none,mild,moderate,severe"), "t"));
        var columns = new ModelColumns<string[]> { Factors = { ["drug"] = row => row[0], ["pain"] = row => row[1] }, ResponseOptions = new() { Order = order } };
        Assert.Equal(expected, Anova.Model(rows, "pain ~ drug", columns).Compare().Rows.Select(row => row.T!.Value));
    }

    [Fact]
    public void Ties_across_groups_stay_ties_past_the_values_that_a_plain_analysis_keeps()
    {
        // Each group has the same tenths, but opens on another, and one writes them with a trailing zero.
        IEnumerable<string> lines = Enumerable.Range(0, 110_000).SelectMany(i => new[] { $"a,1000.{i % 10}", $"b,1000.{(i + 3) % 10}0" });
        JsonNode answer = Run.AsJson($"compare {Run.File(string.Join('\n', lines.Prepend("g,y")))} --ranks");
        Assert.Equal([0], Column(answer, "t"));
        Assert.Equal(220_000, (int)answer["observations"]!);
    }

    [Fact]
    public void Ratios_are_drawn_on_a_log_axis()
    {
        string plot = Run.File("", ".svg");
        Assert.Equal(0, Run.Of($"compare examples/titres.csv --transform log --plot {plot}").Code);
        string svg = File.ReadAllText(plot);
        Assert.All(["(log scale)", "excludes 1", "double / standard", ">2<", ">5<"], text => Assert.Contains(text, svg));
    }

    [Theory]
    [InlineData("g,y\n\na,1\na,0\nb,2\nb,3\n", "--transform log", "Row 4, column 'y': '0' has no logarithm")]
    [InlineData("a,b\n1,2\n3,-4\n5,6\n", "--distribution poisson", "Row 3, column 'b': '-4' is negative")]
    [InlineData("g,y,n\na,1,5\nb,7,6\n", "--trials n", "Row 3, column 'y': '7' is more events than the 6 trials")]
    [InlineData("g,y,t\na,1,5\nb,7,0\n", "--exposure t", "Row 3, column 't': '0' is not an exposure")]
    [InlineData("g,y\na,no\na,yes\nb,maybe\nb,no\n", "--event yes", "Row 4, column 'y': 'maybe' is a third level")]
    [InlineData("g,y\na,no\na,yes\nb,no\nb,no\n", "--response y --distribution binomial", "name the event with --event")]
    [InlineData("g,y\na,low\na,mid\nb,high\nb,low\n", "--order low,high", "Row 3, column 'y': 'mid' is not in the order")]
    [InlineData("g,x,y\na,1,1\na,0,2\nb,2,2\nb,3,3\n", "--model y~g+log(x)", "Row 3, column 'x': '0' is outside the domain of log")]
    [InlineData("g,n,mean,sd\na,5,1,1\nb,5,2,1\n", "--ranks", "cannot be transformed, ranked")]
    [InlineData("a,b,c\n1,2,3\n4,,6\n7,8,9\n", "--paired --method nemenyi", "row '2' has 0 values for column 'b'")]
    public void Bad_input_is_named(string content, string options, string message)
    {
        Run run = Run.Of($"compare {Run.File(content)} {options}");
        Assert.Equal(1, run.Code);
        Assert.Contains(message, run.Errors);
    }
}
