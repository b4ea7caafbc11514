using System.Data;

namespace Inference.Data;

/// <summary>The few expressions that differ between engines.</summary>
internal sealed class SqlSyntax(SqlDialect dialect)
{
    public SqlDialect Dialect { get; } = Enum.IsDefined(dialect) ? dialect : throw new ArgumentOutOfRangeException(nameof(dialect));

    public string Count => Dialect == SqlDialect.SqlServer ? "COUNT_BIG" : "COUNT";

    /// <summary>SQLite has no variance, and SQL Server's subtracts two sums of squares, which cancel.</summary>
    public bool NeedsTwoPasses => Dialect is SqlDialect.Sqlite or SqlDialect.SqlServer;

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

    /// <summary>A column's values as doubles. MySQL would give the positions of an ENUM.</summary>
    public string Number(string column) => Dialect switch
    {
        SqlDialect.MySql => $"CASE WHEN CHARSET({column}) = 'binary' THEN {Double(column)} ELSE {Double(Text(column))} END",
        _ => Double(column),
    };

    /// <summary>A condition for text that the engine would cast to 0 or NULL. The others refuse such text themselves.</summary>
    public string? IsText(string column) => Dialect switch
    {
        SqlDialect.Sqlite => $"{column} <> CAST({column} AS NUMERIC)",
        SqlDialect.MySql => $"{Text(column)} NOT REGEXP '^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)? *$' AND HEX({column}) NOT IN ('0', '1')",
        SqlDialect.Spark => $"{column} IS NOT NULL AND TRY_CAST({column} AS DOUBLE) IS NULL",
        SqlDialect.SqlServer => $"{Text(column)} NOT LIKE '%[0-9]%'",
        _ => null,
    };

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
