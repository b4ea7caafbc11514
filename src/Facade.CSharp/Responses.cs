using Inference.Data;

namespace Inference;

/// <summary>Starts the analysis of several responses.</summary>
public static class Responses
{
    /// <summary>Reads a file, with one fit for each response that the options name.</summary>
    public static Responses<Fit> Read(string path, ReadOptions? options = null) => FromSamples(SampleReader.Read(path, options));

    /// <summary>Fits what a reader of <c>Inference.Data</c> returned.</summary>
    public static Responses<Fit> FromSamples(IEnumerable<Sample> samples) =>
        Responses<Fit>.Collect(samples.Select(sample => (sample.Response, (Func<Fit>)(() => Anova.FromSample(sample)))), []);

    /// <summary>
    /// Compares every response as <see cref="Fit.Compare"/> does. Those with the same design share one calibration. The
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
        Computation? computation = null)
    {
        Core.Options options = Bridge.Options(level, alternative, nullValue, computation);
        Core.Family rows = Family.OrDefault(family);
        Fit first = fits.Results.FirstOrDefault(fit => Core.FitModule.design(fit.Inner).IsOk, fits.Results[0]);
        Core.Procedure procedure = Method.Choose(method, welch, options, rows, first.Inner);
        var results = Core.Compare.runMany(options, procedure, rows, fits.Results.Select(fit => fit.Inner));
        return Responses<Comparison>.Collect(
            fits.Names.Zip(results, (name, result) => (name, (Func<Comparison>)(() => new(result.Unwrap(computation))))), fits.Failures);
    }
}

/// <summary>Like results for several responses. Its report stacks their tables under a response column.</summary>
public sealed class Responses<TResult> : Result
    where TResult : Result
{
    private Responses(List<string> names, List<TResult> results, List<(string Response, InferenceException Error)> failures)
        : base(() => Describe(names, results, failures)) =>
        (Names, Results, Failures) = (names.AsReadOnly(), results.AsReadOnly(), failures.AsReadOnly());

    /// <summary>The responses that could be analysed.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Their results, in the same order.</summary>
    public IReadOnlyList<TResult> Results { get; }

    /// <summary>The responses that could not be analysed. If none could, the first error is thrown instead.</summary>
    public IReadOnlyList<(string Response, InferenceException Error)> Failures { get; }

    /// <summary>Takes each result one step further.</summary>
    public Responses<TNext> Select<TNext>(Func<TResult, TNext> step)
        where TNext : Result =>
        Responses<TNext>.Collect(Names.Zip(Results, (name, result) => (name, (Func<TNext>)(() => step(result)))), Failures);

    internal static Responses<TResult> Collect(
        IEnumerable<(string Name, Func<TResult> Run)> steps, IEnumerable<(string, InferenceException)> earlier)
    {
        List<string> names = [];
        List<TResult> results = [];
        List<(string Response, InferenceException Error)> failures = [];
        foreach ((string name, Func<TResult> run) in steps)
        {
            try
            {
                results.Add(run());
                names.Add(name);
            }
            catch (InferenceException error)
            {
                failures.Add((name, error));
            }
        }

        return results.Count > 0
            ? new(names, results, [.. earlier, .. failures])
            : throw (failures.Count > 0 ? failures[0].Error : Bridge.Invalid("There is no response to analyse."));
    }

    private static Core.Report Describe(
        List<string> names, List<TResult> results, List<(string Response, InferenceException Error)> failures) =>
        results.Count == 1 && failures.Count == 0
            ? results[0].Report
            : Core.Responses.combine(
                failures.Select(failure => Tuple.Create(failure.Response, failure.Error.Error)),
                names.Zip(results, (name, result) => Tuple.Create(name, result.Report)));
}
