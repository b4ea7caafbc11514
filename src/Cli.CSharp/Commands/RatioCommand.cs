namespace Inference.Cli.Commands;

internal sealed class RatioCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string?> Control = Own.Text("--control", "LEVEL", "Each other level over this one.");
    private static readonly ToolOption<string[]> Typed =
        Own.Repeatable("--ratio", "TEXT", "\"(a - placebo) / (b - placebo)\". A covariate stands for its slope.");
    private static readonly ToolOption<bool> Shares = Own.Flag("--shares", "Each level's share of the sum of the means.");
    private static readonly ToolOption<string[]> Parts =
        Own.Repeatable("--part", "TEXT", "\"a - placebo\": one of the parts whose shares of their sum are wanted. Implies --shares.");
    private static readonly ToolOption<RatioMethod?> Named =
        Own.Value("--method", "NAME", Parsers.Choice<RatioMethod>, "proper (default), box, scheffe, fieller, bonferroni (default with --control) or max-t.");
    private static readonly ToolOption<string?> Space =
        Own.Value("--space", "all", Parsers.OneOf("span", "all"), "Protect the ratios of all linear combinations, as ratios picked after seeing the data require.");
    private static readonly ToolOption<double?> Mu =
        Own.Value("--mu", "X", Parsers.Positive, "The exponent of the proper method. The default keeps the level.");

    private static readonly ToolOption<double?> Null =
        Own.Value("--null", "X", Parsers.Number, "Say whether each set excludes this value. The default is 1, or 0 for a contrast over a slope.");

    public RatioCommand()
        : base(
            "ratio",
            "Confidence sets for ratios of means or contrasts.",
            "examples/chickwts.csv --control casein",
            "examples/potency.csv --response response --covariate logdose --ratio \"(test - standard) / logdose\"")
    {
        Declare(Own, AccuracyOptions.All);
        Declare(MethodOptions.Welch);
        SimulationOptions.DeclareSimulate(this);
        DataOptions.Declare(this);
        DeclareOutput(Figure.Ratios, Figure.Joint, Figure.Set, Figure.Extent);
    }

    protected override Result Analyse(Arguments arguments)
    {
        bool[] asked = [arguments.Has(Control), arguments.Has(Typed), arguments.Get(Shares) || arguments.Has(Parts)];
        UsageException.ThrowIf(asked.Count(given => given) != 1, "Give either --control LEVEL, or --ratio \"a / b\", or --shares.");
        Ratios ratios = arguments.Get(Control) is string control ? Ratios.ToControl(control)
            : arguments.Has(Typed) ? Ratios.Of(arguments.Get(Typed))
            : arguments.Has(Parts) ? Ratios.SharesOf(arguments.Get(Parts))
            : Ratios.Shares;
        ratios = arguments.Get(Space) == "all" ? ratios.InAllCombinations() : ratios;
        RadiusRule? rule = arguments.Get(Mu) is double mu ? RadiusRule.Exponent(mu) : null;
        (RatioMethod? method, double level) = (arguments.Get(Named), AccuracyOptions.ReadLevel(arguments));
        bool welch = arguments.Get(MethodOptions.Welch);
        Responses<RatioResult> results = AccuracyOptions.ForEach(
            arguments, DataOptions.Read(arguments, welch: welch), (fit, computation) => (welch ? fit.WithUnequalVariances(computation) : fit).Ratio(ratios, method, level, rule, computation));
        if (arguments.Has(AccuracyOptions.Precision) || arguments.Has(Space))
        {
            FindIdle(arguments, results.Kept[0].Method);
        }

        return SimulationOptions.OrSimulated(arguments, arguments.Get(Null) is double value ? results.Select(result => result.Testing(value)) : results);
    }

    private static void FindIdle(Arguments arguments, string method)
    {
        RatioMethod used = Names.Parse<RatioMethod>("method", method);
        if (used != RatioMethod.MaxT)
        {
            AccuracyOptions.NothingSampled(arguments, "the method " + method);
        }

        if (used is RatioMethod.Fieller or RatioMethod.Bonferroni or RatioMethod.MaxT && arguments.Get(Space) == "all")
        {
            arguments.Warn(Space, $"{Space} has no effect on the sets: {method} protects only the listed ratios. The methods proper, box and scheffe protect a space.");
        }
    }
}
