using System.Runtime.CompilerServices;

namespace Inference.Cli;

/// <summary>
/// On a small file the portable tool spends most of its time compiling itself. A throwaway analysis on another core
/// compiles the text parser and the statistics while this one parses the command line and opens the file.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] arguments)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1 && arguments is ["compare" or "anova", _, ..])
        {
            bool hasUnits = arguments.Any(word => word is "--random" or "--subject" || word.Contains('|', StringComparison.Ordinal));
            bool hasCounts = arguments.Any(word => word is "--trials" or "--exposure" or "--event" or "binomial" or "poisson" or "negative-binomial");
            new Thread(() => Analyse(arguments[0], hasUnits, hasCounts)) { IsBackground = true }.Start();
        }
    }

    private static Fit Crossed(bool hasCounts) =>
        Anova.Model(Enumerable.Range(0, 289).Select(row => new[] { row % 2, row % 17, row / 17, row * row / 5 % 2 }), "y ~ g + (1|a) + (1|b)", new ModelColumns<int[]>
        {
            Factors = { ["g"] = row => row[0], ["a"] = row => row[1], ["b"] = row => row[2] },
            Numbers = { ["y"] = row => row[3] },
            ResponseOptions = new() { Distribution = hasCounts ? Data.Distribution.Binomial : Data.Distribution.Normal },
        });

    /// <summary>As the reader fits them, so that nothing else is compiled.</summary>
    private static Fit Groups(params double[][] values) => new(Core.OneWay.ofNamedSummaries(
        "y", "g", Core.Levels.numbered(values.Length).Zip(Array.ConvertAll(values, Core.GroupSummaryModule.ofValues), Tuple.Create), values.AsOption()).Unwrap());

    private static void Analyse(string command, bool hasUnits, bool hasCounts)
    {
        _ = Data.NameList.Parse("a,b");
        Fit fit = hasUnits ? Crossed(hasCounts) : Groups([1, 2, 4], [2, 3, 5], [5, 6, 9]);
        _ = command == "anova" ? fit.Anova().ToString() : new Responses<Fit>([fit.Response], Core.Many.ofSeq([fit])).Compare(new CompareSettings()).ToString();
    }
}
