namespace Inference.Cli.Tests;

public class FailureTests
{
    [Theory]
    [InlineData("g,y\na,1\na,oops\nb,2\nb,3\n", "--response y", "oops")]
    [InlineData("g,y\na,1\na,2\nb,2\nb,3\n", "--response z", "'z'")]
    [InlineData("g,y\na,1\na,2\n", "", "two groups")]
    [InlineData("g,y\na,1\nb,2\nc,4\n", "--group g", "degrees of freedom")]
    [InlineData("g,y\na,0.1\na,0.1\nb,0.7\nb,0.7\n", "", "exactly 0")]
    [InlineData("g,y\na,1\na,2\nb,2\nb,3\n", "--contrast 1,-1,0", "expected 2")]
    [InlineData("g,y\na,1\na,2\nb,2\nb,3\n", "--method tukey --alternative less", "one-sided")]
    [InlineData("g,y\na,1\na,2\nb,2\nb,3\n", "--output missing/out.json", "folder")]
    public void Data_that_cannot_be_analysed_exit_with_1(string content, string options, string cause) =>
        AssertRefused(Run.Of($"compare {Run.File(content)} {options}"), 1, cause);

    [Theory]
    [InlineData("g,y\na,61\na,62%\nb,70\nb,75\n", "", "percent signs")]
    [InlineData("g,y\na,1\na,2 mg\nb,7\nb,5\n", "", "no unit")]
    [InlineData("g,y\na,1\na,<0.5\nb,7\nb,5\n", "", "bound")]
    [InlineData("g,y\na,1\na,Inf\nb,7\nb,5\n", "", "finite")]
    [InlineData("g,y\na,1\na,$12\nb,7\nb,5\n", "", "only the number")]
    [InlineData("g,y\na,low\na,high\nb,high\nb,mid\n", "--response y", "holds text")]
    [InlineData("g,y\na,low\na,high\nb,high\nb,mid\n", "--group g", "holds text")]
    [InlineData("g,y\na,low\na,high\nb,high\nb,mid\n", "", "no column of numbers")]
    public void A_measurement_is_never_called_missing(string content, string options, string cause)
    {
        Run run = Run.Of($"compare {Run.File(content)} {options}");
        AssertRefused(run, 1, cause);
        Assert.DoesNotContain("--missing", run.Errors);
    }

    [Fact]
    public void A_word_among_numbers_may_mean_missing() =>
        AssertRefused(Run.Of("compare " + Run.File("g,y\na,1\na,lost\nb,7\nb,5\n")), 1, "--missing lost");

    // The input does not exist, so an answer about the output shows that nothing was read first.
    [Theory]
    [InlineData("--output nodir/x.html", 1, "'nodir/x.html': its folder does not exist")]
    [InlineData("--plot nodir/x.svg", 1, "'nodir/x.svg': its folder does not exist")]
    [InlineData("--output examples", 1, "it is a folder")]
    [InlineData("--plot p.svg --figure nosuch", 2, "no figure 'nosuch'")]
    [InlineData("--plot p.jpg", 2, "SVG")]
    [InlineData("--plot p.svg --output ./p.svg", 2, "same file")]
    [InlineData("--plot p.svg --output examples/../p.svg --format html", 2, "same file")]
    public void Outputs_are_checked_before_the_work(string options, int code, string cause) =>
        AssertRefused(Run.Of("compare nowhere.csv " + options), code, cause);

    [Fact]
    public void A_figure_that_the_method_lacks_names_those_that_have_it()
    {
        const string Joint = "ratio examples/memory.csv --control fast --plot joint.svg --figure joint";
        AssertRefused(Run.Of(Joint), 2, "proper, box and scheffe");
        Assert.All(["proper", "box", "scheffe"], method => Assert.Equal(0, Run.Of($"{Joint} --method {method}").Code));
    }

    [Fact]
    public void A_missing_file_is_named() => AssertRefused(Run.Of("anova nowhere.csv"), 1, "nowhere.csv");

    [Theory]
    [InlineData("", "Name a command")]
    [InlineData("comprae x.csv", "'compare'")]
    [InlineData("compare", "data file")]
    [InlineData("compare examples/memory.csv --levle 0.9", "'--level'")]
    [InlineData("compare examples/memory.csv --level 95", "between 0 and 1")]
    [InlineData("compare examples/memory.csv --level 0.9 --level 0.8", "--level")]
    [InlineData("compare examples/memory.csv --alternative gretaer", "Did you mean 'greater'")]
    [InlineData("compare examples/memory.csv --method tukye", "Did you mean 'tukey'")]
    [InlineData("compare examples/memory.csv --method scheffe --basis 1:2", "intermediate")]
    [InlineData("compare examples/memory.csv --output examples/../examples/memory.csv", "is the input")]
    [InlineData("ratio examples/memory.csv --control fast --mu 2", "proper")]
    [InlineData("critical --groups 4", "Give a design")]
    [InlineData("power --sizes 5,5", "exactly two")]
    public void Wrong_usage_exits_with_2(string command, string cause) => AssertRefused(Run.Of(command), 2, cause);

    [Fact]
    public void A_failure_leaves_an_existing_output_alone()
    {
        string output = Run.File("before", ".json");
        Assert.Equal(1, Run.Of($"compare examples/memory.csv --contrast nobody --output {output}").Code);
        Assert.Equal("before", File.ReadAllText(output));
        Assert.Equal(0, Run.Of($"compare examples/memory.csv --output {output}").Code);
        Assert.StartsWith("{", File.ReadAllText(output));
    }

    [Fact]
    public void Warnings_go_to_standard_error()
    {
        Run run = Run.Of("compare --pooled " + Run.File("group,n,mean,sd\na,4,0,6\nb,20,1,1\nc,20,2,1\n"));
        Assert.StartsWith("warning: The groups have unequal variances", run.Errors);
        Assert.DoesNotContain("unequal variances", run.Output);
    }

    [Fact]
    public void An_interruption_ends_with_130()
    {
        using MemoryStream output = new(), errors = new();
        Assert.Equal(130, Tool.Run(["compare", "examples/memory.csv"], new Terminal(output, errors, () => false), new(canceled: true)));
        Assert.Equal(0, output.Length);
    }

    private static void AssertRefused(Run run, int code, string cause)
    {
        Assert.Equal((code, ""), (run.Code, run.Output));
        Assert.StartsWith("error: ", run.Errors);
        Assert.Contains(cause, run.Errors);
        Assert.DoesNotContain("Exception", run.Errors);
    }
}
