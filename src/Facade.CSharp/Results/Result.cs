using Inference.Data;
using Inference.Reports;

namespace Inference;

/// <summary>What every result can do: print as a table, show itself in a notebook, and write reports and plots.</summary>
[Core.TypeFormatterSource]
[JsonConverter(typeof(ResultJson))]
public abstract class Result
{
    private readonly Func<Core.Host, Core.Report> describe;
    private readonly Lazy<Core.Report> report;

    private protected Result(Core.Reportable inner) : this(inner.Describe)
    {
    }

    private protected Result(Func<Core.Host, Core.Report> describe) => (this.describe, report) = (describe, new(() => describe(CSharpHost.Instance)));

    /// <summary>Remarks on the data and the method.</summary>
    public IReadOnlyList<string> Notes => Report.Notes.Copy();

    /// <summary>Things that put the result at risk.</summary>
    public IReadOnlyList<string> Warnings => Report.Warnings.Copy();

    /// <summary>What was decided from the data and the request, and why. With several responses, what holds for them all.</summary>
    public IReadOnlyList<Choice> Choices => Report.Choices.Copy();

    /// <summary>A paragraph for the methods section of a paper.</summary>
    public string MethodsText => Report.Methods;

    /// <summary>What was found, in a few plain sentences; a line for each of the first few responses. Some results have none.</summary>
    public string Findings => string.Join('\n', Core.ReportParts.findings(Report));

    /// <summary>The result's pictures, the main one first.</summary>
    public IReadOnlyList<Plot> Plots => Reports.Plot.All(Report).Copy();

    /// <summary>The responses that could not be analysed.</summary>
    internal virtual string[] FailedResponses => [];

    internal Core.Report Report => report.Value;

    /// <summary>The format that a file's extension stands for, or null.</summary>
    public static ReportFormat? FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".txt" => ReportFormat.Text,
        ".json" => ReportFormat.Json,
        ".csv" => ReportFormat.Csv,
        ".md" or ".markdown" => ReportFormat.Markdown,
        ".html" or ".htm" => ReportFormat.Html,
        ".tex" => ReportFormat.Latex,
        _ => null,
    };

    /// <summary>The report in a format. HTML is one self-contained page.</summary>
    public string Render(ReportFormat format) => ReportWriter.Render(Report, format);

    /// <summary>Writes the report as UTF-8. Text can leave out the warnings, for a caller that shows them elsewhere.</summary>
    public void Write(Stream output, ReportFormat format, bool includeWarnings = true) =>
        ReportWriter.Write(Report, format, output, includeWarnings);

    /// <summary>Writes the report as UTF-8 to a stream that must not be written synchronously. It is made in memory first.</summary>
    public async Task WriteAsync(Stream output, ReportFormat format, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        using var made = new MemoryStream();
        Write(made, format);
        await output.WriteAsync(made.GetBuffer().AsMemory(0, (int)made.Length), cancellation).ConfigureAwait(false);
        await output.FlushAsync(cancellation).ConfigureAwait(false);
    }

    /// <summary>
    /// Writes a file, whole or not at all. By default its extension sets the format, and <c>.svg</c> means the main plot. One
    /// that names a format which cannot be written, such as <c>.pdf</c>, is refused, and an unknown one means text.
    /// </summary>
    public void Save(string path, ReportFormat? format = null) => Save(Report, path, format);

    /// <summary>The same report with more warnings before its own, in every format that has warnings.</summary>
    public Result WithWarnings(params IEnumerable<string> warnings)
    {
        string[] added = [.. warnings];
        return added.Length == 0 ? this : Revise(own => Core.ReportParts.withWarnings(added, own));
    }

    /// <summary>The same report with the name of its input, the command that made it and the library's version among its facts.</summary>
    public Result WithRecord(string input, string command = "") => Revise(own => Core.ReportParts.withRecord(input, command, own));

    /// <summary>The same report, whose text lists every row however many levels there are.</summary>
    public Result InFull() => Revise(Core.ReportParts.inFull);

    /// <summary>One table alone, with the warnings: for CSV or LaTeX. Its key is the one in JSON, or <c>residuals</c>.</summary>
    public Result Table(string key)
    {
        ArgumentNullException.ThrowIfNull(key);
        Core.Report alone = Core.ReportParts.table(key, Report).Unwrap();
        return new Revised(_ => alone);
    }

    /// <summary>One of the <see cref="Plots"/> by its key, such as <c>groups</c>.</summary>
    public Plot Plot(string key) => Plots[Names.IndexOf("plot", key, Plots.Select(plot => plot.Key))];

    /// <summary>The tables as an HTML fragment.</summary>
    public string ToHtml() => Core.Html.render(Report);

    /// <summary>The report as aligned text.</summary>
    public sealed override string ToString() => Core.PlainText.render(Report);

    internal static void Save(Core.Report report, string path, ReportFormat? format)
    {
        ArgumentNullException.ThrowIfNull(path);
        format ??= FormatOf(path);
        if (format is null && path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            (Reports.Plot.All(report) is [Plot main, ..] ? main : throw Bridge.Invalid("This result has no plot.")).Save(path);
            return;
        }

        if (format is null)
        {
            FileKinds.RequireNone(path, "A report is .txt, .json, .csv, .md, .html or .tex, and a plot .svg. The package Inference.Images adds PNG and PDF.");
        }

        OutputFile.Write(path, output => ReportWriter.Write(report, format ?? ReportFormat.Text, output));
    }

    internal Core.Report Describe(Core.Host host) => host == CSharpHost.Instance ? Report : describe(host);

    /// <summary>The same report with its remedies in another host's words.</summary>
    internal Result In(Core.Host host)
    {
        Core.Report worded = Describe(host);
        return new Revised(_ => worded);
    }

    internal Result WithNote(string note) => Revise(own => Core.ReportParts.withNote(note, own));

    private Revised Revise(Func<Core.Report, Core.Report> change) => new(host => change(Describe(host)));

    [JsonConverter(typeof(ResultJson))]
    private sealed class Revised(Func<Core.Host, Core.Report> describe) : Result(describe);
}
