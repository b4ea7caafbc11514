namespace Inference.Cli;

/// <summary>What to change in a request that would take minutes.</summary>
internal static class Shortcuts
{
    public static string For(string command, Arguments arguments)
    {
        bool Has(ToolOption option) => arguments.Declares(option) && arguments.Has(option);
        return command is "simulate" or "power" || Has(SimulationOptions.Runs) || (command == "compare" && FamilyOptions.IsSimulated(arguments)) ? "Fewer --runs would shorten it."
            : Has(AcrossOptions.Across) && arguments.Get(AcrossOptions.Across) == AcrossMethod.MaxT ? "--across bonferroni would shorten it."
            : command is "compare" or "critical" ? "A --precision of 0.05 may shorten it, and --method sidak or holm needs no sampling."
            : command is "band" or "ratio" ? "A --precision of 0.05 may shorten it, and --method scheffe needs no sampling."
            : arguments.Declares(AccuracyOptions.Precision) ? "A --precision of 0.05 may shorten it."
            : "Fewer levels or responses in one run would shorten it.";
    }
}
