namespace Inference.Facade.Tests;

/// <summary>One of every kind of result, with infinite df or limits wherever it can have them.</summary>
internal static class Examples
{
    /// <summary>Means of 11, 6 and 5, and a residual mean square of 1.</summary>
    public static Fit Fit => Anova.OneWay([10, 11, 12], [5, 6, 7], [4, 5, 6]);

    public static Responses<Comparison> Several =>
        Responses.OneWay([1, 2, 3, 5], row => row % 2, ("good", row => row), ("flat", _ => 7)).Compare();

    public static object[] All { get; } = Make();

    private static object[] Make()
    {
        (Fit known, Design design) = (Fit.WithSigma(1), Design.FromSizes([3, 3, 3], df: double.PositiveInfinity));
        Coordinates plane = Coordinates.Of("g1", "g2");
        return
        [
            known,
            Anova.Read(Repository.PathOf("examples", "immer.csv"), new() { Model = "Y1 ~ Loc + Var" }),
            Anova.Read(Repository.PathOf("examples", "immer.csv"), new() { Model = "Y1 ~ Var + (1|Loc)" }).VarianceComponents,
            known.Anova(),
            Fit.DesignMatrix(),
            known.Compare(alternative: Alternative.Greater),
            known.Compare(Method.Scheffe).WithFollowUps("g1 - g2"),
            known.Ratio(Ratios.ToControl("g1"), RatioMethod.Scheffe),
            Fit.WithSigma(100).Ratio(Ratios.ToControl("g1")),
            known.Compare(new CompareSettings { Alternative = Alternative.Greater, EffectSizes = true }),
            known.Best(),
            known.Equivalence(Margin.Between(-2, double.PositiveInfinity)),
            Anova.Read(Repository.PathOf("examples", "whiteside.csv"), new() { Model = "Gas ~ Temp" }).Band("Temp", new() { Alternative = Alternative.Greater }),
            known.Direction(plane),
            known.Ellipsoid(plane),
            design.Critical(),
            design.Plan(),
            design.Decompose(Contrast.Difference("g1", "g2"), "1:1"),
            design.Simulate(settings: new() { Runs = 100 }),
            new PowerAnalysis { Design = design, Power = 0.8 }.Solve(),
            Graph.Holm("a", "b").Test(new Dictionary<string, double> { ["a"] = 0.01, ["b"] = 0.2 }),
            new ProperSets(0.05, 2, double.PositiveInfinity),
            Several,
        ];
    }
}
