using System.Data;

namespace Inference.Data;

/// <summary>The few expressions that differ between engines.</summary>
internal sealed class SqlSyntax(SqlDialect dialect)
{
    public SqlDialect Dialect { get; } = Enum.IsDefined(dialect) ? dialect : throw new ArgumentOutOfRangeException(nameof(dialect));

    public string Count => Dialect == SqlDialect.SqlServer ? "COUNT_BIG" : "COUNT";

    public string Variance => Dialect == SqlDialect.SqlServer ? "VAR" : "VAR_SAMP";

    /// <summary>By the name of the provider's class, so that none has to be referenced.</summary>
    public static SqlDialect? Of(IDbConnection connection) => connection.GetType().Name.ToUpperInvariant() switch
    {
        "NPGSQLCONNECTION" => SqlDialect.PostgreSql,
        "DUCKDBCONNECTION" => SqlDialect.DuckDb,
        "SQLITECONNECTION" => SqlDialect.Sqlite,
        "MYSQLCONNECTION" => SqlDialect.MySql,
        "SQLCONNECTION" => SqlDialect.SqlServer,
        _ => null,
    };

    public string Name(string name) => Dialect switch
    {
        SqlDialect.Spark or SqlDialect.MySql => "`" + Checked(name).Replace("`", "``") + "`",
        SqlDialect.SqlServer => "[" + Checked(name).Replace("]", "]]") + "]",
        _ => "\"" + Checked(name).Replace("\"", "\"\"") + "\"",
    };

    public string Literal(string text) =>
        (Dialect == SqlDialect.SqlServer ? "N'" : "'") + Checked(text).Replace("'", Dialect == SqlDialect.Spark ? "\\'" : "''") + "'";

    /// <summary>Some engines average integers as integers, and decimals to more digits than .NET holds.</summary>
    public string Double(string value) => $"CAST({value} AS " + Dialect switch
    {
        SqlDialect.Spark or SqlDialect.MySql or SqlDialect.Trino => "DOUBLE)",
        SqlDialect.SqlServer => "FLOAT)",
        _ => "DOUBLE PRECISION)",
    };

    public string Text(string value) => $"CAST({value} AS " + Dialect switch
    {
        SqlDialect.Spark => "STRING)",
        SqlDialect.MySql => "CHAR)",
        SqlDialect.SqlServer => "NVARCHAR(4000))",
        SqlDialect.Standard => "VARCHAR(4000))",
        SqlDialect.Trino => "VARCHAR)",
        _ => "TEXT)",
    };

    /// <summary>What to group a column by, so that mM and MM stay apart under a collation that is blind to case.</summary>
    public string Key(string column) => Dialect switch
    {
        SqlDialect.Sqlite => $"{column} COLLATE BINARY",

        // As numbers, 1.0 and 1.00 are one level.
        SqlDialect.PostgreSql => $"{column}, CASE WHEN pg_typeof({column}) <> 'numeric'::regtype THEN {Text(column)} COLLATE \"C\" END",
        SqlDialect.DuckDb => $"{column}, encode({Text(column)})",
        SqlDialect.Spark or SqlDialect.MySql => $"{column}, CAST(CONCAT({column}, '') AS BINARY)",
        SqlDialect.SqlServer => $"{column}, CAST({Text(column)} AS VARBINARY(8000))",
        _ => column,
    };

    /// <summary>A condition for text in a column of numbers, which SQLite would cast to 0.</summary>
    public string? IsText(string column) => Dialect == SqlDialect.Sqlite ? $"{column} <> CAST({column} AS NUMERIC)" : null;

    // Engines disagree on whether a backslash escapes the closing quote, and Spark replaces ${name} before it parses.
    private string Checked(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return name.Length == 0 || name.Contains('\0') || name.Contains('\\')
            ? throw Refusal.Request($"The SQL name {Wording.Quote(name)} is empty or holds a backslash or a NUL.")
            : Dialect == SqlDialect.Spark && name.Contains("${", StringComparison.Ordinal)
            ? throw Refusal.Request($"Spark would take the ${{ in {Wording.Quote(name)} for a variable. Give the column another name in a view.")
            : name;
    }
}
