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
            new Thread(() => Analyse(arguments[0])) { IsBackground = true }.Start();
        }
    }

    private static void Analyse(string command)
    {
        _ = Data.NameList.Parse("a,b");
        Fit fit = Anova.OneWay([1, 2, 4], [2, 3, 5], [5, 6, 9]);
        _ = command == "anova" ? fit.Anova().ToString() : fit.Compare().ToString();
    }
}
