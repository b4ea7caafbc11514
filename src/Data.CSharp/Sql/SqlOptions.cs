using System.Data;

namespace Inference.Data;

/// <summary>An engine's way of quoting names, casting numbers and telling text apart.</summary>
public enum SqlDialect
{
    /// <summary>Standard SQL. Groups are as the engine's collation makes them.</summary>
    Standard,

    /// <summary>PostgreSQL.</summary>
    PostgreSql,

    /// <summary>DuckDB.</summary>
    DuckDb,

    /// <summary>SQLite 3.25 or later.</summary>
    Sqlite,

    /// <summary>Spark SQL.</summary>
    Spark,

    /// <summary>Trino.</summary>
    Trino,

    /// <summary>MySQL 8.0.17 or later.</summary>
    MySql,

    /// <summary>SQL Server.</summary>
    SqlServer,
}

/// <summary>Where a table is, and how to query it.</summary>
public sealed record SqlOptions
{
    /// <summary>By default that of the connection's provider, or else standard SQL.</summary>
    public SqlDialect? Dialect { get; init; }

    /// <summary>The schema of the table, unquoted.</summary>
    public string? Schema { get; init; }

    /// <summary>The connection's open transaction, which the query joins and leaves open.</summary>
    public IDbTransaction? Transaction { get; init; }
}
