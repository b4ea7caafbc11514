namespace Inference.Cli.Commands;

internal sealed class EquivalenceCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<double[]?> Margins = Own.Value(
        "--margin", "-2,5", Parsers.Numbers, "The largest difference that does not matter, or a lower and an upper one. On a log scale they are ratios, as in 0.8,1.25.");

    public EquivalenceCommand()
        : base(
            "equivalence",
            "Which groups are the same, near enough?",
            "examples/chickwts.csv --margin 75",
            "examples/chickwts.csv --control casein --transform log --margin 0.8,1.25")
    {
        Declare(Own);
        FamilyOptions.DeclareRows(this, sided: false);
        Array.ForEach<ToolOption>([AccuracyOptions.Level, MethodOptions.Welch, MarginalOptions.At, MarginalOptions.Slope], Declare);
        SimulationOptions.DeclareSimulate(this);
        DataOptions.Declare(this);
        DeclareOutput(Figure.OfComparisons);
    }

    public static Margin ToMargin(double[]? margins) => margins switch
    {
        [double size] => Margin.Within(size),
        [double lower, double upper] => Margin.Between(lower, upper),
        _ => throw new UsageException($"Give one margin or two, as in {Margins} 5 or {Margins} -2,5."),
    };

    protected override Result Analyse(Arguments arguments)
    {
        Margin margin = ToMargin(arguments.Get(Margins));
        var settings = new EquivalenceSettings
        {
            Family = FamilyOptions.Read(arguments, () => null),
            Level = AccuracyOptions.ReadLevel(arguments),
            Computation = AccuracyOptions.ReadComputation(arguments),
        };
        FamilyOptions.SpaceIdleUnlessTyped(arguments, "the tests depend only on the listed rows, and all are contrasts");
        return SimulationOptions.OrSimulated(arguments, MarginalOptions.ReadWithVariances(arguments).Equivalence(margin, settings));
    }
}
