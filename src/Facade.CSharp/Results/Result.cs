using Inference.Data;
using Inference.Reports;

namespace Inference;

/// <summary>What every result can do: print as a table, show itself in a notebook, and write reports and plots.</summary>
[Core.TypeFormatterSource]
public abstract class Result
{
    private readonly Lazy<Core.Report> report;

    private protected Result(Core.Reportable inner)
        : this(() => inner.Outline)
    {
    }

    private protected Result(Func<Core.Report> describe) => report = new(() => Remedies.Reword(describe(), Remedies.InCSharp));

    /// <summary>Remarks on the data and the method.</summary>
    public IReadOnlyList<string> Notes => Report.Notes.Copy();

    /// <summary>Things that put the result at risk.</summary>
    public IReadOnlyList<string> Warnings => Report.Warnings.Copy();

    /// <summary>What was decided from the data and the request, and why. With several responses, what holds for them all.</summary>
    public IReadOnlyList<Choice> Choices => Core.Choices.ofReport(Report).Map(choice => new Choice(choice.What, choice.Chosen, choice.Why, choice.Option));

    /// <summary>A paragraph for the methods section of a paper.</summary>
    public string MethodsText => Report.Methods;

    /// <summary>What was found, in a few plain sentences; a line for each of the first few responses. Some results have none.</summary>
    [JsonIgnore]
    public string Findings => string.Join('\n', Core.ReportParts.findings(Report));

    /// <summary>The result's pictures, the main one first.</summary>
    [JsonIgnore]
    public IReadOnlyList<Plot> Plots => Reports.Plot.All(Report).Map(plot => plot);

    /// <summary>The responses that could not be analysed.</summary>
    internal virtual string[] FailedResponses => [];

    internal Core.Report Report => report.Value;

    private protected string ReportedMethod => Core.CellModule.display(Report.Facts.First(fact => fact.Key == "method").Value);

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
    /// Writes a file, whole or not at all. By default its extension sets the format: one that names a format which cannot
    /// be written, such as <c>.pdf</c>, is refused, and an unknown one means text.
    /// </summary>
    public void Save(string path, ReportFormat? format = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        format ??= FormatOf(path);
        if (format is null)
        {
            FileKinds.RequireNone(path, "A report is .txt, .json, .csv, .md, .html or .tex, and each of its Plots saves as .svg.");
        }

        OutputFile.Write(path, output => Write(output, format ?? ReportFormat.Text));
    }

    /// <summary>The same report with more warnings before its own, in every format that has warnings.</summary>
    public Result WithWarnings(params IEnumerable<string> warnings)
    {
        string[] added = [.. warnings];
        return added.Length == 0 ? this : new Revised(() => Remedies.Reword(Report, message => message, added));
    }

    /// <summary>The same report with the name of its input, the command that made it and the library's version among its facts.</summary>
    public Result WithRecord(string input, string command = "") => new Revised(() => Core.ReportParts.withRecord(input, command, Report));

    /// <summary>One table alone, with the warnings: for CSV or LaTeX. Its key is the one in JSON, or <c>residuals</c>.</summary>
    public Result Table(string key)
    {
        ArgumentNullException.ThrowIfNull(key);
        Core.Report alone = Core.ReportParts.outlineOfTable(key, Report).Unwrap();
        return new Revised(() => alone);
    }

    /// <summary>One of the <see cref="Plots"/> by its key, such as <c>groups</c>.</summary>
    public Plot Plot(string key) => Plots[Names.IndexOf("plot", key, Plots.Select(plot => plot.Key))];

    /// <summary>The tables as an HTML fragment.</summary>
    public string ToHtml() => Core.Html.render(Report);

    /// <summary>The report as aligned text.</summary>
    public sealed override string ToString() => Core.PlainText.render(Report);

    /// <summary>The same report with its notes and warnings in other words.</summary>
    internal Result Reworded(Func<string, string> reword) => new Revised(() => Remedies.Reword(Report, reword));

    internal Result WithNote(string note) => new Revised(() => Core.ReportParts.withNote(note, Report));

    private sealed class Revised(Func<Core.Report> describe) : Result(describe);
}
