namespace Inference.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    public CompareCommand()
        : base(
            "compare",
            "Which groups differ, and by how much?",
            "examples/chickwts.csv",
            "examples/recovery.csv --control b0 --alternative less",
            "examples/memory.csv --contrast \"normal - (fast + slow)/2\"",
            "examples/immer.csv --response Y1 --group Var --block Loc")
    {
        MethodOptions.Declare(this);
        Declare(ComparisonOptions.All, SimulationOptions.All);
        Declare(MethodOptions.Welch);
        Declare(AcrossOptions.All, GraphOptions.All, MarginalOptions.All);
        DataOptions.Declare(this);
        DeclareOutput([.. Figure.OfComparisons, Figure.CriticalDifference, Figure.Graph, Figure.GraphAfter]);
    }

    protected override Result Analyse(Arguments arguments)
    {
        (Method? method, Family family) = (MethodOptions.ReadMethod(arguments, mayBeSimulated: true), MethodOptions.ReadFamily(arguments));
        if (FamilyOptions.IsSimulated(arguments))
        {
            arguments.Forbid("starts from unadjusted p, which a simulation does not calibrate.", AcrossOptions.Across);
        }

        var settings = new CompareSettings
        {
            Family = family,
            Level = AccuracyOptions.ReadLevel(arguments),
            Alternative = FamilyOptions.ReadAlternative(arguments),
            NullValue = arguments.Get(ComparisonOptions.Null) ?? 0,
            Welch = arguments.Get(MethodOptions.Welch),
            EffectSizes = arguments.Get(ComparisonOptions.EffectSizes),
            LettersFromHighest = arguments.Get(ComparisonOptions.Letters) == "highest",
            Across = arguments.Get(AcrossOptions.Across),
            Computation = AccuracyOptions.ReadComputation(arguments),
        };
        Graph? graph = GraphOptions.Read(arguments);
        string[] endpoints = [.. graph?.Hypotheses.Select(own => own.Response).Where(name => name != "").Distinct() ?? []];
        Responses<Fit> fits = MarginalOptions.Read(arguments, method, settings.Welch, responses: endpoints);
        method = SimulationOptions.Calibrate(
            arguments, method, arguments.Get(SimulationOptions.Runs));
        if (!FamilyOptions.IsSimulated(arguments))
        {
            arguments.Idle("it belongs to --calibration simulated", SimulationOptions.Runs, SimulationOptions.Seed);
        }

        settings = GraphOptions.Apply(arguments, graph, fits, settings with { Method = method });
        Responses<Comparison> results = fits.Compare(settings);
        MethodOptions.FindIdle(arguments, settings is { Across: null or AcrossMethod.MaxT, Graph: null } ? results.Kept.Select(result => result.Method) : [Method.None.Name]);
        if (arguments.Has(ComparisonOptions.Letters) && results.Kept.All(result => result.Means.All(mean => mean.Letters is null)))
        {
            arguments.Idle("letters need all pairs, tested two-sided against 0", ComparisonOptions.Letters);
        }

        string[] followUps = arguments.Get(ComparisonOptions.Explore);
        return followUps.Length > 0 ? results.Select(result => result.WithFollowUps(followUps)) : results;
    }
}
