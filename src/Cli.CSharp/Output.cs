using System.Text;
using Inference.Data;
using Inference.Reports;

namespace Inference.Cli;

/// <summary>Where a result goes. The options are checked before any work is done.</summary>
internal sealed class Output
{
    private static readonly Lock Writing = new();
    private readonly Arguments arguments;
    private readonly string? path;
    private readonly string? plotPath;
    private readonly ReportFormat format;

    public Output(Arguments arguments)
    {
        this.arguments = arguments;
        path = arguments.Text("--output") is "-" ? null : arguments.Text("--output");
        plotPath = arguments.Text("--plot");
        ReportFormat? byExtension = path is null || Path.GetExtension(path) == "" ? ReportFormat.Text : Result.FormatOf(path);
        format = arguments.Choice<ReportFormat>("--format") ?? byExtension
            ?? throw new UsageException($"The extension of '{path}' is not .txt, .json, .csv, .md or .html. Use one of them, or give --format.");
        UsageException.ThrowIf(plotPath?.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) is false, "--plot writes SVG, so its file must end in .svg.");
        UsageException.ThrowIf(plotPath is not null && plotPath == path, "--plot and --output name the same file.");
        if (plotPath is null)
        {
            arguments.Forbid("needs --plot.", "--figure");
        }

        foreach (string? input in new[] { arguments.File, arguments.Text("--contrasts") })
        {
            foreach (string? output in new[] { path, plotPath })
            {
                if (input is not null && output is not null)
                {
                    OutputFile.RequireDifferent(output, input);
                }
            }
        }
    }

    public static void Declare(ToolCommand command, string? figures)
    {
        command.AddValue("--format", "NAME", "text (default), json, csv, markdown or html.");
        command.AddValue("--output", "FILE", "Write the report to a file. Its extension sets the format.");
        if (figures is not null)
        {
            command.AddValue("--plot", "FILE.svg", "Write a picture.");
            command.AddValue("--figure", "NAME", $"Which picture: {figures}. The default is the first.");
        }
    }

    /// <summary>Waits for any file that is being written to be whole.</summary>
    public static void AfterWriting(Action action)
    {
        lock (Writing)
        {
            action();
        }
    }

    public void Write(Result result)
    {
        arguments.Terminal.EndProgress();
        foreach (string warning in result.Warnings)
        {
            arguments.Terminal.Say("warning: ", warning);
        }

        arguments.Cancellation.ThrowIfCancellationRequested();
        if (plotPath is not null)
        {
            WritePlot(result, plotPath);
        }

        if (path is null)
        {
            result.Write(arguments.Terminal.Results, format, includeWarnings: false);
        }
        else
        {
            AfterWriting(() => result.Save(path, format));
        }
    }

    private void WritePlot(Result result, string file)
    {
        IReadOnlyList<Plot> plots = result.Plots;
        UsageException.ThrowIf(plots.Count == 0, "This result has no picture. A direction is drawn in two dimensions only.");
        byte[] svg = Encoding.UTF8.GetBytes(plots[Math.Max(0, arguments.OneOf("--figure", [.. plots.Select(plot => plot.Key)]))].Svg);
        AfterWriting(() => OutputFile.Write(file, stream => stream.Write(svg)));
    }
}
