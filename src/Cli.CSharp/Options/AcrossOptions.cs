namespace Inference.Cli;

/// <summary>The option that holds one error rate over many responses.</summary>
internal static class AcrossOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<AcrossMethod?> Across =
        All.Value("--across", "NAME", Parsers.Choice<AcrossMethod>, "One error rate over all the responses: max-t or bonferroni, with limits; or holm, hochberg, hommel, fixed-sequence or fdr.");
}
