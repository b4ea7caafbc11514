using Inference.Data;
using MathNet.Numerics.Distributions;

namespace Inference.Benchmarks;

/// <summary>The real joint level of all pairs, for proportions and counts with random effects, and for grades in blocks.</summary>
internal static class UnitLevels
{
    private const int DataSets = 2_000;
    private const double Target = 0.935;

    private static readonly ResponseOptions Trials = new() { Trials = "x" }, Answers = new() { Distribution = Distribution.Binomial };
    private static readonly ResponseOptions Counts = new() { Distribution = Distribution.Poisson }, Clumped = new() { Distribution = Distribution.NegativeBinomial };

    private static IEnumerable<LevelCase> Grid =>
    [
        Litters([0, 0, 0, 0], 3, 50, 0.7), Litters([-1, -1, -1, -1], 4, 25, 0.6), Litters([0, 0, 0], 12, 5, 1), Litters([-2, -1, 0.5], 4, 12, 1), Litters([-1, -1], 3, 10, 0),
        Litters([-3.5, -2, -2], 5, 10, 0.7), Litters([-1, -1, -1], 20, 2, 1.5), Litters([-1, 0, 1], 100, 2, 1.5), Litters([-1, 0, 1], 30, 3, 2),
        Litters([-1, -1, -1], 4, 10, 1, onOwnScale: true), Litters([-2.5, -1, 1], 6, 8, 1, onOwnScale: true),
        Plants([1, 1, 1, 1], 3, 4, 0.6), Plants([-1, 0, 2], 5, 3, 0.8), Plants([2, 2, 3], 4, 5, 0.4, theta: 2), Plants([0.5, 2, 3], 4, 5, 0.5, 2, Clumped),
        Blocks("counts", [2, 2, 2, 2], 4, 1, 0.4, Counts), Blocks("counts", [0, 1, 3], 6, 0.5, 0, Counts), Blocks("counts, negative binomial", [2, 2, 3], 6, 0.7, 0.5, Clumped), Blocks("20 trials", [-1, 0, 0, 1], 5, 0.8, 0.5, Trials),
        Subjects([0, 0, 0], 8, 10, 1, 0.7), Subjects([-1, 0, 1], 12, 6, 1, 0.5), Subjects([0, 0, 0], 20, 1, 1.5, 0), Subjects([-0.5, 0.5], 100, 1, 2, 0),
        Crossed([0, 0], 12, 12, 0), Crossed([0, 0.7, 1.5], 18, 12, 0.5), Crossed([1.5, 1.5], 24, 16, 0.7),
        Grades([0, 0, 0], 10, 1), Grades([0, 0.7, 1.5], 40, 1), Grades([0, 1], 60, 1), Grades([0, 0, 1], 10, 3),
    ];

    /// <summary>False if a line falls short of its target by more than two standard errors.</summary>
    public static bool Run(string filter)
    {
        Console.WriteLine("| Response | Design | Level | Refused |\n|---|---|--:|--:|");
        bool holds = true;
        foreach (LevelCase own in Grid.Where(own => $"{own.Question} {own.Design}".Contains(filter, StringComparison.OrdinalIgnoreCase)))
        {
            double[] outcomes = own.Outcomes(DataSets);
            holds &= outcomes.Average() >= Target - (2 * Math.Sqrt(Target * (1 - Target) / DataSets));
            Console.WriteLine($"| {own.Question} | {own.Design} | {outcomes.Average():F3} | {DataSets - outcomes.Length} |");
        }

        return holds;
    }

    private static double Logistic(double eta) => 1 / (1 + Math.Exp(-eta));

    private static double[] Effects(Random random, int count, double sd) => [.. Enumerable.Range(0, count).Select(_ => Normal.Sample(random, 0, sd))];

    private static string Listed(double[] etas) => $"η {string.Join(", ", etas.Distinct().Count() == 1 ? etas[..1] : etas)}".Replace('-', '−');

    private static LevelCase Litters(double[] etas, int units, int trials, double sd, bool onOwnScale = false) => new(
        onOwnScale ? "proportions" : "odds", $"{etas.Length} groups of {units} units of {trials} trials; {Listed(etas)}; SD {sd}",
        random => Draws.Model(
            Effects(random, etas.Length * units, sd).Select((effect, unit) => new Unit(unit / units, Binomial.Sample(random, Logistic(etas[unit / units] + effect), trials), Plot: unit, X: trials)),
            "y ~ g", onOwnScale ? Trials with { Scale = ComparisonScale.Response } : Trials, "plot"),
        Questions.Rows(onOwnScale ? [.. etas.Select(Logistic)] : etas));

    private static LevelCase Plants(double[] etas, int units, int rows, double sd, double? theta = null, ResponseOptions? response = null) => new(
        response is null ? "counts" : "counts, negative binomial", $"{etas.Length} groups of {units} units of {rows} rows; {Listed(etas)}; SD {sd}{(theta is null ? "" : $"; θ {theta}")}",
        random => Draws.Model(
            Effects(random, etas.Length * units, sd).SelectMany((effect, unit) => Enumerable.Range(0, rows).Select(_ => new Unit(
                unit / units, Poisson.Sample(random, Math.Exp(etas[unit / units] + effect) * (theta is double shape ? Gamma.Sample(random, shape, shape) : 1)), Plot: unit))),
            "y ~ g", response ?? Counts, "plot"),
        Questions.Rows(etas));

    private static LevelCase Blocks(string question, double[] etas, int blocks, double sd, double plotSd, ResponseOptions response) => new(
        question, $"{etas.Length} levels in {blocks} random blocks; {Listed(etas)}; SD {sd}, and {plotSd} for plots",
        random => Draws.Model(
            Effects(random, blocks, sd).SelectMany((effect, block) => etas.Select(eta => Normal.Sample(random, eta + effect, plotSd)).Select((eta, group) => new Unit(
                group, response == Trials ? Binomial.Sample(random, Logistic(eta), 20) : Poisson.Sample(random, Math.Exp(eta)), block, X: 20))),
            "y ~ g", response, "block"),
        Questions.Rows(etas));

    private static LevelCase Subjects(double[] etas, int subjects, int rows, double sd, double ownSd) => new(
        "0 and 1", $"{subjects} subjects, {rows} at each of {etas.Length} levels; {Listed(etas)}; SD {sd}, and {ownSd} by level",
        random => Draws.Model(
            Effects(random, subjects, sd).SelectMany((effect, subject) => etas.Select(eta => Normal.Sample(random, eta + effect, ownSd))
                .SelectMany((eta, group) => Enumerable.Range(0, rows).Select(_ => new Unit(group, Bernoulli.Sample(random, Logistic(eta)), subject)))),
            "y ~ g", Answers, "block"),
        Questions.Rows(etas));

    /// <summary>Each item belongs to one level, and every subject answers it.</summary>
    private static LevelCase Crossed(double[] etas, int subjects, int items, double ownSd) => new(
        "0 and 1", $"{subjects} subjects crossed with {items} items of {etas.Length} kinds; {Listed(etas)}; SDs 1 and 0.7, and {ownSd} by kind",
        random =>
        {
            (double[] ofSubjects, double[] ofItems, double[] own) = (Effects(random, subjects, 1), Effects(random, items, 0.7), Effects(random, subjects * etas.Length, ownSd));
            IEnumerable<Unit> rows =
                from subject in Enumerable.Range(0, subjects)
                from item in Enumerable.Range(0, items)
                let kind = item % etas.Length
                select new Unit(kind, Bernoulli.Sample(random, Logistic(etas[kind] + ofSubjects[subject] + ofItems[item] + own[(subject * etas.Length) + kind])), subject, item);
            return Draws.Model(rows, "y ~ g", Answers, "block", "plot");
        },
        Questions.Rows(etas));

    private static LevelCase Grades(double[] etas, int blocks, int rows) => new(
        "4 grades", $"{etas.Length} levels in {blocks} fixed blocks of {rows * etas.Length}; {Listed(etas)}",
        random => Draws.Model(
            Effects(random, blocks, 0.7).SelectMany((effect, block) => Draws.Each(Draws.Equal(etas.Length, rows))
                .Select(group => new Unit(group, Math.Clamp(Math.Floor((etas[group] + effect - Math.Log((1 / random.NextDouble()) - 1)) / 1.1), -2, 1), block))),
            "y ~ g + block", new() { Distribution = Distribution.Ordinal }),
        Questions.Rows(etas));
}
