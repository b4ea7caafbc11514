namespace Inference.Cli;

/// <summary>The options of a simulation, or of a calibration by one.</summary>
internal static class SimulationOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<int?> Runs =
        All.Value("--runs", "N", Parsers.Whole, "The number of simulated data sets. With a file, the default depends on what a fit costs.");
    public static readonly ToolOption<int?> Seed = All.Value("--seed", "N", Parsers.Whole, "The same seed gives the same result. The default is 1.");

    /// <summary>The method, calibrated on each fit if that is asked for.</summary>
    public static Method? Calibrate(Arguments arguments, Method? method, Func<Method> usual, int? runs) =>
        FamilyOptions.IsSimulated(arguments) ? (method ?? usual()).Calibrated(runs, arguments.Get(Seed) ?? 1) : method;
}
