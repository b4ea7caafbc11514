using System.CommandLine;

namespace Inference.Cli;

/// <summary>The declaration of an option. The code refers to this object, and never to the option's name.</summary>
internal abstract class ToolOption(string name, Func<Option> forParser)
{
    public string Name => name;

    public Option ForParser() => forParser();

    public override string ToString() => name;
}

/// <summary>An option whose value is a <typeparamref name="T"/>.</summary>
internal sealed class ToolOption<T>(string name, Func<Option> forParser, Func<string[], T> parse, T whenAbsent) : ToolOption(name, forParser)
{
    public T ValueOf(string[]? texts) => texts is null ? whenAbsent : parse(texts);
}
