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
        DesignOptions.Declare(this);
        MethodOptions.Declare(this);
        Output.Declare(this, figures: null);
    }

    protected override Result Analyse(Arguments arguments) =>
        DesignOptions.Read(arguments).Critical(
            MethodOptions.ReadMethod(arguments),
            MethodOptions.ReadFamily(arguments),
            arguments.Level,
            MethodOptions.ReadAlternative(arguments),
            arguments.Computation);
}
