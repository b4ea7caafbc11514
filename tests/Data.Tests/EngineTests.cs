using System.Data.Common;
using DuckDB.NET.Data;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Inference.Data.Tests;

/// <summary>Summaries from a real engine equal the analysis of the rows. Every table is temporary.</summary>
public sealed class EngineTests
{
    private static readonly string? Postgres = Environment.GetEnvironmentVariable("INFERENCE_POSTGRES");
    private static readonly ReadOptions OneWay = new() { Group = "g", Responses = ["y"] };

    [Theory]
    [Engines]
    [OnPostgres]
    public void AnyModelOfTheSummariesIsThatOfTheRows(SqlDialect engine)
    {
        using DbConnection connection = WithTrial(engine);
        Assert.All(Trial.Analyses.Values, options =>
            Trial.AssertSame(Read(Trial.Csv, options)[0], SqlSummary.Read(connection, "trial", options)));
    }

    [Theory]
    [Engines]
    [OnPostgres]
    public void EventsAndCountsAreSummed(SqlDialect engine)
    {
        using DbConnection connection = WithTrial(engine);
        ResponseOptions[] kinds =
            [new() { Distribution = Distribution.Binomial }, new() { Event = "0" }, new() { Trials = "of" }, new() { Distribution = Distribution.Poisson }, new() { Exposure = "of" }];
        Assert.All(kinds.Select(kind => new ReadOptions { Model = "cured ~ a + b + site", Group = "a", ResponseOptions = kind.Event is null ? kind with { Dispersion = Dispersion.Fixed } : kind }), options =>
            Trial.AssertSame(Read(Trial.Csv, options)[0], SqlSummary.Read(connection, "trial", options)));
        AssertRefused(() => SqlSummary.Read(connection, "trial", new() { Responses = ["of"], Group = "a", ResponseOptions = kinds[0] }), "invalid-data", "does not allow");
        AssertRefused(() => SqlSummary.Read(connection, "trial", new() { Responses = ["of"], Group = "a", ResponseOptions = kinds[3] }), "invalid-request", "Dispersion.Fixed");
    }

    [Theory]
    [Engines]
    [OnPostgres]
    public void CaseIsKeptApartInsideATransaction(SqlDialect engine)
    {
        using DbConnection connection = Open(engine);
        using DbTransaction transaction = connection.BeginTransaction();
        Run(connection, engine == SqlDialect.PostgreSql ? "CREATE COLLATION pg_temp.nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false)" : "SELECT 1");
        Run(connection, $"CREATE TEMPORARY TABLE t (g TEXT COLLATE {(engine == SqlDialect.PostgreSql ? "pg_temp." : "")}nocase, h TEXT, y INTEGER)");
        Run(connection, "INSERT INTO t VALUES ('mM', 'u', 1), ('mM', 'v', 2), ('MM', 'u', 6), ('MM', 'v', 9), ('MM', 'v', NULL), (NULL, 'u', 3), (NULL, 'u', 4)");
        var options = new SqlOptions { Transaction = transaction };
        Assert.All([SqlSummary.Read(connection, "t", "g", "y"), (GroupedSample)SqlSummary.Read(connection, "t", OneWay, options)], sample =>
        {
            Assert.Equal([1.5, 7.5], sample.Summaries.Select(summary => summary.Mean).Order());
            Assert.Equal(3, sample.Dropped);
        });
        Assert.Equal(3, SqlSummary.Read(connection, "t", OneWay with { Blocks = ["h"] }, options).Dropped);
        transaction.Rollback();
    }

    [Theory]
    [Engines]
    [OnPostgres]
    public void OddNamesAreOnlyNames(SqlDialect engine)
    {
        using DbConnection connection = Open(engine);
        Run(connection, """"CREATE TEMPORARY TABLE "it's; ""x""" ("n" INTEGER, "a"" --" TEXT, "mean" INTEGER)"""");
        Run(connection, """"INSERT INTO "it's; ""x""" VALUES (0, 'u', 1), (0, 'v', 2), (5, 'u', 6), (5, 'v', 9), (5, 'v', 8)"""");
        var options = new ReadOptions { Group = "n", Blocks = ["a\" --"], Responses = ["mean"] };
        Trial.AssertSame(Read("n,\"a\"\" --\",mean\n0,u,1\n0,v,2\n5,u,6\n5,v,9\n5,v,8\n", options)[0], SqlSummary.Read(connection, "it's; \"x\"", options));
    }

    [PostgresFact]
    public void NumericIsSummarisedInDoublePrecision()
    {
        using DbConnection connection = Open(SqlDialect.PostgreSql);
        Run(connection, "CREATE TEMPORARY TABLE t AS SELECT i % 2 AS g, i / 3::numeric(60, 40) AS y FROM generate_series(1, 6) i");
        Assert.Equal([1.333333333, 1], SqlSummary.Read(connection, "t", "g", "y").Summaries.Select(summary => Math.Round(summary.Mean, 9)));
        Run(connection, "INSERT INTO t VALUES (1, 'NaN')");
        AssertRefused(() => SqlSummary.Read(connection, "t", "g", "y"), "invalid-data", "NaN", "'1'");
    }

    [Fact]
    public void SqliteDoesNotTakeTextForZero()
    {
        using DbConnection connection = Open(SqlDialect.Sqlite);
        Run(connection, "CREATE TABLE t (g, y TEXT); INSERT INTO t VALUES ('a', '1000000000.5'), ('a', '1000000001.5'), ('b', '4'), ('b', '6')");
        Assert.Equal([0.5, 2], SqlSummary.Read(connection, "t", "g", "y").Summaries.Select(summary => summary.SumOfSquares));
        Run(connection, "INSERT INTO t VALUES ('b', 'NA')");
        AssertRefused(() => SqlSummary.Read(connection, "t", "g", "y"), "invalid-data", "text", "'b'");
    }

    private static DbConnection Open(SqlDialect engine)
    {
        DbConnection connection = engine switch
        {
            SqlDialect.PostgreSql => new NpgsqlConnection(Postgres + ";Pooling=false"),
            SqlDialect.Sqlite => new SqliteConnection("Data Source=:memory:"),
            _ => new DuckDBConnection("DataSource=:memory:"),
        };
        connection.Open();
        return connection;
    }

    /// <summary>The engine sorts the levels, and the rows meet them in that order too.</summary>
    private static DbConnection WithTrial(SqlDialect engine)
    {
        DbConnection connection = Open(engine);
        Run(connection, "CREATE TEMPORARY TABLE trial (a TEXT, b TEXT, dose INTEGER, site TEXT, y NUMERIC(9, 3), cured INTEGER, \"of\" INTEGER)");
        Run(connection, "INSERT INTO trial VALUES " + string.Join(',', Trial.Rows.Select(r => Invariant($"('{r.A}','{r.B}',{r.Dose},'{r.Site}',{r.Y},{r.Cured},{r.Of})"))));
        return connection;
    }

    private static void Run(DbConnection connection, string sql)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    private sealed class EnginesAttribute : Xunit.Sdk.DataAttribute
    {
        public override IEnumerable<object[]> GetData(System.Reflection.MethodInfo testMethod) => [[SqlDialect.DuckDb], [SqlDialect.Sqlite]];
    }

    private sealed class OnPostgresAttribute : Xunit.Sdk.DataAttribute
    {
        public OnPostgresAttribute() => Skip = Reason;

        public static string? Reason => Postgres is null ? "INFERENCE_POSTGRES names no server. eng/with-postgres.sh starts one." : null;

        public override IEnumerable<object[]> GetData(System.Reflection.MethodInfo testMethod) => [[SqlDialect.PostgreSql]];
    }

    private sealed class PostgresFactAttribute : FactAttribute
    {
        public PostgresFactAttribute() => Skip = OnPostgresAttribute.Reason;
    }
}
