using Inference.Data;

namespace Inference.Cli;

/// <summary>The options for a response that is not normal.</summary>
internal static class ResponseKindOptions
{
    public static readonly OptionSet All = new();
    private static readonly ToolOption<Transformation?> Transform =
        All.Value("--transform", "NAME", Parsers.Choice<Transformation>, "Of the response: log, log2, log10, log1p, sqrt or logit.");
    private static readonly ToolOption<Distribution?> Distribution =
        All.Value("--distribution", "NAME", Parsers.Choice<Distribution>, "normal, binomial, poisson, negative-binomial or ordinal. The default is normal, or binomial for 0 and 1.");
    private static readonly ToolOption<string?> Trials = All.Text("--trials", "COL", "The response counts events out of these. Implies binomial.");
    private static readonly ToolOption<string?> Status = All.Text("--status", "COL", "The response is a time, and this column is 1 where it ended in the event. Blocks are strata.");
    private static readonly ToolOption<string?> Event = All.Text("--event", "LEVEL", "Which of the two levels of the response, or of the status, is the event.");
    private static readonly ToolOption<string?> Exposure = All.Text("--exposure", "COL", "The counts are per unit of this column. Implies poisson.");
    private static readonly ToolOption<Dispersion?> Dispersion =
        All.Value("--dispersion", "NAME", Parsers.Choice<Dispersion>, "Of proportions or counts: auto (default) takes the wider limits of fixed and estimated.");
    private static readonly ToolOption<ConfidenceLimits?> Limits =
        All.Value("--limits", "NAME", Parsers.Choice<ConfidenceLimits>, "Of proportions or counts: score (default) or wald. For grades and times, wald takes z in place of t.");
    private static readonly ToolOption<bool> Firth = All.Flag("--firth", "Firth's penalty, which gives a level with no events a finite estimate.");
    private static readonly ToolOption<ComparisonScale?> Scale =
        All.Value("--scale", "NAME", Parsers.Choice<ComparisonScale>, "link (default) compares on the scale of the model; response, the proportions, rates or means mapped back.");
    private static readonly ToolOption<bool> Ranks = All.Flag("--ranks", "Use the rank methods.");
    private static readonly ToolOption<IReadOnlyList<string>?> Order =
        All.Value("--order", "low,high", Parsers.NameList, "The levels of a response that is text, from the lowest up. Implies --ranks, unless it is ordinal.");

    public static ResponseOptions Read(Arguments arguments, Method? method)
    {
        var options = new ResponseOptions
        {
            Transform = arguments.Get(Transform),
            Distribution = arguments.Get(Distribution),
            Trials = arguments.Get(Trials),
            Status = arguments.Get(Status),
            Event = arguments.Get(Event),
            Exposure = arguments.Get(Exposure),
            Dispersion = arguments.Get(Dispersion) ?? Data.Dispersion.Auto,
            Limits = arguments.Get(Limits) ?? default,
            Firth = arguments.Get(Firth),
            Scale = arguments.Get(Scale) ?? default,
            Ranks = arguments.Get(Ranks) || method is { UsesRanks: true },
            Order = arguments.Get(Order) ?? [],
        };
        if (options.Firth)
        {
            arguments.Idle($"{Firth} always has Wald's limits", Limits);
        }

        return options;
    }

    /// <summary>Warns of what only proportions and counts have, unless this response has it too.</summary>
    public static void NoCounts(Arguments arguments, ResponseOptions options, bool isTransformed)
    {
        bool hasLimits = options is { Status: not null } or { Distribution: Data.Distribution.Ordinal };
        ToolOption?[] idle = [Dispersion, hasLimits ? null : Limits, isTransformed ? null : Scale];
        arguments.Idle("it belongs to a binomial or count model", idle.OfType<ToolOption>());
    }

    /// <summary>Whether the options leave the distribution to the data.</summary>
    public static bool AreOpen(ResponseOptions options) =>
        options is { Distribution: null, Status: null, Trials: null, Event: null, Exposure: null, Firth: false, Scale: ComparisonScale.Link };
}
