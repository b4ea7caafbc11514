using System.Text;
using Inference.Data;
using Inference.Reports;

namespace Inference.Cli;

/// <summary>Where a result goes. The options and the places are checked before any work is done.</summary>
internal sealed class Output
{
    public static readonly OptionSet Options = new();
    private static readonly ToolOption<ReportFormat?> Format = Options.Value("--format", "NAME", Parsers.Choice<ReportFormat>, "text (default), json, csv, markdown or html.");
    private static readonly ToolOption<string?> Destination = Options.Text("--output", "FILE", "Write the report to a file. Its extension sets the format.");

    private static readonly Lock Writing = new();
    private readonly Arguments arguments;
    private readonly PlotOptions? plotOptions;
    private readonly string? path;
    private readonly string? plotPath;
    private readonly ReportFormat format;

    public Output(Arguments arguments, PlotOptions? plotOptions)
    {
        this.arguments = arguments;
        this.plotOptions = plotOptions;
        path = arguments.Get(Destination) is not "-" and var named ? named : null;
        plotPath = plotOptions?.ReadPath(arguments);
        UsageException.ThrowIf(plotPath is not null && path is not null && OutputFile.AreSame(plotPath, path), "--plot and --output name the same file.");
        ReportFormat? byExtension = path is null || Path.GetExtension(path) == "" ? ReportFormat.Text : Result.FormatOf(path);
        format = arguments.Get(Format) ?? byExtension
            ?? throw new UsageException($"The extension of '{path}' is not .txt, .json, .csv, .md or .html. Use one of them, or give --format.");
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
        Plot? plot = plotPath is null ? null : plotOptions!.Pick(arguments, result.Plots);
        result = result.Reworded(Flags.Reword).WithWarnings(arguments.Warnings);
        IReadOnlyList<string> warnings = result.Warnings;
        arguments.Terminal.EndProgress();
        foreach (string warning in warnings)
        {
            arguments.Terminal.Say("warning: ", warning);
        }

        arguments.Cancellation.ThrowIfCancellationRequested();
        if (plot is not null)
        {
            byte[] svg = Encoding.UTF8.GetBytes(plot.Svg);
            AfterWriting(() => OutputFile.Write(plotPath!, stream => stream.Write(svg)));
        }

        if (path is null)
        {
            WriteResults(result);
        }
        else
        {
            AfterWriting(() => result.Save(path, format));
        }
    }

    private void WriteResults(Result result)
    {
        try
        {
            result.Write(arguments.Terminal.Results, format, includeWarnings: false);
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
        foreach (string input in new[] { arguments.File, contrasts }.OfType<string>())
        {
            Array.ForEach(outputs, output => OutputFile.RequireDifferent(output, input));
        }

        AfterWriting(() => Array.ForEach(outputs, OutputFile.RequireWritable));
    }
}
