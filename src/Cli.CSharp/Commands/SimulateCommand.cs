namespace Inference.Cli.Commands;

internal sealed class SimulateCommand : ToolCommand
{
    public SimulateCommand()
        : base("simulate", "A method's real joint coverage on a design.", "--sizes 5,20,20 --sd 4,1,1 --method tukey")
    {
        DesignOptions.Declare(this);
        AddValue("--runs", "N", "The number of experiments. The default is 100,000.");
        AddValue("--seed", "N", "The same seed gives the same result. The default is 1.");
        AddValue("--means", "0,0,1", "The true means. The default is all 0.");
        AddValue("--sd", "4,1,1", "One standard deviation for all, or one for each group.");
        AddFlag("--welch", "Give each row its own variance and Welch-Satterthwaite df.");
        MethodOptions.Declare(this);
        Output.Declare(this, figures: null);
    }

    protected override Result Analyse(Arguments arguments)
    {
        var usual = new SimulationSettings();
        SimulationSettings settings = usual with
        {
            Runs = arguments.Whole("--runs") ?? usual.Runs,
            Seed = arguments.Whole("--seed") ?? usual.Seed,
            Means = arguments.Numbers("--means") ?? usual.Means,
            Deviations = arguments.Numbers("--sd") ?? usual.Deviations,
        };
        return DesignOptions.Read(arguments).Simulate(
            MethodOptions.ReadMethod(arguments),
            MethodOptions.ReadFamily(arguments),
            settings,
            arguments.Level,
            MethodOptions.ReadAlternative(arguments),
            arguments.Has("--welch"),
            arguments.Computation);
    }
}
