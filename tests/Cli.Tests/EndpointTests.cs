using System.Text.Json.Nodes;

namespace Inference.Cli.Tests;

public sealed class EndpointTests
{
    private static readonly string Trial = $"compare {Repository.PathOf("examples", "trial.csv")} --pooled";
    private static readonly string Stored = Repository.PathOf("tests", "stored", "graph.csv");

    private static double[] Column(JsonNode json, string key, string table = "comparisons") => [.. json[table]!.AsArray().Select(row => (double)row![key]!)];

    [Fact]
    public void The_stored_graph_opens_whole()
    {
        IReadOnlyList<Hypothesis> read = Graph.Read(Stored).Hypotheses;
        Assert.Equal([0.5, 0.5, 0, 0, 0, 0], read.Select(own => own.Weight));
        Assert.Equal(("H2", "relief", "high - placebo"), (read[1].Name, read[1].Response, read[1].Comparison));
        Assert.Equal(["H2 0.5 H3 0.5", "H1 0.5 H4 0.5", "H5 1", "H6 1", "H2 1", "H1 1"], read.Select(own => string.Join(' ', own.Passes.Select(pass => $"{pass.Key} {pass.Value}"))));
    }

    [Fact]
    public void The_header_may_spell_a_name_in_another_case() =>
        Assert.Equal("B", Graph.Read(Run.File("Name,Weight,a,b\nA,1,,1\nB,0,,\n")).Hypotheses[0].Passes.Single().Key);

    [Fact]
    public void A_graph_from_the_data_is_that_of_their_own_p()
    {
        double[] own = Column(Run.AsJson($"{Trial} --all-responses --control placebo --method none"), "p");
        GraphResult plain = Graph.Read(Stored).Test(own.Select((p, i) => KeyValuePair.Create($"H{i + 1}", p)));
        Assert.Equal(plain.Adjusted.Values, Column(Run.AsJson($"{Trial} --graph {Stored}"), "p"), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void One_sided_limits_agree_with_the_decisions()
    {
        JsonArray rows = Run.AsJson($"{Trial} --graph {Stored} --alternative greater --level 0.975")["comparisons"]!.AsArray();
        Assert.Equal(2, rows.Select(row => (string)row!["decision"]!).Distinct().Count());
        Assert.All(rows, row => Assert.Equal((string)row!["decision"]! == "positive", row["lower"]!.GetValueKind() == System.Text.Json.JsonValueKind.Number && (double)row["lower"]! >= 0));
    }

    [Theory]
    [InlineData("A,relief,low - placebo,1,,1\nB,relief,medium - placebo,0,,", "Row 3 of the graph, 'B'", "medium")]
    [InlineData("A,relief,low - placebo,1,,1\nB,relief,low - placebo,0,,", "Row 3 of the graph, 'B'", "same comparison")]
    [InlineData("A,relief,low - placebo,1,1,\nB,relief,high - placebo,0,,", "Row 2 of the graph, 'A'", "itself")]
    [InlineData("A,relief,low - placebo,half,,1\nB,relief,high - placebo,0,,", "Row 2, column 'weight'", "not a weight")]
    [InlineData("A,relief,low - placebo,1,,1\nB,mood,high - placebo,0,,", "Row 3 of the graph, 'B'", "'mood'")]
    public void A_bad_graph_is_refused_with_its_row(string rows, string place, string problem)
    {
        string errors = Run.Of($"{Trial} --all-responses --graph {Run.File($"name,response,comparison,weight,A,B\n{rows}\n")}").Errors;
        Assert.Contains(place, errors);
        Assert.Contains(problem, errors);
    }

    /// <summary>Two copies of a response, of which one lacks the first row, are nearly one response. Paired wrongly they would be two.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("--covariate x")]
    public void Missing_values_leave_the_rows_paired(string model)
    {
        string file = Run.File("g,x,a,b\n" + string.Concat(Enumerable.Range(0, 80).Select(i => $"g{i % 2},{Math.Cos(i):F3},{Math.Sin(i * i):F3},{(i < 2 ? "" : $"{Math.Sin(i * i):F3}")}\n")));
        Assert.InRange(Column(Run.AsJson($"compare {file} --group g --response a --response b {model} --pooled --across max-t"), "multiplier")[0], 1.99, 2.1);
    }

    [Fact]
    public void A_typed_contrast_says_what_planning_it_would_give()
    {
        string typed = $"{Trial} --response relief --contrast low-placebo";
        double own = Column(Run.AsJson($"{typed} --method none"), "p")[0];
        Assert.Equal(own, Column(Run.AsJson($"{typed} --planned"), "p")[0], 1e-9);
        Assert.Contains($"(--planned): 'low-placebo' would then have p = {own:F4}", Run.Of(typed).Output);
    }
}
