using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>The files in tests/stored were written for release 0.1.0, and are never edited. Each must open whole.</summary>
public class StoredFileTests
{
    private static JsonArray Rows(string arguments) => Run.AsJson($"compare {arguments} --method none")["comparisons"]!.AsArray();

    [Fact]
    public void Estimates_keep_their_values_covariance_and_df()
    {
        JsonArray rows = Rows("stored/estimates.json");
        Assert.Equal(["low - placebo", "mid - placebo", "high - placebo", "mid - low", "high - low", "high - mid"], rows.Select(row => (string)row!["label"]!));
        Assert.Equal([1.7, 3.2, 5.9, 1.5, 4.2, 2.7], rows.Select(row => Math.Round((double)row!["estimate"]!, 12)));
        Assert.Equal([1.21, 1.43, 1.79, 1.16, 1.4, 1.32], rows.Select(row => Math.Round(Math.Pow((double)row!["se"]!, 2), 12)));
        Assert.All(rows, row => Assert.Equal(19.5, (double)row!["df"]!));
    }

    [Theory]
    [InlineData("estimates.json")]
    [InlineData("summary.csv")]
    public void Contrasts_keep_their_labels_and_weights(string data) =>
        Assert.Equal(
            [("any dose", 10.8), ("top step", 2.7), ("low, mid against the ends", -0.5)],
            Rows($"stored/{data} --contrasts stored/contrasts.csv").Select(row => ((string)row!["label"]!, Math.Round((double)row["estimate"]!, 12))));

    [Theory]
    [InlineData("wide.csv")]
    [InlineData("factorial.csv --model height~soil*dose+moisture")]
    public void Tables_lose_no_row(string arguments)
    {
        string[] lines = File.ReadAllLines("stored/" + arguments.Split(' ')[0])[1..];
        int values = arguments.Contains("--model") ? lines.Count(line => double.TryParse(line.Split(',')[3], out _)) : lines.Sum(line => line.Split(',', ';', '\t').Count(cell => cell.Any(char.IsDigit)));
        Assert.Equal(values, (int)Run.AsJson("anova stored/" + arguments)["observations"]!);
    }
}
