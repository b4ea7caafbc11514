using System.Data.Common;
using DuckDB.NET.Data;
using Microsoft.Data.Sqlite;
using MySqlConnector;
using Npgsql;

namespace Inference.Data.Tests;

/// <summary>Summaries from a real engine equal the analysis of the rows. Every table is temporary.</summary>
public sealed class EngineTests
{
    private static readonly string? Postgres = Environment.GetEnvironmentVariable("INFERENCE_POSTGRES");
    private static readonly string? MySql = Environment.GetEnvironmentVariable("INFERENCE_MYSQL");
    private static readonly ReadOptions OneWay = new() { Group = "g", Responses = ["y"] };

    [Theory]
    [Engines]
    [OnPostgres]
    [OnMySql]
    public void AnyModelOfTheSummariesIsThatOfTheRows(SqlDialect engine)
    {
        using DbConnection connection = WithTrial(engine);
        Assert.All(Trial.Analyses.Values, options =>
            Trial.AssertSame(Read(Trial.Csv, options)[0], SqlSummary.Read(connection, "trial", options)));
    }

    [Theory]
    [Engines]
    [OnPostgres]
    [OnMySql]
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
    [OnMySql]
    public void CaseIsKeptApartInsideATransaction(SqlDialect engine)
    {
        using DbConnection connection = Open(engine);
        using DbTransaction transaction = connection.BeginTransaction();
        Run(connection, engine == SqlDialect.PostgreSql ? "CREATE COLLATION pg_temp.nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false)" : "SELECT 1");
        string collation = engine switch { SqlDialect.PostgreSql => "pg_temp.nocase", SqlDialect.MySql => "utf8mb4_general_ci", _ => "nocase" };
        Run(connection, $"CREATE TEMPORARY TABLE t (g TEXT COLLATE {collation}, h TEXT, y INTEGER)");
        Run(connection, "INSERT INTO t VALUES ('mM', 'u', 1), ('mM', 'v', 2), ('MM', 'u', 6), ('MM', 'v', 9), ('MM', 'v', NULL), (NULL, 'u', 3), (NULL, 'u', 4)");
        var options = new SqlOptions { Transaction = transaction };
        ReadOptions apart = OneWay with { Levels = ["mM,MM"] };
        AssertRefused(() => SqlSummary.Read(connection, "t", OneWay, options), "ambiguous-data", "'mM'", "'MM'");
        var sample = (GroupedSample)SqlSummary.Read(connection, "t", apart, options);
        Assert.Equal([1.5, 7.5], sample.Summaries.Select(summary => summary.Mean).Order());
        Assert.Equal(3, sample.Dropped);
        Assert.Equal(3, SqlSummary.Read(connection, "t", apart with { Blocks = ["h"] }, options).Dropped);
        transaction.Rollback();
    }

    [Theory]
    [Engines]
    [OnPostgres]
    [OnMySql]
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
    public void SqliteKeepsTheDigitsOfLargeMeans()
    {
        using DbConnection connection = With(SqlDialect.Sqlite, "g, y TEXT", "('a', '1000000000.5'), ('a', '1000000001.5'), ('b', '4'), ('b', '6')");
        Assert.Equal([0.5, 2], SqlSummary.Read(connection, "t", "g", "y").Summaries.Select(summary => summary.SumOfSquares));
    }

    [Theory]
    [Engines]
    [OnPostgres]
    [OnMySql]
    public void TextAmongNumbersIsNeverSummed(SqlDialect engine)
    {
        foreach (string text in new[] { "NA", "", "12 mg" })
        {
            using DbConnection connection = With(engine, "g TEXT, y TEXT, n TEXT", "('a', '1', '2'), ('a', ' 2.0', '3'), ('b', '4', '9'), ('b', '6e0', '9')");
            Assert.Equal([1.5, 5], SqlSummary.Read(connection, "t", "g", "y").Summaries.Select(summary => summary.Mean));
            Run(connection, $"INSERT INTO t VALUES ('b', '{text}', '9')");
            AssertRefused(() => SqlSummary.Read(connection, "t", "g", "y"), "invalid-data");
            AssertRefused(() => SqlSummary.Read(connection, "t", OutOf("n")), "invalid-data");
            Run(connection, $"UPDATE t SET y = '1', n = '{text}' WHERE y = '{text}'");
            AssertRefused(() => SqlSummary.Read(connection, "t", OutOf("n")), "invalid-data");
        }
    }

    [Theory]
    [OnMySql]
    public void AnEnumGivesItsValuesAndABitItsNumber(SqlDialect engine)
    {
        using DbConnection connection = With(engine, "g TEXT, y ENUM('10', '0', '5'), b BIT", "('a', '0', 0), ('a', '5', 1), ('b', '5', 1), ('b', '10', 1)");
        Assert.Equal([2.5, 7.5], SqlSummary.Read(connection, "t", "g", "y").Summaries.Select(summary => summary.Mean));
        Assert.Equal([0.5, 1], SqlSummary.Read(connection, "t", "g", "b").Summaries.Select(summary => summary.Mean));
    }

    [Theory]
    [Engines]
    [OnPostgres]
    [OnMySql]
    public void AnEventIsFoundByItsValueInEveryCell(SqlDialect engine)
    {
        Sample Expected() => Read("g,y\na,1\na,1\na,0\nb,1\nb,0\nb,0\n", OneWay with { ResponseOptions = new() { Event = "1" } })[0];
        (string Type, string Event, string InA, string InB, string Other)[] kinds =
            [("TEXT", "yes", "'yes'", "'Yes'", "'no'"), ("DOUBLE PRECISION", "1", "1.0", "1e0", "0"), ("BOOLEAN", "TRUE", "TRUE", "TRUE", "FALSE"), ("NUMERIC(3, 1)", "1", "1", "1", "0")];
        foreach ((string type, string @event, string inA, string inB, string other) in kinds)
        {
            using DbConnection connection = With(engine, $"g TEXT, y {type}", $"('a', {inA}), ('a', {inA}), ('a', {other}), ('b', {inB}), ('b', {other}), ('b', {other}), ('b', NULL)");
            Sample summary = SqlSummary.Read(connection, "t", OneWay with { ResponseOptions = new() { Event = @event } });
            Trial.AssertSame(Expected(), summary);
            Assert.Equal(1, summary.Dropped);
        }

        using DbConnection three = With(engine, "g TEXT, y TEXT", "('a', 'yes'), ('a', 'no'), ('b', 'maybe'), ('b', 'no')");
        AssertRefused(() => SqlSummary.Read(three, "t", OneWay with { ResponseOptions = new() { Event = "yes" } }), "invalid-data", "third level");
    }

    [Theory]
    [Engines]
    [OnPostgres]
    [OnMySql]
    public void FractionalTrialsAreRefusedAndCodesAreMissing(SqlDialect engine)
    {
        using DbConnection connection = With(engine, "g TEXT, y INTEGER, n DOUBLE PRECISION", "('a', 1, 2.5), ('a', 2, 2.5), ('B', 4, 9), ('B', 6, 9), ('B', -999, 9)");
        AssertRefused(() => SqlSummary.Read(connection, "t", OutOf("n") with { Missing = ["-999"] }), "invalid-data", "does not allow", "'a'");
        var sample = (GroupedSample)SqlSummary.Read(connection, "t", OneWay with { Missing = ["-999"] });
        Assert.Equal([1.5, 5], sample.Summaries.Select(summary => summary.Mean).Order());
        Assert.Equal(1, sample.Dropped);
    }

    /// <summary>No SQL Server is at hand, so its query runs on SQLite, which takes brackets, with two of its names put right.</summary>
    [Fact]
    public void TheQueryForSqlServerDoesNotCancel()
    {
        using DbConnection connection = With(SqlDialect.Sqlite, "g TEXT, y REAL", "('a', 1000000000.5), ('a', 1000000001.5), ('b', 4), ('b', 6)");
        using DbCommand command = connection.CreateCommand();
        command.CommandText = SqlSummary.Query("t", OneWay, new() { Dialect = SqlDialect.SqlServer }).Replace("COUNT_BIG", "COUNT").Replace("NOT LIKE '%[0-9]%'", "NOT GLOB '*[0-9]*'").Replace("VARBINARY(8000)", "BLOB");
        using DbDataReader reader = command.ExecuteReader();
        Assert.Equal([0.5, 2], Only(SampleReader.Read(reader, OneWay)).Summaries.Select(summary => summary.SumOfSquares));
    }

    private static ReadOptions OutOf(string trials) => OneWay with { ResponseOptions = new() { Trials = trials, Dispersion = Dispersion.Fixed } };

    private static DbConnection With(SqlDialect engine, string columns, string rows)
    {
        DbConnection connection = Open(engine);
        Run(connection, $"CREATE TEMPORARY TABLE t ({columns})");
        Run(connection, $"INSERT INTO t VALUES {rows}");
        return connection;
    }

    private static DbConnection Open(SqlDialect engine)
    {
        DbConnection connection = engine switch
        {
            SqlDialect.PostgreSql => new NpgsqlConnection(Postgres + ";Pooling=false"),
            SqlDialect.MySql => new MySqlConnection(MySql + ";Pooling=false;IgnoreCommandTransaction=true"),
            SqlDialect.Sqlite => new SqliteConnection("Data Source=:memory:"),
            _ => new DuckDBConnection("DataSource=:memory:"),
        };
        connection.Open();
        Run(connection, engine == SqlDialect.MySql ? "SET sql_mode = 'ANSI_QUOTES,ONLY_FULL_GROUP_BY'" : "SELECT 1");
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

    private sealed class OnMySqlAttribute : Xunit.Sdk.DataAttribute
    {
        public OnMySqlAttribute() => Skip = MySql is null ? "INFERENCE_MYSQL names no server. eng/with-mariadb.sh starts one." : null;

        public override IEnumerable<object[]> GetData(System.Reflection.MethodInfo testMethod) => [[SqlDialect.MySql]];
    }

    private sealed class PostgresFactAttribute : FactAttribute
    {
        public PostgresFactAttribute() => Skip = OnPostgresAttribute.Reason;
    }
}
