namespace Inference.Cli.Commands;

internal sealed class SimulateCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<int?> Runs = Own.Value("--runs", "N", Parsers.Whole, "The number of experiments. The default is 100,000.");
    private static readonly ToolOption<int?> Seed =
        Own.Value("--seed", "N", Parsers.Whole, "The same seed gives the same result. The default is 1.");
    private static readonly ToolOption<double[]?> Means = Own.Value("--means", "0,0,1", Parsers.Numbers, "The true means. The default is all 0.");
    private static readonly ToolOption<double[]?> Deviations =
        Own.Value("--sd", "4,1,1", Parsers.Numbers, "One standard deviation for all, or one for each group.");

    public SimulateCommand()
        : base("simulate", "A method's real joint coverage on a design.", "--sizes 5,20,20 --sd 4,1,1 --method tukey")
    {
        Declare(DesignOptions.All, Own);
        Declare(MethodOptions.Welch);
        MethodOptions.Declare(this);
        DeclareOutput();
    }

    protected override Result Analyse(Arguments arguments)
    {
        var usual = new SimulationSettings();
        SimulationSettings settings = usual with
        {
            Runs = arguments.Get(Runs) ?? usual.Runs,
            Seed = arguments.Get(Seed) ?? usual.Seed,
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
