namespace Inference.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string[]> Explore =
        Own.Repeatable("--explore", "TEXT", "A follow-up contrast, at no cost to the planned ones.");
    private static readonly ToolOption<double?> Null =
        Own.Value("--null", "X", Parsers.Number, "The value that every row is tested against. The default is 0.");
    private static readonly ToolOption<bool> EffectSizes =
        Own.Flag("--effect-sizes", "Add standardised differences, each group's SD, eta and omega squared, and the least significant difference.");
    private static readonly ToolOption<string?> Letters =
        Own.Value("--letters", "highest", Parsers.OneOf("lowest", "highest"), "Which mean has the letter a: lowest (default) or highest.");

    public CompareCommand()
        : base(
            "compare",
            "Which groups differ, and by how much?",
            "examples/chickwts.csv",
            "examples/recovery.csv --control b0 --alternative less",
            "examples/memory.csv --contrast \"normal - (fast + slow)/2\"",
            "examples/immer.csv --response Y1 --group Var --block Loc")
    {
        MethodOptions.Declare(this);
        Declare(Own, SimulationOptions.All);
        Declare(MethodOptions.Welch);
        Declare(AcrossOptions.All, MarginalOptions.All);
        DataOptions.Declare(this);
        DeclareOutput(Figure.Intervals, Figure.Groups, Figure.Interaction, Figure.Curves, Figure.Means, Figure.Residuals, Figure.Quantiles);
    }

    protected override Result Analyse(Arguments arguments)
    {
        (Method? method, Family family) = (MethodOptions.ReadMethod(arguments, mayBeSimulated: true), MethodOptions.ReadFamily(arguments));
        if (FamilyOptions.IsSimulated(arguments))
        {
            arguments.Forbid("starts from unadjusted p, which a simulation does not calibrate.", AcrossOptions.Across);
        }

        var settings = new CompareSettings
        {
            Family = family,
            Level = AccuracyOptions.ReadLevel(arguments),
            Alternative = FamilyOptions.ReadAlternative(arguments),
            NullValue = arguments.Get(Null) ?? 0,
            Welch = arguments.Get(MethodOptions.Welch),
            EffectSizes = arguments.Get(EffectSizes),
            LettersFromHighest = arguments.Get(Letters) == "highest",
            Across = arguments.Get(AcrossOptions.Across),
            Computation = AccuracyOptions.ReadComputation(arguments),
        };
        Responses<Fit> fits = MarginalOptions.Read(arguments, method, settings.Welch);
        method = SimulationOptions.Calibrate(
            arguments, method, () => fits.Results[0].DefaultMethod(family, settings.Alternative, settings.Welch), arguments.Get(SimulationOptions.Runs));
        if (!FamilyOptions.IsSimulated(arguments))
        {
            arguments.Idle("it belongs to --calibration simulated", SimulationOptions.Runs, SimulationOptions.Seed);
        }

        Responses<Comparison> results = fits.Compare(settings with { Method = method });
        MethodOptions.FindIdle(arguments, settings.Across is null ? results.Results.Select(result => result.Method) : [Method.None.Name]);
        if (arguments.Has(Letters) && results.Results.All(result => result.Means.All(mean => mean.Letters is null)))
        {
            arguments.Idle("letters need all pairs, tested two-sided against 0", Letters);
        }

        return arguments.Has(Explore) ? results.Select(result => result.WithFollowUps(arguments.Get(Explore))) : results;
    }
}
