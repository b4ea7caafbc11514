using System.Text;
using Inference.Core;
using Inference.Reports.Formats;

namespace Inference.Reports;

/// <summary>Writes reports as text, JSON, CSV, Markdown, HTML or LaTeX. The output is the same in every locale.</summary>
public static class ReportWriter
{
    private const int BufferSize = 1 << 14;

    /// <summary>The report as a string whose lines end in <c>\n</c>.</summary>
    /// <param name="report">What to write.</param>
    /// <param name="format">The form to write it in.</param>
    public static string Render(Report report, ReportFormat format)
    {
        using var buffer = new MemoryStream();
        Write(report, format, buffer);
        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length);
    }

    /// <summary>Writes the report as UTF-8 without a byte order mark, with lines that end in <c>\n</c>.</summary>
    /// <param name="report">What to write.</param>
    /// <param name="format">The form to write it in.</param>
    /// <param name="output">The destination, which is flushed and left open.</param>
    /// <param name="includeWarnings">
    /// False leaves the warnings out of <see cref="ReportFormat.Text"/>, for a caller that shows them elsewhere.
    /// The other formats ignore it.
    /// </param>
    public static void Write(Report report, ReportFormat format, Stream output, bool includeWarnings = true)
    {
        ArgumentNullException.ThrowIfNull(report);
        ArgumentNullException.ThrowIfNull(output);
        using var text = new StreamWriter(output, new UTF8Encoding(false), BufferSize, leaveOpen: true);
        switch (format)
        {
            case ReportFormat.Text:
                PlainText.write(text, includeWarnings, report);
                break;
            case ReportFormat.Json:
                JsonReport.Write(report, output);
                break;
            case ReportFormat.Csv:
                CsvReport.Write(report, text);
                break;
            case ReportFormat.Markdown:
                MarkdownReport.Write(report, text);
                break;
            case ReportFormat.Html:
                HtmlPage.Write(report, text);
                break;
            case ReportFormat.Latex:
                LatexReport.Write(report, text);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(format), format, "There is no such report format.");
        }
    }
}
