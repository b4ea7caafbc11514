using System.Text;

namespace Inference.Data.Tests;

public class SizeTests
{
    private static readonly string[] Names = ["a", "control group", "été", "x,\"y\"\nz"];

    [Theory]
    [InlineData(4, "\n")]
    [InlineData(3, "\r\n")]
    [InlineData(3, "\r")]
    public void AnyThreadCountGivesTheExactAnswer(int levels, string lineEnd)
    {
        var random = new Random(4);
        var rows = Enumerable.Range(0, 210_000)
            .Select(_ => (Level: random.Next(levels), Cents: (long)random.Next(-99_999, 99_999))).ToList();
        string text = "g,y" + lineEnd + string.Concat(
            rows.Select(row => Invariant($"{Field(Names[row.Level])},{row.Cents / 100m}{lineEnd}")));
        GroupedSample sample = Grouped(text, new() { MaxThreads = 1 });
        Assert.Equal(Bits(sample), Bits(Grouped(text, new() { MaxThreads = 5 })));
        Assert.Null(sample.Values);
        Assert.Equal(rows.Select(row => Names[row.Level]).Distinct(), sample.Levels);
        foreach (var (group, summary) in rows.GroupBy(row => row.Level, row => row.Cents).Zip(sample.Summaries))
        {
            decimal sum = group.Sum();
            Assert.Equal(group.Count(), summary.Count);
            Assert.Equal((double)(sum / group.Count() / 100), summary.Mean, 1e-10);
            AssertClose((double)((group.Sum(cents => cents * cents) - (sum * sum / group.Count())) / 10_000),
                summary.SumOfSquares, 1e-13);
        }
    }

    [Theory]
    [InlineData(',')]
    [InlineData('\t')]
    [InlineData(' ')]
    public void TheByteScannerAgreesWithTheGeneralParser(char delimiter)
    {
        string[] levels = ["a", "b", "\"a\"", "été", "\"c, d\"", "NA", "long-name-one", "long-name-two", "\"e\nf\""];
        string[] values =
        [
            "1", "-2.50", ".5", "7.", "-0", "1e3", "NA", ".", "\"4.25\"", "+3", "\u22121", "0.12345678901234567890",
            .. Enumerable.Range(1, 10).Select(digits => $"{"9081726354"[..digits]}.{"4536271809"[digits..]}"),
        ];
        var random = new Random(5);
        string Pick(string[] texts) => texts[random.Next(texts.Length)];
        string body = string.Concat(Enumerable.Range(0, 5_000)
            .Select(_ => string.Join(delimiter, Pick(values), "x", Pick(levels), Pick(values)) + "\n"));
        var options = new ReadOptions { Group = "g", Responses = ["y", "z"], Delimiter = delimiter, Keep = ["NA"] };
        string text = string.Join(delimiter, "y", "note", "g", "z") + "\n" + body;

        using var input = new Input(new MemoryStream(Encoding.UTF8.GetBytes(text)), "text", options);
        input.Start();
        var table = new Table(new TextRows(input, new() { Delimiter = delimiter }, new Remarks()), "text", options, new Remarks());
        var scanner = new ByteScanner(
            table, table.Levels(table.Find("g")), [table.Numbers(table.Find("y")), table.Numbers(table.Find("z"))], []);
        var scanned = new GroupTotals("g", 2);
        Assert.True(scanner.TryTotal(Encoding.UTF8.GetBytes(body), scanned));

        var parsed = new GroupTotals("g", 2);
        foreach (Row row in table.Rows())
        {
            int level = parsed.PlaceOf(table.Levels(table.Find("g")).Read(row)!);
            foreach (int response in new[] { 0, 1 })
            {
                if (table.Numbers(table.Find(options.Responses[response])).Read(row, out DecimalNumber value))
                {
                    parsed.Add(level, response, value);
                }
            }
        }

        Assert.Equal(Summarise(parsed).SelectMany(Bits), Summarise(scanned).SelectMany(Bits));
    }

    [Theory]
    [InlineData(',')]
    [InlineData(' ')]
    public void SplittingAgreesWithSep(char delimiter)
    {
        var random = new Random(6);
        for (int run = 0; run < 2_000; run++)
        {
            string text = new string(random.GetItems("ab1,,  \t\n\r".AsSpan(), random.Next(30))) + "\n";
            IEnumerable<string[]> split = text.ReplaceLineEndings("\n")[..^1].Split('\n').Select(line => delimiter == ' '
                ? line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty("").ToArray()
                : line.Split(',', StringSplitOptions.TrimEntries));
            using var rows = new SepRows(Encoding.UTF8.GetBytes(text), delimiter, 1);
            foreach ((int place, string[] cells) in split.Index())
            {
                Assert.True(rows.MoveNext());
                Assert.Equal(place + 1, rows.Number);
                Assert.Equal(cells, Enumerable.Range(0, rows.Count).Select(column => rows[column].ToString()));
            }

            Assert.False(rows.MoveNext());
        }
    }

    [Fact]
    public void ValuesAreKeptInOrderUpToTheLimit() => Assert.Equal(
        Enumerable.Range(0, 100_000).Select(i => 2.0 * i),
            Grouped(Counting(200_000), new() { MaxThreads = 3 }).Values![0]);

    [Fact]
    public void TheFirstBadRowIsTheOneReported()
    {
        string text = Counting(300_000).Replace(",150000\n", ",x\n").Replace(",290000\n", ",y\n").Replace("\n", "\r\n");
        AssertRefused(() => Read(text, new() { MaxThreads = 4 }), "invalid-data", "Row 150002,");
    }

    [Fact]
    public void ManyResponsesAreReadTogether()
    {
        string Line(string level, Func<int, string> cell) =>
            level + "," + string.Join(',', Enumerable.Range(0, 10_000).Select(cell)) + "\n";
        string text = Line("g", i => $"y{i}") + string.Concat(
            Enumerable.Range(0, 40).Select(row => Line($"g{row % 2}", i => $"{i + row}")));
        var samples = Read(text, new() { AllResponses = true });
        Assert.Equal(Enumerable.Range(20, 10_000).Select(i => 1.0 * i),
            samples.Select(sample => ((GroupedSample)sample).Summaries[1].Mean));
    }

    [Fact]
    public void LimitsAreEnforced()
    {
        string identifiers = "g,y\n" + string.Concat(Enumerable.Range(0, 150_000).Select(i => $"id{i},1\n"));
        AssertRefused(() => Read(identifiers), "limit-exceeded", "levels of 'g'", "100,000");
        AssertRefused(() => Read(Base + new string('x', 9_000_000)), "limit-exceeded", "row 11");
        AssertRefused(() => Read(new string(',', 300_000) + "x\n"), "limit-exceeded", "columns");
    }

    [Fact]
    public void ProgressRisesToOneAndCanCancel()
    {
        List<double> shares = [];
        Read(Counting(200_000), new() { Progress = new Listener(shares.Add) });
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
        using var stop = new CancellationTokenSource();
        var stopper = new Listener(share =>
        {
            if (share > 0.3)
            {
                stop.Cancel();
            }
        });
        var options = new ReadOptions { Cancellation = stop.Token, Progress = stopper };
        Assert.ThrowsAny<OperationCanceledException>(() => Read(Counting(200_000), options));
    }

    private static string Counting(int rows) =>
        "g,y\n" + string.Concat(Enumerable.Range(0, rows).Select(i => $"g{i % 2},{i}\n"));

    private static string Field(string name) => name.Contains(',') ? $"\"{name.Replace("\"", "\"\"")}\"" : name;

    private static GroupedSample[] Summarise(GroupTotals totals) =>
        GroupedSamples.Create(totals, ["y", "z"], new Remarks(), _ => 0);

    private static IEnumerable<(string, long, double, double, double)> Bits(GroupedSample sample) =>
        sample.Levels.Zip(sample.Summaries,
            (level, summary) => (level, summary.Count, summary.Origin, summary.Offset, summary.SumOfSquares));

    private sealed class Listener(Action<double> listen) : IProgress<double>
    {
        public void Report(double value) => listen(value);
    }
}
