namespace Inference.Cli;

/// <summary>The options of <c>power</c> for a study that is not of independent normal groups, or not for their differences.</summary>
internal static class StudyOptions
{
    public static readonly OptionSet All = new();

    private static readonly ToolOption<double[]?> Proportions =
        All.Value("--proportions", "0.10,0.12", Parsers.Numbers, "Each group's chance of the event, in place of --means and --sd. One alone goes with --effect.");

    private static readonly ToolOption<double[]?> Rates = All.Value("--rates", "2,3", Parsers.Numbers, "Each group's mean count in one row, in place of --means and --sd.");
    private static readonly ToolOption<string?> Dispersion = All.Text("--dispersion", "X", "With --rates, the variance of a count over its mean. With a pilot, auto, fixed or estimated.");
    private static readonly ToolOption<int?> UnitSize = All.Value("--unit-size", "M", Parsers.Whole, "Units of M rows get the treatments, and the sizes count units. It needs --icc.");
    private static readonly ToolOption<double?> Icc = All.Value("--icc", "R", Parsers.Number, "The intraclass correlation of a unit's rows.");

    private static readonly ToolOption<double?> Correlation =
        All.Value("--correlation", "R", Parsers.Number, "Every subject or block gets every level, with this correlation. The sizes count subjects.");

    private static readonly ToolOption<bool> Lowest = All.Flag("--lowest", "For the target best: the lowest mean is the best.");
    private static readonly ToolOption<double[]?> Margins = All.Value("--margin", "X", Parsers.Numbers, "Plan to show equivalence within this margin, or between two.");
    private static readonly ToolOption<string?> GraphFile = All.Text("--graph", "FILE", "Plan to reject the hypotheses of this graph.");

    private static readonly ToolOption<string[]> Endpoints =
        All.Repeatable("--endpoint", "NAME=0,0.3,0.5", "The true means of one response of the graph, in standard deviations.");

    private static readonly ToolOption<double?> EndpointCorrelation = All.Value("--endpoint-correlation", "R", Parsers.Number, "The correlation of any two of those responses. The default is 0.");

    /// <summary>Each group's true proportion or rate, where there is one for each.</summary>
    public static double[]? Values(Arguments arguments) =>
        (arguments.Get(Proportions) ?? arguments.Get(Rates) ?? ReadEndpoints(arguments)?.Values.First().ToArray()) is { Length: > 1 } values ? values : null;

    public static bool AreGiven(Arguments arguments) => All.Members.Any(arguments.Has);

    public static PowerTarget? ImpliedTarget(Arguments arguments) =>
        arguments.Has(Margins) ? PowerTarget.Equivalence : arguments.Has(Lowest) ? PowerTarget.Best : arguments.Has(GraphFile) ? PowerTarget.AnyPair : null;

    public static PowerAnalysis Apply(Arguments arguments, PowerAnalysis question)
    {
        if (!arguments.Has(GraphFile))
        {
            arguments.Forbid($"belongs to {GraphFile}.", Endpoints, EndpointCorrelation);
        }

        if (question.Target != PowerTarget.Best)
        {
            arguments.Forbid("belongs to the target best.", Lowest);
        }

        return question with
        {
            Proportions = arguments.Get(Proportions),
            Rates = arguments.Get(Rates),
            Dispersion = arguments.File is null && arguments.Get(Dispersion) is string text ? Parsers.Number(Dispersion.Name, text) : null,
            UnitSize = arguments.Get(UnitSize),
            Icc = arguments.Get(Icc),
            Correlation = arguments.Get(Correlation),
            Lowest = arguments.Get(Lowest),
            Margin = arguments.Get(Margins) is { } margins ? Commands.EquivalenceCommand.ToMargin(margins) : null,
            Graph = arguments.Get(GraphFile) is string path ? Graph.Read(path, new() { Encoding = arguments.Get(DataOptions.Encoding) }) : null,
            Endpoints = ReadEndpoints(arguments),
            EndpointCorrelation = arguments.Get(EndpointCorrelation) ?? 0,
        };
    }

    private static Dictionary<string, IReadOnlyList<double>>? ReadEndpoints(Arguments arguments)
    {
        Dictionary<string, IReadOnlyList<double>> means = [];
        foreach (string text in arguments.Get(Endpoints))
        {
            int sign = text.LastIndexOf('=');
            UsageException.ThrowIf(sign < 1, $"{Endpoints} takes a response and its means, as in pain=0,0.3,0.5, but it has '{text}'.");
            UsageException.ThrowIf(!means.TryAdd(text[..sign].Trim(), Parsers.Numbers(Endpoints.Name, text[(sign + 1)..])!), $"{Endpoints} names '{text[..sign]}' twice.");
        }

        return means.Count > 0 ? means : null;
    }
}
