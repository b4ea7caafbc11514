namespace Inference.Data;

/// <summary>The aggregate query for an analysis. Its columns are the levels, the statistics, and last the number missing.</summary>
internal sealed class SummaryQuery
{
    /// <summary>The mean, on an engine that lets text into a column of numbers.</summary>
    public const string NotNumbers = "text among the values";

    private readonly SqlSyntax sql;
    private readonly string source;
    private readonly ResponseOptions kind;

    public SummaryQuery(string table, ReadOptions options, string? schema, SqlDialect dialect, bool splitsCells = true)
    {
        (sql, kind) = (new SqlSyntax(dialect), options.ResponseOptions);
        source = (schema is null ? "" : sql.Name(schema) + ".") + sql.Name(table);
        Response = options is { AllResponses: false, NamedResponses: [string one] }
            ? one
            : throw Refusal.Request($"A query summarises one response. Name it with {Setting.Responses} or {Setting.Model}.");
        RequireSummable(options);
        Factors = [.. options.Explanatory.SelectMany(name => splitsCells ? name.Split(':') : [name]).Distinct()];
        if (Factors.Count == 0 || (splitsCells && Factors.Contains(Response)))
        {
            throw Refusal.Request($"A query needs the columns that make the groups, apart from the response. Name them with {Setting.Group} or {Setting.Model}.");
        }

        Size = !IsCount ? Unused("n", "count", "nobs") : kind.Trials ?? kind.Exposure ?? (kind.Implied == Distribution.Binomial ? Unused("trials") : Unused("exposure"));
    }

    public string Response { get; }

    public List<string> Factors { get; }

    /// <summary>The name of the column of sizes, trials or exposures.</summary>
    public string Size { get; }

    public bool IsCount => kind.Implied != Distribution.Normal;

    /// <summary>Whether <see cref="Size"/> is a number of rows.</summary>
    public bool CountsRows => (kind.Trials ?? kind.Exposure) is null;

    /// <param name="alias">The name of the one column of levels, in place of its own.</param>
    public string Text(string? alias = null)
    {
        List<string> columns = Factors.ConvertAll(Column);
        (List<string> levels, string statistics, string from) =
            IsCount ? (columns, Counts(), source) : sql.Dialect == SqlDialect.Sqlite ? TwoPasses(columns) : (columns, Moments(), source);
        return $"""
            SELECT {string.Join(", ", levels.Zip(Factors, (level, name) => $"{level} AS {alias ?? sql.Name(name)}"))},
              {statistics} AS {Unused("missing", "nulls")}
            FROM {from} t
            GROUP BY {string.Join(",\n  ", levels.Select(sql.Key))}
            ORDER BY {string.Join(", ", Enumerable.Range(1, Factors.Count))}
            """;
    }

    private static void RequireSummable(ReadOptions options)
    {
        ResponseOptions kind = options.ResponseOptions;
        _ = kind.ToCore();
        string? obstacle =
            kind.Transform is not null || options.Formula?.Parts.Settings.Transform is not null ? "a transformation. Summarise a view that holds the transformed values"
            : kind.UsesRanks ? "ranks"
            : options.Repeated is not null || options.Formula?.Repeated is not null ? "repeated measures"
            : options.Frequency is not null ? "a column of frequencies"
            : options.Stacks ? "stacked columns"
            : kind.Distribution == Distribution.NegativeBinomial || kind.Dispersion == Dispersion.Estimated ? "a dispersion that is estimated from the rows"
            : kind.Implied == Distribution.Normal && (kind.Trials ?? kind.Exposure ?? kind.Event) is not null ? "trials, an event or an exposure in a normal model"
            : null;
        if (obstacle is not null)
        {
            throw Refusal.Request($"Summaries do not hold enough for {obstacle}.");
        }

        kind.RequireFixedForSums();
    }

    private string Column(string name) => "t." + sql.Name(name);

    /// <summary>A name that the summary layout knows, and that no factor has taken.</summary>
    private string Unused(params string[] names) =>
        Array.Find(names, name => !Factors.Append(IsCount ? Response : "").Any(factor => CellText.Key(factor) == CellText.Key(name)))
        ?? throw Refusal.Request($"The result needs the name {Wording.Quote(names[0])}, but a column of the analysis has it. Rename that in a view.");

    private string Moments()
    {
        string value = sql.Double(Column(Response));
        return Moments(value, $"AVG({value})", $"{sql.Variance}({value})");
    }

    // Some engines give identical values a variance of rounding noise.
    private string Moments(string value, string mean, string variance) => $"""
        {sql.Count}({value}) AS {Size}, {mean} AS {Unused("mean", "average", "avg")},
          CASE WHEN MIN({value}) = MAX({value}) THEN 0
            ELSE {variance} END AS {Unused("variance", "var_samp")},
          {sql.Count}(*) - {sql.Count}({value})
        """;

    /// <summary>SQLite has no variance, and the sum of squares less the squared sum would cancel.</summary>
    private (List<string> Levels, string Statistics, string From) TwoPasses(List<string> columns)
    {
        string value = sql.Double(Column(Response));
        string from = $"""
            (SELECT {string.Join(", ", columns.Select((column, place) => $"{column} AS level{place + 1}"))}, {value} AS y, {sql.IsText(Column(Response))} AS is_text,
                AVG({value}) OVER (PARTITION BY {string.Join(", ", columns.Select(sql.Key))}) AS centre
              FROM {source} t)
            """;
        return (
            [.. columns.Select((_, place) => $"t.level{place + 1}")],
            Moments("t.y", $"CASE WHEN MAX(t.is_text) THEN '{NotNumbers}' ELSE AVG(t.y) END", "SUM((t.y - t.centre) * (t.y - t.centre)) / (COUNT(t.y) - 1)"),
            from);
    }

    /// <summary>A sum would hide a value that is not a count, so such a cell has -1 events, which every reader refuses.</summary>
    private string Counts()
    {
        (string column, string? sizeName) = (Column(Response), kind.Trials ?? kind.Exposure);
        string events = kind.Event is null ? sql.Double(column) : $"CASE WHEN {sql.Text(column)} = {sql.Literal(kind.Event)} THEN 1 WHEN {column} IS NOT NULL THEN 0 END";
        string size = sizeName is null ? "1" : sql.Double(Column(sizeName));
        string?[] faults = kind.Event is not null ? [] :
        [
            $"{events} < 0", $"{events} <> {(sql.Dialect == SqlDialect.Sqlite ? "ROUND" : "FLOOR")}({events})", sql.IsText(column),
            kind.Implied == Distribution.Binomial ? $"{events} > {size}" : null, sizeName is null ? null : $"{size} <= 0",
        ];
        string invalid = kind.Event is null ? $"MAX(CASE WHEN {string.Join("\n      OR ", faults.OfType<string>())} THEN 1 ELSE 0 END) = 1" : $"{sql.Count}(DISTINCT {column}) > 2";
        string complete = $"{events} + {size} IS NOT NULL";
        return $"""
            CASE WHEN {invalid} THEN -1
                ELSE SUM(CASE WHEN {complete} THEN {events} END) END AS {sql.Name(Response)},
              SUM(CASE WHEN {complete} THEN {sql.Double(size == "1" ? size : Column(sizeName!))} END) AS {sql.Name(Size)},
              {sql.Count}(*) - {sql.Count}({events} + {size})
            """;
    }
}
