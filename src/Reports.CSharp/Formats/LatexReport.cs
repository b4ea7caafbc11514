using Inference.Core;
using static Inference.Reports.Formats.LatexText;

namespace Inference.Reports.Formats;

/// <summary>A report as part of a LaTeX document, with booktabs tables.</summary>
internal static class LatexReport
{
    public static void Write(Report report, TextWriter output)
    {
        LatexTable[] tables = [.. report.Tables.Where(table => table.Title != "" && !table.IsEmpty).Select(table => new LatexTable(table))];
        var facts = Array.FindAll(report.Facts, fact => fact.Label != "" && !fact.Value.IsMissing);
        var blocks = new Blocks(output);
        blocks.Paragraphs(
        [
            $@"% Needs \usepackage{{booktabs{(tables.Any(table => table.IsLong) ? ",longtable" : "")}}}. Scripts other than Latin need XeLaTeX or LuaLaTeX, and a font that has them."
                + "\n" + @"\begingroup\raggedright\setlength{\parskip}{1ex}",
            report.Title == "" ? "" : $@"\section*{{{Escape(report.Title)}}}",
            .. report.Warnings.Select(warning => @"\textbf{Warning:} " + Escape(warning)),
            .. ReportParts.findings(report).Select(Escape),
            facts.Length == 0 ? "" : $"\\begin{{itemize}}\\raggedright\n{string.Concat(facts.Select(fact => $"\\item {Escape(fact.Label)}: {Of(fact.Value)}\n"))}\\end{{itemize}}",
        ]);
        foreach (IEnumerable<string> part in tables.SelectMany(table => table.Parts()))
        {
            blocks.Lines(part);
        }

        blocks.Paragraphs(report.Notes.Select(note => "Note: " + Escape(note)));
        blocks.Paragraphs(Escape(report.Conclusion), report.Methods == "" ? "" : "\\subsection*{Methods}\n" + Escape(report.Methods), @"\par\endgroup");
    }
}
