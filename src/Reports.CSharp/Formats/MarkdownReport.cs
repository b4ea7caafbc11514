using Inference.Core;
using static Inference.Reports.Formats.MarkdownText;

namespace Inference.Reports.Formats;

/// <summary>A report as GitHub-flavoured Markdown.</summary>
internal static class MarkdownReport
{
    public static void Write(Report report, TextWriter output)
    {
        var (blocks, reading) = (new Blocks(output), ReadingModule.whole(report));
        blocks.Paragraphs(
        [
            report.Title == "" ? "" : "# " + Inline(report.Title),
            .. report.Warnings.Select(warning => "**Warning:** " + Inline(warning)),
            .. reading.Findings.Select(Block),
            reading.Choices.IsEmpty ? "" : "Chosen:\n\n" + string.Join('\n', reading.Choices.Select(choice => "* " + Block(choice))),
        ]);
        Write(reading.Answer, blocks);
        blocks.Paragraphs(report.Notes.Select(note => "Note: " + Inline(note)));
        blocks.Paragraphs(Block(report.Conclusion), ReadingModule.hasDetails(reading) ? "## " + ReadingModule.detailsHeading : "");
        Write(reading.Details, blocks);
        blocks.Paragraphs(report.Methods == "" ? "" : "## Methods\n\n" + Block(report.Methods));
    }

    private static void Write(Section section, Blocks blocks)
    {
        blocks.Paragraphs(string.Join('\n', section.Facts.Select(ListItem)));
        Array.ForEach(section.Tables, table => blocks.Lines(TableSection(table)));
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
