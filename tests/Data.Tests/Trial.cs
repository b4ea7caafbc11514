using Inference.Core;

namespace Inference.Data.Tests;

/// <summary>An unbalanced trial, whose rows give the expected result of any analysis of its summaries.</summary>
internal static class Trial
{
    public static readonly (string A, string B, int Dose, string Site, double Y, int Cured, int Of)[] Rows = Simulate();

    public static readonly string Csv = "a,b,dose,site,y,cured,of\n" + string.Concat(Rows.Select(r => Invariant($"{r.A},{r.B},{r.Dose},{r.Site},{r.Y},{r.Cured},{r.Of}\n")));

    public static readonly Dictionary<string, ReadOptions> Analyses = new()
    {
        ["blocks"] = new() { Responses = ["y"], Group = "a", Blocks = ["b"], Ignore = ["dose", "site"] },
        ["cells"] = new() { Responses = ["y"], Group = "a:b", Blocks = ["dose"], Ignore = ["site"] },
        ["cells alone"] = new() { Responses = ["y"], Group = "a:b", Ignore = ["dose", "site"] },
        ["strata"] = new() { Responses = ["y"], Group = "a", By = "b", Ignore = ["dose", "site"] },
        ["curve"] = new() { Model = "y ~ a * b + log(dose)", Group = "a" },
        ["random intercept"] = new() { Responses = ["y"], Group = "a", Random = ["site"], Ignore = ["b", "dose"] },
        ["split plot"] = new() { Model = "y ~ a * b + (1|site/a)", Group = "a" },
        ["crossed"] = new() { Model = "y ~ a + (1|site) + (1|b:dose)", Group = "a" },
        ["random slope"] = new() { Model = "y ~ a + dose + (dose|site)", Group = "a" },
    };

    /// <summary>The same estimates, covariance and tests of terms.</summary>
    public static void AssertSame(Sample expected, Sample actual)
    {
        (double[] wanted, double[] found) = (Figures(expected.ToFit()), Figures(actual.ToFit()));
        Assert.Equal(wanted.Length, found.Length);
        Assert.All(wanted.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 1e-6 * Math.Min(1 + Math.Abs(pair.First), 10)));
    }

    private static double[] Figures(Fit fit) =>
    [
        .. Refusal.Unwrap(FitModule.estimates(fit)),
        .. Refusal.Unwrap(FitModule.covariance(fit)).Enumerate(),
        .. Refusal.Unwrap(Anova.run(Refusal.Unwrap(FitModule.withPooledVariance(fit)))).Rows.Where(row => row.Test is not null).SelectMany(row => new[] { row.Df, Math.Log(row.Test!.F), Math.Min(row.Test.Df2, 1e9) }),
        MixedModel.remlCriterion(fit)?.Value ?? 0,
    ];

    private static (string, string, int, string, double, int, int)[] Simulate()
    {
        var random = new Random(19);
        double Noise() => random.NextDouble() + random.NextDouble() - 1;
        return
        [
            .. from site in Enumerable.Range(1, 6)
               let ofSite = (Level: 4 * Noise(), Slope: Noise())
               from a in "pqr"
               let ofPlot = 2 * Noise()
               from b in "uv"
               from dose in new[] { 1, 2, 4 }
               from _ in Enumerable.Range(0, random.Next(1, 4))
               select ($"{a}", $"{b}", dose, $"s{site}", Math.Round(1000 + (a - 'p') + ofSite.Level + ofPlot + (dose * (1 + ofSite.Slope)) + Noise(), 3),
                   random.Next(5) < a - 'o' ? 1 : 0, random.Next(1, 4)),
        ];
    }
}
