namespace Inference.Cli.Tests;

public class PapersTests
{
    [Fact]
    public void SiotanisValueComesWithItsBounds()
    {
        var answer = Run.AsJson("critical --groups 4 --df 20 --method siotani");
        const double tukey = 3.958293 / 1.4142136;
        Assert.InRange(tukey, (double)answer["lowerBound"]!, (double)answer["upperBound"]!);
        Assert.InRange((double)answer["critical"]!, (double)answer["lowerBound"]!, (double)answer["upperBound"]!);
        Assert.Equal("approximate", (string?)answer["guarantee"]);
    }

    [Theory]
    [InlineData("--shares", 21.2 / 70.4, "ellipse")]
    [InlineData("--part \"normal - fast\" --part \"normal - slow\"", 6.2 / 11.8, null)]
    public void SharesAreOfTheSumOfTheParts(string options, double first, string? joint)
    {
        var answer = Run.AsJson("ratio examples/memory.csv " + options);
        Assert.Equal(first, (double)answer["ratios"]![0]!["estimate"]!, 1e-12);
        Assert.Equal(joint, (string?)answer["joint"]);
        Assert.Equal(2, Run.Of("ratio examples/memory.csv --control fast " + options).Code);
    }

    [Fact]
    public void TheModifiedSMethodHasMorePowerAndNoHalfWidth()
    {
        const string question = "power --groups 4 --n 10 --effect 1.5 --method ";
        var modified = Run.AsJson(question + "modified-scheffe");
        Assert.True((double)modified["power"]! > (double)Run.AsJson(question + "scheffe")["power"]!);
        Assert.Null(modified["halfWidth"]);
    }
}
