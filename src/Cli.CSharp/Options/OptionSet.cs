using System.CommandLine;

namespace Inference.Cli;

/// <summary>Options that go together, in the order of the help. One static field declares an option and adds it here.</summary>
internal sealed class OptionSet
{
    private readonly List<ToolOption> members = [];

    public IReadOnlyList<ToolOption> Members => members;

    /// <summary>An option with one value, which is null when it is not given. <see cref="Parsers"/> has the usual parsers.</summary>
    public ToolOption<T?> Value<T>(string name, string example, Func<string, string, T?> parse, string help) =>
        Add<T?>(new(name, () => new Option<string>(name) { HelpName = example, Description = help }, texts => parse(name, texts[0]), default));

    public ToolOption<string?> Text(string name, string example, string help) => Value(name, example, (_, text) => text, help);

    public ToolOption<string[]> Repeatable(string name, string example, string help) =>
        Add<string[]>(new(name, () => new Option<string[]>(name) { HelpName = example, Description = help + " Repeatable." }, texts => texts, []));

    public ToolOption<bool> Flag(string name, string help) =>
        Add<bool>(new(name, () => new Option<bool>(name) { Description = help, Arity = ArgumentArity.Zero }, _ => true, false));

    private ToolOption<T> Add<T>(ToolOption<T> option)
    {
        members.Add(option);
        return option;
    }
}
