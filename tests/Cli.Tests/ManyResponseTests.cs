using Inference.Data;
using Inference.Reports;

namespace Inference.Cli.Tests;

/// <summary>Responses that are made again for each pass must give what kept ones do.</summary>
public sealed class ManyResponseTests
{
    private static readonly string Path = Run.File(Table(responses: 400));

    /// <summary>Late responses include one that is constant, one of 0 and 1, and one that lacks the first level.</summary>
    private static string Table(int responses)
    {
        var random = new Random(1);
        string Cell(int row, int response) => response switch
        {
            300 => "5",
            310 => $"{row * row / 3 % 2}",
            320 when row < 6 => "",
            _ => $"{random.NextDouble() + (response % 7 == 0 ? row / 6 : 0):F3}",
        };
        return "group,unit" + string.Concat(Enumerable.Range(0, responses).Select(response => $",y{response}")) + "\n"
            + string.Concat(Enumerable.Range(0, 24).Select(row => $"g{row / 6},u{row / 2}" + string.Concat(Enumerable.Range(0, responses).Select(response => "," + Cell(row, response))) + "\n"));
    }

    private static Result Ask(string question, Responses<Fit> fits) => question switch
    {
        "control" => fits.Compare(Family.Control("g0")),
        "anova" => fits.Select(fit => fit.Anova()).Across(AcrossMethod.Holm),
        "bonferroni" => fits.Compare(new CompareSettings { Across = AcrossMethod.Bonferroni }),
        _ => fits.Compare(new CompareSettings { Across = AcrossMethod.Fdr, Family = Family.Successive }),
    };

    [Theory]
    [InlineData("control", false)]
    [InlineData("anova", false)]
    [InlineData("bonferroni", false)]
    [InlineData("fdr", false)]
    [InlineData("fdr", true)]
    public void A_stream_reports_what_kept_fits_do(string question, bool hasUnits)
    {
        var options = new ReadOptions { AllResponses = true, Group = "group", Random = hasUnits ? ["unit"] : [], Ignore = hasUnits ? [] : ["unit"] };
        (Result kept, Result streamed) = (Ask(question, Responses.Read(Path, options)), Ask(question, Responses.Stream(Path, options)));
        Assert.Contains(kept.Warnings, warning => warning.Contains("'y300'"));
        Assert.All([ReportFormat.Text, ReportFormat.Json, ReportFormat.Csv], format => Assert.Equal(kept.Render(format), streamed.Render(format)));
    }

    [Fact]
    public void A_stream_finds_its_late_results_and_failures()
    {
        Responses<Comparison> all = Responses.Stream(Path, new() { AllResponses = true, Ignore = ["unit"] }).Compare(Family.Control("g0"));
        Assert.Equal(["y300", "y320"], all.Failures.Select(failure => failure.Response));
        Assert.Equal(("y399", "y399", 398), (all[397].Response, all["y399"].Response, all.Results.Count()));
    }

    [Fact]
    public void The_tools_table_is_that_of_the_whole_report()
    {
        Run run = Run.Of($"compare {Path} --all-responses --ignore unit --across fdr --format csv");
        Result whole = Responses.Read(Path, new() { AllResponses = true, Ignore = ["unit"] }).Compare(new CompareSettings { Across = AcrossMethod.Fdr });
        Assert.Equal(whole.Render(ReportFormat.Csv), run.Output);
        Assert.Equal(whole.Warnings.Count, run.Errors.Split('\n').Count(line => line.StartsWith("warning: ")));
        Assert.Contains(whole.Notes.Single(note => note.EndsWith("comparisons are significant.")), run.Errors);
    }

    [Theory]
    [InlineData(0.001, true)]
    [InlineData(0.1, false)]
    public void A_slow_pace_is_announced_with_its_shortcut(double shareInASecond, bool isSaid)
    {
        using var messages = new MemoryStream();
        var clock = new SetClock();
        var terminal = new Terminal(Stream.Null, messages, () => false, clock) { Shortcut = "Fewer --runs would shorten it." };
        for (; clock.Seconds < 4; clock.Seconds++)
        {
            terminal.Computing().Report(clock.Seconds * shareInASecond);
        }

        Assert.Equal(isSaid ? "note: At this pace the work may take minutes. Fewer --runs would shorten it.\n" : "", System.Text.Encoding.UTF8.GetString(messages.ToArray()));
    }

    private sealed class SetClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
