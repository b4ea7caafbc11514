using System.Globalization;

namespace Inference.Data;

/// <summary>The aggregate query for an analysis. Its columns are the levels, the statistics, and last the number missing.</summary>
internal sealed class SummaryQuery
{
    /// <summary>The size, or the events, of a cell with a value that a sum would hide. Every reader refuses it.</summary>
    public const int Invalid = -1;

    /// <summary>The column that counts the rows with each outcome.</summary>
    public const string Frequency = "frequency";

    private readonly SqlSyntax sql;
    private readonly string source;
    private readonly ResponseOptions kind;
    private readonly string missingCodes;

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

        missingCodes = string.Join(", ", new MissingValues(options.Missing).Codes.Select(code => code.ToString(CultureInfo.InvariantCulture)));
        Size = ListsOutcomes ? Unused(Frequency) : !IsCount ? Unused("n", "count", "nobs") : kind.Trials ?? kind.Exposure ?? (kind.Implied == Distribution.Binomial ? Unused("trials") : Unused("exposure"));
    }

    public string Response { get; }

    public List<string> Factors { get; }

    /// <summary>The name of the column of sizes, trials or exposures.</summary>
    public string Size { get; }

    public bool IsCount => kind.Implied != Distribution.Normal;

    /// <summary>Whether the result has a row for each outcome, so that the reader tells events from the rest as it does in any table.</summary>
    public bool ListsOutcomes => kind.Event is not null;

    /// <summary>Whether <see cref="Size"/> is a number of rows.</summary>
    public bool CountsRows => (kind.Trials ?? kind.Exposure) is null;

    /// <param name="alias">The name of the one column of levels, in place of its own.</param>
    public string Text(string? alias = null)
    {
        List<string> names = ListsOutcomes ? [.. Factors, Response] : Factors;
        List<string> columns = names.ConvertAll(Column);
        (List<string> levels, string statistics, string from) =
            ListsOutcomes ? (columns, $"{sql.Count}({Column(Response)}) AS {Size}, {sql.Count}(*) - {sql.Count}({Column(Response)})", source)
            : IsCount ? (columns, Counts(), source)
            : sql.NeedsTwoPasses ? TwoPasses(columns)
            : (columns, Moments(), source);
        return $"""
            SELECT {string.Join(", ", levels.Zip(names, (level, name) => $"{level} AS {alias ?? sql.Name(name)}"))},
              {statistics} AS {Unused("missing", "nulls")}
            FROM {from} t
            GROUP BY {string.Join(",\n  ", levels.Select(sql.Key))}
            ORDER BY {string.Join(", ", Enumerable.Range(1, names.Count))}
            """;
    }

    private static void RequireSummable(ReadOptions options)
    {
        ResponseOptions kind = options.ResponseOptions;
        _ = kind.ToCore();
        string? obstacle =
            kind.Transform is not null || options.Formula?.Parts.Settings.Transform is not null ? "a transformation. Summarise a view that holds the transformed values"
            : kind.UsesRanks ? "ranks"
            : kind.Status is not null || kind.Distribution == Distribution.Ordinal ? "grades or times to an event"
            : options.Repeated is not null || options.Formula?.Repeated is not null ? "repeated measures"
            : options.Frequency is not null ? "a column of frequencies"
            : options.Weights is not null ? "a column of weights"
            : options.Stacks ? "stacked columns"
            : options.Skip.Count > 0 ? "rows to skip. Summarise a view without them"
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

    /// <summary>A column's numbers, with NULL for a missing code.</summary>
    private string Values(string name) =>
        sql.Number(Column(name)) is var value && missingCodes == "" ? value : $"CASE WHEN {value} NOT IN ({missingCodes}) THEN {value} END";

    private static string Unless(IEnumerable<string?> faults, string aggregate) =>
        faults.OfType<string>().ToList() is [_, ..] conditions
            ? $"CASE WHEN MAX(CASE WHEN {string.Join("\n      OR ", conditions)} THEN 1 ELSE 0 END) = 1 THEN -1\n    ELSE {aggregate} END"
            : aggregate;

    private string Moments() => Moments(Values(Response), sql.IsText(Column(Response)), $"VAR_SAMP({Values(Response)})");

    // Some engines give identical values a variance of rounding noise.
    private string Moments(string value, string? isText, string variance) => $"""
        {Unless([isText], $"{sql.Count}({value})")} AS {Size}, AVG({value}) AS {Unused("mean", "average", "avg")},
          CASE WHEN MIN({value}) = MAX({value}) THEN 0
            ELSE {variance} END AS {Unused("variance", "var_samp")},
          {sql.Count}(*) - {sql.Count}({value})
        """;

    private (List<string> Levels, string Statistics, string From) TwoPasses(List<string> columns)
    {
        string from = $"""
            (SELECT {string.Join(", ", columns.Select((column, place) => $"{column} AS level{place + 1}"))}, {Values(Response)} AS y,
                CASE WHEN {sql.IsText(Column(Response))} THEN 1 ELSE 0 END AS is_text,
                AVG({Values(Response)}) OVER (PARTITION BY {string.Join(", ", columns.Select(sql.Key))}) AS centre
              FROM {source} t)
            """;
        string variance = $"SUM((t.y - t.centre) * (t.y - t.centre)) / NULLIF({sql.Count}(t.y) - 1, 0)";
        return ([.. columns.Select((_, place) => $"t.level{place + 1}")], Moments("t.y", "t.is_text = 1", variance), from);
    }

    private string Counts()
    {
        string? sizeName = kind.Trials ?? kind.Exposure;
        (string events, string size) = (Values(Response), sizeName is null ? sql.Double("1") : Values(sizeName));
        string IsFraction(string value) => $"{value} <> {(sql.Dialect == SqlDialect.Sqlite ? "ROUND" : "FLOOR")}({value})";
        string?[] faults =
        [
            $"{events} < 0", IsFraction(events), sql.IsText(Column(Response)), kind.Implied == Distribution.Binomial ? $"{events} > {size}" : null,
            .. sizeName is null ? [] : new[] { $"{size} <= 0", sql.IsText(Column(sizeName)), kind.Trials is null ? null : IsFraction(size) },
        ];
        string complete = $"{events} + {size} IS NOT NULL";
        return $"""
            {Unless(faults, $"SUM(CASE WHEN {complete} THEN {events} END)")} AS {sql.Name(Response)},
              SUM(CASE WHEN {complete} THEN {size} END) AS {sql.Name(Size)},
              {sql.Count}(*) - {sql.Count}({events} + {size})
            """;
    }
}
