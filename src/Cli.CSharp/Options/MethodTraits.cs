namespace Inference.Cli;

/// <summary>What makes an option idle under a method. A method that is not listed draws no warning.</summary>
internal static class MethodTraits
{
    public static bool NeverSamples(string method) =>
        method is "none" or "bonferroni" or "sidak" or "tukey" or "scheffe" or "games-howell" or "holm" or "modified-scheffe" or "s2";

    public static bool ProtectsEveryContrast(string method) =>
        method is "tukey" or "scheffe" or "intermediate" or "tukey-scheffe" or "modified-scheffe" or "s2";

    public static bool ProtectsOnlyItsRows(string method) =>
        method is "none" or "bonferroni" or "sidak" or "max-t" or "dunnett" or "holm" or "step-down";

    public static bool AdjustsNothing(string method) => method is "none";

    public static bool SeparatesVariances(string method) => method is "games-howell";

    public static bool GivesLimits(string method) =>
        method is "none" or "bonferroni" or "sidak" or "tukey" or "scheffe" or "max-t" or "dunnett" or "intermediate" or "tukey-scheffe" or "games-howell";
}
