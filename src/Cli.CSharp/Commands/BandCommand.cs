namespace Inference.Cli.Commands;

internal sealed class BandCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string?> Over = Own.Text("--over", "COL", "The covariate along which the curves run.");
    private static readonly ToolOption<double[]?> Range = Own.Value("--range", "LO,HI", Parsers.Numbers, "Where the band holds. The default is the data's range.");
    private static readonly ToolOption<BandMethod?> Named =
        Own.Value("--method", "NAME", Parsers.Choice<BandMethod>, "max-t (default) holds over the range; scheffe is wider, and holds everywhere.");
    private static readonly ToolOption<double?> Null = Own.Value("--null", "X", Parsers.Number, "Show where the band excludes this value, on the scale that is shown. The default is no difference.");

    public BandCommand()
        : base(
            "band",
            "Where does a fitted curve lie, and where do the groups' curves differ?",
            "examples/whiteside.csv --model \"Gas ~ Insul * Temp\" --over Temp",
            "examples/whiteside.csv --model \"Gas ~ Insul * Temp\" --over Temp --family pairwise --range 0,10")
    {
        Declare(Own);
        FamilyOptions.DeclareRows(this, sided: true);
        Declare(AccuracyOptions.All);
        Array.ForEach<ToolOption>([MethodOptions.Welch, MarginalOptions.At], Declare);
        SimulationOptions.DeclareSimulate(this);
        DataOptions.Declare(this);
        DeclareOutput(Figure.Band, Figure.Curves);
    }

    protected override Result Analyse(Arguments arguments)
    {
        string over = arguments.Get(Over) ?? throw new UsageException($"Name the covariate along which the curves run, as in {Over} dose.");
        double[]? range = arguments.Get(Range);
        UsageException.ThrowIf(range is { Length: not 2 }, $"{Range} takes its two ends, as in 0,8.");
        var settings = new BandSettings
        {
            Family = FamilyOptions.ListsRows(arguments) ? FamilyOptions.Read(arguments, () => null) : null,
            From = range?[0],
            To = range?[1],
            Method = arguments.Get(Named) ?? BandMethod.MaxT,
            Level = AccuracyOptions.ReadLevel(arguments),
            Alternative = FamilyOptions.ReadAlternative(arguments),
            NullValue = arguments.Get(Null) ?? 0,
            Computation = AccuracyOptions.ReadComputation(arguments),
        };
        FamilyOptions.SpaceIdleUnlessTyped(arguments, "a band depends only on the listed curves");
        if (settings.Method == BandMethod.Scheffe)
        {
            AccuracyOptions.NothingSampled(arguments, "the method scheffe");
        }

        return SimulationOptions.OrSimulated(arguments, MarginalOptions.ReadWithVariances(arguments, over).Band(over, settings));
    }
}
