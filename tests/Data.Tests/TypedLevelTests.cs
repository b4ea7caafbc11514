using System.Data;
using DuckDB.NET.Data;
using Inference.Data.Columnar;
using Microsoft.Data.Analysis;

namespace Inference.Data.Tests;

/// <summary>Typed values that differ are different levels, however they print.</summary>
public class TypedLevelTests
{
    private static readonly DateTime Nine = new(2020, 1, 1, 9, 0, 0);
    private static readonly ReadOptions Named = new() { Group = "g", Responses = ["y"] };

    public static TheoryData<object, object> Pairs => new()
    {
        { new TimeOnly(9, 0, 0), new TimeOnly(9, 0, 30) },
        { Nine, Nine.AddTicks(1) },
        { new DateTimeOffset(Nine, TimeSpan.Zero), new DateTimeOffset(Nine.AddMilliseconds(1), TimeSpan.Zero) },
        { TimeSpan.FromTicks(1), TimeSpan.FromTicks(2) },
        { 0.3, 0.30000000001 },
        { 9007199254740992L, 9007199254740993L },
        { new byte[] { 1 }, new byte[] { 2 } },
        { new[] { 1, 2 }, new[] { 1, 3 } },
        { new Patient("Smith", 1), new Patient("Smith", 2) },
        { new object(), new object() },
    };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void AReaderKeepsThemApart(object first, object second)
    {
        var table = new DataTable { Columns = { { "g", typeof(object) }, { "y", typeof(double) } } };
        Array.ForEach([(first, 1.0), (second, 10), (first, 3), (second, 14)], row => table.Rows.Add(row.Item1, row.Item2));
        AssertMeans(Only(SampleReader.Read(table.CreateDataReader(), Named)), 2, 12);
        Core.Fit model = SampleReader.Read(table.CreateDataReader(), new() { Model = "y ~ g", Factors = ["g"] })[0].ToFit();
        Assert.Equal(100, Core.Anova.run(model).ResultValue.Rows[0].SumOfSquares!.Value, 9);
    }

    [Theory]
    [InlineData("TIME '09:00:00'", "TIME '09:00:30'")]
    [InlineData("TIMESTAMP '2020-01-01 09:00:00.001'", "TIMESTAMP '2020-01-01 09:00:00.002'")]
    [InlineData("TIMETZ '09:00:00.001+00'", "TIMETZ '09:00:00.002+00'")]
    [InlineData("0.3::DOUBLE", "0.30000000001::DOUBLE")]
    [InlineData("'a'::BLOB", "'b'::BLOB")]
    [InlineData("[1, 2]", "[1, 3]")]
    [InlineData("{'dose': 1}", "{'dose': 2}")]
    public void ADatabaseKeepsThemApart(string first, string second)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:");
        connection.Open();
        using IDbCommand command = connection.CreateCommand();
        command.CommandText = $"CREATE TABLE t AS FROM (VALUES ({first}, 1), ({second}, 10), ({first}, 3), ({second}, 14)) v(g, y)";
        command.ExecuteNonQuery();
        AssertMeans(SqlSummary.Read(connection, "t", "g", "y"), 2, 12);
        command.CommandText = "FROM t";
        using IDataReader rows = command.ExecuteReader();
        AssertMeans(Only(SampleReader.Read(rows, Named)), 2, 12);
    }

    [Fact]
    public void ParquetKeepsMicrosecondsApart() =>
        AssertMeans(Only(ColumnarReader.ReadParquet(Fixture("checksums.parquet"), Named with { Group = "moment" })), 11.5, 6.5, 5.5);

    [Fact]
    public void AFrameKeepsTicksApart()
    {
        var frame = new DataFrame(
            new DateTimeDataFrameColumn("g", new[] { Nine, Nine.AddTicks(1), Nine, Nine.AddTicks(1) }), new DoubleDataFrameColumn("y", new[] { 1.0, 10, 3, 14 }));
        AssertMeans(Only(ColumnarReader.Read(frame, Named)), 2, 12);
    }

    private static void AssertMeans(GroupedSample sample, params double[] means) =>
        Assert.Equal(means, sample.Summaries.Select(summary => summary.Mean));

    private sealed record Patient(string Name, int Id)
    {
        public override string ToString() => Name;
    }
}
