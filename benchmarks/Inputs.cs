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

    /// <summary>Two rows in each cell of factors f1, f2 and so on, of two levels each.</summary>
    public static string Factorial(int factors) =>
        Lines($"factorial-{factors}", string.Concat(Enumerable.Range(1, factors).Select(i => $"f{i},")) + "y", random =>
            Enumerable.Range(0, 2 << factors).Select(row =>
                string.Concat(Enumerable.Range(0, factors).Select(bit => ((row >> bit) & 1) == 0 ? "low," : "high,")) + $"{Normal.Sample(random, row & 1, 1):F4}"));

    /// <summary>Groups in strata, with a covariate x, a normal response y and a count. Cells have the size, or up to two rows more.</summary>
    public static string Strata(int strata, int groups, int size, bool equal = true) =>
        Lines($"strata-{strata}x{groups}x{size}-{(equal ? "equal" : "unequal")}", "stratum,group,x,y,count", random =>
            from stratum in Enumerable.Range(1, strata)
            from level in Enumerable.Range(1, groups)
            from x in Normal.Samples(random, 5, 1).Take(size + (equal ? 0 : random.Next(3)))
            select $"s{stratum:D5},g{level:D4},{x:F3},{Normal.Sample(random, 20 + (0.3 * (level % 4)) + (0.2 * x), 1):F4},{Poisson.Sample(random, 20 + (level % 4))}");

    /// <summary>Three replicates of some entries, each in blocks of a size. The first few plots are lost.</summary>
    public static string Trial(int entries, int blockSize, int lost = 0) =>
        Lines($"trial-{entries}-{blockSize}-{lost}", "block,group,y", random =>
        {
            double[] effects = [.. Normal.Samples(random, 0, 1).Take(4 * entries)];
            return Enumerable.Range(0, 3).SelectMany(replicate => Enumerable.Range(0, entries).OrderBy(_ => random.Next()).Select((entry, place) => (Entry: entry, Block: ((replicate * entries) + place) / blockSize)))
                .Skip(lost).Select(plot => $"b{plot.Block},g{plot.Entry + 1:D4},{Normal.Sample(random, 50 + effects[plot.Entry] + effects[entries + plot.Block], 1):F3}");
        });

    /// <summary>Four groups of three units of two rows.</summary>
    public static string ResponsesInUnits(int responses) =>
        Lines($"units-{responses}", "group,unit" + string.Concat(Enumerable.Range(1, responses).Select(i => $",y{i}")), random =>
            from unit in Enumerable.Range(0, 12)
            let effects = Normal.Samples(random, 10, 0.7).Take(responses).ToArray()
            from row in Enumerable.Range(0, 2)
            select $"g{unit / 3},u{unit}" + string.Concat(effects.Select(effect => $",{Normal.Sample(random, effect, 1):F4}")));

    /// <summary>Estimates with a dense covariance, whose correlations fall off with distance.</summary>
    public static string Estimates(int count)
    {
        string Each(Func<int, string> entry) => $"[{string.Join(',', Enumerable.Range(0, count).Select(entry))}]";
        string Row(int i) => (i == 0 ? "" : ",") + Each(j => $"{0.1 + (0.9 * Math.Pow(0.5, Math.Abs(i - j))):0.######}");
        return Lines(
            $"estimates-{count}",
            $"{{\"df\": 100, \"names\": {Each(i => $"\"e{i + 1}\"")}, \"estimates\": {Each(i => $"{i % 7}")}, \"covariance\": [",
            _ => Enumerable.Range(0, count).Select(Row).Append("]}"),
            ".json");
    }

    /// <summary>A file of the lines that a seeded generator gives.</summary>
    public static string Lines(string name, string header, Func<Random, IEnumerable<string>> lines, string extension = ".csv")
    {
        string path = Path.Combine(Folder, name + extension);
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
