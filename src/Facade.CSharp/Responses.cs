using Inference.Data;
using Microsoft.FSharp.Core;

namespace Inference;

/// <summary>Starts the analysis of several responses.</summary>
public static partial class Responses
{
    private const int KeptOfStream = 256;

    /// <summary>Reads a file, with one fit for each response that the options name.</summary>
    public static Responses<Fit> Read(string path, ReadOptions? options = null) => FromSamples(CSharpHost.Speaking(() => SampleReader.Read(path, options)));

    /// <summary>
    /// The same for tens of thousands of responses, in little memory. Only the first few hundred fits are kept, and so are their
    /// results. The others are made again, on several threads, for each pass over them, such as writing the report.
    /// </summary>
    public static Responses<Fit> Stream(string path, ReadOptions? options = null) => FromSamples(CSharpHost.Speaking(() => SampleReader.Read(path, options)), KeptOfStream);

    /// <summary>Reads a stream as <see cref="SampleReader.ReadAsync"/> does, with one fit for each response that the options name.</summary>
    public static async Task<Responses<Fit>> ReadAsync(System.IO.Stream stream, ReadOptions? options = null) =>
        FromSamples(await SampleReader.ReadAsync(stream, options).ConfigureAwait(false));

    /// <summary>
    /// One-way layouts of several responses, from rows that are read once. A null leaves its row out of that response alone.
    /// Levels come in the order of their names if those have one, else as they first appear.
    /// </summary>
    public static Responses<Fit> OneWay<TRow, TLevel>(
        IEnumerable<TRow> rows, Func<TRow, TLevel> group, params IEnumerable<(string Name, Func<TRow, double?> Value)> responses)
    {
        ILookup<string, (int Line, TRow Row)> groups = LevelNames.Apply(rows.Select((row, line) => (new object?[] { group(row) }, (line, row))), factors: 1)
            .ToLookup(row => row.Levels[0], row => row.Values);
        return Named(responses.Select(response => (response.Name, (Func<Fit>)(() => OneWay(response.Name, groups, response.Value)))));
    }

    /// <summary>Fits that were made one by one, such as models of the same rows. Each goes by its <see cref="Fit.Response"/>.</summary>
    public static Responses<Fit> Of(params IEnumerable<Fit> fits) => Named(fits.Select(fit => (fit.Response, (Func<Fit>)(() => fit))));

    /// <summary>Fits what a reader of <c>Inference.Data</c> returned.</summary>
    public static Responses<Fit> FromSamples(IEnumerable<Sample> samples) => FromSamples([.. samples], int.MaxValue);

    /// <summary>
    /// Compares every response as a <see cref="Fit"/> is compared. Those with the same design share their critical values. The
    /// level holds for each response separately.
    /// </summary>
    public static Responses<Comparison> Compare(
        this Responses<Fit> fits,
        Method? method = null,
        Family? family = null,
        double level = 0.95,
        Alternative alternative = Alternative.TwoSided,
        double nullValue = 0,
        bool welch = false,
        Computation? computation = null) =>
        fits.Compare(new CompareSettings
        {
            Method = method,
            Family = family,
            Level = level,
            Alternative = alternative,
            NullValue = nullValue,
            Welch = welch,
            Computation = computation,
        });

    /// <summary>Compares a family in every response, by the default method unless one is named.</summary>
    public static Responses<Comparison> Compare(this Responses<Fit> fits, Family rows, Method? method = null, double level = 0.95) => fits.Compare(method, rows, level);

    private static Responses<Fit> FromSamples(IReadOnlyList<Sample> samples, int kept) => new(
        [.. samples.Select(sample => sample.Response)],
        Core.Many.init(kept, samples.Count, FuncConvert.FromFunc((int place) => Bridge.Attempt(() => Anova.FromSample(samples[place])))));

    private static Responses<Fit> Named(IEnumerable<(string Name, Func<Fit> Run)> responses)
    {
        (string Name, Func<Fit> Run)[] all = [.. responses];
        return all.GroupBy(response => response.Name).FirstOrDefault(alike => alike.Count() > 1) is { } twice
            ? throw new InferenceException(Core.InferenceError.NewDuplicateName("response", twice.Key))
            : Responses<Fit>.Collect(all);
    }

    private static Fit OneWay<TRow>(string name, ILookup<string, (int Line, TRow Row)> groups, Func<TRow, double?> value)
    {
        (string Level, double[] Values, int[] Lines)[] present =
        [
            .. Core.Levels.defaultOrder(groups.Select(group => group.Key))
                .Select(level => (Level: level, Rows: groups[level].Select(row => (row.Line, Value: value(row.Row))).Where(row => row.Value is not null).ToArray()))
                .Select(group => (group.Level, Values: Array.ConvertAll(group.Rows, row => row.Value!.Value), Lines: Array.ConvertAll(group.Rows, row => row.Line)))
                .Where(group => group.Values.Length > 0),
        ];
        Core.GroupSummary[] summaries = [.. present.Select(group => Core.GroupSummaryModule.ofValues(group.Values))];
        double[][] shifted = [.. present.Zip(summaries, (group, summary) => Array.ConvertAll(group.Values, one => one - summary.Origin))];
        Core.Fit fit = Core.OneWay.ofNamedSummaries(name, "group", present.Select(group => group.Level).Zip(summaries, Tuple.Create), shifted.AsOption()).Unwrap();
        string[] empty = [.. groups.Select(group => group.Key).Except(present.Select(group => group.Level))];
        Core.Message[] warnings = empty.Length == 0 ? [] : [$"A level with no values is left out: {Core.Wording.listing(empty)}."];
        fit = Core.FitModule.withLines([.. present.SelectMany(group => group.Lines)], Core.OneWay.orProportions(Core.OneWay.inOrderOfAppearance(fit)));
        return new(Core.FitModule.withProvenance(groups.Sum(group => group.Count()) - shifted.Sum(group => group.Length), [], warnings, fit));
    }
}
