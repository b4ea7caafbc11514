namespace Inference.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private static readonly OptionSet Own = new();
    private static readonly ToolOption<string[]> Explore =
        Own.Repeatable("--explore", "TEXT", "A follow-up contrast, at no cost to the planned ones.");
    private static readonly ToolOption<double?> Null =
        Own.Value("--null", "X", Parsers.Number, "The value that every row is tested against. The default is 0.");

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
        Declare(Own);
        Declare(MethodOptions.Welch);
        DataOptions.Declare(this);
        DeclareOutput(Figure.Intervals, Figure.Groups, Figure.Interaction, Figure.Means, Figure.Residuals, Figure.Quantiles);
    }

    protected override Result Analyse(Arguments arguments)
    {
        (Method? method, Family family) = (MethodOptions.ReadMethod(arguments), MethodOptions.ReadFamily(arguments));
        (double level, Alternative alternative) = (AccuracyOptions.ReadLevel(arguments), FamilyOptions.ReadAlternative(arguments));
        (double nullValue, Computation computation) = (arguments.Get(Null) ?? 0, AccuracyOptions.ReadComputation(arguments));
        Responses<Comparison> results =
            DataOptions.Read(arguments, method).Compare(method, family, level, alternative, nullValue, arguments.Get(MethodOptions.Welch), computation);
        MethodOptions.FindIdle(arguments, results.Results.Select(result => result.Method));
        return arguments.Has(Explore) ? results.Select(result => result.WithFollowUps(arguments.Get(Explore))) : results;
    }
}
