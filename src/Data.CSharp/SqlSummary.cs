using System.Data;
using System.Data.Common;
using System.Globalization;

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

/// <summary>Has a database compute each group's count, mean and variance, so that no observation leaves it.</summary>
public static class SqlSummary
{
    /// <summary>Runs the aggregate query. Rows with a null group or response are counted as dropped.</summary>
    /// <param name="connection">Any ADO.NET connection. A closed one is opened, and closed again.</param>
    /// <param name="table">The name of a table or view, unquoted.</param>
    /// <param name="group">The name of the column of groups, unquoted.</param>
    /// <param name="response">The name of the column of numbers, unquoted.</param>
    /// <param name="schema">The schema of the table, unquoted.</param>
    /// <param name="quote">How the engine quotes names.</param>
    public static GroupedSample Read(
        IDbConnection connection,
        string table,
        string group,
        string response,
        string? schema = null,
        IdentifierQuote quote = IdentifierQuote.DoubleQuote)
    {
        ArgumentNullException.ThrowIfNull(connection);
        string query = Query(table, group, response, schema, quote);
        bool wasClosed = connection.State == ConnectionState.Closed;
        try
        {
            if (wasClosed)
            {
                connection.Open();
            }

            using IDbCommand command = connection.CreateCommand();
            command.CommandText = query;
            // The default of 30 seconds is too short for the tables that this is for.
            command.CommandTimeout = 0;
            using IDataReader reader = command.ExecuteReader();
            return Collect(new RecordRows(reader), group, response);
        }
        catch (DbException thrown)
        {
            throw Refusal.Data($"The database could not summarise {Wording.Quote(table)}: {thrown.Message}");
        }
        finally
        {
            if (wasClosed)
            {
                connection.Close();
            }
        }
    }

    /// <summary>The query that <see cref="Read"/> runs. Its result, saved as a file, has the summary layout.</summary>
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
        IdentifierQuote quote = IdentifierQuote.DoubleQuote)
    {
        string source = (schema is null ? "" : Quoted(schema, quote) + ".") + Quoted(table, quote);
        string level = "t." + Quoted(group, quote);
        string value = "t." + Quoted(response, quote);
        (string count, string variance) =
            quote == IdentifierQuote.Bracket ? ("COUNT_BIG", "VAR") : ("COUNT", "VAR_SAMP");
        // Some engines average integers as integers, and some give identical values a variance of rounding noise.
        return $"""
            SELECT {level} AS grp, {count}({value}) AS n, AVG({value} * 1e0) AS mean,
              CASE WHEN MIN({value}) = MAX({value}) THEN 0 ELSE {variance}({value} * 1e0) END AS variance,
              {count}(*) - {count}({value}) AS missing
            FROM {source} t
            GROUP BY {level}
            ORDER BY 1
            """;
    }

    private static string Quoted(string name, IdentifierQuote quote)
    {
        ArgumentNullException.ThrowIfNull(name);
        // Engines disagree on whether a backslash escapes the closing quote.
        if (name.Length == 0 || name.Contains('\0') || name.Contains('\\'))
        {
            throw Refusal.Request($"The SQL name {Wording.Quote(name)} is empty or holds a backslash or a NUL.");
        }

        return quote switch
        {
            IdentifierQuote.DoubleQuote => "\"" + name.Replace("\"", "\"\"") + "\"",
            IdentifierQuote.Backtick => "`" + name.Replace("`", "``") + "`",
            IdentifierQuote.Bracket => "[" + name.Replace("]", "]]") + "]",
            _ => throw new ArgumentOutOfRangeException(nameof(quote)),
        };
    }

    private static GroupedSample Collect(RecordRows rows, string group, string response)
    {
        var totals = new GroupTotals(group, 1);
        totals.ForgetValues();
        while (rows.MoveNext())
        {
            long count = long.Parse(rows[1], CultureInfo.InvariantCulture);
            totals.Rows += count + long.Parse(rows[4], CultureInfo.InvariantCulture);
            if (rows[0].IsEmpty)
            {
                continue;
            }

            int level = totals.PlaceOf(CellText.Name(rows[0]));
            if (count == 0)
            {
                continue;
            }

            if (!NumberText.TryParse(rows[2], '.', out DecimalNumber mean)
                || !NumberText.TryParse(rows[3], '.', out DecimalNumber variance))
            {
                throw Refusal.Data(
                    $"{Wording.Quote(response)} holds NaN or an infinity at level {Wording.Quote(rows[0])}. "
                    + "Summarise a view that turns them into NULL.");
            }

            totals[level, 0].Merge(
                new Moments { Count = count, Origin = mean, SumOfSquares = variance.ToDouble() * (count - 1) });
        }

        var remarks = new Remarks();
        LevelWarnings.ForNames(totals.Levels, group, new MissingValues([]), remarks);
        return GroupedSamples.Create(totals, [response], remarks, used => totals.Rows - used)[0];
    }
}
