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

    private static string Write(string name, int groups, int responses, IEnumerable<int> rows)
    {
        string path = Path.Combine(Folder, name + ".csv");
        if (File.Exists(path))
        {
            return path;
        }

        var random = new Random(1);
        double[] means = [.. Enumerable.Range(0, groups).Select(_ => Normal.Sample(random, 10, 0.5))];
        Data.OutputFile.Write(path, stream =>
        {
            using var file = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
            file.WriteLine("group,y" + string.Concat(Enumerable.Range(2, responses - 1).Select(i => $",y{i}")));
            foreach (int group in rows)
            {
                file.Write($"g{group + 1:D4}");
                for (int i = 0; i < responses; i++)
                {
                    file.Write($",{Normal.Sample(random, means[group], 1):F4}");
                }

                file.WriteLine();
            }
        });
        return path;
    }
}
