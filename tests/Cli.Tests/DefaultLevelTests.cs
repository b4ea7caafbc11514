using System.Text.Json.Nodes;
using Inference.Benchmarks;
using static Inference.Cli.Tests.Sheets;

namespace Inference.Cli.Tests;

/// <summary>The plain command keeps its level, and says what it chose.</summary>
public class DefaultLevelTests
{
    private const int DataSets = 1_000;
    private const string Unequal = "group,n,mean,sd\na,4,0,6\nb,20,1,1\nc,20,2,1\n";
    private const string NoEvents = "g,y,n\na,0,30\nb,14,30\nc,0,25\nd,20,20\n";

    [Theory]
    [InlineData("rate ratios", "4 of 4; means 5, 5, 10, 20; θ 2")]
    [InlineData("odds ratios", "4 dishes")]
    [InlineData("proportions", "2000")]
    [InlineData("pairs", "3, 5, 10, 20; SD 4")]
    [InlineData("pairs", "20 of 3")]
    [InlineData("pairs", "30, and 9 of 2")]
    [InlineData("control", "30, and 9 of 3")]
    [InlineData("anova", "30, and 9 of 3")]
    [InlineData("rate ratios, negative binomial", "4 of 4; means 5")]
    [InlineData("pairs, unstructured", "6 subjects")]
    [InlineData("ranks", "3, 3")]
    [InlineData("signed ranks", "4 levels, 12")]
    public void The_level_holds_within_two_standard_errors_of_its_target(string question, string design)
    {
        LevelCase line = LevelGrid.Known.Single(own => own.Question == question && own.Design.StartsWith(design, StringComparison.Ordinal));
        Assert.InRange(line.Level(DataSets, welch: line.HasVariances), LevelCase.UsualTarget - 0.015, 1);
        Assert.InRange(line.HasVariances ? line.Level(DataSets) : 1, 0.92 - 0.017, 1);
    }

    [Fact]
    public void Clean_groups_get_the_textbook_answer_nine_times_in_ten()
    {
        var random = new Random(1);
        Assert.InRange(To(1_000).Count(_ => Draws.OneWay(random, [6, 6, 6, 6], [1]).Compare().Guarantee == Guarantee.Exact), 870, 930);
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("compare --control b --alternative greater")]
    [InlineData("compare --control b --explore c-a")]
    [InlineData("compare --contrast a-(b+c)/2")]
    [InlineData("compare --across holm")]
    [InlineData("best")]
    [InlineData("equivalence --margin 1")]
    [InlineData("ratio --control c")]
    public void Every_question_takes_the_variances_that_the_data_show(string request)
    {
        JsonNode Answer(string options) => Run.AsJson($"{request} {Run.File(Unequal)} {options}");
        (JsonNode plain, JsonNode welch) = (Answer(""), Answer("--welch"));
        Assert.Equal(["unequal", "equal"], [(string)plain["variances"]!, (string)Answer("--pooled")["variances"]!]);
        Assert.All(["comparisons", "best", "ratios"], key => Assert.Equal(welch[key]?.ToJsonString(), plain[key]?.ToJsonString()));
        Assert.Empty(plain["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData(40)]
    [InlineData(8_000)]
    public void A_model_with_blocks_has_unequal_variances_at_any_number_of_rows(int size)
    {
        var s = new Sheets(2);
        string file = Run.File(Csv("block,g,y", from b in To(4) from g in "abc" from _ in To(size) select Row($"B{b},{g},{s.Noise(3 * b, g == 'c' ? 5 : 1)}")));
        double[] errors = [.. Run.AsJson($"compare {file} --group g --block block")["comparisons"]!.AsArray().Select(row => (double)row!["se"]! * Math.Sqrt(4 * size))];
        Assert.Equal(Math.Sqrt(2), errors[0], 3 / Math.Sqrt(4 * size));
        Assert.Equal(Math.Sqrt(26), errors[1], 10 / Math.Sqrt(4 * size));
    }

    [Theory]
    [InlineData("a,4\na,4\nb,3\nb,5\nc,4\nc,6\n", "equal")]
    [InlineData("a,100\na,100\nb,83\nb,95\nc,74\nc,86\n", "unequal")]
    public void Two_equal_values_count_only_as_a_scaled_control(string rows, string variances) =>
        Assert.Equal(variances, (string)Run.AsJson("compare " + Run.File("g,y\n" + rows))["variances"]!);

    [Theory]
    [InlineData("compare")]
    [InlineData("compare --scale response")]
    [InlineData("compare --control a --method step-down")]
    [InlineData("compare --contrast b-(a+c)/2")]
    [InlineData("anova")]
    [InlineData("best")]
    [InlineData("best --lowest --scale response")]
    [InlineData("equivalence --margin 2")]
    [InlineData("ratio --control b --scale response")]
    [InlineData("ratio --control a --scale response")]
    public void No_events_are_no_obstacle_to_any_question_or_its_figures(string request)
    {
        Run run = Run.Of($"{request} {Run.File(NoEvents)} --response y --trials n --format html");
        Assert.True(run.Code == 0, run.Errors);
        Assert.Contains("<svg", run.Output);
        Assert.DoesNotMatch("NaN|undefined", run.Output);
    }

    [Fact]
    public void Subjects_get_signed_ranks_and_a_critical_difference_figure()
    {
        var s = new Sheets(3);
        string file = Run.File(Csv("id,g,y", from id in To(12) from g in "abc" where (id, g) != (1, 'a') select Row($"s{id},{g},{s.Y(s.Of(id), g == 'c' ? 9 : 0)}")));
        Assert.Equal("signed-rank", (string)Run.AsJson($"compare {file} --group g --subject id --ranks --figure critical-difference --plot ranks.svg")["method"]!);
        Assert.Matches(@">c \(2\.9\d\)<", File.ReadAllText("ranks.svg"));
    }
}
