using Inference.Data;
using Inference.Reports;

namespace Inference.Cli;

/// <summary>Where a result goes. The options and the places are checked before any work is done.</summary>
internal sealed class Output
{
    public static readonly OptionSet Options = new();
    private static readonly ToolOption<ReportFormat?> Format = Options.Value("--format", "NAME", Parsers.Choice<ReportFormat>, "text (default), json, csv, markdown, html or latex.");
    private static readonly ToolOption<string?> Destination = Options.Text("--output", "FILE", "Write the report to a file. Its extension sets the format.");
    private static readonly ToolOption<string?> Table =
        Options.Text("--table", "NAME", "The one table for csv or latex, by its key in JSON, such as means or anova; or residuals.");

    private static readonly ToolOption<bool> AllRows = Options.Flag("--all-rows", "With many levels, list every row in the text, as the other formats do.");

    private static readonly Lock Writing = new();
    private readonly Arguments arguments;
    private readonly PlotOptions? plotOptions;
    private readonly string? path;
    private readonly string? plotPath;
    private readonly PlotLookOptions? look;
    private readonly ReportFormat format;

    public Output(Arguments arguments, PlotOptions? plotOptions)
    {
        this.arguments = arguments;
        this.plotOptions = plotOptions;
        path = arguments.Get(Destination) is not "-" and var named ? named : null;
        plotPath = plotOptions?.ReadPath(arguments);
        look = plotPath is null ? null : new(arguments, plotPath);
        UsageException.ThrowIf(plotPath is not null && path is not null && OutputFile.AreSame(plotPath, path), "--plot and --output name the same file.");
        ReportFormat? byExtension = path is null || Path.GetExtension(path) == "" ? ReportFormat.Text : Result.FormatOf(path);
        format = arguments.Get(Format) ?? byExtension
            ?? throw new UsageException($"The extension of '{path}' is not .txt, .json, .csv, .md, .html or .tex. Use one of them, or give --format.");
        RequireUsablePlaces();
    }

    /// <summary>Waits for any file that is being written to be whole.</summary>
    public static void AfterWriting(Action action)
    {
        lock (Writing)
        {
            action();
        }
    }

    /// <summary>For a process about to end: lets a file that is being written become whole, and lets no other start.</summary>
    public static void StopWriting(TimeSpan longestWait) => Writing.TryEnter(longestWait);

    public void Write(Result result)
    {
        result = result.In(new ToolHost(format is ReportFormat.Csv && !arguments.Has(Table) && look is null, arguments.Terminal.Reporting));
        Plot? plot = look?.Apply(plotOptions!.Pick(arguments, result.Plots));
        byte[]? picture = plot is null ? null : look!.Render(plot);
        string[] notes = [.. result.Notes];
        result = Shaped(result, plot).WithWarnings([.. arguments.Warnings, .. plot?.Warnings ?? []]);
        IReadOnlyList<string> warnings = result.Warnings;
        arguments.Terminal.EndProgress();
        try
        {
            arguments.Cancellation.ThrowIfCancellationRequested();
            if (picture is not null)
            {
                AfterWriting(() => OutputFile.Write(plotPath!, stream => stream.Write(picture)));
            }

            if (path is null)
            {
                WriteResults(result);
            }
            else
            {
                AfterWriting(() => OutputFile.Write(path, stream => result.Write(arguments.Terminal.Watching(stream), format)));
            }
        }
        finally
        {
            arguments.Terminal.EndProgress();

            if (format is ReportFormat.Csv || (format is ReportFormat.Latex && arguments.Has(Table)))
            {
                Array.ForEach(notes, note => arguments.Terminal.Say("note: ", note));
            }

            // They come last, where a long table cannot scroll them out of sight.
            foreach (string warning in warnings)
            {
                arguments.Terminal.Say("warning: ", warning);
            }
        }
    }

    /// <summary>The one table that was asked for; or the whole report, which as a document records how it was made.</summary>
    private Result Shaped(Result result, Plot? plot)
    {
        if (format is not ReportFormat.Text)
        {
            arguments.Idle("only text leaves rows out", AllRows);
        }
        else if (arguments.Get(AllRows))
        {
            result = result.InFull();
        }

        if (format is not (ReportFormat.Csv or ReportFormat.Latex))
        {
            arguments.Idle("only csv and latex are written a table at a time", Table);
        }
        else if (arguments.Get(Table) is string key)
        {
            result = result.Table(key);
        }

        if (format is ReportFormat.Html or ReportFormat.Markdown || (format is ReportFormat.Latex && !arguments.Has(Table)))
        {
            result = result.WithRecord(arguments.File is "-" ? "standard input" : Arguments.NameOf(arguments.File ?? ""), arguments.CommandLine);
        }

        return look is { ShowsCaption: false } ? result.WithNote("The figure's caption: " + plot!.Caption) : result;
    }

    private void WriteResults(Result result)
    {
        try
        {
            result.Write(arguments.Terminal.Watching(arguments.Terminal.Results), format, includeWarnings: false);
        }
        catch (ArgumentOutOfRangeException error) when (error.ParamName == "value")
        {
            // This is how the runtime reports EFBIG.
            throw new IOException("it would pass the limit on the size of a file.", error);
        }
    }

    private void RequireUsablePlaces()
    {
        string? contrasts = arguments.Declares(FamilyOptions.Table) ? arguments.Get(FamilyOptions.Table) : null;
        string[] outputs = [.. new[] { path, plotPath }.OfType<string>()];
        foreach (string input in new[] { arguments.File, contrasts, look is null ? null : arguments.Get(PlotLookOptions.Font) }.OfType<string>())
        {
            Array.ForEach(outputs, output => OutputFile.RequireDifferent(output, input));
        }

        AfterWriting(() => Array.ForEach(outputs, OutputFile.RequireWritable));
    }
}
