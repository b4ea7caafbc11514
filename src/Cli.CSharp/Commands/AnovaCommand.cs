namespace Inference.Cli.Commands;

internal sealed class AnovaCommand : ToolCommand
{
    public AnovaCommand()
        : base(
            "anova",
            "The ANOVA table, means and coefficients.",
            "examples/memory.csv --coding effect",
            "examples/immer.csv --model \"Y2 ~ Loc + Y1 + Var\" --ss 1")
    {
        AddValue("--ss", "1|2|3", "The type of the sums of squares. The default is 2.");
        AddValue("--coding", "NAME", "dummy (default) or effect.");
        AddValue("--reference", "LEVEL", "The level that the coding leaves out.");
        AddFlag("--welch", "Welch's test, which does not assume equal variances.");
        AddLevel();
        DataOptions.Declare(this);
        Output.Declare(this, "means, residuals or quantiles");
    }

    protected override Result Analyse(Arguments arguments)
    {
        SumsOfSquares type = arguments.Has("--ss") ? (SumsOfSquares)arguments.OneOf("--ss", "1", "2", "3") : SumsOfSquares.TypeII;
        (Coding coding, double level) = (arguments.Choice<Coding>("--coding") ?? Coding.Dummy, arguments.Level);
        bool welch = arguments.Has("--welch");
        if (welch)
        {
            arguments.Forbid("has no effect with --welch, which has no coefficients.", "--coding", "--reference");
        }

        return DataOptions.Read(arguments).Select(fit => fit.Anova(type, coding, arguments.Text("--reference"), welch, level));
    }
}
