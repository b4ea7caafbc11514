using Inference.Data;
using static Inference.Benchmarks.Draws;

namespace Inference.Benchmarks;

/// <summary>The small and unbalanced designs on which the defaults are measured.</summary>
internal static class LevelGrid
{
    private const double Unclumped = double.PositiveInfinity;

    private static readonly ResponseOptions Link = new(), Own = new() { Scale = ComparisonScale.Response }, Ranked = new() { Ranks = true };
    private static readonly ResponseOptions Poisson = new() { Distribution = Distribution.Poisson }, Clumped = new() { Distribution = Distribution.NegativeBinomial };

    /// <summary>The designs that were in view when the rules were set.</summary>
    public static IEnumerable<LevelCase> Known => [.. KnownGroups(), .. KnownModels(), .. KnownCounts(), .. KnownRanks()];

    /// <summary>Designs that had no part in setting them.</summary>
    public static IEnumerable<LevelCase> Fresh =>
    [
        Groups("pairs", [4, 4, 4], [1]), Groups("pairs", [7, 9, 25], [3, 2, 1]), Groups("pairs", Equal(12, 6), [1, 1, 2.5]), Groups("pairs", [5, 12], [2, 1]),
        Groups("pairs", [24, 4, 4, 4, 4, 4, 4], [0.3, 2, 2, 2, 2, 2, 2]), Groups("pairs", Equal(30, 4), [1]),
        Groups("control", [15, 5, 5, 5, 5], [1, 2, 2, 2, 2], Questions.Control()),
        Groups("control, one-sided", [6, 12, 12, 12], [2.5, 1, 1, 1], Questions.Control(side: Alternative.Greater)),
        Groups("every contrast", [6, 6, 18, 18], [2, 2, 1, 1], Questions.EveryContrast),
        Groups("anova", Equal(8, 5), [1, 3], Questions.Anova), Groups("anova", [5, 10, 40], [2, 1.5, 1], Questions.Anova),
        Groups("best", [5, 15, 15, 15], [3, 1, 1, 1], Questions.Best), Groups("non-inferiority", [20, 5, 5], [1, 3, 3], Questions.NonInferiority(0)),
        Blocked(5, [1, 1, 4]), Blocked(8, [1, 1, 1, 1, 2, 3]), Blocked(4, [1, 1, 1, 1, 1, 1, 1, 1]),
        Spread("pairs, with a covariate", [5, 8, 20], [3, 1, 1], random => Model(WithCovariate(random, [5, 8, 20], [3, 1, 1]), "y ~ g + x"), Questions.Rows()),
        Spread("band", [8, 24], [3, 1], random => Model(WithCovariate(random, [8, 24], [3, 1]), "y ~ g * x"), Questions.Band),
        Visits(10, [1, 1, 2, 2, 3, 3], 0.3), Visits(30, [1, 2, 3, 3], 0.8), Visits(5, [1, 2, 3], 0.5),
        Trials("odds ratios", [12, 60, 25], [0.05, 0.3, 0.9], Link), Trials("proportions", [15, 15], [0.95, 0.8], Own), Trials("proportions", [500, 40, 40, 40], [0.03, 0.03, 0.03, 0.03], Own),
        Trials("odds ratios", [25, 25, 25], [0.2, 0.5, 0.7], Link, 3, 8),
        new("odds ratios, in blocks", "3 levels, 8 blocks of 4 trials; chance 0.15", random => Model(Dishes(random, [4, 4, 4], [0.15, 0.15, 0.15], 8), "y ~ block + g", new() { Trials = "x" }), Questions.Rows()),
        Counted("rate ratios", 8, [0.3, 2, 2], 1, Poisson), Counted("rates", 5, [2, 8, 30], 5, Poisson with { Scale = ComparisonScale.Response }),
        Counted("rate ratios, negative binomial", 3, [20, 20, 40, 40, 80], 4, Clumped), Counted("rate ratios, negative binomial", 10, [1, 4], 0.5, Clumped),
        Ranks("ranks", "4, 4, 7", random => Each([4, 4, 7]).Select(i => new Unit(i, random.NextDouble()))),
        Ranks("ranks", "25, 8, 8; scores of 1 to 3", random => Each([25, 8, 8]).Select(i => new Unit(i, random.Next(3)))),
        new("signed ranks", "5 levels, 14 blocks, a tenth missing", random => Model(Blocks(random, 14, [1, 1, 2, 2, 3], 0.5).Where(_ => random.Next(10) > 0), "y ~ g + block", Ranked), Questions.Rows()),
    ];

    private static string Listed<T>(T[] values) => string.Join(", ", values);

    private static LevelCase Spread(string question, int[] sizes, double[] sds, Func<Random, Fit> draw, Func<Fit, bool> holds)
    {
        string groups = sizes.Distinct().Count() == 1 ? $"{sizes.Length} of {sizes[0]}"
            : sizes.Length > 3 && sizes.Skip(1).Distinct().Count() == 1 ? $"{sizes[0]}, and {sizes.Length - 1} of {sizes[1]}" : Listed(sizes);
        bool areEqual = sds.Distinct().Count() == 1;
        return new(question, groups + (areEqual ? "" : $"; SD {Listed(sds)}"), draw, holds) { HasVariances = true, Target = areEqual ? 0.935 : sizes.Min() >= 5 ? 0.92 : 0 };
    }

    private static LevelCase Groups(string question, int[] sizes, double[] sds, Func<Fit, bool>? holds = null, double[]? means = null) =>
        Spread(question, sizes, sds, random => OneWay(random, sizes, sds, means), holds ?? Questions.Rows());

    private static LevelCase Blocked(int blocks, double[] sds) =>
        Spread("pairs, in blocks", Equal(sds.Length, blocks), sds, random => Model(Blocks(random, blocks, sds), "y ~ g + block"), Questions.Rows());

    private static LevelCase Visits(int subjects, double[] sds, double correlation) =>
        new("pairs, unstructured", $"{subjects} subjects, {sds.Length} visits", random => Model(Blocks(random, subjects, sds, correlation), "y ~ g + us(g|block)"), Questions.Rows());

    private static LevelCase Trials(string question, int[] trials, double[] chances, ResponseOptions response, int dishes = 1, double weight = Unclumped) => new(
        question,
        $"{(dishes > 1 ? $"{dishes} dishes of " : "")}{Listed(trials)} trials; chances {Listed(chances)}{(double.IsFinite(weight) ? $"; beta weight {weight}" : "")}",
        random => Model(Dishes(random, trials, chances, dishes, weight), "y ~ g", response with { Trials = "x" }),
        Questions.Rows([.. chances.Select(p => response.Scale == ComparisonScale.Response ? p : Math.Log(p / (1 - p)))]));

    private static LevelCase Counted(string question, int size, double[] means, double theta, ResponseOptions response) => new(
        question,
        $"{means.Length} of {size}; means {Listed(means)}{(double.IsFinite(theta) ? $"; θ {theta}" : "")}",
        random => Model(Counts(random, size, means, theta), "y ~ g", response),
        Questions.Rows([.. means.Select(mean => response.Scale == ComparisonScale.Response ? mean : Math.Log(mean))]));

    private static LevelCase Ranks(string question, string design, Func<Random, IEnumerable<Unit>> rows, Func<Fit, bool>? holds = null) =>
        new(question, design, random => Model(rows(random), "y ~ g", Ranked), holds ?? Questions.Rows());

    private static IEnumerable<LevelCase> KnownGroups()
    {
        (int[] Sizes, double[] Sds)[] three = [(Equal(6, 5), [1]), ([30, .. Equal(9, 3)], [1]), ([3, 5, 10, 20], [4, 3, 1, 1])];
        (int[] Sizes, double[] Sds)[] all =
        [
            (Equal(3, 5), [1]), three[0], (Equal(10, 3), [1]), (Equal(20, 3), [1]), three[1], ([30, .. Equal(9, 2)], [1]), three[2],
            ([3, 5, 10, 20], [1, 1, 3, 4]), ([20, 5, 5, 5], [1, 2, 2, 2]), (Equal(6, 10), [4, 1, 1, 1, 1, 1]), ([3, 30], [3, 1]),
        ];
        (string Name, Func<Fit, bool> Holds)[] questions = [("control", Questions.Control()), ("every contrast", Questions.EveryContrast), ("anova", Questions.Anova)];
        double[] means = [10, 20, 15, 10];
        (int[] Sizes, double[] Sds)[] ofRatios = [(Equal(4, 5), [1, 2, 2, 1]), three[2]];
        return
        [
            .. all.Select(own => Groups("pairs", own.Sizes, own.Sds)),
            .. from question in questions from own in three select Groups(question.Name, own.Sizes, own.Sds, question.Holds),
            .. from method in (Method[])[Method.Bonferroni, Method.Sidak, Method.Dunnett, Method.Holm, Method.MaxT, Method.StepDown]
               from own in method == Method.MaxT || method == Method.StepDown ? three[2..] : three
               select Groups($"--method {method}", own.Sizes, own.Sds, Questions.Rows(null, method == Method.Dunnett ? Family.Control("g1") : null, method)) with { NamesMethod = true },
            .. ofRatios.Select(own => Groups("ratios", own.Sizes, own.Sds, Questions.Ratios(means), means)),
            .. from method in (RatioMethod[])[RatioMethod.MaxT, RatioMethod.Proper]
               from own in ofRatios
               select Groups($"ratios, --method {Names.Of(method)}", own.Sizes, own.Sds, Questions.Ratios(means, method), means) with { NamesMethod = true },
        ];
    }

    private static IEnumerable<LevelCase> KnownModels()
    {
        double[] visits = [1, 1, 1.5, 1.5, 2], means = [4, 8, 6, 4];
        return
        [
            Spread("pairs, with a covariate that differs by group", Equal(4, 4), [1], random =>
                Model(Each(Equal(4, 4)).Select((group, row) => new Unit(group, MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1), X: group + (row % 4 * 0.5))), "y ~ g + x"), Questions.Rows()),
            Blocked(6, visits),
            new("--method siotani", "4 of 5", random => OneWay(random, Equal(4, 5), [1]), Questions.Control(Method.Siotani)),
            new("ratios, --method max-t", "3, 5, 10, 20", random => OneWay(random, [3, 5, 10, 20], [1], means), Questions.Ratios(means, RatioMethod.MaxT)),
            new("pairs, mixed", "3 groups, in 7 litters of 2 to 9", random => Model(Nested(random, 3, [2, 8, 3, 6, 2, 2, 9], 0.7), "y ~ g + (1|plot)"), Questions.Rows()),
            new("pairs, mixed", "3 groups, in 9 subjects with slopes", random => Model(Nested(random, 3, [4, 3, 4, 4, 4, 3, 3, 4, 4], 1, 0.5), "y ~ g + x + (x|plot)"), Questions.Rows()),
            Visits(6, visits, 0.6),
            new("pairs, AR(1)", "4 subjects, 5 visits", random => Model(Blocks(random, 4, [1, 1, 1, 1, 1], 0.6), "y ~ g + ar1(g|block)"), Questions.Rows()),
        ];
    }

    private static IEnumerable<LevelCase> KnownCounts() =>
    [
        .. new[] { ("odds ratios", Link), ("odds ratios, Firth", Link with { Firth = true }), ("proportions", Own) }.SelectMany(kind => (LevelCase[])
        [
            Trials(kind.Item1, [20, 20, 20, 20], [0.1, 0.2, 0.5, 0.5], kind.Item2), Trials(kind.Item1, [2000, 200, 200], [0.01, 0.01, 0.03], kind.Item2),
        ]),
        Trials("odds ratios", [50, 50, 50, 50], [0.5, 0.5, 0.5, 0.5], Link, 4, 8),
        Counted("rate ratios", 4, [0.5, 1, 1, 3], Unclumped, Poisson),
        Counted("rates", 4, [0.5, 1, 1, 3], Unclumped, Poisson with { Scale = ComparisonScale.Response }),
        Counted("rate ratios", 4, [4, 4, 4, 4], 2, Poisson),
        .. new[] { ("rate ratios", Poisson), ("rate ratios, negative binomial", Clumped) }.SelectMany(kind => (LevelCase[])
        [
            Counted(kind.Item1, 4, [10, 10, 10, 10], Unclumped, kind.Item2), Counted(kind.Item1, 4, [5, 5, 10, 20], 2, kind.Item2), Counted(kind.Item1, 6, [3, 10, 30, 100], 2, kind.Item2),
        ]),
        Counted("rate ratios, negative binomial", 12, [5, 5, 10], 2, Clumped),
    ];

    private static IEnumerable<LevelCase> KnownRanks()
    {
        (string Name, Func<Random, IEnumerable<Unit>> Rows)[] designs =
        [
            ("3, 3", random => Each([3, 3]).Select(i => new Unit(i, random.NextDouble()))),
            ("4, 5, 10, 20", random => Each([4, 5, 10, 20]).Select(i => new Unit(i, random.NextDouble()))),
            ("40, and 3 of 5; 0 with chance 0.9, else 1", random => Each([40, 5, 5, 5]).Select(i => new Unit(i, random.NextDouble() < 0.9 ? 0 : 1))),
        ];
        return
        [
            .. designs.Select(own => Ranks("ranks", own.Name, own.Rows)),
            .. designs[1..].Select(own => Ranks("ranks, control", own.Name, own.Rows, Questions.Control())),
            new("signed ranks", "4 levels, 5 blocks", random => Model(Blocks(random, 5, [1, 1, 1, 1]), "y ~ g + block", Ranked), Questions.Rows()),
            new("signed ranks", "4 levels, 12 blocks", random => Model(Blocks(random, 12, [1, 1, 1, 1]), "y ~ g + block", Ranked), Questions.Rows()),
        ];
    }
}
