using Inference.Core;

namespace Inference.Data.Tests;

public class SummaryModelTests
{
    private static readonly string Summaries = "a,b,dose,site,n,mean,sd\n" + string.Concat(Trial.Rows.GroupBy(row => (row.A, row.B, row.Dose, row.Site)).Select(cell =>
    {
        double mean = cell.Average(row => row.Y);
        double sd = Math.Sqrt(cell.Sum(row => (row.Y - mean) * (row.Y - mean)) / (cell.Count() - 1));
        return Invariant($"{cell.Key.A},{cell.Key.B},{cell.Key.Dose},{cell.Key.Site},{cell.Count()},{mean},{sd}\n");
    }));

    public static TheoryData<string> Analyses => [.. Trial.Analyses.Keys];

    [Theory]
    [MemberData(nameof(Analyses))]
    public void SummariesGiveTheFitOfTheirRows(string analysis) =>
        Trial.AssertSame(Read(Trial.Csv, Trial.Analyses[analysis])[0], Read(Summaries, Trial.Analyses[analysis])[0]);

    /// <summary>In balanced blocks, a difference has the variance 2 MS(a × block) / (blocks × n), on the df of that mean square.</summary>
    [Theory]
    [InlineData(1e3)]
    [InlineData(1e9)]
    public void BillionsOfRowsAreNeverListed(double size)
    {
        double[] differences = [1.0, 1.5, 0.25, 2.25];
        string text = "a,block,n,mean,sd\n" + string.Concat(differences.Select((d, i) => Invariant($"p,b{i},{size:F0},{3 * i},2\nq,b{i},{size:F0},{(3 * i) + d},2\n")));
        Fit fit = Read(text, new() { Model = "mean ~ a + (1|block/a)" })[0].ToFit();
        FTest test = Anova.run(fit).ResultValue.Rows[0].Test!;
        double variance = differences.Sum(d => (d - 1.25) * (d - 1.25)) / 3 / 4;
        AssertClose(1.25 * 1.25 / variance, test.F, 1e-4);
        AssertClose(3, test.Df2, 1e-4);
    }

    [Fact]
    public void WhatSummariesCannotSupportIsRefused() =>
        Assert.All(
            new ReadOptions[]
            {
                new() { Model = "log(mean) ~ a + b" },
                new() { Group = "a", Blocks = ["b"], ResponseOptions = new() { Ranks = true } },
                new() { Group = "a", Subject = "site", Repeated = "b", Ignore = ["dose"] },
            },
            options => AssertRefused(() => Read(Summaries, options)[0].ToFit(), "invalid-data", "needs the observations"));

    [Fact]
    public void PlotsWithinBlocksStopSummariesAsTheyDoTheRows() =>
        Assert.All([Trial.Csv, Summaries], text => AssertRefused(
            () => Read(text, new() { Responses = ["y"], Group = "a", Blocks = ["site"], Ignore = ["b", "dose"] }), "ambiguous-data", "Random = [\"site:a\"]"));

    [Fact]
    public void MeansCanStillBeTheObservations()
    {
        Assert.IsType<ModelSample>(Read(Summaries, new() { Model = "mean ~ a + b", Layout = Layout.Long })[0]);
        AssertRefused(() => Read(Summaries, new() { Group = "a", Responses = ["mean"] }), "ambiguous-data", "Layout.Summary", "Layout.Long");
    }
}
