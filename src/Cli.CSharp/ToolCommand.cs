using System.CommandLine;

namespace Inference.Cli;

/// <summary>A command: it declares its options, and turns their values into a result.</summary>
internal abstract class ToolCommand : Command
{
    private readonly List<ToolOption> declared = [];
    private PlotOptions? plotOptions;

    protected ToolCommand(string name, string question, params string[] examples)
        : base(name, question + "\n\nExamples:" + string.Concat(examples.Select(example => $"\n  inference {name} {example}")))
    {
    }

    public IReadOnlyList<ToolOption> Declared => declared;

    public void Declare(params OptionSet[] sets)
    {
        foreach (ToolOption option in sets.SelectMany(set => set.Members))
        {
            Declare(option);
        }
    }

    public void Declare(ToolOption option)
    {
        // A command that takes a design or a file has --levels from both, and the file's is repeatable.
        if (Options.FirstOrDefault(earlier => earlier.Name == option.Name) is Option replaced)
        {
            Options.Remove(replaced);
        }

        Add(option.ForParser());
        declared.Remove(option);
        declared.Add(option);
    }

    public virtual void Run(Arguments arguments)
    {
        RejectUnknownOptions(arguments.File is string file ? [file] : []);
        var output = new Output(arguments, plotOptions);
        arguments.Terminal.Shortcut = Shortcuts.For(Name, arguments);
        Result result = Analyse(arguments);
        output.Write(result);
        if (arguments.Declares(DataOptions.Response) && arguments.Has(DataOptions.Response) && result.FailedResponses is [_, ..] failed)
        {
            throw new InferenceException(Core.InferenceError.NewInvalidData($"The report lacks {string.Join(", ", failed.Select(name => $"'{name}'"))}, which could not be analysed."));
        }
    }

    public void RejectUnknownOptions(IEnumerable<string> words)
    {
        foreach (string word in words.Where(word => word.Length > 2 && word.StartsWith("--", StringComparison.Ordinal)))
        {
            UsageException.ThrowIf(Name == "compare" && word == "--simulate", "To simulate a comparison, give its file and options to 'inference simulate'.");
            (string typed, string[] known) = (word.Split('=')[0], [.. Options.Select(option => option.Name)]);
            UsageException.ThrowIf(!known.Contains(typed) && known.Contains(OtherNames.For(typed)), $"There is no option '{typed}'. Did you mean '{OtherNames.For(typed)}'?");
            UsageException.Checking(() => Names.IndexOf("option", typed, known));
        }
    }

    /// <summary>An option whose value was forgotten would take the next option for it.</summary>
    public void RejectOptionsAsValues(string[] words)
    {
        Option? Find(string word) => Options.FirstOrDefault(option => option.Name == word);
        foreach ((string word, string next) in words.Zip(words.Skip(1)))
        {
            UsageException.ThrowIf(
                Find(word) is { Arity.MinimumNumberOfValues: > 0 } && next is ['-', '-', >= 'a' and <= 'z', ..],
                $"{word} needs a value, but {next} follows it. If that is the value, write {word}={next}.");
        }
    }

    /// <summary>Declares where the result goes, and the figures that it may have, the usual one first.</summary>
    protected void DeclareOutput(params Figure[] figures)
    {
        Declare(Output.Options);
        if (figures.Length > 0)
        {
            plotOptions = new PlotOptions(figures);
            Declare(plotOptions.All, PlotLookOptions.All);
        }

        if (figures.Contains(Figure.Groups))
        {
            Declare(PlotLookOptions.OfGroups);
        }
    }

    protected abstract Result Analyse(Arguments arguments);
}
