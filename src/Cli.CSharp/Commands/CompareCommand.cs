namespace Inference.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string[]> Explore =
        Own.Repeatable("--explore", "TEXT", "A follow-up contrast, at no cost to the planned ones.");
    private static readonly ToolOption<double?> Null =
        Own.Value("--null", "X", Parsers.Number, "The value that every row is tested against. The default is 0.");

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
        DataOptions.Declare(this);
        DeclareOutput(Figure.Intervals, Figure.Means, Figure.Residuals, Figure.Quantiles);
    }

    protected override Result Analyse(Arguments arguments)
    {
        (Method? method, Family family) = (MethodOptions.ReadMethod(arguments, mayBeSimulated: true), MethodOptions.ReadFamily(arguments));
        (double level, Alternative alternative) = (AccuracyOptions.ReadLevel(arguments), FamilyOptions.ReadAlternative(arguments));
        (double nullValue, Computation computation) = (arguments.Get(Null) ?? 0, AccuracyOptions.ReadComputation(arguments));
        bool welch = arguments.Get(MethodOptions.Welch);
        Responses<Fit> fits = DataOptions.Read(arguments, method, welch);
        method = SimulationOptions.Calibrate(arguments, method, () => fits.Results[0].DefaultMethod(family, alternative, welch), arguments.Get(SimulationOptions.Runs));
        if (!FamilyOptions.IsSimulated(arguments))
        {
            arguments.Idle("it belongs to --calibration simulated", SimulationOptions.Runs, SimulationOptions.Seed);
        }

        Responses<Comparison> results = fits.Compare(method, family, level, alternative, nullValue, welch, computation);
        MethodOptions.FindIdle(arguments, results.Results.Select(result => result.Method));
        return arguments.Has(Explore) ? results.Select(result => result.WithFollowUps(arguments.Get(Explore))) : results;
    }
}
