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
        AddRepeatable("--explore", "TEXT", "A follow-up contrast, at no cost to the planned ones.");
        AddValue("--null", "X", "The value that every row is tested against. The default is 0.");
        AddFlag("--welch", "Give each row its own variance and Welch-Satterthwaite df.");
        DataOptions.Declare(this);
        Output.Declare(this, "intervals, means, residuals or quantiles");
    }

    protected override Result Analyse(Arguments arguments)
    {
        (Method? method, Family family) = (MethodOptions.ReadMethod(arguments), MethodOptions.ReadFamily(arguments));
        (double level, Alternative alternative) = (arguments.Level, MethodOptions.ReadAlternative(arguments));
        (double nullValue, Computation computation) = (arguments.Number("--null") ?? 0, arguments.Computation);
        Responses<Comparison> results =
            DataOptions.Read(arguments).Compare(method, family, level, alternative, nullValue, arguments.Has("--welch"), computation);
        return arguments.Has("--explore") ? results.Select(result => result.WithFollowUps(arguments.Texts("--explore"))) : results;
    }
}
