using static Inference.Data.Tests.Support;

namespace Inference.Data.Tests;

public class StackTests
{
    private const string Wide = "id,zeta,mid,alpha,age\n1,10.5,5.5,4.5,30\n2,11.5,6.5,5.5,41\n3,12.5,7.5,6.5,35\n";

    [Theory]
    [InlineData(Wide, "zeta,mid,alpha")]
    [InlineData(Wide, "Zeta..Alpha")]
    [InlineData(Wide, "zeta,mid..alpha")]
    [InlineData("alpha;mid;zeta\n4,5;5,5;10,5\n5,5;6,5;11,5\n6,5;7,5;12,5\n", "zeta,mid,alpha")]
    [InlineData("row zeta mid alpha\nx 10.5 5.5 4.5\ny 11.5 6.5 5.5\nz 12.5 7.5 6.5\n", "zeta..alpha")]
    public void TheColumnsBecomeLevels(string text, string stack)
    {
        GroupedSample sample = AssertBase(Read(text, new() { Stack = stack.Split(',') }));
        Assert.Equal(("value", "column"), (sample.Response, sample.Factor));
        Assert.Contains(sample.Notes, note => note.Contains("taken as independent"));
    }

    [Fact]
    public void GzipWorkbooksAndReadersAreStackedToo()
    {
        var options = new ReadOptions { Stack = ["zeta..alpha"] };
        AssertBase(Read(Gzip(Wide), options));
        AssertBase(SampleReader.Read(Fixture("sheets.xlsx"), options with { Sheet = "Wide" }));
        using var table = new System.Data.DataTable { Columns = { { "zeta", typeof(double) }, { "mid", typeof(double) }, { "alpha", typeof(double) } } };
        Array.ForEach([0, 1, 2], step => table.Rows.Add(10.5 + step, 5.5 + step, 4.5 + step));
        AssertBase(SampleReader.Read(table.CreateDataReader(), options with { Decimal = ',' }));
    }

    [Fact]
    public void NumbersThatAreNoIdentifiersAndHaveNoRoleCanBeStacked()
    {
        var sample = (ModelSample)Read(Wide, new() { Paired = true, Covariates = ["age"] })[0];
        Assert.Equal(["column", "row"], sample.Factors);
        Assert.Equal(["zeta 1 30 10.5", "mid 1 30 5.5", "alpha 1 30 4.5", "zeta 2 41 11.5"], sample.Rows.Take(4).Select(Text));
    }

    [Fact]
    public void NumericHeadersAndLinesAreFactorsUnlessOneIsACovariate()
    {
        const string Times = "0,4,8\n1,2,4\n2,5,6\n";
        var options = new ReadOptions { Stack = ["0..8"], Model = "value ~ row + column" };
        Assert.Equal(["row", "column"], ((ModelSample)Read(Times, options)[0]).Factors);
        Assert.Equal(["1 0 1", "1 4 2", "1 8 4"], ((ModelSample)Read(Times, options with { Covariates = ["column"] })[0]).Rows.Take(3).Select(Text));
    }

    [Fact]
    public void AGapInTheFirstLineKeepsTheOrder()
    {
        Sample sample = Read("a,b,c\n,2,4\n2,5,6\n3,4,9\n", new() { Stack = ["a..c"], Blocks = ["row"] })[0];
        Assert.Equal(["a", "b", "c"], Core.FitModule.design(sample.ToFit()).ResultValue.Levels);
        Assert.Equal(1, sample.Dropped);
    }

    [Fact]
    public void ALongFileIsReadToItsEnd()
    {
        string text = "a,b\n" + string.Concat(Enumerable.Range(0, 300_000).Select(line => $"{line % 2},{line % 5}\n"));
        Assert.Equal([(300_000, 0.5), (300_000, 2)], Grouped(text, new() { Stack = ["a", "b"] }).Summaries.Select(group => (group.Count, Math.Round(group.Mean, 9))));
        AssertRefused(() => Read(text + "1,oops\n", new() { Stack = ["a", "b"] }), "invalid-data", "Row 300002, column 'b'");
    }

    [Theory]
    [InlineData(Wide, "zeta,alhpa", "unknown-name", "Did you mean 'alpha'")]
    [InlineData(Wide, "alpha..zeta", "invalid-request", "'zeta..alpha'")]
    [InlineData(Wide, "zeta..alpha,mid", "duplicate-name", "'mid'")]
    [InlineData(Wide, "zeta", "invalid-data", "only 'zeta'")]
    [InlineData("a,sex,b\n1,m,2\n3,f,5\n", "a..b", "invalid-data", "'sex' holds text")]
    [InlineData("a,b\n1,2\n3,5\n4,2 mg\n", "a..b", "invalid-data", "Row 4, column 'b'")]
    [InlineData("a,b,value\n1,2,3\n3,5,4\n", "a..b", "invalid-data", "'value', but")]
    [InlineData("a,b,row\n1,2,1\n3,5,1\n", "a..b", "invalid-data", "'row', but")]
    public void AFaultyStackIsRefused(string text, string stack, string code, string cause) =>
        AssertRefused(() => Read(text, new() { Stack = stack.Split(',') }), code, cause);

    [Fact]
    public void AnotherResponseIsRefused()
    {
        var options = new ReadOptions { Stack = ["zeta..alpha"] };
        Assert.All([options with { Responses = ["age"] }, options with { Model = "age ~ column" }, options with { AllResponses = true }], other =>
            AssertRefused(() => Read(Wide, other), "invalid-request", "is 'value'"));
    }

    private static string Text(Core.Observation row) => string.Join(' ', [.. row.Levels, .. row.Covariates.Append(row.Origin + row.Offset).Select(value => Invariant($"{value}"))]);
}
