using Inference.Core;
using static Inference.Reports.Formats.MarkdownText;

namespace Inference.Reports.Formats;

/// <summary>A report as GitHub-flavoured Markdown.</summary>
internal static class MarkdownReport
{
    public static void Write(Report report, TextWriter output)
    {
        var blocks = new Blocks(output);
        blocks.Paragraphs(
        [
            report.Title == "" ? "" : "# " + Inline(report.Title),
            .. report.Warnings.Select(warning => "**Warning:** " + Inline(warning)),
            .. ReportParts.findings(report).Select(Block),
            string.Join('\n', report.Facts.Where(fact => fact.Label != "" && !fact.Value.IsMissing).Select(ListItem)),
        ]);
        foreach (var table in report.Tables.Where(table => table.Title != "" && !table.IsEmpty))
        {
            blocks.Lines(TableSection(table));
        }
        blocks.Paragraphs(report.Notes.Select(note => "Note: " + Inline(note)));
        blocks.Paragraphs(Block(report.Conclusion), report.Methods == "" ? "" : "## Methods\n\n" + Block(report.Methods));
    }

    private static string ListItem(Fact fact) => "- " + Block(fact.Label + ": " + CellModule.display(fact.Value));

    private static IEnumerable<string> TableSection(Table table)
    {
        var columns = TableModule.shownColumns(table);
        string Line(Func<int, string> cell) => "| " + string.Join(" | ", columns.Select(cell)) + " |";
        string[] head =
        [
            "## " + Inline(table.Title) + "\n",
            Line(column => Inline(table.Columns[column].Header)),
            Line(column => TableModule.isNumeric(column, table) ? "--:" : ":--"),
        ];
        return head.Concat(TableModule.body(table).Select(row => Line(column => Inline(CellModule.display(row[column])))));
    }
}
