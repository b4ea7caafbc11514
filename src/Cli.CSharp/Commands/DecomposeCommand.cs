namespace Inference.Cli.Commands;

internal sealed class DecomposeCommand : ToolCommand
{
    public DecomposeCommand()
        : base(
            "decompose",
            "A contrast as a sum of I:J comparisons.",
            "--contrast 0.6,0.4,-0.7,-0.3 --basis 1:1,1:2,2:2 --decomposition greedy")
    {
        AddValue("--contrast", "TEXT", "Weights such as 3,-1,-1,-1, or an expression in the levels.");
        AddValue("--basis", MethodOptions.UsualBasis, "The I:J types to use. The default is 1:1,1:2.");
        AddValue("--decomposition", "NAME", "optimal (default) or greedy.");
        DesignOptions.Declare(this);
        Output.Declare(this, figures: null);
    }

    protected override Result Analyse(Arguments arguments)
    {
        string text = arguments.Text("--contrast") ?? throw new UsageException("Give the contrast, as in --contrast 3,-1,-1,-1.");
        Design design = DesignOptions.Read(arguments, LevelsIn(text), double.PositiveInfinity);
        return design.Decompose(
            Contrast.Parse(text, design.Levels),
            arguments.Text("--basis") ?? (design.Levels.Count > 2 ? MethodOptions.UsualBasis : "1:1"),
            arguments.Choice<DecompositionKind>("--decomposition") ?? DecompositionKind.Optimal);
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
