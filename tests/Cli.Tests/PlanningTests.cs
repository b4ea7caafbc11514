using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

public sealed class PlanningTests
{
    [Theory]
    [InlineData("--proportions 0.10,0.12", 3841)]
    [InlineData("--groups 2 --effect 0.5 --unit-size 10 --icc 0.1", 13)]
    [InlineData("--groups 2 --effect 0.5 --correlation 0.6", 28)]
    public void The_textbook_sizes(string design, int size)
    {
        JsonNode plan = Run.AsJson($"power {design} --power 0.8");
        Assert.Equal([size, size], plan["sizes"]!.AsArray().Select(own => (double)own!));
    }

    [Theory]
    [InlineData("--proportions 10,12", "proportion")]
    [InlineData("--groups 3 --effect 1 --correlation -0.6", "correlation")]
    [InlineData("--groups 2 --effect 1 --unit-size 5 --icc 1.5", "correlation")]
    [InlineData("--proportions 0.1,0.2 --rates 1,2", "only one of")]
    [InlineData("--groups 2 --effect 1 --unit-size 5 --icc 0.1 --correlation 0.5", "one of the two")]
    [InlineData("--proportions 0.2,0.2", "all equal")]
    [InlineData("--means 0,1 --sd 1 --margin 0.5", "No study")]
    public void A_bad_plan_is_refused_with_its_cause(string design, string cause)
    {
        Run run = Run.Of($"power {design} --power 0.8");
        Assert.NotEqual(0, run.Code);
        Assert.Contains(cause, run.Errors);
    }
}
