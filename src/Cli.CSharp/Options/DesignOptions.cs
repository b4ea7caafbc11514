namespace Inference.Cli;

/// <summary>The options that describe a design without data.</summary>
internal static class DesignOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<int[]?> Sizes = All.Value("--sizes", "20,20,10", Parsers.Wholes, "The size of each group.");
    private static readonly ToolOption<int?> Groups = All.Value("--groups", "K", Parsers.Whole, "The number of equal groups.");
    public static readonly ToolOption<int?> N = All.Value("--n", "N", Parsers.Whole, "The size of each of those groups.");
    public static readonly ToolOption<double?> Df =
        All.Value("--df", "DF", Parsers.Positive, "The error df, or inf. Without sizes, each mean has variance sigma squared.");
    public static readonly ToolOption<IReadOnlyList<string>?> Levels =
        All.Value("--levels", "a,b,c", Parsers.NameList, "The names of the levels. The default is g1, g2 and so on.");

    public static int? Count(Arguments arguments)
    {
        int? groups = arguments.Get(Groups) ?? arguments.Get(Levels)?.Count;
        return groups < 2 || groups > CoreFacts.MostLevels
            ? throw new UsageException(FormattableString.Invariant($"The number of groups must be from 2 to {CoreFacts.MostLevels:N0}, but it is {groups}."))
            : groups;
    }

    /// <summary>Reads the design. A command may know the number of groups, or the df, from elsewhere.</summary>
    public static Design Read(Arguments arguments, int? impliedCount = null, double? impliedDf = null)
    {
        int[]? sizes = arguments.Get(Sizes);
        double? df = arguments.Get(Df) ?? impliedDf;
        if (sizes is null)
        {
            int? groups = Count(arguments) ?? impliedCount;
            UsageException.ThrowIf(groups is null || (df is null && !arguments.Has(N)), "Give a design: --sizes 20,20,10, or --groups 8 with --n 6 or --df 40.");
            sizes = [.. Enumerable.Repeat(arguments.Get(N) ?? 1, groups!.Value)];
        }
        else
        {
            arguments.Forbid("and --sizes both give the sizes. Use one.", N);
            UsageException.ThrowIf(arguments.Get(Groups) is int groups && groups != sizes.Length, "--groups does not match the number of --sizes.");
        }

        return Design.FromSizes(sizes, arguments.Get(Levels), df);
    }
}
