using Inference.Data;
using MathNet.Numerics.Distributions;

namespace Inference.Benchmarks;

/// <summary>One row of simulated data.</summary>
internal sealed record Unit(int Group, double Y, int Block = 0, int Plot = 0, double X = 0);

/// <summary>A method on a design. The data come from here, and not from the library's own simulation.</summary>
internal sealed record LevelCase(string Method, string Design, Func<Random, Fit> Draw)
{
    public Method? Named { get; init; }

    public Family? Family { get; init; }

    public bool Welch { get; init; }

    /// <summary>The true value of each level on the scale that is compared; all 0 if empty.</summary>
    public double[] Truth { get; init; } = [];

    /// <summary>Whether ratios to the first level are estimated, and not differences.</summary>
    public RatioMethod? Ratio { get; init; }
}

/// <summary>The small and unbalanced designs on which every approximate method is measured.</summary>
internal static class LevelGrid
{
    private static readonly (string Name, int[] Sizes, double[] Sds)[] Groups =
    [
        ("3 of 5", Equal(3, 5), []), ("6 of 5", Equal(6, 5), []), ("10 of 3", Equal(10, 3), []), ("20 of 3", Equal(20, 3), []),
        ("30, and 9 of 3", [30, .. Equal(9, 3)], []), ("30, and 9 of 2", [30, .. Equal(9, 2)], []),
        ("3, 5, 10, 20; SD 4, 3, 1, 1", [3, 5, 10, 20], [4, 3, 1, 1]), ("3, 5, 10, 20; SD 1, 1, 3, 4", [3, 5, 10, 20], [1, 1, 3, 4]),
    ];

    public static IEnumerable<LevelCase> All => [.. UnequalVariances(), .. OneVariance(), .. Mixed(), .. Counts(), .. Ranks()];

    public static Fit OneWay(Random random, int[] sizes, double[] sds, double[]? means = null) =>
        Anova.OneWay([.. sizes.Select((n, i) => Enumerable.Range(0, n).Select(_ => Normal.Sample(random, means?[i] ?? 0, sds.Length == 0 ? 1 : sds[i])).ToArray())]);

    public static int[] Equal(int groups, int size) => [.. Enumerable.Repeat(size, groups)];

    private static IEnumerable<int> Each(int[] sizes) => sizes.SelectMany((size, group) => Enumerable.Repeat(group, size));

    private static Fit Model(IEnumerable<Unit> rows, string formula, ResponseOptions? response = null) =>
        Anova.Model(rows.ToList(), formula, new ModelColumns<Unit>
        {
            Factors = { ["g"] = row => $"g{row.Group + 1}", ["block"] = row => row.Block, ["plot"] = row => row.Plot },
            Numbers = { ["y"] = row => row.Y, ["x"] = row => row.X },
            ResponseOptions = response ?? new(),
        }).MarginalMeans(["g"]);

    private static IEnumerable<LevelCase> UnequalVariances()
    {
        foreach ((string name, int[] sizes, double[] sds) in Groups)
        {
            yield return new("games-howell", name, random => OneWay(random, sizes, sds)) { Welch = true };
        }

        foreach (Method method in (Method[])[Method.Bonferroni, Method.Sidak, Method.Dunnett, Method.MaxT, Method.Holm, Method.StepDown, Method.Scheffe])
        {
            foreach ((string name, int[] sizes, double[] sds) in method.MaySample && method != Method.Dunnett ? [Groups[6]] : new[] { Groups[1], Groups[4], Groups[6] })
            {
                yield return new($"{method.Name}, Welch", name, random => OneWay(random, sizes, sds)) { Named = method, Welch = true };
            }
        }

        double[] means = [10, 20, 15, 10];
        foreach (RatioMethod method in (RatioMethod[])[RatioMethod.Bonferroni, RatioMethod.MaxT, RatioMethod.Proper])
        {
            foreach ((string name, int[] sizes, double[] sds) in new[] { ("4 of 5; SD 1, 2, 2, 1", Equal(4, 5), [1, 2, 2, 1]), Groups[6] })
            {
                yield return new($"ratio {Names.Of(method)}, Welch", name, random => OneWay(random, sizes, sds, means).WithUnequalVariances()) { Ratio = method, Truth = means };
            }
        }
    }

    private static IEnumerable<LevelCase> OneVariance()
    {
        yield return new("tukey, correlated", "4 of 4, with a covariate that differs by group", random =>
            Model(Each(Equal(4, 4)).Select((group, row) => new Unit(group, Normal.Sample(random, 0, 1), X: group + (row % 4 * 0.5))), "y ~ g + x"));
        yield return new("siotani", "4 of 5, against a control", random => OneWay(random, Equal(4, 5), [])) { Named = Method.Siotani, Family = Family.Control("g1") };
        yield return new("ratio max-t", "3, 5, 10, 20", random => OneWay(random, [3, 5, 10, 20], [], [4, 8, 6, 4])) { Ratio = RatioMethod.MaxT, Truth = [4, 8, 6, 4] };
    }

    /// <summary>Units of the given sizes, each wholly in one group, with a random intercept and perhaps a random slope.</summary>
    private static IEnumerable<Unit> Nested(Random random, int groups, int[] sizes, double sd, double slopeSd = 0) =>
        sizes.SelectMany((size, unit) =>
        {
            (double level, double slope) = (Normal.Sample(random, 0, sd), Normal.Sample(random, 0, slopeSd));
            return Enumerable.Range(0, size).Select(row => new Unit(unit % groups, level + (slope * row) + Normal.Sample(random, 0, 1), Plot: unit, X: row));
        });

    /// <summary>Each block has each group once. The errors of neighbouring groups are correlated.</summary>
    private static IEnumerable<Unit> Blocks(Random random, int blocks, double[] sds, double correlation) =>
        Enumerable.Range(0, blocks).SelectMany(block =>
        {
            double error = Normal.Sample(random, 0, 1);
            return sds.Select((sd, group) => new Unit(group, sd * (error = Normal.Sample(random, correlation * error, Math.Sqrt(1 - (correlation * correlation)))), block));
        });

    private static IEnumerable<LevelCase> Mixed()
    {
        int[] litters = [2, 8, 3, 6, 2, 2, 9];
        foreach (bool satterthwaite in (bool[])[false, true])
        {
            string method = "tukey, " + (satterthwaite ? "Satterthwaite" : "Kenward-Roger");
            Fit Mixed(IEnumerable<Unit> rows, string formula) => satterthwaite ? Model(rows, formula).WithSatterthwaite() : Model(rows, formula);
            yield return new(method, "3 groups, in 7 litters of 2 to 9", random => Mixed(Nested(random, 3, litters, 0.7), "y ~ g + (1|plot)"));
            yield return new(method, "3 groups, in 9 subjects with slopes", random => Mixed(Nested(random, 3, [4, 3, 4, 4, 4, 3, 3, 4, 4], 1, 0.5), "y ~ g + x + (x|plot)"));
        }

        double[] visits = [1, 1, 1.5, 1.5, 2];
        yield return new("tukey, unstructured", "6 subjects, 5 visits", random => Model(Blocks(random, 6, visits, 0.6), "y ~ g + us(g|block)"));
        yield return new("tukey, AR(1)", "4 subjects, 5 visits", random => Model(Blocks(random, 4, [1, 1, 1, 1, 1], 0.6), "y ~ g + ar1(g|block)"));
        yield return new("games-howell, in blocks", "5 levels, 6 blocks", random => Model(Blocks(random, 6, visits, 0), "y ~ g + block")) { Welch = true };
    }

    private static LevelCase Binomial(string method, int[] trials, double[] chances, ResponseOptions response) =>
        new(method, $"{string.Join(", ", trials)} trials; chances {string.Join(", ", chances)}", random =>
            Model(trials.Select((n, i) => new Unit(i, MathNet.Numerics.Distributions.Binomial.Sample(random, chances[i], n), X: n)), "y ~ g", response with { Trials = "x" }))
        {
            Truth = [.. chances.Select(p => response.Scale == ComparisonScale.Response ? p : Math.Log(p / (1 - p)))],
        };

    private static LevelCase Counted(string method, int size, double[] means, double theta, ResponseOptions response) =>
        new(method, $"{means.Length} of {size}; means {string.Join(", ", means)}" + (double.IsFinite(theta) ? $"; θ {theta}" : ""), random =>
            Model(Each(Equal(means.Length, size)).Select(i => new Unit(i, Poisson.Sample(random, means[i] * (double.IsFinite(theta) ? Gamma.Sample(random, theta, theta) : 1)))), "y ~ g", response))
        {
            Truth = [.. means.Select(mean => response.Scale == ComparisonScale.Response ? mean : Math.Log(mean))],
        };

    private static IEnumerable<LevelCase> Counts()
    {
        ResponseOptions link = new(), own = new() { Scale = ComparisonScale.Response };
        foreach ((string name, ResponseOptions response) in new[] { ("odds ratios", link), ("odds ratios, Firth", link with { Firth = true }), ("proportions", own) })
        {
            yield return Binomial(name, [20, 20, 20, 20], [0.1, 0.2, 0.5, 0.5], response);
            yield return Binomial(name, [2000, 200, 200], [0.01, 0.01, 0.03], response);
        }

        double poisson = double.PositiveInfinity;
        yield return Counted("rate ratios", 4, [0.5, 1, 1, 3], poisson, new() { Distribution = Distribution.Poisson });
        yield return Counted("rates", 4, [0.5, 1, 1, 3], poisson, own with { Distribution = Distribution.Poisson });
        yield return Counted("rate ratios, estimated dispersion", 4, [4, 4, 4, 4], 2, new() { Distribution = Distribution.Poisson, Dispersion = Dispersion.Estimated });
        yield return Counted("rate ratios, negative binomial", 4, [5, 5, 10, 20], 2, new() { Distribution = Distribution.NegativeBinomial });
        yield return Counted("rate ratios, negative binomial", 12, [5, 5, 10], 2, new() { Distribution = Distribution.NegativeBinomial });
    }

    private static IEnumerable<LevelCase> Ranks()
    {
        ResponseOptions ranks = new() { Ranks = true };
        foreach (Method method in (Method[])[Method.SteelDwass, Method.Steel, Method.Dunn])
        {
            yield return new(method.Name, "4, 5, 10, 20", random => Model(Each([4, 5, 10, 20]).Select(i => new Unit(i, random.NextDouble())), "y ~ g", ranks)) { Named = method };
            yield return new(method.Name, "40, and 3 of 5; 0 with chance 0.9, else 1", random =>
                Model(Each([40, 5, 5, 5]).Select(i => new Unit(i, random.NextDouble() < 0.9 ? 0 : 1)), "y ~ g", ranks))
            { Named = method };
        }

        yield return new("nemenyi", "4 levels, 5 blocks", random => Model(Blocks(random, 5, [1, 1, 1, 1], 0), "y ~ g + block", ranks));
    }
}
