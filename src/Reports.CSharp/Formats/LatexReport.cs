using Inference.Core;
using static Inference.Reports.Formats.LatexText;

namespace Inference.Reports.Formats;

/// <summary>A report as part of a LaTeX document, with booktabs tables.</summary>
internal static class LatexReport
{
    /// <summary>A floating table of more rows might not fit a page.</summary>
    private const int MostFloatingRows = 40;

    private const int MeasuredRows = 5000;

    /// <summary>In points: the text of the standard article, and roughly a character of a table with the gap of a column.</summary>
    private const double PageWidth = 345, CharacterWidth = 4.2, ColumnGap = 8;

    private const string Small = @"\footnotesize\setlength{\tabcolsep}{4pt}";

    public static void Write(Report report, TextWriter output)
    {
        var tables = Array.FindAll(report.Tables, table => table.Title != "" && table.Rows.Length > 0);
        var facts = Array.FindAll(report.Facts, fact => fact.Label != "" && !fact.Value.IsMissing);
        var blocks = new Blocks(output);
        blocks.Paragraphs(
        [
            $@"% Needs \usepackage{{booktabs{(tables.Any(IsLong) ? ",longtable" : "")}}}.",
            report.Title == "" ? "" : $@"\section*{{{Escape(report.Title)}}}",
            .. report.Warnings.Select(warning => @"\textbf{Warning:} " + Escape(warning)),
            .. ReportParts.findings(report).Select(Escape),
            facts.Length == 0 ? "" : $"\\begin{{itemize}}\\raggedright\n{string.Concat(facts.Select(fact => $"\\item {Escape(fact.Label)}: {Of(fact.Value)}\n"))}\\end{{itemize}}",
        ]);
        Array.ForEach(tables, table => blocks.Lines(TableBlock(table)));
        blocks.Paragraphs(report.Notes.Select(note => "Note: " + Escape(note)));
        blocks.Paragraphs(Escape(report.Conclusion), report.Methods == "" ? "" : "\\subsection*{Methods}\n" + Escape(report.Methods));
    }

    private static bool IsLong(Table table) => table.Rows.Length > MostFloatingRows;

    /// <summary>In a table that is too wide, its widest column of text and the share of the page that is left for it; else -1.</summary>
    private static (int Column, double Share) Wrapped(Table table, int[] columns)
    {
        Cell[][] first = [.. TableRows.all(table).Take(MeasuredRows)];
        var widths = columns.ToDictionary(
            column => column,
            column => ColumnGap + (CharacterWidth * first.Select(row => CellModule.display(row[column])).Append(table.Columns[column].Header).Max(text => text.Length)));

        // In the last column, \raggedright would change the meaning of the line break.
        var widest = columns.SkipLast(1).Where(column => !TableModule.isNumeric(column, table)).OrderBy(column => widths[column]).LastOrDefault(-1);
        var left = widest < 0 ? 0 : Math.Max(0.25 * PageWidth, PageWidth - widths.Values.Sum() + widths[widest]);
        return widest >= 0 && widths[widest] > left ? (widest, (left - ColumnGap) / PageWidth) : (-1, 0);
    }

    private static IEnumerable<string> TableBlock(Table table)
    {
        var columns = TableModule.shownColumns(table);
        var (wrapped, share) = Wrapped(table, columns);
        string Line(Func<int, string> cell) =>
            string.Join(" & ", columns.Select(column => (column == wrapped ? @"\raggedright " : "") + cell(column))) + @" \\";
        IEnumerable<string> Lines(IEnumerable<Cell[]> rows) => rows.Select(row => Line(column => Of(row[column])));
        var alignment = string.Concat(columns.Select(column =>
            column == wrapped ? FormattableString.Invariant($@"p{{{share:0.00}\linewidth}}") : TableModule.isNumeric(column, table) ? "r" : "l"));
        var caption = $@"\caption{{{Escape(table.Title)}}}";
        string[] head = [@"\toprule", Line(column => Escape(table.Columns[column].Header)), @"\midrule"];
        string[] opening = IsLong(table)
            ? ["{" + Small, $@"\begin{{longtable}}{{{alignment}}}", caption + @" \\", .. head, @"\endfirsthead", .. head, @"\endhead"]
            : [@"\begin{table}[htbp]", @"\centering" + Small, caption + @"\smallskip", $@"\begin{{tabular}}{{{alignment}}}", .. head];
        string[] closing =
        [
            .. table.Footer.Length > 0 ? Lines(table.Footer).Prepend(@"\midrule") : [],
            @"\bottomrule",
            IsLong(table) ? @"\end{longtable}}" : "\\end{tabular}\n\\end{table}",
        ];
        return opening.Concat(Lines(TableRows.all(table))).Concat(closing);
    }
}
