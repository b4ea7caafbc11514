namespace Inference.Cli.Commands;

internal sealed class BestCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<bool> Lowest = Own.Flag("--lowest", "The best is the lowest mean, and not the highest.");

    public BestCommand()
        : base(
            "best",
            "Which groups can be the best, and how far behind can each be?",
            "examples/chickwts.csv",
            "examples/recovery.csv --lowest",
            "examples/immer.csv --response Y1 --group Var --block Loc")
    {
        Declare(Own, AccuracyOptions.All, MarginalOptions.All);
        Declare(MethodOptions.Welch);
        SimulationOptions.DeclareSimulate(this);
        DataOptions.Declare(this);
        DeclareOutput(Figure.OfComparisons);
    }

    protected override Result Analyse(Arguments arguments)
    {
        var settings = new BestSettings { Lowest = arguments.Get(Lowest), Level = AccuracyOptions.ReadLevel(arguments) };
        Responses<BestResult> results = AccuracyOptions.ForEach(
            arguments, MarginalOptions.ReadWithVariances(arguments), (fit, computation) => fit.Best(settings with { Computation = computation }));
        if (results.Kept.All(result => result.CriticalError == 0))
        {
            AccuracyOptions.NothingSampled(arguments, "on this design, the method");
        }

        return SimulationOptions.OrSimulated(arguments, results);
    }
}
