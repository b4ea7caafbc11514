using System.CommandLine;
using System.CommandLine.Parsing;

namespace Inference.Cli;

/// <summary>The values on a command line. It records which were used, so that no option is ignored in silence.</summary>
internal sealed class Arguments(ToolCommand command, ParseResult parsed, Terminal terminal, CancellationToken cancellation)
{
    private readonly Dictionary<string, string[]> given = parsed.CommandResult.Children.OfType<OptionResult>()
        .Where(result => !result.Implicit)
        .ToDictionary(result => result.Option.Name, result => result.Tokens.Select(token => token.Value).ToArray());

    private readonly HashSet<string> used = [];
    private readonly Dictionary<ToolOption, string> warnings = [];

    public Terminal Terminal => terminal;

    public CancellationToken Cancellation => cancellation;

    public string? File =>
        parsed.CommandResult.Children.OfType<ArgumentResult>().FirstOrDefault()?.Tokens.FirstOrDefault()?.Value;

    /// <summary>The command for a report's record. A folder could give away the user's name, so files have their names alone.</summary>
    public string CommandLine
    {
        get
        {
            HashSet<Token> paths = new(
                parsed.CommandResult.Children.Where(result => result is ArgumentResult or OptionResult { Option.HelpName: "FILE" }).SelectMany(result => result.Tokens),
                ReferenceEqualityComparer.Instance);
            return Shell.Line(parsed.Tokens.Select(token => paths.Contains(token) ? NameOf(token.Value) : token.Value));
        }
    }

    /// <summary>A warning for each given option that was found idle, or whose value nothing took.</summary>
    public IEnumerable<string> Warnings =>
        command.Declared
            .Where(option => Has(option) && (warnings.ContainsKey(option) || !used.Contains(option.Name)))
            .Select(option => warnings.GetValueOrDefault(option, $"{option} has no effect on this request."));

    public static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

    public bool Declares(ToolOption option) => command.Declared.Contains(option);

    /// <summary>Whether the option is given. Asking is not a use of it.</summary>
    public bool Has(ToolOption option) => TextsOf(option) is not null;

    /// <summary>The option's value. This counts as a use, unless <see cref="Idle"/> says otherwise.</summary>
    public T Get<T>(ToolOption<T> option)
    {
        used.Add(option.Name);
        return option.ValueOf(TextsOf(option));
    }

    /// <summary>Warns that these options, if given, have no effect.</summary>
    public void Idle(string reason, params IEnumerable<ToolOption> options)
    {
        foreach (ToolOption option in options)
        {
            Warn(option, $"{option} has no effect: {reason}.");
        }
    }

    /// <summary>Warns, if the option is given, that it does less than it seems to. The first warning of an option stands.</summary>
    public void Warn(ToolOption option, string warning) => warnings.TryAdd(option, warning);

    /// <summary>Refuses options that contradict the request.</summary>
    public void Forbid(string reason, params IEnumerable<ToolOption> options)
    {
        foreach (ToolOption option in options)
        {
            UsageException.ThrowIf(Has(option), $"{option} {reason}");
        }
    }

    private string[]? TextsOf(ToolOption option) =>
        Declares(option)
            ? given.GetValueOrDefault(option.Name)
            : throw new InvalidOperationException($"The command {command.Name} reads {option}, which it does not declare.");
}
