using Inference.Core;
using static Inference.Reports.Formats.LatexText;

namespace Inference.Reports.Formats;

/// <summary>A booktabs table that fits the standard article. Long text wraps, and columns that are left over go to a further part.</summary>
internal sealed class LatexTable
{
    /// <summary>A floating table of more lines might not fit a page.</summary>
    private const int MostFloatingLines = 40;

    private const int MeasuredRows = 5000;

    /// <summary>In points: the text of the page, the gap of a column, and the least that a column of text is narrowed to.</summary>
    private const double PageWidth = 345, ColumnGap = 8, NarrowestText = 100;

    private const string Small = @"\footnotesize\setlength{\tabcolsep}{4pt}";

    private readonly Table table;
    private readonly int[] columns;
    private readonly Dictionary<int, double> needed;
    private readonly Dictionary<int, double> widths;

    public LatexTable(Table table)
    {
        (this.table, columns) = (table, TableModule.shownColumns(table));
        Cell[][] first = [.. table.Rows.Take(MeasuredRows), .. table.Footer];
        needed = columns.ToDictionary(column => column, column => ColumnGap + first.Select(row => WidthOf(row[column])).Append(WidthOf(table.Columns[column].Header)).Max());
        widths = new(needed);
        foreach (int column in columns.Where(column => !TableModule.isNumeric(column, table)).OrderByDescending(column => needed[column]))
        {
            widths[column] = Math.Min(needed[column], Math.Max(NarrowestText, PageWidth - widths.Values.Sum() + needed[column]));
        }

        IsLong = table.Rows.Take(MostFloatingLines + 1).Count() * columns.Max(column => Math.Ceiling(needed[column] / widths[column])) > MostFloatingLines;
    }

    public bool IsLong { get; }

    /// <summary>The lines of each part. Every part repeats the columns that name the rows.</summary>
    public IEnumerable<IEnumerable<string>> Parts()
    {
        int[] keys = [.. columns.Take(2).TakeWhile((column, place) => place == 0 || !TableModule.isNumeric(column, table))];
        List<List<int>> parts = [[.. keys]];
        foreach (int column in columns[keys.Length..])
        {
            if (parts[^1].Count > keys.Length && parts[^1].Append(column).Sum(other => widths[other]) > PageWidth + 1e-6)
            {
                parts.Add([.. keys]);
            }

            parts[^1].Add(column);
        }

        return parts.Select((part, place) => Lines(part, Escape(table.Title) + (place > 0 ? " (continued)" : "")));
    }

    /// <summary>No less than Computer Modern takes at this size.</summary>
    private static double WidthOf(string text) =>
        text.Sum(character => character switch
        {
            ' ' or '.' or ',' or ':' or 'i' or 'l' or 'j' or 'f' => 2.9,
            'r' or 's' or 't' or '(' or ')' => 3.5,
            (>= '0' and <= '9') or 'a' or 'c' or 'e' or 'g' or 'o' or '/' => 4.3,
            (>= 'a' and <= 'z') and not ('m' or 'w') => 4.8,
            'M' or 'W' => 8.8,
            _ => IsKnown(character) ? 7.1 : 40,
        });

    // An exponent is set as a power of ten.
    private static double WidthOf(Cell cell) => WidthOf(CellModule.display(cell)) + (cell.IsNumber && CellModule.display(cell).Contains('e') ? 15 : 0);

    private IEnumerable<string> Lines(List<int> part, string title)
    {
        bool Wraps(int column) => widths[column] < needed[column];

        // In the last column, \raggedright changes the meaning of \\.
        string Line(Func<int, string> cell) =>
            string.Join(" & ", part.Select(column => (Wraps(column) ? @"\raggedright\hspace{0pt}" : "") + cell(column))) + (Wraps(part[^1]) ? @" \tabularnewline" : @" \\");
        IEnumerable<string> Rows(IEnumerable<Cell[]> rows) => rows.Select(row => Line(column => Of(row[column])));

        string alignment = string.Concat(part.Select(column =>
            Wraps(column) ? FormattableString.Invariant($@"p{{{Math.Floor(100 * (widths[column] - ColumnGap) / PageWidth) / 100:0.00}\linewidth}}")
            : TableModule.isNumeric(column, table) ? "r" : "l"));
        string caption = $@"\caption{{{title}}}";
        string[] head = [@"\toprule", Line(column => Escape(table.Columns[column].Header)), @"\midrule"];
        string[] opening = IsLong
            ? ["{" + Small, $@"\begin{{longtable}}{{{alignment}}}", caption + @" \\", .. head, @"\endfirsthead", .. head, @"\endhead"]
            : [@"\begin{table}[htbp]", @"\centering" + Small, caption + @"\smallskip", $@"\begin{{tabular}}{{{alignment}}}", .. head];
        string[] closing =
        [
            .. table.Footer.Length > 0 ? Rows(table.Footer).Prepend(@"\midrule") : [],
            @"\bottomrule",
            IsLong ? @"\end{longtable}}" : "\\end{tabular}\n\\end{table}",
        ];
        return opening.Concat(Rows(table.Rows)).Concat(closing);
    }
}
