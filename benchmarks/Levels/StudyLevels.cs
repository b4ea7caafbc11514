using MathNet.Numerics.Distributions;

namespace Inference.Benchmarks;

/// <summary>The real joint level of max-t over many responses, a third of which have effects, for two doses against a control.</summary>
internal static class StudyLevels
{
    public static void Run()
    {
        Console.WriteLine("| Responses | Rows a group | Correlation | Missing | Data sets | Level | Length over Bonferroni's |\n|--:|--:|--:|--:|--:|--:|--:|");
        Line(3, 5, 0.7, 0, 2_000);
        Line(3, 30, 0.5, 0, 2_000);
        Line(3, 12, 0.8, 0.15, 1_000);
        Line(500, 3, 0.5, 0, 500);
        Line(500, 8, 0, 0, 500);
        Line(500, 8, 0.8, 0.05, 500);
    }

    private static void Line(int responses, int size, double correlation, double missing, int dataSets)
    {
        (bool Holds, double Length)[] outcomes = [.. Enumerable.Range(1, dataSets).Select(seed => Study(new Random(seed), responses, size, correlation, missing))];
        Console.WriteLine($"| {responses} | {size} | {correlation} | {missing:P0} | {dataSets:N0} | {outcomes.Average(own => own.Holds ? 1 : 0):F3} | {outcomes.Average(own => own.Length):F2} |");
    }

    private static (bool Holds, double Length) Study(Random random, int responses, int size, double correlation, double missing)
    {
        double Effect(int response, int dose) => response % 3 == 0 ? dose : 0;
        var rows = Draws.Each(Draws.Equal(3, size)).Select(dose => (Dose: dose, Shared: Normal.Sample(random, 0, Math.Sqrt(correlation)))).Select(row => (row.Dose, Values: Enumerable.Range(0, responses)
            .Select(j => random.NextDouble() < missing ? null : (double?)Normal.Sample(random, Effect(j, row.Dose) + row.Shared, Math.Sqrt(1 - correlation))).ToArray())).ToList();
        Responses<Fit> fits = Responses
            .OneWay(rows, row => $"g{row.Dose}", Enumerable.Range(0, responses).Select(j => ($"{j}", (Func<(int Dose, double?[] Values), double?>)(row => row.Values[j]))))
            .Select(fit => fit.WithPooledVariance());
        var settings = new CompareSettings { Family = Family.Control("g0"), Across = AcrossMethod.MaxT, Computation = new() { Precision = 0.01 } };
        Responses<Comparison> found = fits.Compare(settings);
        bool holds = found.All(own => own.Rows.Select((row, i) => Math.Abs(row.Estimate!.Value - Effect(int.Parse(own.Response), i + 1)) < row.Upper - row.Estimate).All(covers => covers));
        return (holds, found[0].Critical!.Value / StudentT.InvCDF(0, 1, found[0].Rows[0].Df!.Value, 1 - (0.025 / (2 * responses))));
    }
}
