using System.Data;
using System.Data.Common;

namespace Inference.Data;

/// <summary>How an SQL engine quotes the names of tables and columns.</summary>
public enum IdentifierQuote
{
    /// <summary><c>"name"</c>, as in standard SQL, PostgreSQL, DuckDB and Trino.</summary>
    DoubleQuote,

    /// <summary><c>`name`</c>, as in Spark SQL and MySQL.</summary>
    Backtick,

    /// <summary><c>[name]</c>, as in SQL Server, whose names for the aggregates are then used too.</summary>
    Bracket,
}

/// <summary>Has a database compute each cell's count, mean and variance, so that no observation leaves it.</summary>
public static class SqlSummary
{
    /// <summary>Runs the aggregate query. Rows with a null group or response are counted as dropped.</summary>
    /// <param name="connection">An ADO.NET connection. A closed one is opened, and closed again.</param>
    /// <param name="table">The name of a table or view, unquoted.</param>
    /// <param name="group">The name of the column of groups, unquoted.</param>
    /// <param name="response">The name of the column of numbers, unquoted.</param>
    /// <param name="schema">The schema of the table, unquoted.</param>
    /// <param name="quote">How the engine quotes names, where the provider is not one of those in <see cref="SqlDialect"/>.</param>
    public static GroupedSample Read(
        IDbConnection connection,
        string table,
        string group,
        string response,
        string? schema = null,
        IdentifierQuote quote = IdentifierQuote.DoubleQuote)
    {
        ArgumentNullException.ThrowIfNull(connection);
        SummaryQuery query = OneWay(table, group, response, schema, SqlSyntax.Of(connection) ?? DialectOf(quote));
        return (GroupedSample)Run(connection, table, query, null, new ReadOptions { Group = group, Responses = [response] });
    }

    /// <summary>
    /// Runs the aggregate query for any analysis that summaries allow: a linear or mixed model of the grouping columns, or a
    /// binomial or Poisson one. Rows with a null response are counted as dropped.
    /// </summary>
    /// <param name="connection">An ADO.NET connection. A closed one is opened, and closed again.</param>
    /// <param name="table">The name of a table or view, unquoted.</param>
    /// <param name="roles">The response and the other columns, spelled as in the database, as for reading the rows themselves.</param>
    /// <param name="options">The schema, dialect and transaction.</param>
    public static Sample Read(IDbConnection connection, string table, ReadOptions roles, SqlOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(roles);
        var query = new SummaryQuery(table, roles, options?.Schema, options?.Dialect ?? SqlSyntax.Of(connection) ?? SqlDialect.Standard);
        return Run(connection, table, query, options?.Transaction, roles);
    }

    /// <summary>The query for an analysis. Its result, saved as a file, is read with the same options.</summary>
    /// <param name="table">The name of a table or view, unquoted.</param>
    /// <param name="roles">The response and the other columns, spelled as in the database.</param>
    /// <param name="options">The schema and dialect.</param>
    public static string Query(string table, ReadOptions roles, SqlOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(roles);
        return new SummaryQuery(table, roles, options?.Schema, options?.Dialect ?? SqlDialect.Standard).Text();
    }

    /// <summary>The query for a one-way analysis. Its result, saved as a file, has the summary layout.</summary>
    /// <param name="table">The name of a table or view, unquoted.</param>
    /// <param name="group">The name of the column of groups, unquoted.</param>
    /// <param name="response">The name of the column of numbers, unquoted.</param>
    /// <param name="schema">The schema of the table, unquoted.</param>
    /// <param name="quote">How the engine quotes names.</param>
    public static string Query(
        string table,
        string group,
        string response,
        string? schema = null,
        IdentifierQuote quote = IdentifierQuote.DoubleQuote) =>
        OneWay(table, group, response, schema, DialectOf(quote)).Text(alias: "grp");

    private static SummaryQuery OneWay(string table, string group, string response, string? schema, SqlDialect dialect)
    {
        ArgumentNullException.ThrowIfNull(group);
        ArgumentNullException.ThrowIfNull(response);
        return new(table, new ReadOptions { Group = group, Responses = [response] }, schema, dialect, splitsCells: false);
    }

    private static SqlDialect DialectOf(IdentifierQuote quote) => quote switch
    {
        IdentifierQuote.DoubleQuote => SqlDialect.Standard,
        IdentifierQuote.Backtick => SqlDialect.Spark,
        IdentifierQuote.Bracket => SqlDialect.SqlServer,
        _ => throw new ArgumentOutOfRangeException(nameof(quote)),
    };

    private static Sample Run(IDbConnection connection, string table, SummaryQuery query, IDbTransaction? transaction, ReadOptions roles)
    {
        string text = query.Text();
        bool wasClosed = connection.State == ConnectionState.Closed;
        try
        {
            if (wasClosed)
            {
                connection.Open();
            }

            using IDbCommand command = connection.CreateCommand();
            command.CommandText = text;
            // The default of 30 seconds is too short for the tables that this is for.
            command.CommandTimeout = 0;
            if (transaction is not null)
            {
                command.Transaction = transaction;
            }

            using IDataReader reader = command.ExecuteReader();
            return Analyse(new EngineRows(reader, query), query, roles);
        }
        catch (Exception thrown) when (thrown is DbException or InvalidOperationException)
        {
            string advice = thrown is InvalidOperationException && transaction is null ? " If a transaction is open, give it as SqlOptions.Transaction." : "";
            throw Refusal.Data($"The database could not summarise {Wording.Quote(table)}: {thrown.Message}{advice}");
        }
        finally
        {
            if (wasClosed)
            {
                connection.Close();
            }
        }
    }

    private static Sample Analyse(EngineRows rows, SummaryQuery query, ReadOptions roles)
    {
        ReadOptions reading = query.IsCount ? EngineCounts.OverSums(roles, query.Size) with { Layout = Layout.Long } : roles with { Layout = Layout.Summary };
        Sample sample = new Reading(reading with { Ignore = [] }).FromRows(() => rows)[0];
        sample.Remarks.Dropped = rows.Missing + sample switch
        {
            GroupedSample groups => (long)rows.Present - groups.Summaries.Sum(group => group.Count),
            SummaryCells cells => (long)(rows.Present - cells.Observations),
            _ => rows.WithoutLevel,
        };
        return sample;
    }
}
