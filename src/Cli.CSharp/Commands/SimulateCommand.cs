namespace Inference.Cli.Commands;

internal sealed class SimulateCommand : ToolCommand
{
    // A calibration within each run needs few runs of its own, since their errors average out: this many beyond its quantile.
    private const double InnerRunsInTail = 20;

    private static readonly OptionSet Own = new();
    private static readonly ToolOption<double[]?> Means = Own.Value("--means", "0,0,1", Parsers.Numbers, "The true means. The default is all 0.");
    private static readonly ToolOption<double[]?> Deviations =
        Own.Value("--sd", "4,1,1", Parsers.Numbers, "One standard deviation for all, or one for each group.");

    public SimulateCommand()
        : base(
            "simulate",
            "The real joint level of the analysis of a file, or of a method on a design.",
            "examples/chickwts.csv --welch",
            "--sizes 5,20,20 --sd 4,1,1 --method tukey")
    {
        Declare(DesignOptions.All, SimulationOptions.All, Own);
        Declare(MethodOptions.Welch);
        Declare(ComparisonOptions.All, AcrossOptions.All, MarginalOptions.All);
        MethodOptions.Declare(this);
        DataOptions.Declare(this, isOptional: true);
        DeclareOutput();
    }

    protected override Result Analyse(Arguments arguments)
    {
        arguments.Forbid("joins several responses, but a simulation is of one family.", AcrossOptions.Across);
        Result result = arguments.File is null ? OnDesign(arguments) : OnFile(arguments);
        arguments.Idle("the simulation counts the family's rows, each against its true value", ComparisonOptions.All.Members);
        return result;
    }

    private static Responses<Simulation> OnFile(Arguments arguments)
    {
        arguments.Forbid("describes a design, but the file gives one.", [.. DesignOptions.All.Members.Except([DesignOptions.Levels]), Means, Deviations]);
        var settings = new FitSimulationSettings
        {
            Method = MethodOptions.ReadMethod(arguments, mayBeSimulated: true),
            Family = MethodOptions.ReadFamily(arguments),
            Level = AccuracyOptions.ReadLevel(arguments),
            Alternative = FamilyOptions.ReadAlternative(arguments),
            Welch = arguments.Get(MethodOptions.Welch),
            Runs = arguments.Get(SimulationOptions.Runs),
            Seed = arguments.Get(SimulationOptions.Seed) ?? 1,
        };
        Responses<Fit> fits = MarginalOptions.Read(arguments, settings.Method, settings.Welch);
        Method? method = SimulationOptions.Calibrate(
            arguments,
            settings.Method,
            (int)Math.Min(1e7, Math.Round(InnerRunsInTail / (1 - settings.Level))) - 1);
        Responses<Simulation> results =
            AccuracyOptions.ForEach(arguments, fits, (fit, computation) => fit.Simulate(settings with { Method = method, Computation = computation }));
        MethodOptions.FindIdle(arguments, results.Kept.Select(result => result.Method));
        return results;
    }

    private static Simulation OnDesign(Arguments arguments)
    {
        var usual = new SimulationSettings();
        SimulationSettings settings = usual with
        {
            Runs = arguments.Get(SimulationOptions.Runs) ?? usual.Runs,
            Seed = arguments.Get(SimulationOptions.Seed) ?? usual.Seed,
            Means = arguments.Get(Means) ?? usual.Means,
            Deviations = arguments.Get(Deviations) ?? usual.Deviations,
        };
        Simulation result = DesignOptions.Read(arguments).Simulate(
            MethodOptions.ReadMethod(arguments),
            MethodOptions.ReadFamily(arguments),
            settings,
            AccuracyOptions.ReadLevel(arguments),
            FamilyOptions.ReadAlternative(arguments),
            arguments.Get(MethodOptions.Welch),
            AccuracyOptions.ReadComputation(arguments));
        MethodOptions.FindIdle(arguments, result.Method);
        if (Method.Parse(result.Method).GivesLimits)
        {
            arguments.Idle("the coverage of intervals does not depend on the true means", Means);
        }

        return result;
    }
}
