using Inference.Core;
using static Inference.Reports.Formats.LatexText;

namespace Inference.Reports.Formats;

/// <summary>A report as part of a LaTeX document, with booktabs tables.</summary>
internal static class LatexReport
{
    public static void Write(Report report, TextWriter output)
    {
        var reading = ReadingModule.whole(report);
        LatexTable[] answer = [.. reading.Answer.Tables.Select(table => new LatexTable(table))], details = [.. reading.Details.Tables.Select(table => new LatexTable(table))];
        var blocks = new Blocks(output);
        blocks.Paragraphs(
        [
            $@"% Needs \usepackage{{booktabs{(answer.Concat(details).Any(table => table.IsLong) ? ",longtable" : "")}}}. Scripts other than Latin need XeLaTeX or LuaLaTeX, and a font that has them."
                + "\n" + @"\begingroup\raggedright\setlength{\parskip}{1ex}",
            report.Title == "" ? "" : $@"\section*{{{Escape(report.Title)}}}",
            .. report.Warnings.Select(warning => @"\textbf{Warning:} " + Escape(warning)),
            .. reading.Findings.Select(Escape),
            reading.Choices.IsEmpty ? "" : "Chosen:\n" + List(reading.Choices.Select(Escape)),
        ]);
        Write(reading.Answer.Facts, answer, blocks);
        blocks.Paragraphs(report.Notes.Select(note => "Note: " + Escape(note)));
        blocks.Paragraphs(Escape(report.Conclusion), ReadingModule.hasDetails(reading) ? $@"\subsection*{{{ReadingModule.detailsHeading}}}" : "");
        Write(reading.Details.Facts, details, blocks);
        blocks.Paragraphs(report.Methods == "" ? "" : "\\subsection*{Methods}\n" + Escape(report.Methods), @"\par\endgroup");
    }

    private static string List(IEnumerable<string> items) => $"\\begin{{itemize}}\\raggedright\n{string.Concat(items.Select(item => $"\\item {item}\n"))}\\end{{itemize}}";

    private static void Write(Fact[] facts, LatexTable[] tables, Blocks blocks)
    {
        blocks.Paragraphs(facts.Length == 0 ? "" : List(facts.Select(fact => $"{Escape(fact.Label)}: {Of(fact.Value)}")));
        foreach (IEnumerable<string> part in tables.SelectMany(table => table.Parts()))
        {
            blocks.Lines(part);
        }
    }
}
