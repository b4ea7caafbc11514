namespace Inference.Cli;

/// <summary>The options that shape a comparison's report, and leave its joint level alone.</summary>
internal static class ComparisonOptions
{
    public static readonly OptionSet All = new();
    public static readonly ToolOption<string[]> Explore =
        All.Repeatable("--explore", "TEXT", "A follow-up contrast, at no cost to the planned ones.");
    public static readonly ToolOption<double?> Null =
        All.Value("--null", "X", Parsers.Number, "The value that every row is tested against: a ratio where the rows are ratios. The default is no difference.");
    public static readonly ToolOption<bool> EffectSizes =
        All.Flag("--effect-sizes", "Add standardised differences, each group's SD, eta and omega squared, and the least significant difference.");
    public static readonly ToolOption<string?> Letters =
        All.Value("--letters", "highest", Parsers.OneOf("lowest", "highest"), "Which mean has the letter a: lowest (default) or highest.");
}
