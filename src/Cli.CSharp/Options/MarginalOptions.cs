namespace Inference.Cli;

/// <summary>The options that say where a model's levels are compared.</summary>
internal static class MarginalOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<string[]> At =
        All.Repeatable("--at", "x=0,4,8", "Hold a covariate at each of these values, in place of its mean. They are strata, as under --by.");
    public static readonly ToolOption<string?> Slope = All.Text("--slope", "COL", "Take the levels' slopes on this covariate, in place of their means.");
    private static readonly ToolOption<bool> Separately =
        All.Flag("--separately", "Make each stratum a family of its own. The level then holds within each, and not over all.");

    /// <summary>Reads the data. Where no formula is given, the covariates that the request names join the model.</summary>
    public static Responses<Fit> Read(Arguments arguments, Method? method, bool welch, string? over = null, string[]? responses = null)
    {
        (string Column, double[] Values)[] held = [.. arguments.Get(At).Select(ParseValues)];
        string? slope = arguments.Declares(Slope) ? arguments.Get(Slope) : null;
        string[] covariates = [.. held.Select(at => at.Column).Append(slope).Append(over).OfType<string>()];
        Responses<Fit> fits = DataOptions.Read(arguments, method, welch, groupOptional: over is not null, covariates: covariates, responses: responses);
        fits = held.Aggregate(fits, (all, at) => all.Select(fit => fit.At(at.Column, at.Values)));
        fits = slope is null ? fits : fits.Select(fit => fit.Slopes(slope));
        return arguments.Declares(Separately) && arguments.Get(Separately) ? fits.Select(fit => fit.Separately()) : fits;
    }

    /// <summary>The same for a question that has no method, so that unequal variances belong to the fit.</summary>
    public static Responses<Fit> ReadWithVariances(Arguments arguments, string? over = null)
    {
        bool welch = arguments.Get(MethodOptions.Welch);
        Responses<Fit> fits = Read(arguments, method: null, welch, over);
        return welch ? fits.Select(fit => fit.WithUnequalVariances(new() { Cancellation = arguments.Cancellation })) : fits;
    }

    private static (string Column, double[] Values) ParseValues(string text) =>
        text.LastIndexOf('=') is > 0 and int sign
            ? (text[..sign].Trim(), Parsers.Numbers(At.Name, text[(sign + 1)..])!)
            : throw new UsageException($"{At} takes a covariate and its values, as in age=20,40,60, but it has '{text}'.");
}
