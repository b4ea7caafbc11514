namespace Inference.Cli.Commands;

internal sealed class PlanCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string[]> Bases =
        Own.Repeatable("--basis", FamilyOptions.UsualBasis, "An intermediate procedure to try. The default is a few usual ones.");

    public PlanCommand()
        : base(
            "plan",
            "Before the data: which method gives the shortest intervals for my contrasts?",
            "--groups 6 --n 11 --contrast \"g1 - g2\" --contrast \"g1 - (g2 + g3)/2\"")
    {
        Declare(DesignOptions.All);
        FamilyOptions.Declare(this);
        Declare(Own);
        DeclareOutput(Figure.Widths);
    }

    protected override Result Analyse(Arguments arguments)
    {
        FamilyOptions.ForbidSimulated(arguments);
        string[] bases = arguments.Get(Bases);
        MethodPlan plan = DesignOptions.Read(arguments).Plan(
            FamilyOptions.Read(arguments, () => bases.Length > 0 ? string.Join(',', bases) : null),
            bases,
            FamilyOptions.ReadCalibration(arguments),
            AccuracyOptions.ReadLevel(arguments),
            FamilyOptions.ReadAlternative(arguments),
            AccuracyOptions.ReadComputation(arguments));
        if (FamilyOptions.ReadAlternative(arguments) != Alternative.TwoSided)
        {
            arguments.Idle("intermediate procedures have no one-sided form", FamilyOptions.Calibration);
        }

        return plan;
    }
}
