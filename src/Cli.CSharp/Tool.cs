using System.CommandLine;
using System.Text;
using Inference.Cli.Commands;

namespace Inference.Cli;

/// <summary>Parses a command line, runs its command, and turns every failure into a message and an exit code.</summary>
internal static class Tool
{
    public const int Done = 0;
    public const int CannotAnalyse = 1;
    public const int WrongUsage = 2;
    public const int Interrupted = 130;

    private static readonly (string Name, Func<ToolCommand> Create)[] Commands =
    [
        ("compare", () => new CompareCommand()),
        ("anova", () => new AnovaCommand()),
        ("best", () => new BestCommand()),
        ("equivalence", () => new EquivalenceCommand()),
        ("band", () => new BandCommand()),
        ("ratio", () => new RatioCommand()),
        ("direction", () => new DirectionCommand()),
        ("plan", () => new PlanCommand()),
        ("power", () => new PowerCommand()),
        ("critical", () => new CriticalCommand()),
        ("decompose", () => new DecomposeCommand()),
        ("simulate", () => new SimulateCommand()),
        ("query", () => new QueryCommand()),
    ];

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            return Dispatch(arguments, terminal, cancellation);
        }
        catch (OperationCanceledException)
        {
            terminal.Say("", "Interrupted.");
            return Interrupted;
        }
        catch (Exception error)
        {
            (string message, int code) = error switch
            {
                UsageException => (error.Message, WrongUsage),
                InferenceException refusal => (ToolHost.MessageOf(refusal), refusal.Code == "invalid-request" ? WrongUsage : CannotAnalyse),
                IOException or UnauthorizedAccessException => ("Cannot write the result: " + error.Message, CannotAnalyse),
                OutOfMemoryException => ("There is not enough memory for this analysis.", CannotAnalyse),
                _ => ($"The analysis failed unexpectedly ({error.GetType().Name}): {error.Message}", CannotAnalyse),
            };
            terminal.Say("error: ", message);
            return code;
        }
    }

    private static int Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        ParseResult parsed = Parse(arguments switch
        {
            ["help", string name, ..] => [name, "--help"],
            ["help"] => ["--help"],

            // The parser would take the next word as the value of --title=.
            _ => [.. arguments.SelectMany(word => word is ['-', '-', .., '='] && word.IndexOf('=') == word.Length - 1 ? [word[..^1], ""] : new[] { word })],
        });
        if (parsed.Errors.Count == 0 && parsed.Action is null && parsed.CommandResult.Command is ToolCommand command)
        {
            command.RejectOptionsAsValues(arguments);
            command.Run(new Arguments(command, parsed, terminal, cancellation));
            return Done;
        }

        if (parsed.Errors.Count > 0 || parsed.Action is null)
        {
            throw Misuse(arguments, parsed);
        }

        using var writer = new StreamWriter(terminal.Results, new UTF8Encoding(false), leaveOpen: true);
        if (parsed is { Action: System.CommandLine.Help.HelpAction, CommandResult.Command: ToolCommand asked })
        {
            writer.Write(CommandHelp.Of(asked));
            return Done;
        }

        return parsed.Invoke(new InvocationConfiguration { Output = writer, Error = writer });
    }

    private static ParseResult Parse(string[] arguments)
    {
        var root = new Command(
            "inference",
            """
            Simultaneous inference: which groups differ, by how much, and in what ratio, with one error rate.

            Examples:
              inference compare examples/chickwts.csv
              inference power --groups 4 --effect 1 --power 0.8
              inference compare --help
            """)
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };

        // Building only the command that is asked for saves start-up time.
        int chosen = Array.FindIndex(Commands, command => arguments.Length > 0 && command.Name == arguments[0]);
        foreach ((_, Func<ToolCommand> create) in chosen >= 0 ? [Commands[chosen]] : Commands)
        {
            ToolCommand command = create();
            command.Description = chosen >= 0 ? command.Description : command.Description?.Split('\n')[0];
            root.Add(command);
        }

        return root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
    }

    private static UsageException Misuse(string[] arguments, ParseResult parsed)
    {
        if (parsed.CommandResult.Command is not ToolCommand command)
        {
            string[] names = [.. Commands.Select(known => known.Name)];
            if (arguments.Length > 0)
            {
                UsageException.Checking(() => Names.IndexOf("command", arguments[0], names));
            }

            return new($"Name a command: {string.Join(", ", names)}. See 'inference --help'.");
        }

        command.RejectUnknownOptions(arguments);
        string problem = parsed.Errors[0].SymbolResult is System.CommandLine.Parsing.ArgumentResult { Argument.Name: "FILE" }
            ? "Name the data file, or - for standard input."
            : parsed.Errors[0].Message;
        return new($"{problem} See 'inference {command.Name} --help'.");
    }
}

/// <summary>A command line that cannot be followed.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>Reads an option, so that a refusal of its value counts as wrong usage.</summary>
    public static T Checking<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InferenceException error)
        {
            throw new UsageException(ToolHost.MessageOf(error));
        }
    }

    public static void ThrowIf(bool wrong, string message)
    {
        if (wrong)
        {
            throw new UsageException(message);
        }
    }
}
