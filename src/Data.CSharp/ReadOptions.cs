using System.Data;
using System.Text.Json.Serialization;

namespace Inference.Data;

/// <summary>How a table holds its data.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Layout>))]
public enum Layout
{
    /// <summary>One row an observation.</summary>
    Long,

    /// <summary>One column a group. The columns may differ in length.</summary>
    Wide,

    /// <summary>One row a group, with its n, mean, and sd, se or variance.</summary>
    Summary,

    /// <summary>A JSON object with names, estimates, covariance and df.</summary>
    Estimates,
}

/// <summary>The covariance of one subject's errors over its visits.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Covariance>))]
public enum Covariance
{
    /// <summary>A variance for each visit, and a correlation for each two.</summary>
    Unstructured,

    /// <summary>One variance and one correlation.</summary>
    Compound,

    /// <summary>One variance, and a correlation that falls with each step in the order of the visits.</summary>
    Ar1,
}

/// <summary>What to read from a table. Whatever is left unset is recognised from the data.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record ReadOptions
{
    private static readonly ResponseOptions Usual = new();

    /// <summary>The columns to analyse. Each gives one sample.</summary>
    public IReadOnlyList<string> Responses { get; init; } = [];

    /// <summary>Whether every numeric column that has no other role is a response.</summary>
    public bool AllResponses { get; init; }

    /// <summary>The column whose levels are compared, or <c>a:b</c> for the cells of two columns.</summary>
    public string? Group { get; init; }

    /// <summary>A factor within whose levels the groups are compared.</summary>
    public string? By { get; init; }

    /// <summary>Factors that enter the model additively.</summary>
    public IReadOnlyList<string> Blocks { get; init; } = [];

    /// <summary>Numeric columns that enter the model as slopes.</summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>Numeric columns to treat as factors.</summary>
    public IReadOnlyList<string> Factors { get; init; } = [];

    /// <summary>A model such as <c>y ~ a * b + x</c>, or <c>y ~ a * b + (1|block/a)</c> with random terms.</summary>
    public string? Model { get; init; }

    /// <summary>
    /// Numeric columns that a question will run along, as a band does. Without a <see cref="Model"/> they join the model,
    /// and in one they are not taken for codes.
    /// </summary>
    public IReadOnlyList<string> Along { get; init; } = [];

    /// <summary>Columns, or <c>a:b</c> for combinations, that name samples of units. Each gets the error terms that it needs.</summary>
    public IReadOnlyList<string> Random { get; init; } = [];

    /// <summary>
    /// The column, or <c>a:b</c>, that names the subjects. They get the error terms that they need, or are repeated
    /// measures where each has one row at a level.
    /// </summary>
    public string? Subject { get; init; }

    /// <summary>The factor at whose levels each <see cref="Subject"/> is measured, or <c>a:b</c> for several.</summary>
    public string? Repeated { get; init; }

    /// <summary>Columns that play no part, whatever they look like.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>The column that says how many observations each row stands for.</summary>
    public string? Frequency { get; init; }

    /// <summary>The column by which a row's variance is σ² over its weight.</summary>
    public string? Weights { get; init; }

    /// <summary>Orders of levels, each as <c>visit=start,middle,end</c>. One without a factor's name is for the compared levels.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>The covariance of the repeated measures; unstructured by default.</summary>
    public Covariance? Covariance { get; init; }

    /// <summary>A transformation, a distribution or ranks, for a response that is not normal.</summary>
    public ResponseOptions ResponseOptions { get; init; } = Usual;

    /// <summary>Whether covariates alone make a model, so that no group is looked for.</summary>
    public bool GroupOptional { get; init; }

    /// <summary>The layout of the table.</summary>
    public Layout? Layout { get; init; }

    /// <summary>
    /// Columns, or ranges such as <c>first..last</c>, that become the factor <c>column</c> and the response <c>value</c>.
    /// The factor <c>row</c> names each line, and the other columns stay.
    /// </summary>
    public IReadOnlyList<string> Stack { get; init; } = [];

    /// <summary>
    /// Whether each line of a wide table is one subject. Its numeric columns, or those of <see cref="Stack"/>, are stacked
    /// as repeated measures. Under ranks the lines are blocks.
    /// </summary>
    public bool Paired { get; init; }

    /// <summary>Whether the lines of a wide or stacked table, or the subcolumns of a grouped one, are known to mean nothing.</summary>
    public bool Unpaired { get; init; }

    /// <summary>The sheet of a workbook, by name or by position from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The header's row, as in <c>Header = 7</c>, or <see cref="HeaderRow.None"/>.</summary>
    public HeaderRow? Header { get; init; }

    /// <summary>The only cells to read, of a sheet or of delimited text, as in <c>D2:F30</c>. <c>D2:F</c> reads to the last row.</summary>
    public string? Cells { get; init; }

    /// <summary>The character between fields. A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? Decimal { get; init; }

    /// <summary>The name or code page of the text encoding, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>More texts or numbers that mean a missing value in any column.</summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>Rows to leave out: by their number, by the text of a cell, <c>#</c> for those that start with it, or <c>hidden</c> for all that a spreadsheet hides.</summary>
    public IReadOnlyList<string> Skip { get; init; } = [];

    /// <summary>
    /// What is data, whatever it looks like: a label such as <c>Total</c> or <c>NA</c>, a value such as <c>999</c>, a row's number, <c>#</c>,
    /// <c>hidden</c>, or a column. Each spelling in a column of levels that is named here is a level of its own.
    /// </summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>Receives the share of the input read so far, from 0 to 1, where its length is known.</summary>
    [JsonIgnore]
    public IProgress<double>? Progress { get; init; }

    /// <summary>Receives the share of the fitting of linear models that is done, from 0 to 1 over all the responses.</summary>
    [JsonIgnore]
    public IProgress<double>? FitProgress { get; init; }

    /// <summary>Stops the reading, and the fitting of a linear model, with an <see cref="OperationCanceledException"/>.</summary>
    [JsonIgnore]
    public CancellationToken Cancellation { get; init; }

    /// <summary>The most threads to use. The result does not depend on it.</summary>
    public int? MaxThreads { get; init; }

    /// <summary>Opens a seekable Parquet stream. The package Inference.Data.Columnar has such a function.</summary>
    [JsonIgnore]
    public Func<Stream, IDataReader>? ParquetReader { get; init; }

    /// <summary>Whether the table is one of contrasts. Its rows may well add up, and no option could settle a doubt about them.</summary>
    internal bool HoldsContrasts { get; init; }

    internal bool Stacks => Stack.Count > 0 || Paired;

    /// <summary>Whether <see cref="Stack"/> names each of its columns, and has no range.</summary>
    internal bool ListsStack => Stack.Count > 0 && StackedNames.Count() == Stack.Count;

    /// <summary>The headers that <see cref="Stack"/> spells out.</summary>
    internal IEnumerable<string> StackedNames => Stack.SelectMany(item => item.Split(".."));

    internal bool AsksForModel => Model is not null || By is not null || Blocks.Count > 0 || Covariates.Count > 0 || Along.Count > 0 || AsksForUnits;

    internal bool AsksForUnits => Paired || Random.Count > 0 || Subject is not null || Repeated is not null;

    /// <summary>The names that the options give to factors and covariates. A group such as a:b is one name.</summary>
    internal List<string> Explanatory =>
        [.. Given(Group, By, Subject, Repeated), .. Blocks, .. Covariates, .. Along, .. Factors, .. Random, .. Formula?.Variables.AsEnumerable() ?? []];

    /// <summary>The columns to analyse, as given or else as in the model.</summary>
    internal IReadOnlyList<string> NamedResponses => Responses.Count == 0 && !AllResponses && Formula is { } formula ? [formula.Response] : Responses;

    /// <summary>The names that the header must hold.</summary>
    internal List<string> HeaderNames =>
        Stacks ? [.. StackedNames] : [.. NamedResponses, .. Explanatory, .. Given(ResponseOptions.Trials, ResponseOptions.Exposure, ResponseOptions.Status, Frequency, Weights)];

    /// <summary>For the wide table that is stacked, the names that have a role in the long one.</summary>
    internal IReadOnlyList<string> LaterNames { get; init; } = [];

    /// <summary>The names that the options give to factors, as far as is known before the table is seen.</summary>
    internal List<string> FactorNames => [.. Given(Group, By, Subject, Repeated), .. Blocks, .. Random, .. Factors];

    /// <summary>For the wide table that is stacked, those of the long one.</summary>
    internal IReadOnlyList<string> LaterFactors { get; init; } = [];

    /// <summary>Every level that <see cref="Levels"/> lists.</summary>
    internal IEnumerable<string> OrderedNames => Levels.SelectMany(order => NameList.Parse(order).Concat(NameList.Parse(order[(order.Split(',')[0].TrimEnd('=').IndexOf('=') + 1)..].TrimStart())));

    /// <summary>Whether <see cref="Model"/> comes from the table's shape, and not from the user.</summary>
    internal bool IsModelImplied { get; init; }

    internal Core.Formula? Formula => Model is null ? null : Refusal.Unwrap(Core.FormulaModule.parse(Model));

    internal bool NamesColumns => AsksForModel || Group is not null || Responses.Count > 0 || AllResponses || Stacks || Frequency is not null || Weights is not null;

    /// <summary>Whether no column's role is left to be inferred.</summary>
    internal bool NamesEveryRole => (Group ?? Model) is not null && !AllResponses && NamedResponses.Count > 0;

    /// <summary>A test of whether a column is named as a factor or a covariate. Keep it, to test many.</summary>
    internal Predicate<string> Explains => Among([.. Explanatory, .. LaterNames]);

    /// <summary>The same for any role.</summary>
    internal Predicate<string> Mentions => Among([.. HeaderNames, .. LaterNames]);

    /// <summary>The same for factors alone.</summary>
    internal Predicate<string> Groups => Among([.. FactorNames, .. LaterFactors]);

    /// <summary>The same for the columns to ignore.</summary>
    internal Predicate<string> Ignores => Among([.. Ignore]);

    /// <summary>Whether a text is said to be data, or is listed as a level.</summary>
    internal bool Keeps(string text) => Keep.Contains(text) || (Levels.Count > 0 && OrderedNames.Contains(text));

    internal bool Keeps(Row row) => Keep.Contains(Wording.Digits(row.Number));

    private static string[] Given(params string?[] names) => Array.FindAll(names, name => name is not null)!;

    private static Predicate<string> Among(List<string> names)
    {
        HashSet<string> keys = [];
        foreach (string name in names)
        {
            keys.Add(CellText.Folded(name));
            keys.UnionWith(Array.ConvertAll(name.Split(':'), CellText.Folded));
        }

        return column => keys.Count > 0 && keys.Contains(CellText.Folded(column));
    }
}
