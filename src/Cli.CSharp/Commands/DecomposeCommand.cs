namespace Inference.Cli.Commands;

internal sealed class DecomposeCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string?> Typed =
        Own.Text("--contrast", "TEXT", "Weights such as 3,-1,-1,-1, or an expression in the levels.");
    private static readonly ToolOption<string?> Basis =
        Own.Text("--basis", FamilyOptions.UsualBasis, "The I:J types to use. The default is 1:1,1:2.");
    private static readonly ToolOption<DecompositionKind?> Kind =
        Own.Value("--decomposition", "NAME", Parsers.Choice<DecompositionKind>, "optimal (default) or greedy.");

    public DecomposeCommand()
        : base(
            "decompose",
            "A contrast as a sum of I:J comparisons.",
            "--contrast 0.6,0.4,-0.7,-0.3 --basis 1:1,1:2,2:2 --decomposition greedy")
    {
        Declare(Own, DesignOptions.All);
        DeclareOutput();
    }

    protected override Result Analyse(Arguments arguments)
    {
        string text = arguments.Get(Typed) ?? throw new UsageException("Give the contrast, as in --contrast 3,-1,-1,-1.");
        Design design = DesignOptions.Read(arguments, LevelsIn(text), double.PositiveInfinity);
        arguments.Idle("a decomposition does not depend on the error df", DesignOptions.Df);
        return design.Decompose(
            Contrast.Parse(text, design.Levels),
            arguments.Get(Basis) ?? (design.Levels.Count > 2 ? FamilyOptions.UsualBasis : "1:1"),
            new DecomposeSettings { Kind = arguments.Get(Kind) ?? DecompositionKind.Optimal, Computation = AccuracyOptions.ReadComputation(arguments) });
    }

    /// <summary>The number of weights, or the highest of the names g1, g2 and so on.</summary>
    private static int? LevelsIn(string contrast)
    {
        string body = contrast[(contrast.IndexOf('=') + 1)..];
        return body.Contains(',')
            ? body.Split(',').Length
            : body.Split('g').Skip(1).Max(rest => short.TryParse([.. rest.TakeWhile(char.IsAsciiDigit)], out short number) ? number : (int?)null);
    }
}
