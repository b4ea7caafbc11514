using MathNet.Numerics.Distributions;

namespace Inference.Benchmarks;

/// <summary>Seeded input files, written once under artifacts/benchmarks.</summary>
internal static class Inputs
{
    public static string Folder { get; } = Directory.CreateDirectory(Repository.PathOf("artifacts", "benchmarks")).FullName;

    public static string Balanced(int groups, int size, int responses = 1) =>
        Write($"balanced-{groups}x{size}x{responses}", groups, responses, Enumerable.Range(0, groups * size).Select(row => row % groups));

    /// <summary>Sizes 4, 5, 6 and so on, starting again after 23.</summary>
    public static string Unequal(int groups) =>
        Write($"unequal-{groups}", groups, 1, Enumerable.Range(0, groups).SelectMany(group => Enumerable.Repeat(group, 4 + (group % 20))));

    /// <summary>A response of 0 and 1, with factors of 10 and 5 levels and a covariate.</summary>
    public static string Logistic(int rows) =>
        Lines($"logistic-{rows}", "group,site,age,y", random => Enumerable.Range(0, rows).Select(row =>
        {
            (int group, int site, double age) = (row % 10, random.Next(5), Normal.Sample(random, 50, 10));
            double odds = Math.Exp(-2 + (0.005 * group) + (0.1 * site) + (0.02 * age));
            return $"g{group + 1:D2},s{site + 1},{age:F2},{(random.NextDouble() < odds / (1 + odds) ? 1 : 0)}";
        }));

    /// <summary>A file of the lines that a seeded generator gives.</summary>
    public static string Lines(string name, string header, Func<Random, IEnumerable<string>> lines)
    {
        string path = Path.Combine(Folder, name + ".csv");
        if (!File.Exists(path))
        {
            Data.OutputFile.Write(path, stream =>
            {
                using var file = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
                foreach (string line in lines(new Random(1)).Prepend(header))
                {
                    file.WriteLine(line);
                }
            });
        }

        return path;
    }

    private static string Write(string name, int groups, int responses, IEnumerable<int> rows) =>
        Lines(name, "group,y" + string.Concat(Enumerable.Range(2, responses - 1).Select(i => $",y{i}")), random =>
        {
            double[] means = [.. Enumerable.Range(0, groups).Select(_ => Normal.Sample(random, 10, 0.5))];
            return rows.Select(group => $"g{group + 1:D4}" + string.Concat(Enumerable.Range(0, responses).Select(_ => $",{Normal.Sample(random, means[group], 1):F4}")));
        });
}
