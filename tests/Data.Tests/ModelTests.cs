using Inference.Core;

namespace Inference.Data.Tests;

public class ModelTests
{
    private const string Plots = "Y,A,B,X,Rep\n1.5,u,p,10,1\n2.5,u,q,20,2\n3.5,v,p,,1\n4.5,v,q,40,2\n";

    [Fact]
    public void OptionsMakeAnAdditiveModelWithCrossedGroups()
    {
        ModelSample sample = Model(Plots, new() { Group = "a:b", Blocks = ["rep"], Covariates = ["x"] });
        Assert.Equal("Y ~ Rep + X + A + B + A:B", sample.Formula.ToString());
        Assert.Equal(["Rep", "A", "B"], sample.Factors);
        Assert.Equal(["A", "B"], sample.Group);
        Observation last = sample.Rows.Last();
        Assert.Equal(["2", "v", "q"], last.Levels);
        Assert.Equal([40.0], last.Covariates);
        Assert.Equal(4.5, last.Origin + last.Offset);
        Assert.Equal(1, sample.Dropped);
    }

    [Fact]
    public void TheOneGroupLeftIsInferred()
    {
        Assert.Equal("Y ~ A + B + A:B", Model(Plots, new() { By = "B", Responses = ["Y"] }).Formula.ToString());
        Assert.Empty(Model(Plots, new() { Covariates = ["X"], Responses = ["Y"], GroupOptional = true }).Group);
    }

    [Fact]
    public void AWrittenModelTakesTheSpellingOfTheFile()
    {
        ModelSample sample = Model(Plots, new() { Model = "y ~ a * x", Blocks = ["rep"] });
        Assert.Equal("Y ~ A + X + Rep + A:X", sample.Formula.ToString());
        Assert.Equal(["A", "Rep"], sample.Factors);
        Assert.Equal(["X"], Model(Plots, new() { Model = "y ~ x", Factors = ["x"] }).Factors);
        AssertRefused(() => Read(Plots, new() { Model = "y ~ a", Group = "b" }), "invalid-request", "ReadOptions.Group = \"B\"");
    }

    [Fact]
    public void AColumnNamedLikeCellsWins() => AssertBase(Read(Base.Replace("group", "a:b"), new() { Group = "a:b" }));

    [Fact]
    public void AStrayTextDoesNotMakeAFactor() => AssertRefused(
        () => Read(Plots.Replace(",20,", ",<0.05,"), new() { Model = "y ~ x" }), "invalid-data", "Row 3, column 'X'",
            "ReadOptions.Factors = [\"X\"]");

    [Fact]
    public void LevelsWithDecimalCommasBecomeNumbersThatTheCoreCanOrder() => Assert.Equal(
        ["10.5", "2"],
            Model("y;d\n1;10,5\n2;2\n", new() { Model = "y ~ d", Factors = ["d"] }).Rows.Select(row => row.Levels[0]));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryRowOfALargeFileArrivesInOrder(bool bothResponses)
    {
        int[] numbers = [.. Enumerable.Range(0, 10_000)];
        using var folder = new TemporaryFolder();
        string path = folder.Write(
            "large.csv",
            "g,x,y,z\n" + string.Concat(numbers.Select(i => $"g{i % 3},{i},{(i % 7 == 0 ? "" : 2 * i)},{3 * i}\n")));
        var options = new ReadOptions { Covariates = ["x"], Responses = bothResponses ? ["y", "z"] : ["y"] };
        List<ModelSample> samples = [.. SampleReader.Read(path, options).Cast<ModelSample>()];
        Assert.Equal(
            numbers.Where(i => i % 7 != 0).Select(i => ($"g{i % 3}", 1.0 * i, 2.0 * i)),
            samples[0].Rows.Select(row => (row.Levels[0], row.Covariates[0], row.Origin)).ToList());
        Assert.Equal(1429, samples[0].Dropped);
        Assert.All(samples.Skip(1),
            sample => Assert.Equal(numbers.Select(i => 3.0 * i), sample.Rows.Select(row => row.Origin)));
    }

    private static ModelSample Model(string text, ReadOptions options) =>
        Assert.IsType<ModelSample>(Assert.Single(Read(text, options)));
}
