using Inference.Core;
using static Inference.Reports.Formats.LatexText;

namespace Inference.Reports.Formats;

/// <summary>A report as part of a LaTeX document, with booktabs tables.</summary>
internal static class LatexReport
{
    /// <summary>A floating table of more rows might not fit a page.</summary>
    private const int MostFloatingRows = 40;

    public static void Write(Report report, TextWriter output)
    {
        var tables = Array.FindAll(report.Tables, table => table.Title != "" && table.Rows.Length > 0);
        var facts = Array.FindAll(report.Facts, fact => fact.Label != "" && !fact.Value.IsMissing);
        string[] blocks =
        [
            $@"% Needs \usepackage{{booktabs{(tables.Any(IsLong) ? ",longtable" : "")}}}.",
            report.Title == "" ? "" : $@"\section*{{{Escape(report.Title)}}}",
            .. report.Warnings.Select(warning => @"\textbf{Warning:} " + Escape(warning)),
            .. ReportParts.findings(report).Select(Escape),
            facts.Length == 0 ? "" : $"\\begin{{itemize}}\n{string.Concat(facts.Select(fact => $"\\item {Escape(fact.Label)}: {Of(fact.Value)}\n"))}\\end{{itemize}}",
            .. tables.Select(TableBlock),
            .. report.Notes.Select(note => "Note: " + Escape(note)),
            Escape(report.Conclusion),
            report.Methods == "" ? "" : "\\subsection*{Methods}\n" + Escape(report.Methods),
        ];
        output.Write(string.Join("\n\n", blocks.Where(block => block != "")));
        output.Write('\n');
    }

    private static bool IsLong(Table table) => table.Rows.Length > MostFloatingRows;

    private static string TableBlock(Table table)
    {
        var columns = TableModule.shownColumns(table);
        string Line(Func<int, string> cell) => string.Join(" & ", columns.Select(cell)) + @" \\";
        IEnumerable<string> Lines(Cell[][] rows) => rows.Select(row => Line(column => Of(row[column])));
        var alignment = string.Concat(columns.Select(column => TableModule.isNumeric(column, table) ? 'r' : 'l'));
        var caption = $@"\caption{{{Escape(table.Title)}}}";
        string[] head = [@"\toprule", Line(column => Escape(table.Columns[column].Header)), @"\midrule"];
        string[] body = [.. Lines(table.Rows), .. table.Footer.Length > 0 ? Lines(table.Footer).Prepend(@"\midrule") : [], @"\bottomrule"];
        string[] lines = IsLong(table)
            ? [@"{\small", $@"\begin{{longtable}}{{{alignment}}}", caption + @" \\", .. head, @"\endfirsthead", .. head, @"\endhead", .. body, @"\end{longtable}}"]
            : [@"\begin{table}[htbp]", @"\centering\small", caption, $@"\begin{{tabular}}{{{alignment}}}", .. head, .. body, @"\end{tabular}", @"\end{table}"];
        return string.Join('\n', lines);
    }
}
