using Inference.Core;

namespace Inference.Data.Tests;

/// <summary>From a file to a fit of the core. R gives F = 15.365 for chickwts.</summary>
public class FitTests
{
    private static readonly string Chicks = Path.Combine(Root, "examples", "chickwts.csv");

    [Fact]
    public void AFileIsFittedInOneCall() => Assert.Equal(15.365, F(SampleReader.Fit(Chicks)), 3);

    [Fact]
    public void TheObservationsAreTheData()
    {
        GroupedSample sample = Only(SampleReader.Read(Chicks));
        Assert.Equal([179, 160, 136, 227, 217, 168, 108, 124, 143, 140], sample.Observations![0]);
        Fit fit = OneWay.ofGroups(sample.Levels.Zip(sample.Observations, (level, values) => Tuple.Create(level, values))).ResultValue;
        Assert.Equal(15.365, F(fit), 3);
    }

    [Fact]
    public void TheValuesStayShifted() => Assert.Equal([0, 1, 2], Grouped(Base).Values![0]);

    [Fact]
    public void SummariesHaveNoObservations() => Assert.Null(Grouped("g,n,mean,sd\na,3,1,1\nb,3,2,1\n").Observations);

    [Fact]
    public void SeveralResponsesAreRefused() =>
        AssertRefused(
            () => SampleReader.Fit(Path.Combine(Root, "examples", "immer.csv"), new() { Group = "Var", Blocks = ["Loc"], AllResponses = true }),
            "invalid-request",
            "one response");

    private static double F(Fit fit) => Anova.run(fit).ResultValue.Rows[0].Test!.F;
}
