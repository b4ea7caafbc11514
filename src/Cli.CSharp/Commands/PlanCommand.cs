namespace Inference.Cli.Commands;

internal sealed class PlanCommand : ToolCommand
{
    public PlanCommand()
        : base(
            "plan",
            "Before the data: which method gives the shortest intervals for my contrasts?",
            "--groups 6 --n 11 --contrast \"g1 - g2\" --contrast \"g1 - (g2 + g3)/2\"")
    {
        DesignOptions.Declare(this);
        MethodOptions.DeclareFamily(this);
        AddRepeatable("--basis", MethodOptions.UsualBasis, "An intermediate procedure to try. The default is a few usual ones.");
        Output.Declare(this, "widths");
    }

    protected override Result Analyse(Arguments arguments) =>
        DesignOptions.Read(arguments).Plan(
            MethodOptions.ReadFamily(arguments),
            arguments.Texts("--basis"),
            arguments.Choice<CalibrationKind>("--calibration") ?? CalibrationKind.Exact,
            arguments.Level,
            MethodOptions.ReadAlternative(arguments),
            arguments.Computation);
}
