using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Inference.Cli.Tests;

/// <summary>The report as a newcomer reads it.</summary>
public sealed class ReadingTests
{
    private static readonly string Varieties = Run.File("rep,variety,y\n" + string.Concat(
        from rep in Enumerable.Range(1, 4) from entry in Enumerable.Range(1, 56) select $"R{rep},V{entry:D2},{(entry * 37 % 56 / 4.0) + rep + Math.Sin(rep * entry * entry):F2}\n"));

    private static readonly string Trial = $"{Varieties} --group variety --block rep";

    [Fact]
    public void The_findings_come_first_and_the_diagnostics_last()
    {
        string text = Run.Of("compare examples/recovery.csv --control b0").Output;
        int[] places = [.. new[] { "The mean is lower for 'b2' than for 'b0'", "Chosen:", "Means, with", "Comparisons, with", "Method: dunnett", "Shapiro-Wilk", "Analysis of variance" }.Select(part => text.IndexOf(part))];
        Assert.Equal(places.Where(place => place > 0).Order(), places);
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("compare --control V01")]
    [InlineData("anova")]
    [InlineData("best")]
    [InlineData("equivalence --margin 5")]
    public void Fifty_six_varieties_take_at_most_130_lines(string command) => Assert.InRange(Run.Of($"{command} {Trial}").Output.Count(letter => letter == '\n'), 56, 130);

    [Fact]
    public void Many_means_are_sorted_and_their_pairs_stay_whole_elsewhere()
    {
        string text = Run.Of($"compare {Trial}").Output;
        JsonNode json = Run.AsJson($"compare {Trial}");
        Assert.Equal(
            json["means"]!.AsArray().OrderByDescending(mean => (double)mean!["estimate"]!).Select(mean => (string)mean!["level"]!),
            Regex.Matches(text, @"^  (V\d\d)  +4 ", RegexOptions.Multiline).Select(match => match.Groups[1].Value));
        Assert.Contains("--all-rows", text);
        Assert.DoesNotContain(json.AsObject(), field => field.Key.Contains(':'));
        int Pairs(string options) => Regex.Count(Run.Of($"compare {Trial} {options}").Output, @"V\d\d - V\d\d");
        Assert.Equal([10, 1540, 1540, 1540], new[] { "", "--all-rows", "--format csv", "--format markdown" }.Select(Pairs));
        Assert.Equal(1540, json["comparisons"]!.AsArray().Count);
    }

    [Fact]
    public void A_follow_up_stays_in_a_shortened_table() => Assert.Matches(@"\n  same .* yes\n", Run.Of($"compare {Trial} --explore \"same = V01 - V02\"").Output);

    [Theory]
    [InlineData("--pooled --ignore id", "Student's t test")]
    [InlineData("--welch --ignore id", "Welch's t test")]
    [InlineData("--block id", "the paired t test")]
    [InlineData("--subject id", "the paired t test")]
    [InlineData("--ranks --ignore id", "the Wilcoxon-Mann-Whitney test")]
    public void Two_groups_get_the_words_of_their_plain_test(string options, string test)
    {
        string file = Run.File("id,g,y\n" + string.Concat(Enumerable.Range(0, 16).Select(row => $"p{row / 2},{(row % 2 == 0 ? "old" : "new")},{(row / 2) + (row % 2) + Math.Sin(row):F2}\n")));
        string text = Run.Of($"compare {file} --group g {options} --format markdown").Output;
        Assert.Contains("Method: " + test, text);
        Assert.DoesNotMatch("(?i)tukey|family-wise|simultaneous|adjusted p", text);
    }

    [Theory]
    [InlineData("--larger", "'--alternative'")]
    [InlineData("--alpha 0.05", "'--level'")]
    [InlineData("--contrl casein", "'--control'")]
    [InlineData("--border", "help lists them")]
    [InlineData("--method duncan", "'tukey'?")]
    [InlineData("--method dunnet", "'dunnett'?")]
    [InlineData("--method hsu", "Choose from")]
    public void A_suggestion_is_near_in_meaning(string typed, string advice) => Assert.Contains(advice, Run.Of("compare examples/chickwts.csv " + typed).Errors);

    [Fact]
    public void The_help_opens_with_a_dozen_options() =>
        Assert.Equal(12, Regex.Count(Run.Of("compare --help").Output.Split("\n\n").Single(part => part.StartsWith("Common:")), @"\n  --"));

    [Theory]
    [InlineData("groups")]
    [InlineData("means")]
    public void A_figure_sorts_its_means(string figure)
    {
        string path = Run.File("", ".svg");
        Assert.Equal("", Run.Of($"compare examples/chickwts.csv --figure {figure} --sort --plot {path}").Errors);
        Assert.Equal(
            ["sunflower", "casein", "meatmeal", "soybean", "linseed", "horsebean"],
            Regex.Matches(File.ReadAllText(path), ">(sunflower|casein|meatmeal|soybean|linseed|horsebean)</text>").Select(match => match.Groups[1].Value));
    }

    /// <summary>Each spray has five plants of five leaves, and the first and fifth symbols are circles.</summary>
    [Fact]
    public void Points_are_marked_by_their_unit()
    {
        string path = Run.File("", ".svg");
        Run.Of($"compare examples/mites.csv --random plant --figure groups --plot {path}");
        Assert.Equal(3 * 2 * 5, Regex.Count(File.ReadAllText(path), "<circle"));
        Assert.Contains("plant", File.ReadAllText(path));
    }
}
