using Inference.Data;
using Inference.Reports;

namespace Inference;

/// <summary>What every result can do: print as a table, show itself in a notebook, and write reports and plots.</summary>
[Core.TypeFormatterSource]
public abstract class Result
{
    private readonly Lazy<Core.Report> report;

    private protected Result(Core.Reportable inner)
        : this(() => inner.Report)
    {
    }

    private protected Result(Func<Core.Report> describe) => report = new(describe);

    /// <summary>Remarks on the data and the method.</summary>
    public IReadOnlyList<string> Notes => Report.Notes.Copy();

    /// <summary>Things that put the result at risk.</summary>
    public IReadOnlyList<string> Warnings => Report.Warnings.Copy();

    /// <summary>A paragraph for the methods section of a paper.</summary>
    public string MethodsText => Report.Methods;

    /// <summary>The result's pictures, the main one first.</summary>
    public IReadOnlyList<Plot> Plots => Plot.All(Report);

    internal Core.Report Report => report.Value;

    /// <summary>The format that a file's extension stands for, or null.</summary>
    public static ReportFormat? FormatOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".txt" => ReportFormat.Text,
        ".json" => ReportFormat.Json,
        ".csv" => ReportFormat.Csv,
        ".md" or ".markdown" => ReportFormat.Markdown,
        ".html" or ".htm" => ReportFormat.Html,
        _ => null,
    };

    /// <summary>The report in a format. HTML is one self-contained page.</summary>
    public string Render(ReportFormat format) => ReportWriter.Render(Report, format);

    /// <summary>Writes the report as UTF-8. Text can leave out the warnings, for a caller that shows them elsewhere.</summary>
    public void Write(Stream output, ReportFormat format, bool includeWarnings = true) =>
        ReportWriter.Write(Report, format, output, includeWarnings);

    /// <summary>Writes a file, whole or not at all. By default its extension sets the format, and else it is text.</summary>
    public void Save(string path, ReportFormat? format = null) =>
        OutputFile.Write(path, output => Write(output, format ?? FormatOf(path) ?? ReportFormat.Text));

    /// <summary>The tables as an HTML fragment.</summary>
    public string ToHtml() => Core.Html.render(Report);

    /// <summary>The report as aligned text.</summary>
    public sealed override string ToString() => Core.PlainText.render(Report);
}
