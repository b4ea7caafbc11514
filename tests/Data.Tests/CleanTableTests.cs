using MathNet.Numerics.Distributions;

namespace Inference.Data.Tests;

/// <summary>The rules for totals, spellings and codes must leave simulated tables that hold only data as they are.</summary>
public class CleanTableTests
{
    private const int Tables = 3000;

    private static readonly Dictionary<string, Func<Random, double>> Values = new()
    {
        ["one decimal"] = random => Math.Round(Normal.Sample(random, 10, 1), 1),
        ["about zero"] = random => Math.Round(Normal.Sample(random, 0, 1), 2),
        ["full precision"] = random => Normal.Sample(random, 100, 15),
        ["whole numbers"] = random => Math.Round(Normal.Sample(random, 70, 12)),
        ["scores"] = random => random.Next(4),
        ["sparse counts"] = random => Poisson.Sample(random, 0.5),
        ["skewed counts"] = random => Math.Round(LogNormal.Sample(random, 2, 1)),
        ["hundreds"] = random => 100 * random.Next(1, 6),
        ["titres"] = random => 10 << random.Next(6),
        ["quarters"] = random => random.Next(12) / 4.0,
    };

    private static readonly string[][] Names =
    [
        ["control", "low", "high"], ["LD", "SD"], ["N", "P", "K"], ["NW", "NE", "SW", "SE"], ["poor", "average", "good"], ["partial", "total"],
        ["min", "medium", "max"], ["none", "some", "all"], ["placebo", "LSD"], ["Y", "N"], ["total knee", "total hip"], ["#1", "#2", "#3"],
    ];

    public static TheoryData<string> Kinds => [.. Values.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AllButOneTableInAThousandAreReadWhole(string kind)
    {
        var random = new Random(27);
        List<string> faults = [];
        for (int run = 0; run < Tables; run++)
        {
            (string[] names, int size) = (Names[run % Names.Length], run % 100 == 99 ? 1500 : random.Next(3, 13));
            string Cell() => Invariant($"{Values[kind](random)}");
            string text = (run / Names.Length % 5) switch
            {
                0 => "g,y\n" + string.Concat(names.Select(name => Lines(size, _ => $"{name},{Cell()}"))),
                1 => "g,y\n" + string.Join('\n', names.Select(name => Lines(size, _ => $"{name},{Cell()}"))),
                2 => "g,y,z\n" + string.Concat(names.SelectMany(name => Enumerable.Repeat(name, size)).OrderBy(_ => random.Next()).Select(name => $"{name},{Cell()},{Cell()}\n")),
                3 => "g,y\n" + string.Concat(names.Select(name => Lines(size, line => $"{(line == 0 ? name : "")},{Cell()}"))),
                _ => string.Join(',', names) + "\n" + Lines(size, _ => string.Join(',', names.Select(_ => Cell()))),
            };
            try
            {
                ReadOptions options = text.StartsWith("g,y") ? new() { Group = "g", Responses = ["y"], Ignore = text.StartsWith("g,y,z") ? ["z"] : [] } : new() { Layout = Layout.Wide, Unpaired = true, Header = 1 };
                GroupedSample sample = Grouped(text, options);
                if (sample.Summaries.Sum(group => group.Count) != size * names.Length)
                {
                    faults.Add($"{string.Join(' ', sample.Notes)} {Start(text)}");
                }
            }
            catch (InferenceException stop)
            {
                faults.Add($"{stop.Message} {Start(text)}");
            }
        }

        // A group called "all" can be the sum of two others by chance.
        Assert.True(1000 * faults.Count <= Tables, string.Join('\n', faults));
    }

    private static string Start(string text) => text[..Math.Min(text.Length, 300)].Replace('\n', '|');

    private static string Lines(int count, Func<int, string> line) => string.Concat(Enumerable.Range(0, count).Select(place => line(place) + "\n"));
}
