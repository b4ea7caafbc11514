using Inference.Data;

namespace Inference.Cli.Tests;

/// <summary>Times and grades, as people code them.</summary>
public class SurvivalTests
{
    private static readonly string Trial = File.ReadAllText(Repository.PathOf("examples", "leukaemia.csv"));

    [Theory]
    [InlineData("relapsed", "1", "0", "")]
    [InlineData("outcome", "relapse", "remission", "--event relapse")]
    [InlineData("status", "2", "1", "--event 2")]
    [InlineData("censored", "0", "1", "--event 0")]
    public void Any_coding_of_the_status_gives_the_published_ratio(string column, string seen, string censored, string options)
    {
        string file = Run.File(Trial.Replace("relapsed", column).Replace(",1\n", ",E\n").Replace(",0\n", $",{censored}\n").Replace(",E\n", $",{seen}\n"));
        Assert.Equal(-1.5721, (double)Run.Of($"compare {file} --status {column} {options} --format json").Json["comparisons"]![0]!["estimate"]!, 5e-5);
    }

    [Theory]
    [InlineData("g,days,died\na,1,1\na,2,0\nb,3,1\nb,5,1\n", "--response days", "give --status died. If every value is complete, give --ignore died.")]
    [InlineData("g,days,died\na,1,yes\na,2,no\nb,3,yes\nb,5,yes\n", "--group g --transform log", "--status died")]
    [InlineData("g,days,died\na,1,yes\na,2,no\nb,3,yes\n", "--status died", "name the event with --event")]
    [InlineData("g,days,died\na,1,yes\na,2,no\nb,3,lost\n", "--status died --event yes", "Row 4, column 'died': 'lost' is a third level")]
    [InlineData("g,days,died\na,1,1\na,2,0\nb,3,2\n", "--status died", "Row 4, column 'died'")]
    [InlineData("g,days,died\na,1,1\na,-2,0\nb,3,1\n", "--status died", "Row 3, column 'days'")]
    [InlineData("g,days,censored\na,1,1\na,2,0\nb,3,1\n", "--status censored", "give --event 0")]
    [InlineData("g,y\na,low\na,high\nb,mid\n", "--distribution ordinal --order low,high", "Row 4, column 'y': 'mid' is not in the order")]
    public void Bad_input_is_named(string content, string options, string message) => Assert.Contains(message, Run.Of($"compare {Run.File(content)} {options}").Errors);

    [Theory]
    [InlineData("days", "--ignore died")]
    [InlineData("weight", "")]
    public void A_complete_measurement_is_analysed(string response, string options) =>
        Assert.Equal(0, Run.Of($"compare {Run.File($"g,{response},died\na,1,1\na,2,0\nb,3,1\nb,5,0\n")} --response {response} {options}").Code);

    [Fact]
    public void Walds_limits_are_the_published_ones()
    {
        Run run = Run.Of("compare examples/leukaemia.csv --status relapsed --limits wald --levels 6-MP,placebo --format json");
        System.Text.Json.Nodes.JsonNode row = run.Json["comparisons"]![0]!;
        Assert.Equal((2.147, 10.81, ""), (Math.Round((double)row["ratioLower"]!, 3), Math.Round((double)row["ratioUpper"]!, 2), run.Errors));
    }

    [Fact]
    public void Walds_limits_for_grades_in_small_blocks_draw_a_warning() =>
        Assert.Contains(
            "biased away from 1",
            Run.Of($"compare {Run.File("g,b,y\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"g{i % 3},b{i / 3},{i * i % 7 % 3}\n")))} --group g --block b --distribution ordinal --limits wald").Errors);

    [Fact]
    public void A_table_of_frequencies_is_its_rows()
    {
        (string Row, int Count)[] table = [("a,1", 5), ("a,2", 3), ("a,3", 1), ("b,1", 2), ("b,2", 4), ("b,3", 6)];
        string rows = Run.File("g,y\n" + string.Concat(table.SelectMany(cell => Enumerable.Repeat(cell.Row + "\n", cell.Count))));
        string counts = Run.File("g,y,n\n" + string.Concat(table.Select(cell => $"{cell.Row},{cell.Count}\n")));
        Run run = Run.Of($"compare {counts} --distribution ordinal --frequency n");
        Assert.Equal(Run.Of($"compare {rows} --distribution ordinal").Output, run.Output);
        Assert.Matches(@"b +12 +0.167 +0.333 +0.500", run.Output);
    }

    [Theory]
    [InlineData("compare examples/leukaemia.csv --status relapsed --figure survival", "Kaplan-Meier curve")]
    [InlineData("anova examples/pain.csv --order none,mild,moderate,severe --distribution ordinal --figure shares", "in one grade")]
    public void Each_has_its_figure(string command, string caption)
    {
        string path = Run.File("", ".svg");
        Assert.Equal(0, Run.Of($"{command} --plot {path}").Code);
        Assert.Contains(caption, File.ReadAllText(path));
    }

    [Fact]
    public void Rows_in_memory_may_have_a_status_in_words()
    {
        ModelColumns<string[]> columns = new()
        {
            Factors = { ["arm"] = row => row[0], ["outcome"] = row => row[2] == "1" ? "relapse" : "remission" },
            Numbers = { ["weeks"] = row => double.Parse(row[1], System.Globalization.CultureInfo.InvariantCulture) },
            ResponseOptions = new ResponseOptions { Status = "outcome", Event = "relapse" },
        };
        Fit fit = Anova.Model(Trial.Trim().Split('\n').Skip(1).Select(line => line.Split(',')), "weeks ~ arm", columns);
        Assert.Equal(-1.5721, fit.Compare().Rows[0].Estimate!.Value, 5e-5);
    }
}
