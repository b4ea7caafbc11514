namespace Inference.Cli;

/// <summary>What other programs call some of our options.</summary>
internal static class OtherNames
{
    private static readonly (string Ours, string Others)[] Options =
    [
        ("--alternative", "larger smaller greater less higher one-sided sided sides tail tails"),
        ("--level", "alpha conf confidence conf-level ci"),
        ("--group", "treatment x"),
        ("--response", "y outcome variable value"),
        ("--method", "adjust correction test posthoc post-hoc"),
        ("--control", "reference ref baseline versus check"),
        ("--transform", "log sqrt"),
        ("--subject", "id patient"),
        ("--random", "cluster unit litter"),
        ("--model", "formula"),
        ("--ranks", "nonparametric non-parametric"),
        ("--output", "save file"),
        ("--plot", "chart image"),
        ("--all-rows", "full verbose all-pairs"),
    ];

    /// <summary>Our name for an option, or null.</summary>
    public static string? For(string typed) => Array.Find(Options, entry => entry.Others.Split(' ').Contains(typed[2..].ToLowerInvariant())).Ours;
}
