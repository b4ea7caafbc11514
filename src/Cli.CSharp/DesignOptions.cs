namespace Inference.Cli;

/// <summary>The options that describe a design without data.</summary>
internal static class DesignOptions
{
    private const int MostGroups = 100_000;

    public static void Declare(ToolCommand command)
    {
        command.AddValue("--sizes", "20,20,10", "The size of each group.");
        command.AddValue("--groups", "K", "The number of equal groups.");
        command.AddValue("--n", "N", "The size of each of those groups.");
        command.AddValue("--df", "DF", "The error df, or inf. Without sizes, each mean has variance sigma squared.");
        command.AddValue("--levels", "a,b,c", "The names of the levels. The default is g1, g2 and so on.");
    }

    public static int? Count(Arguments arguments)
    {
        int? groups = arguments.Whole("--groups") ?? arguments.NameList("--levels")?.Count;
        UsageException.ThrowIf(groups is < 2 or > MostGroups, $"The number of groups must be from 2 to 100,000, but it is {groups}.");
        return groups;
    }

    /// <summary>Reads the design. A command may know the number of groups, or the df, from elsewhere.</summary>
    public static Design Read(Arguments arguments, int? impliedCount = null, double? impliedDf = null)
    {
        int[]? sizes = arguments.Wholes("--sizes");
        double? df = arguments.Positive("--df") ?? impliedDf;
        if (sizes is null)
        {
            int? groups = Count(arguments) ?? impliedCount;
            UsageException.ThrowIf(groups is null || (df is null && !arguments.Has("--n")), "Give a design: --sizes 20,20,10, or --groups 8 with --n 6 or --df 40.");
            sizes = [.. Enumerable.Repeat(arguments.Whole("--n") ?? 1, groups!.Value)];
        }
        else
        {
            arguments.Forbid("and --sizes both give the sizes. Use one.", "--n");
            UsageException.ThrowIf(arguments.Whole("--groups") is int groups && groups != sizes.Length, "--groups does not match the number of --sizes.");
        }

        return Design.FromSizes(sizes, arguments.NameList("--levels"), df);
    }
}
