using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

public sealed class WeightTests
{
    private static readonly (string Labels, double X, double Y, int Weight)[] Rows =
        [.. Enumerable.Range(0, 36).Select(i => ($"g{i % 3},u{i / 6}", (double)(i * 7 % 11), (i % 3) + (i / 6 * 3 % 5) + Math.Round(Math.Sin(i * i), 3), 1 + (i * 5 % 4)))];

    private static string Weighted(double factor = 1) =>
        Run.File("g,u,x,y,w\n" + string.Concat(Rows.Select(row => $"{row.Labels},{row.X},{row.Y},{row.Weight * factor}\n")));

    private static double[] Column(JsonNode json, string key) => [.. json["comparisons"]!.AsArray().Select(row => (double)row![key]!)];

    private static void Same(double[] expected, double[] actual, double tolerance = 1e-9) => Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    [Fact]
    public void Whole_weights_give_the_estimates_of_repeated_rows()
    {
        const string Model = "--model y~g+u+x --group g --covariate x --pooled";
        string repeated = Run.File("g,u,x,y\n" + string.Concat(Rows.SelectMany(row => Enumerable.Repeat($"{row.Labels},{row.X},{row.Y}\n", row.Weight))));
        JsonNode weighted = Run.AsJson($"compare {Weighted()} {Model} --weights w");
        Same(Column(Run.AsJson($"compare {repeated} {Model}"), "estimate"), Column(weighted, "estimate"));
        Assert.Equal(36 - 9, Column(weighted, "df")[0]);
        Assert.Equal(12, (int)weighted["means"]![0]!["n"]!);
    }

    [Theory]
    [InlineData("--model y~g")]
    [InlineData("--model y~g+u --group g --welch")]
    [InlineData("--model y~g+(1|u)")]
    [InlineData("--model y~g+(1|u) --welch")]
    public void The_unit_of_the_weights_changes_nothing(string model) =>
        Same(Column(Run.AsJson($"compare {Weighted()} {model} --weights w"), "lower"), Column(Run.AsJson($"compare {Weighted(1000)} {model} --weights w"), "lower"), 1e-6);

    /// <summary>From lme4's lmer with weights.</summary>
    [Fact]
    public void A_mixed_model_agrees_with_lme4()
    {
        JsonNode json = Run.AsJson($"compare {Weighted()} --model y~g+(1|u) --weights w --df-method satterthwaite");
        Same([0.782016, 2.1813, 1.399284], Column(json, "estimate"), 1e-5);
        Same([0.285142, 0.281321, 0.285142], Column(json, "se"), 1e-5);
        Assert.Equal(98.76363, (double)json["remlCriterion"]!, 1e-4);
    }

    [Fact]
    public void A_row_with_no_weight_is_left_out()
    {
        const string Some = "g,y,w\na,1,1\na,2,2\na,4,1\nb,5,3\nb,7,1\n";
        Assert.Equal(Run.Of($"compare {Run.File(Some)} --weights w").Output, Run.Of($"compare {Run.File(Some + "b,90,0\n")} --weights w").Output);
    }

    [Theory]
    [InlineData("b,7,-1", "", "Row 5, column 'w'")]
    [InlineData("b,7,1", "--distribution poisson", "Weights belong to a normal")]
    [InlineData("b,7,1", "--ranks", "Weights belong to a normal")]
    [InlineData("b,7,1", "--effect-sizes", "with weights")]
    public void What_cannot_be_weighted_is_refused(string last, string options, string message) =>
        Assert.Contains(message, Run.Of($"compare {Run.File($"g,y,w\na,1,1\na,2,2\nb,5,3\n{last}\n")} --weights w {options}").Errors);
}
