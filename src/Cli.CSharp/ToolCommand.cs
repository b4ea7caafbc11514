using System.CommandLine;

namespace Inference.Cli;

/// <summary>A command: it declares its options, and turns their values into a result.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string question, params string[] examples)
        : base(name, question + "\n\nExamples:" + string.Concat(examples.Select(example => $"\n  inference {name} {example}")))
    {
    }

    public void AddValue(string name, string value, string description) =>
        Add(new Option<string>(name) { HelpName = value, Description = description });

    public void AddRepeatable(string name, string value, string description) =>
        Add(new Option<string[]>(name) { HelpName = value, Description = description + " Repeatable." });

    public void AddFlag(string name, string description) =>
        Add(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public void AddLevel() => AddValue("--level", "0.95", "The confidence level; 95% works too.");

    public void Run(Arguments arguments)
    {
        RejectUnknownOptions(arguments.File is string file ? [file] : []);
        var output = new Output(arguments);
        output.Write(Analyse(arguments));
    }

    public void RejectUnknownOptions(IEnumerable<string> words)
    {
        foreach (string word in words.Where(word => word.Length > 2 && word.StartsWith("--", StringComparison.Ordinal)))
        {
            UsageException.Checking(() => Names.IndexOf("option", word.Split('=')[0], Options.Select(option => option.Name)));
        }
    }

    protected abstract Result Analyse(Arguments arguments);
}
