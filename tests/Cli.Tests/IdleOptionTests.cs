using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

/// <summary>An option changes the answer, or is refused, or is warned of; and a warning that it has no effect is true.</summary>
public class IdleOptionTests
{
    private const string Estimates = "stored/estimates.json";

    private static readonly string[] Families =
    [
        "--contrast 2,-1,-1", "--family successive", "--control g2", "--scores 0,1,5", "--space all", "--alternative less",
        "--calibration siotani", "--decomposition greedy", "--basis 1:1", "--level 0.9",
    ];

    private static readonly string[] Reading = ["--factor zzz", "--sheet 1", "--sigma 2", "--level 0.9"];

    public static TheoryData<string, string[]> Requests
    {
        get
        {
            string[] power = [.. Families, "--sd 2", "--sigma 2", "--max-effect 3", "--curve", "--runs 500", "--seed 5"];
            string[] anova = [.. Reading, "--ss 3", "--coding effect", "--reference nosuch", "--welch"];
            var requests = new TheoryData<string, string[]>
            {
                { "power --sd 1 --means 0,0,1 --n 5", power },
                { "power --groups 3 --n 5 --effect 1", power },
                { "power --groups 3 --n 5 --effect 1 --target all", power },
                { "power --groups 3 --half-width 1", power },
                { "plan --groups 3 --n 5", Families },
                { "decompose --contrast 2,-1,-1", ["--df 10", "--n 4", "--basis 1:1", "--levels a,b,c"] },
                { "ratio examples/memory.csv --control fast", ["--space all", "--precision 0.01", "--mu 2", "--level 0.9", "--sigma 2"] },
                { "direction examples/gradient.csv --model \"yield ~ temperature + time\" --method box", ["--unoriented", "--mu 2", "--contains 1,1"] },
                { "anova stored/summary.csv", anova },
                { "anova stored/wide.csv", anova },
                { "anova stored/summary.csv --welch", anova },
                { "anova examples/gradient.csv --model \"yield ~ temperature + time\"", anova },
                { "anova " + Estimates, [.. anova, "--delimiter ;", "--decimal ,", "--missing x"] },
                { "compare " + Estimates, [.. Reading, "--null 1", "--welch"] },
            };
            foreach (Method method in Method.All)
            {
                requests.Add($"compare examples/memory.csv --method {method.Name}", ["--space all", "--null 1", "--welch", "--alternative less"]);
                requests.Add($"critical --sizes 4,6,9 --method {method.Name}", Families);
                requests.Add($"simulate --sizes 4,6,9 --runs 2000 --level 0.5 --method {method.Name}", ["--space all", "--means 0,1,5", "--sd 4,1,1", "--seed 5"]);
            }

            return requests;
        }
    }

    [Theory]
    [MemberData(nameof(Requests))]
    public void No_option_is_ignored_in_silence(string request, string[] options)
    {
        Run plain = Run.Of(request + " --format json");
        Assert.All(options.Where(option => !request.Contains(option.Split(' ')[0])), option =>
        {
            Run run = Run.Of($"{request} {option} --format json");
            Assert.DoesNotContain("unexpectedly", run.Errors);
            if (run.Errors.Contains($"warning: {option.Split(' ')[0]} has no effect:"))
            {
                // The methods paragraph repeats what was asked for.
                Assert.Equal(Answer(plain, "methodsText"), Answer(run, "methodsText"));
            }
            else if (run.Code == 0)
            {
                Assert.NotEqual(Answer(plain), Answer(run));
            }
        });
    }

    [Theory]
    [InlineData("power --sd 1 --means 0,0,1 --n 5 --target f-test --contrast g1-g2", "--contrast has no effect")]
    [InlineData("power --sd 1 --means 0,0,1 --n 5 --target f-test --control g1", "--control has no effect")]
    [InlineData("critical --groups 4 --df 10 --family successive --calibration siotani", "--family has no effect")]
    [InlineData("compare examples/memory.csv --precision 0.01", "--precision has no effect")]
    [InlineData("compare stored/summary.csv --factor zzz", "--factor has no effect")]
    [InlineData($"anova {Estimates} --reference nosuch", "--reference has no effect")]
    [InlineData($"compare {Estimates} --sheet 2", "--sheet has no effect")]
    [InlineData("compare workbooks/sheets.xlsx --sheet Data --delimiter ;", "--delimiter has no effect")]
    [InlineData("compare workbooks/sheets.xlsx --sheet Data --encoding latin1", "--encoding has no effect")]
    [InlineData("compare workbooks/sheets.xlsx --sheet Data --decimal ,", "--decimal has no effect")]
    [InlineData("compare examples/immer.csv --group Var --block Loc --all-responses --plot first.svg", "--plot draws only the first response")]
    public void The_warning_is_shown_and_is_in_the_json(string command, string warning)
    {
        Run run = Run.Of(command + " --format json");
        Assert.Contains("warning: " + warning, run.Errors);
        Assert.Contains(run.Json["warnings"]!.AsArray(), text => ((string)text!).StartsWith(warning));
    }

    [Theory]
    [InlineData("compare workbooks/sheets.xlsx --sheet Wide --decimal ,")]
    [InlineData("compare workbooks/sheets.xlsx --sheet Error --missing #DIV/0!")]
    [InlineData("compare stored/summary.csv --delimiter , --decimal .")]
    [InlineData("critical --sizes 4,6,9 --method max-t --precision 0.01")]
    public void An_option_that_is_used_draws_no_warning(string command)
    {
        Run run = Run.Of(command);
        Assert.Equal(0, run.Code);
        Assert.DoesNotContain("no effect", run.Errors);
    }

    [Fact]
    public void An_option_that_nothing_reads_is_found_without_help()
    {
        var command = new Forgetful();
        var arguments = new Arguments(command, command.Parse("--spare 1"), new Terminal(Stream.Null, Stream.Null, () => false), default);
        Assert.Equal(["--spare has no effect on this request."], arguments.Warnings);
        Assert.Equal("1", arguments.Get(command.Spare));
        Assert.Empty(arguments.Warnings);
    }

    private static string? Answer(Run run, params string[] without)
    {
        JsonObject? answer = run.Code == 0 ? run.Json.AsObject() : null;
        Array.ForEach(["notes", "warnings", .. without], key => answer?.Remove(key));
        return answer?.ToJsonString();
    }

    private sealed class Forgetful : ToolCommand
    {
        public Forgetful()
            : base("forgetful", "") => Declare(Spare);

        public ToolOption<string?> Spare { get; } = new OptionSet().Text("--spare", "X", "");

        protected override Result Analyse(Arguments arguments) => throw new NotSupportedException();
    }
}
