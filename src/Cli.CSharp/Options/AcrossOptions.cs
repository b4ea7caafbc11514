namespace Inference.Cli;

/// <summary>The option that holds one error rate over many responses.</summary>
internal static class AcrossOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<Adjustment?> Across =
        All.Value("--across", "NAME", Parsers.Choice<Adjustment>, "One error rate over all the responses: fdr, holm or bonferroni.");
}
