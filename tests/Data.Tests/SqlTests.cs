using System.Data;
using DuckDB.NET.Data;

namespace Inference.Data.Tests;

public sealed class SqlTests : IDisposable
{
    private readonly DuckDBConnection connection = new("DataSource=:memory:");

    public SqlTests()
    {
        connection.Open();
        string rows =
            string.Join(',', Base.TrimEnd().Split('\n').Skip(1).Select(line => $"('{line.Replace(",", "',")})"));
        Run($"CREATE TABLE trial (g TEXT, y DECIMAL(9, 2)); INSERT INTO trial VALUES {rows}, ('mid', NULL), (NULL, 1)")
            .Dispose();
    }

    public void Dispose() => connection.Dispose();

    [Fact]
    public void TheEngineSummarises()
    {
        GroupedSample sample = SqlSummary.Read(connection, "trial", "g", "y");
        Assert.Equal(["alpha", "mid", "zeta"], sample.Levels);
        Assert.Equal([(3L, 5.5, 2.0), (3L, 6.5, 2.0), (3L, 11.5, 2.0)],
            sample.Summaries.Select(s => (s.Count, s.Mean, s.SumOfSquares)));
        Assert.Equal(2, sample.Dropped);
    }

    [Fact]
    public void NamesAreQuoted()
    {
        Run(""""CREATE SCHEMA "a b"; CREATE TABLE "a b"."it's; ""x""" AS SELECT i % 2 AS "group", i AS "n" FROM range(5) r(i)"""").Dispose();
        GroupedSample sample = SqlSummary.Read(connection, "it's; \"x\"", "group", "n", schema: "a b");
        Assert.Equal(
            [(2.0, 8.0), (2.0, 2.0)], sample.Summaries.Select(summary => (summary.Mean, summary.SumOfSquares)));
        Assert.Contains("FROM `a``b` t", SqlSummary.Query("a`b", "g", "y", quote: IdentifierQuote.Backtick));
        Assert.Contains("FROM [s].[a]]b] t", SqlSummary.Query("a]b", "g", "y", "s", IdentifierQuote.Bracket));
    }

    [Fact]
    public void AnErrorOfTheEngineIsARefusal() =>
        AssertRefused(() => SqlSummary.Read(connection, "trial", "g", "z"), "invalid-data", "'trial'");

    [Fact]
    public void AReaderGivesObservationsOrSummaries()
    {
        using (IDataReader observations = Run("SELECT * FROM trial"))
        {
            AssertBase(SampleReader.Read(observations), dropped: 2);
        }

        using IDataReader summaries = Run(SqlSummary.Query("trial", "g", "y") + " DESC");
        AssertBase(SampleReader.Read(summaries), dropped: 1);
    }

    private IDataReader Run(string sql)
    {
        IDbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteReader();
    }
}
