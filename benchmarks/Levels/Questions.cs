namespace Inference.Benchmarks;

/// <summary>Whether the answer to each question holds, given the true value of each level, g1 first.</summary>
internal static class Questions
{
    private static readonly Computation Rough = new() { Precision = 0.01 };

    public static Func<Fit, bool> Rows(double[]? truth = null, Family? family = null, Method? method = null, Alternative side = Alternative.TwoSided) =>
        fit => fit.Compare(method, family, alternative: side, computation: Rough).Rows.All(row => Covers(row, truth));

    public static Func<Fit, bool> Control(Method? method = null, Alternative side = Alternative.TwoSided) => Rows(null, Family.Control("g1"), method, side);

    /// <summary>A typed contrast is protected with every other, so with the one that the data suggest most strongly.</summary>
    public static bool EveryContrast(Fit fit)
    {
        Comparison result = fit.Compare(family: Family.Of("g2 - g1"), computation: Rough);
        static double Weight(MeanRow mean) => Math.Pow(mean.StandardError!.Value, -2);
        double centre = result.Means.Sum(mean => Weight(mean) * mean.Estimate!.Value) / result.Means.Sum(Weight);
        Contrast strongest = Contrast.FromVector("strongest", result.Means.Select(mean => mean.Level), result.Means.Select(mean => Weight(mean) * (mean.Estimate!.Value - centre)));
        return Covers(result.Explore(strongest), null) && Covers(result.Rows[0], null);
    }

    public static bool Anova(Fit fit) => fit.Anova().Rows.Single(row => row.Term is "g" or "group").Test!.P > 0.05;

    /// <summary>The first level is the best, by very little.</summary>
    public static bool Best(Fit fit) => !fit.Best(new() { Computation = Rough }).Rows[0].IsSignificant;

    /// <summary>Every level lies on the lower margin.</summary>
    public static Func<Fit, bool> NonInferiority(double margin) =>
        fit => !fit.Equivalence(Margin.Between(margin, double.PositiveInfinity), new() { Family = Family.Control("g1") }).Rows.Any(row => row.IsSignificant);

    public static Func<Fit, bool> Ratios(double[] truth, RatioMethod? method = null) =>
        fit => fit.Ratio(Inference.Ratios.ToControl("g1"), method, computation: Rough).Rows.Select((row, i) => row.Contains(truth[i + 1] / truth[0])).All(covers => covers);

    public static bool Band(Fit fit) => fit.Band("x", new() { Family = Family.Pairwise, Computation = Rough }).Regions.Count == 0;

    private static bool Covers(ComparisonRow row, double[]? truth)
    {
        double value = truth is null ? 0 : row.Weights.Sum(weight => weight.Value * truth[int.Parse(weight.Key[1..]) - 1]);
        return truth is null ? row.Decision is Decision.NotSignificant or Decision.Undefined : !(row.Lower > value || row.Upper < value);
    }
}
