namespace Inference.Cli.Commands;

internal sealed class CriticalCommand : ToolCommand
{
    public CriticalCommand()
        : base(
            "critical",
            "A critical value, as from a printed table.",
            "--groups 6 --df 60 --method tukey",
            "--groups 8 --n 6 --method intermediate --basis 1:1,1:2 --level 0.9")
    {
        Declare(DesignOptions.All);
        MethodOptions.Declare(this);
        DeclareOutput();
    }

    protected override Result Analyse(Arguments arguments)
    {
        (Design design, Method? method) = (DesignOptions.Read(arguments), MethodOptions.ReadMethod(arguments));
        CriticalValue result = design.Critical(
            method,
            MethodOptions.ReadFamily(arguments),
            AccuracyOptions.ReadLevel(arguments),
            FamilyOptions.ReadAlternative(arguments),
            AccuracyOptions.ReadComputation(arguments));
        MethodOptions.FindIdle(arguments, result.Method);
        if (method is not null)
        {
            MethodOptions.FindIdleForCriticalValue(arguments, method);
        }

        return result;
    }
}
