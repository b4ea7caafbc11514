using DuckDB.NET.Data;
using Inference.Data.Columnar;

namespace Inference.Data.Tests;

public sealed class ParquetTests : IDisposable
{
    private const string Large = """
        SELECT CASE WHEN i % 101 > 0 THEN 'g' || i * 7 % 5 END AS g, (i % 3)::INTEGER AS k,
          CASE WHEN i % 13 > 0 THEN (1000 + hash(i) % 10000 / 100)::DOUBLE END AS y, (hash(i) % 999 / 10)::FLOAT AS f, (hash(i) % 99999 / 100)::DECIMAL(9, 2) AS d
        FROM range(210000) r(i)
        """;

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("group", "y")]
    [InlineData("lengths", "half")]
    [InlineData("group", "wide")]
    [InlineData("group", "narrow")]
    public void EachEncodingAndTypeOfNumberIsRead(string group, string response) => AssertBase(Encoded(group, response), dropped: 1);

    [Theory]
    [InlineData("truth", "TRUE FALSE")]
    [InlineData("steps", "-5 7 4611686018427387904")]
    [InlineData("unsigned", "1 3 4294967295")]
    [InlineData("millis", "08:30:00 09:30:00 10:30:00")]
    [InlineData("nanos", "08:30:00 09:30:00 10:30:00")]
    [InlineData("pair", "ab cd ef")]
    public void EachTypeOfLevelIsRead(string group, string levels) => Assert.Equal(levels.Split(' '), Only(Encoded(group, "y")).Levels);

    [Theory]
    [InlineData("'t' || i // 35000", "Random = [\"unit\"]")]
    [InlineData("(i // 7)::INTEGER", "Random = [\"unit\"]")]
    [InlineData("'p' || i % 105000", "Subject = \"unit\"")]
    public void UnitsAreSeenInEveryRowGroup(string unit, string advice)
    {
        Copy($"SELECT 'g' || i // 105000 AS g, {unit} AS unit, (hash(i) % 100 + hash(i % 105000 + 7000000) % 300)::DOUBLE AS y FROM range(210000) r(i)", ("units.parquet", "(ROW_GROUP_SIZE 30000)"));
        AssertRefused(() => ColumnarReader.ReadParquet(folder["units.parquet"], new() { Group = "g", Responses = ["y"] }), "ambiguous-data", advice);
    }

    [Fact]
    public void BooleansInRunsEqualPlainOnes()
    {
        static string[] Smokers(string file) =>
            [.. ((ModelSample)ColumnarReader.ReadParquet(Fixture(file), new() { Blocks = ["smoker"] })[0]).Rows.Select(row => string.Join(' ', row.Levels))];
        Assert.Equal(Smokers("booleans-plain.parquet"), Smokers("booleans-rle.parquet"));
    }

    [Theory]
    [InlineData("unused-booleans.parquet")]
    [InlineData("unused-interval.parquet")]
    [InlineData("unused-timestamp.parquet")]
    public void AColumnWithoutARoleStopsNothing(string file) =>
        Assert.Equal(["a", "b"], Only(ColumnarReader.ReadParquet(Fixture(file), new() { Group = "g" })).Levels.Order().Take(2));

    [Fact]
    public void ALargeTableEqualsItsCsvOnAnyNumberOfThreads()
    {
        Copy(Large, ("rows.csv", ""), ("rows.parquet", "(ROW_GROUP_SIZE 50000)"), ("parts", "(FORMAT parquet, PARTITION_BY g, PARQUET_VERSION v2, COMPRESSION zstd)"));
        File.WriteAllText(Path.Combine(folder["parts"], "_SUCCESS"), "");
        foreach (string group in new[] { "g", "k" })
        {
            var options = new ReadOptions { Group = group, Responses = ["y", "f", "d"] };
            (string Level, long Count, double Mean, double Squares, long Dropped)[] Read(string name, int? threads = null) =>
            [
                .. ColumnarReader.ReadParquet(folder[name], options with { MaxThreads = threads }).Cast<GroupedSample>().SelectMany(sample =>
                    sample.Levels.Zip(sample.Summaries, (level, s) => (level, s.Count, s.Mean, s.SumOfSquares, sample.Dropped)).OrderBy(row => row.level)),
            ];
            Assert.Equal(Read("rows.parquet", 1), Read("rows.parquet", 3));
            Assert.All(Read("rows.csv").Zip(Read("rows.parquet")).Concat(Read("rows.csv").Zip(Read("parts"))), pair =>
            {
                Assert.Equal((pair.First.Level, pair.First.Count, pair.First.Dropped), (pair.Second.Level, pair.Second.Count, pair.Second.Dropped));
                AssertClose(pair.First.Mean, pair.Second.Mean, 1e-12);
                AssertClose(pair.First.Squares, pair.Second.Squares, 1e-12);
            });
        }
    }

    [Fact]
    public void ASmallFolderIsOneTableWithItsKeys()
    {
        Copy($"SELECT * FROM '{folder.Write("base.csv", Base)}'", ("parts", "(FORMAT parquet, PARTITION_BY \"group\")"));
        GroupedSample sample = Only(ColumnarReader.ReadParquet(folder["parts"]));
        Assert.Equal([("alpha", 5.5), ("mid", 6.5), ("zeta", 11.5)], sample.Levels.Zip(sample.Summaries, (level, summary) => (level, summary.Mean)));

        Copy("SELECT 1.5 AS z", ("parts/group=zeta/other.parquet", ""));
        AssertRefused(() => ColumnarReader.ReadParquet(folder["parts"]), "invalid-data", "same columns", "other.parquet");
        Directory.CreateDirectory(Path.Combine(folder["parts"], "_delta_log"));
        AssertRefused(() => ColumnarReader.ReadParquet(folder["parts"]), "file-access", "_delta_log");
        AssertRefused(() => ColumnarReader.ReadParquet(folder.Path), "file-access", "base.csv");
    }

    [Fact]
    public void OnlySomePartsMayHaveAnIndex()
    {
        Directory.CreateDirectory(folder["parts"]);
        string rows = $"FROM '{folder.Write("base.csv", Base)}'";
        Copy($"SELECT 7 AS __index_level_0__, * {rows} LIMIT 3", ("parts/a.parquet", ""));
        Copy($"SELECT * {rows} LIMIT 3 OFFSET 3", ("parts/b.parquet", ""));
        Copy($"SELECT *, 8 AS __index_level_0__ {rows} OFFSET 6", ("parts/c.parquet", ""));
        AssertBase(ColumnarReader.ReadParquet(folder["parts"]));
    }

    [Fact]
    public void OnlyCommittedPartsAreRead()
    {
        Directory.CreateDirectory(folder["parts"]);
        Copy($"FROM '{folder.Write("base.csv", Base)}'", ("parts/old.parquet", ""), ("parts/new.parquet", ""));
        folder.Write("parts/_committed_1", """{"added":["old.parquet"],"removed":[]}""");
        AssertRefused(() => ColumnarReader.ReadParquet(folder["parts"]), "file-access", "_committed_", "new.parquet");
        folder.Write("parts/_committed_2", """{"added":["new.parquet"],"removed":["old.parquet"]}""");
        AssertBase(ColumnarReader.ReadParquet(folder["parts"]));
    }

    [Fact]
    public void HadoopsLz4MayHaveSeveralFramesAndBlocks()
    {
        static byte[] Size(int size) => [.. BitConverter.GetBytes(size).Reverse()];

        // A block of fewer than 15 literals is their count in the high half of a byte, and then themselves.
        static byte[] Block(string text) => [.. Size(text.Length + 1), (byte)(text.Length << 4), .. text.Select(letter => (byte)letter)];
        byte[] page = new byte[20];
        Codecs.Unpack(global::Parquet.Meta.CompressionCodec.LZ4, (byte[])[.. Size(14), .. Block("first, "), .. Block("second "), .. Size(6), .. Block("third.")], page, null!);
        Assert.Equal("first, second third."u8, page);
    }

    private static IReadOnlyList<Sample> Encoded(string group, string response) =>
        ColumnarReader.ReadParquet(Fixture("encodings.parquet"), new() { Group = group, Responses = [response], Ignore = group == "truth" ? ["group", "lengths", "steps", "unsigned", "millis", "nanos", "pair"] : [] });

    private void Copy(string query, params (string Name, string Options)[] files)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using DuckDBCommand command = connection.CreateCommand();
        command.CommandText = string.Concat(files.Select(file => $"COPY ({query}) TO '{folder[file.Name]}' {file.Options};"));
        command.ExecuteNonQuery();
    }
}
