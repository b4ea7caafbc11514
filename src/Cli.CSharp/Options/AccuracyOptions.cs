namespace Inference.Cli;

/// <summary>The options that say how sure a result is to be, and how exactly it is computed.</summary>
internal static class AccuracyOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<double?> Precision = All.Value("--precision", "X", Parsers.Positive, "The largest numerical error of a sampled critical value.");
    public static readonly ToolOption<double?> Level = All.Value("--level", "0.95", Parsers.Share, "The confidence level; 95% works too.");

    public static double ReadLevel(Arguments arguments) => arguments.Get(Level) ?? CoreFacts.UsualLevel;

    public static Computation ReadComputation(Arguments arguments) => new()
    {
        Precision = arguments.Declares(Precision) ? arguments.Get(Precision) : null,
        Progress = arguments.Terminal.Computing(),
        Cancellation = arguments.Cancellation,
    };

    /// <summary>Analyses each response as an equal part of the work.</summary>
    public static Responses<T> ForEach<T>(Arguments arguments, Responses<Fit> fits, Func<Fit, Computation, T> analyse)
        where T : Result
    {
        (Computation whole, Core.Many<Fit> all) = (ReadComputation(arguments), fits.Outcomes);
        return fits.Select((place, fit) => analyse(fit, whole with { Progress = place < all.Kept.Length ? arguments.Terminal.Computing(place, all.Count) : null }));
    }

    public static void NothingSampled(Arguments arguments, string method) => arguments.Idle($"{method} samples nothing", Precision);
}
