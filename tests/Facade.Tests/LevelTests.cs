namespace Inference.Facade.Tests;

/// <summary>Keys that differ are different levels, however they print.</summary>
public class LevelTests
{
    private static readonly DateTime Nine = new(2020, 1, 1, 9, 0, 0);

    public static TheoryData<object, object, string, string> Pairs => new()
    {
        { new TimeOnly(9, 0, 0), new TimeOnly(9, 0, 30), "09:00:00", "09:00:30" },
        { new TimeOnly(9, 0), new TimeOnly(10, 0), "09:00", "10:00" },
        { Nine, Nine.AddMilliseconds(5), "2020-01-01 09:00:00", "2020-01-01 09:00:00.005" },
        { 0.3, 0.1 + 0.2, "0.3", "0.30000000000000004" },
        { 1, "1", "1 (Int32)", "1 (String)" },
        { ("a", new TimeOnly(9, 0, 0)), ("a", new TimeOnly(9, 0, 30)), "(a, 09:00:00)", "(a, 09:00:30)" },
        { new Plot("north"), new Plot("north"), "north #1", "north #2" },
    };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void Keys_that_differ_have_different_names(object first, object second, string firstName, string secondName)
    {
        (object Key, double Y)[] rows = [(first, 1), (second, 10), (first, 3), (second, 14)];
        Fit[] fits =
        [
            Anova.OneWay(rows, row => row.Key, row => row.Y),
            Anova.Model(rows, "y ~ g", row => row.Y, new Dictionary<string, Func<(object Key, double Y), object>> { ["g"] = row => row.Key }),
        ];
        Assert.All(fits, fit => Assert.Equal([(firstName, 2), (secondName, 12)], Means(fit)));
    }

    [Fact]
    public void A_key_that_first_appears_late_is_kept_apart()
    {
        Fit fit = Anova.OneWay(Enumerable.Range(0, 50_002), row => new TimeOnly(9, 0, row < 50_000 ? 0 : 30), row => row % 2 * 2.0);
        Assert.Equal([("09:00", 1), ("09:00:30", 1)], Means(fit));
    }

    [Fact]
    public void Objects_made_afresh_for_each_row_are_known_by_their_text() =>
        Assert.Equal([("a", 2), ("b", 3)], Means(Anova.OneWay([1, 2, 3, 4], row => new Plot(row % 2 == 1 ? "a" : "b"), row => row)));

    private static IEnumerable<(string, double)> Means(Fit fit) => fit.Anova().Means.Select(mean => (mean.Level, Math.Round(mean.Estimate!.Value, 9)));

    private sealed class Plot(string name)
    {
        public override string ToString() => name;
    }
}
