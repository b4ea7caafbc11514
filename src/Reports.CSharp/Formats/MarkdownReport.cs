using Inference.Core;
using static Inference.Reports.Formats.MarkdownText;

namespace Inference.Reports.Formats;

/// <summary>A report as GitHub-flavoured Markdown.</summary>
internal static class MarkdownReport
{
    public static void Write(Report report, TextWriter output)
    {
        var separator = "";
        foreach (var block in Blocks(report).Where(block => block != ""))
        {
            output.Write(separator);
            output.Write(block);
            output.Write('\n');
            separator = "\n";
        }
    }

    private static IEnumerable<string> Blocks(Report report) =>
    [
        report.Title == "" ? "" : "# " + Inline(report.Title),
        .. report.Warnings.Select(warning => "**Warning:** " + Inline(warning)),
        .. ReportParts.findings(report).Select(Block),
        string.Join('\n', report.Facts.Where(fact => fact.Label != "" && !fact.Value.IsMissing).Select(ListItem)),
        .. report.Tables.Where(table => table.Title != "" && table.Rows.Length > 0).Select(TableSection),
        .. report.Notes.Select(note => "Note: " + Inline(note)),
        Block(report.Conclusion),
        report.Methods == "" ? "" : "## Methods\n\n" + Block(report.Methods),
    ];

    private static string ListItem(Fact fact) => "- " + Block(fact.Label + ": " + CellModule.display(fact.Value));

    private static string TableSection(Table table)
    {
        var columns = TableModule.shownColumns(table);
        string Line(Func<int, string> cell) => "| " + string.Join(" | ", columns.Select(cell)) + " |";
        string[] lines =
        [
            "## " + Inline(table.Title) + "\n",
            Line(column => Inline(table.Columns[column].Header)),
            Line(column => TableModule.isNumeric(column, table) ? "--:" : ":--"),
            .. table.Rows.Concat(table.Footer).Select(row => Line(column => Inline(CellModule.display(row[column])))),
        ];
        return string.Join('\n', lines);
    }
}
