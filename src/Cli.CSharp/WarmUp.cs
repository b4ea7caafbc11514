using System.Runtime.CompilerServices;

namespace Inference.Cli;

/// <summary>
/// On a small file the portable tool spends most of its time compiling itself. A throwaway analysis on another core
/// compiles the statistics while this one parses the command line and reads the file.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] arguments)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1 && arguments is ["compare" or "anova", _, ..])
        {
            new Thread(() => _ = Anova.OneWay([1, 2, 4], [2, 3, 5], [5, 6, 9]).Compare().ToString()) { IsBackground = true }.Start();
        }
    }
}
