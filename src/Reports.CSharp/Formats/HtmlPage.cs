using Inference.Core;

namespace Inference.Reports.Formats;

/// <summary>A report as one page that needs no script and no network.</summary>
internal static class HtmlPage
{
    private const string Head = """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <style>
        html { background: #fff; color: #1a1a1a; font: 16px/1.5 system-ui, sans-serif; -webkit-text-size-adjust: 100%; }
        body { max-width: 60rem; margin: 0 auto; padding: 1rem .75rem 2rem; overflow-wrap: break-word; }
        h1 { font-size: 1.45rem; line-height: 1.25; }
        h2, caption { font-size: 1.1rem; font-weight: 700; }
        p { max-width: 46rem; }
        .facts { padding: 0; list-style: none; }
        .table { margin: 1.5rem 0; overflow-x: auto; }
        table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
        caption { padding-bottom: .4rem; }
        thead { border-block: 1px solid #1a1a1a; }
        tbody { border-bottom: 1px solid #1a1a1a; }
        tbody tr:nth-child(even) { background: #f4f5f7; }
        th, td { padding: .25rem .6rem; vertical-align: top; }
        td[style*=right] { white-space: nowrap; }
        figure { margin: 1.5rem 0; }
        figcaption { max-width: 600px; color: #44474b; font-size: .875rem; }
        .findings { font-size: 1.1rem; }
        .warning { padding: .5rem .75rem; border-left: 4px solid #d55e00; background: #fdf3ea; }
        .conclusion { font-weight: 600; }
        @media screen {
          table { width: max-content; }
          td[style*=left] { max-width: min(20rem, 55vw); }
        }
        @media print {
          html { font-size: 10pt; }
          body { max-width: none; padding: 0; }
          .table { overflow: visible; }
          table { font-size: 8pt; }
          th, td { padding: .15rem .3rem; }
          td[style*=left] { min-width: 4.5em; overflow-wrap: anywhere; }
          tr, figure, .warning { break-inside: avoid; }
          h2, caption { break-after: avoid; }
        }
        </style>
        """;

    public static void Write(Report report, TextWriter output)
    {
        var title = Html.escape(report.Title);
        output.Write(Head);
        output.Write($"\n<title>{(title == "" ? "Report" : title)}</title>\n</head>\n<body>\n<main>\n");
        if (title != "")
        {
            output.Write($"<h1>{title}</h1>\n");
        }
        var (warnings, remarks) = Html.warningsAndRest(report);
        var plots = Plot.All(report);
        output.Write(warnings);
        var reading = ReadingModule.whole(report);
        output.Write(Html.findings(reading));
        WriteFigures(plots.Take(1), output);
        output.Write(Html.choices(reading));
        WriteSection(reading.Answer, output);
        output.Write(remarks);
        output.Write(ReadingModule.hasDetails(reading) ? $"<h2>{ReadingModule.detailsHeading}</h2>\n" : "");
        WriteSection(reading.Details, output);
        WriteFigures(plots.Skip(1), output);
        if (report.Methods != "")
        {
            output.Write($"<h2>Methods</h2>\n<p>{Html.escape(report.Methods)}</p>\n");
        }
        output.Write("</main>\n</body>\n</html>\n");
    }

    private static void WriteFigures(IEnumerable<Plot> plots, TextWriter output)
    {
        foreach (var plot in plots.Select(plot => plot.With(new PlotStyle { ShowCaption = false })))
        {
            var caption = plot.Caption == "" ? "" : $"<figcaption>{Html.escape(plot.Caption)}</figcaption>\n";
            output.Write($"<figure>\n{plot.Svg}{caption}</figure>\n");
        }
    }

    private static void WriteSection(Section section, TextWriter output)
    {
        output.Write(Html.facts(section));
        foreach (var table in section.Tables)
        {
            // The region takes focus, so that a keyboard can scroll it.
            output.Write($"<div class=\"table\" role=\"region\" tabindex=\"0\" aria-label=\"{Html.escape(table.Title)}\">\n");
            Html.writeTable(output, table);
            output.Write("</div>\n");
        }
    }
}
