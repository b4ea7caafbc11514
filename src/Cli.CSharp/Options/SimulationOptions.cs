namespace Inference.Cli;

/// <summary>The options of a simulation, or of a calibration by one.</summary>
internal static class SimulationOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<int?> Runs =
        All.Value("--runs", "N", Parsers.Whole, "The number of simulated data sets. With a file, the default depends on what a fit costs.");
    public static readonly ToolOption<int?> Seed = All.Value("--seed", "N", Parsers.Whole, "The same seed gives the same result. The default is 1.");

    /// <summary>Belongs to the commands whose question `simulate` cannot ask.</summary>
    public static readonly ToolOption<bool> Simulate = new OptionSet().Flag("--simulate", "Report the real joint level of this answer, over data sets drawn from the fit.");

    public static void DeclareSimulate(ToolCommand command)
    {
        command.Declare(Simulate);
        command.Declare(All);
    }

    /// <summary>The answers, or their simulations if those are asked for.</summary>
    public static Result OrSimulated<T>(Arguments arguments, Responses<T> answers)
        where T : Answer
    {
        if (!arguments.Get(Simulate))
        {
            arguments.Idle($"it belongs to {Simulate}", Runs, Seed);
            return answers;
        }

        var settings = new RefitSettings { Runs = arguments.Get(Runs), Seed = arguments.Get(Seed) ?? 1, Computation = AccuracyOptions.ReadComputation(arguments) };
        return answers.Select(answer => answer.Simulate(settings));
    }

    /// <summary>The method, calibrated on each fit if that is asked for.</summary>
    public static Method? Calibrate(Arguments arguments, Method? method, int? runs) =>
        FamilyOptions.IsSimulated(arguments) ? (method ?? Method.Auto).Calibrated(runs, arguments.Get(Seed) ?? 1) : method;
}
